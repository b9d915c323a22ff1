"""The schedule: bounds and first plans, plans of one lane a truck, and rounds of annealing."""

import math
from collections.abc import Callable
from dataclasses import replace
from threading import Lock

import numpy as np

from fleetfront.solving.duties.master import Master
from fleetfront.solving.duties.model import Duals, Model
from fleetfront.solving.duties.runs import Run, rows_of_plan, rows_of_trips
from fleetfront.solving.duties.tuning import TUNING
from milp.proofs import Proofs
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.search import Request
from problem.tonnes import HALF_GRAM_T

# Plans with one lane a truck: from a quick search, or with the flag from a thorough one.
OneLane = Callable[[Request, bool], list[Allocation]]


class Search:
    """A level is done at a proven `gap`. Without a `master` there is no LP, and so no bound."""

    def __init__(self, model: Model, proofs: Proofs, master: Master | None, gap: float) -> None:
        self.model, self.proofs, self.master, self.gap = model, proofs, master, gap
        self.guides: dict[float, tuple[Duals, Floats | None]] = {}
        self._seconds: dict[float, float] = {}
        self._rng = np.random.default_rng(proofs.request.seed)
        self._single: list[tuple[float, float]] = []

    def begin(self, request: Request, one_lane: OneLane) -> None:
        """A first plan and bound for each level. Another job meanwhile keeps to one lane."""
        network, proofs = self.model.network, self.proofs
        targets = sorted({*proofs.wanted(), proofs.most_t})

        def keep_to_one_lane() -> list[Allocation]:
            return one_lane(request.share(TUNING.one_lane_share * min(request.jobs, 2)), False)

        def bound() -> list[Allocation]:
            until = request.share(TUNING.master_share)
            for at, target in enumerate(targets):
                if target <= proofs.most_t + HALF_GRAM_T or at == len(targets) - 1:
                    self._guide(target, until.share(min(2 / (len(targets) - at), 1)))
            return []

        for plan in request.map(lambda task: task(), [keep_to_one_lane, bound])[0]:
            self._single.append((plan.served_t(network), plan.cost(network)))
            proofs.found.add(plan, "one lane a truck")
        self.anneal(request.share(0.5), TUNING.first_moves, restarts=True)

    def match_one_lane(self, request: Request, one_lane: OneLane) -> None:
        """Where mixing gains next to nothing, the solvers of the paper's model may do better."""
        proofs = self.proofs

        def is_close(target: float) -> bool:
            costs = [cost for served, cost in self._single if served >= target - HALF_GRAM_T]
            least = min(costs, default=math.inf)
            return least < proofs.found.cost(target) * (1 + TUNING.one_lane_margin)

        levels = [
            level
            for level, target in proofs.targets.items()
            if is_close(target) and not proofs.is_within(target, self.gap)
        ]
        if levels and not request.expired():
            share = TUNING.rival_share * len(levels) / len(proofs.targets)
            for plan in one_lane(replace(request.share(share), levels=tuple(levels)), True):
                proofs.found.add(plan, "one lane a truck")

    def open_targets(self) -> list[float]:
        """Those in reach that are not done, and the most that may be served, for all the others."""
        proofs, highest = self.proofs, self.proofs.found.highest_t()
        reached = [each for each in proofs.wanted() if each <= highest + HALF_GRAM_T]
        targets = [each for each in reached if not proofs.is_within(each, self.gap)]
        return targets if proofs.highest_is_proven() else [*targets, proofs.most_t]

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
            self._seconds[self._nearest(target)] = (request.elapsed() - began) / moves_a_trip
            return plan

        for plan in request.map(run, list(zip(targets, self._seeds(len(targets)), strict=True))):
            self.proofs.found.add(plan, "annealing")

    def bound_highest(self, request: Request) -> None:
        if self.proofs.found.highest_t() not in self.guides:
            self._guide(self.proofs.found.highest_t(), request)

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
        found, trips = self.proofs.found, self.guides[self._nearest(target)][1]
        if restarts and trips is not None:
            rows = rows_of_trips(self.model, trips)
        else:
            rows = rows_of_plan(self.model, (found.cheapest(target) or found.front[-1]).plan)
        moves = moves_a_trip * max(len(rows), self.model.network.n_points, TUNING.min_trips)
        return Run(self.model, self._duals(target), target, seed).anneal(rows, moves, request)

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
        pace = self._seconds.get(self._nearest(target), 1) + 1e-9
        claim = math.sqrt(pace * min(max(gap, 1e-6), TUNING.wide_gap))
        return claim if is_asked else TUNING.unasked_weight * claim

    def _nearest(self, target: float) -> float:
        return min(self.guides, key=lambda known: abs(known - target))

    def _seeds(self, count: int) -> list[int]:
        return list(map(int, self._rng.integers(2**63, size=count)))
