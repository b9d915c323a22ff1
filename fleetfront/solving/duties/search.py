"""The schedule: bounds and first plans, plans of one lane a truck, and rounds of annealing."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from threading import Lock

import numpy as np

from fleetfront.solving.duties.branching import branch
from fleetfront.solving.duties.master import Master
from fleetfront.solving.duties.model import Duals, Model, with_one_lane
from fleetfront.solving.duties.runs import Run, rows_of_plan, rows_of_trips
from fleetfront.solving.duties.tuning import TUNING
from milp.incumbents import Found
from milp.proofs import Proofs
from problem import handover
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.compiling import StoppedError
from problem.network import Network
from problem.search import Outcome, Request, Solver
from problem.tonnes import HALF_GRAM_T


class Search:
    """A level is done at a proven `gap`. Without a `master` there is no LP, and so no bound."""

    def __init__(
        self, model: Model, proofs: Proofs, master: Master | None, gap: float, solver: Solver
    ) -> None:
        self.model, self.proofs, self.master, self.gap = model, proofs, master, gap
        self._solver = solver
        self.guides: dict[float, tuple[Duals, Floats | None]] = {}
        self._latest: dict[float, Allocation] = {}
        self._seconds: dict[float, float] = {}
        self._rng = np.random.default_rng(proofs.request.seed)
        self._single: list[tuple[float, float]] = []

    def begin(self, request: Request) -> None:
        """A first plan and bound for each level. Another job meanwhile keeps to one lane."""
        network, proofs = self.model.network, self.proofs
        targets = sorted(
            {*(min(each, proofs.most_t) for each in proofs.targets.values()), proofs.most_t}
        )

        def keep_to_one_lane() -> list[Allocation]:
            return self._one_lane(
                request.share(TUNING.one_lane_share * min(request.jobs, 2)), False
            )

        def bound() -> list[Allocation]:
            until = request.share(TUNING.master_share)
            for at, target in enumerate(targets):
                if target <= proofs.most_t + HALF_GRAM_T or at == len(targets) - 1:
                    share = min(2 / (len(targets) - at), 1)
                    is_asked = target <= max(proofs.targets.values())
                    self._guide(target, until.share(share if is_asked else TUNING.unasked_weight))
            return []

        for plan in request.map(lambda task: task(), [keep_to_one_lane, bound])[0]:
            self._single.append((plan.served_t(network), plan.cost(network)))
            proofs.found.add(plan, "one lane a truck")
        self.anneal(request.share(0.5), TUNING.first_moves, restarts=True)

    def match_one_lane(self, request: Request) -> None:
        """Where mixing gains next to nothing, the solvers of the paper's model may do better."""
        proofs = self.proofs

        def is_close(target: float) -> bool:
            costs = [cost for served, cost in self._single if served >= target - HALF_GRAM_T]
            least = min(costs, default=math.inf)
            return least < proofs.found.cost(target) * (1 + TUNING.one_lane_margin)

        levels = [
            level
            for level, target in proofs.targets.items()
            if is_close(target) and not self._is_done(target)
        ]
        if levels and not request.expired():
            share = TUNING.rival_share * len(levels) / len(proofs.targets)
            for plan in self._one_lane(replace(request.share(share), levels=tuple(levels)), True):
                proofs.found.add(plan, "one lane a truck")

    def open_targets(self) -> list[float]:
        """Those that are not done, and the most that may be served.

        Once all have had a run, only the lowest of those that no plan reaches is kept.
        """
        proofs, highest = self.proofs, self.proofs.found.highest_t() + HALF_GRAM_T
        reached = [each for each in proofs.wanted() if each <= highest]
        beyond = [each for each in proofs.wanted() if each > highest][: 1 if self._latest else None]
        targets = [each for each in reached if not self._is_done(each)] + beyond
        return sorted({*targets} if proofs.highest_is_proven() else {*targets, proofs.most_t})

    def anneal(self, request: Request, moves_a_trip: float, restarts: bool = False) -> None:
        """A run for each open target, from its best plan, or else from the master's trips."""
        targets = sorted(self.open_targets(), key=self._weight, reverse=True)
        weights, lock = {target: self._weight(target) for target in targets}, Lock()

        def run(task: tuple[float, int]) -> Allocation | None:
            target, seed = task
            with lock:
                share = min(request.jobs * weights[target] / sum(weights.values()), 1)
                del weights[target]
            began = request.elapsed()
            plan = self._run(target, seed, moves_a_trip, request.share(share), restarts)
            self._seconds[target] = (request.elapsed() - began) / moves_a_trip
            return plan

        plans = request.map(run, list(zip(targets, self._seeds(len(targets)), strict=True)))
        for target, plan in zip(targets, plans, strict=True):
            self.proofs.found.add(plan, "annealing")
            self._latest |= {target: plan} if plan else {}

    def branch(self, request: Request) -> None:
        """Raise the bounds of the open levels, and pack the trips that HiGHS meets on the way."""
        master, relaxed = self.master, self._relaxed()

        def work(target: float, seconds: float) -> None:
            turn = request.within(seconds)
            for reach in TUNING.mip_reach:
                if master and not (turn.expired() or self._is_done(target)):
                    trips = branch(master, relaxed[target][0], target, reach, turn)
                    if trips is not None:
                        self._pack(trips, target)

        request.share_time(work, list(relaxed))

    def choose_dcs(self, request: Request) -> None:
        """Where a DC takes a load or two, the master pays for slivers of trunk trips.

        The solvers of the paper's model do not, so they are given the shares as prices.
        """
        model, proofs, site = self.model, self.proofs, self.model.arcs["site"]
        levels, tasks = {target: level for level, target in proofs.targets.items()}, []
        for target, (duals, trips) in self._relaxed().items():
            trunk = np.flatnonzero((site < model.network.n_origins) & (trips > 1e-6))
            loads, cost = trips[trunk].sum(), trips[trunk] @ model.arcs["cost"][trunk]
            a_load_each = len(np.unique(site[trunk])) * cost
            is_coarse = a_load_each > TUNING.coarse_share * proofs.bound(target) * loads
            if is_coarse and not proofs.is_within(target, max(TUNING.wide_gap, self.gap)):
                tasks.append((target, duals))
        for at, (target, duals) in enumerate(tasks):
            (network, rent), turn = model.priced(duals), request.share(1 / (len(tasks) - at))
            turn = replace(turn.muted(), levels=(levels[target],), start=())
            outcome = self._solve(network, turn, True)
            if (bound := outcome.bounds.get(levels[target], 0)) < math.inf:
                proofs.prove(target, bound - rent)
            reaching = [p for p in outcome.plans if p.served_t(network) >= target - HALF_GRAM_T]
            if plan := min(reaching, key=lambda each: each.cost(network), default=None):
                arc = model.find(plan.lane, plan.kind)
                self._pack(np.bincount(arc, plan.trips, len(site)).astype(np.float64), target)

    def bound_highest(self, request: Request) -> None:
        if (top_t := self.proofs.top_t()) not in self.guides:
            self._guide(top_t, request)

    def fill_in(self, request: Request, count: int) -> None:
        """Short runs between the levels."""
        least_t, highest_t = self.model.network.min_t.sum(), self.proofs.found.highest_t()
        targets = np.linspace(highest_t, least_t, count + 1)[1:]
        targets = targets[targets > 0].tolist()

        def run(task: tuple[float, int]) -> Allocation | None:
            share = min(request.jobs / (len(targets) - targets.index(task[0])), 1)
            return self._run(*task, TUNING.fill_moves, request.share(share), False)

        for plan in request.map(run, list(zip(targets, self._seeds(len(targets)), strict=True))):
            self.proofs.found.add(plan, "between the levels")

    def packed(self, plan: Allocation, request: Request) -> Allocation:
        """The same trips, on as few trucks as a short search finds."""
        network, served_t = self.model.network, plan.served_t(self.model.network)
        if not served_t or request.expired():
            return plan
        rows, duals = rows_of_plan(self.model, plan), self._duals(served_t)
        run = Run(self.model, duals, served_t, 0, heat=0, only_packs=True)
        tight = run.anneal(rows, TUNING.packing_moves * max(len(rows), TUNING.min_trips), request)
        if tight is None or tight.served_t(network) < served_t - HALF_GRAM_T:
            return plan
        return tight if tight.cost(network) <= plan.cost(network) * (1 + 1e-12) else plan

    def _one_lane(self, request: Request, is_thorough: bool) -> list[Allocation]:
        shuttles = tuple(plan for plan in request.start if plan.duties is None)
        network, turn = with_one_lane(self.model.network), replace(request, start=shuttles)
        plans = self._solve(network, turn, is_thorough).plans
        return handover.fitting(network, turn, plans, TUNING.front_trips)

    def _solve(self, network: Network, request: Request, is_thorough: bool) -> Outcome:
        with suppress(StoppedError):  # What has been found is kept.
            return self._solver(network, replace(request, complete=False), is_thorough)
        return Outcome([])

    def _pack(self, trips: Floats, target: float) -> None:
        rows, request = rows_of_trips(self.model, trips), self.proofs.request
        run = Run(self.model, self._duals(target), target, 0, TUNING.repair_heat)
        moves = TUNING.second_moves * max(len(rows), TUNING.min_trips)
        self.proofs.found.add(run.anneal(rows, moves, request), "packing")

    def _relaxed(self) -> dict[float, tuple[Duals, Floats]]:
        """The open levels that have a plan, with the master's duals and trips."""
        proofs, guides = self.proofs, self.guides
        wanted = set(self.open_targets()) & set(proofs.targets.values())
        return {
            target: (duals, trips)
            for target, (duals, trips) in guides.items()
            if target in wanted and trips is not None and proofs.found.cheapest(target)
        }

    def _guide(self, target: float, request: Request) -> None:
        if self.master and target > 0:
            self.guides[target] = self.master.solve(target, request)
        else:
            self.guides[target] = self.model.rough_duals(target), None

    def _run(
        self, target: float, seed: int, moves_a_trip: float, request: Request, restarts: bool
    ) -> Allocation | None:
        if request.expired():
            return None
        duals, trips = self._duals(target), self.guides[_nearest(self.guides, target)][1]
        if restarts and trips is not None:
            rows = rows_of_trips(self.model, trips)
        else:
            rows = rows_of_plan(self.model, self._start(target, duals))
        moves = moves_a_trip * max(len(rows), self.model.network.n_points, TUNING.min_trips)
        is_hot = restarts and moves_a_trip > TUNING.second_moves
        heat = TUNING.restart_heat ** (seed / 2**63) if is_hot else 1
        return Run(self.model, duals, target, seed, heat).anneal(rows, moves, request)

    def _start(self, target: float, duals: Duals) -> Allocation:
        """A plan that just falls short may be a far better start than one that does not."""
        network, price = self.model.network, TUNING.start_price * duals.service
        known = [
            each
            for each in self.proofs.found.front
            if each.served_t >= network.min_t.sum() - HALF_GRAM_T
        ]
        known += [Found.of(network, self._latest[target])] if target in self._latest else []
        costs = [each.cost + price * max(target - each.served_t, 0) for each in known]
        return known[int(np.argmin(costs))].plan if known else Allocation.empty()

    def _is_done(self, target: float) -> bool:
        return self.gap == math.inf or self.proofs.is_within(target, self.gap)

    def _duals(self, target: float) -> Duals:
        """Between those of the nearest targets that have any."""
        known = sorted(self.guides)
        place, share = divmod(float(np.interp(target, known, range(len(known)))), 1)
        lower, upper = (
            self.guides[known[min(int(place) + at, len(known) - 1)]][0] for at in (0, 1)
        )
        if target < known[0]:
            return lower.towards(self.model.rough_duals(target), 1 - target / known[0])
        # Prices soar at the top, so it is their inverse that runs straight.
        weights = (1 - share) * upper.service, share * lower.service
        return lower.towards(upper, weights[1] / (sum(weights) or 1))

    def _weight(self, target: float) -> float:
        """A target's claim on time: more if its moves are slow, its gap wide, or it is a level."""
        proofs = self.proofs
        gap = proofs.found.cost(target) / max(proofs.bound(target), 1e-9) - 1
        is_asked = target in proofs.targets.values() or any(
            proofs.found.highest_t() < each <= target for each in proofs.targets.values()
        )
        pace = self._seconds[_nearest(self._seconds, target)] + 1e-9 if self._seconds else 1
        claim = math.sqrt(pace * min(max(gap, 1e-6), TUNING.wide_gap))
        return claim if is_asked else TUNING.unasked_weight * claim

    def _seeds(self, count: int) -> list[int]:
        return list(map(int, self._rng.integers(2**63, size=count)))


def _nearest(known: Iterable[float], target: float) -> float:
    return min(known, key=lambda each: abs(each - target))
