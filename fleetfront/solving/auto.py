"""`auto`: our methods side by side, sharing their plans and proofs."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from threading import Lock

from fleetfront.solving.methods import load
from fleetfront.solving.polishing import Polishing
from mag import plus
from mag.plus.algorithm import Evolution
from mag.plus.model import Model
from milp import decomposition, dp
from milp.incumbents import Found
from milp.proofs import Proofs
from milp.size import by_type_variables
from milp.tuning import TUNING
from problem import handover
from problem.allocation import Allocation
from problem.compiling import StoppedError
from problem.network import Network
from problem.presolve import useful_lanes
from problem.search import DEFAULT_LEVELS, Outcome, Request

# HiGHS proves a model of so many variables in seconds.
EASY_VARIABLES = 230
# The highest service is still rising if a generation multiplies it by more than the first of
# these or, after this share of the time, by more than the second. The LP then raises it sooner.
LEAST_RISE, LEAST_LATE_RISE, EARLY_SHARE = 1.001, 1.02, 0.15
# While a level is open, mag-plus has the first share of the time for the core-seconds that fill in
# a front. Then it has the second, or once it stalls the third. Fewer levels show less interest in
# the curve, and scale those down.
FILLING_SHARE, LATER_SHARE, STALLED_SHARE, FILLING_SECONDS = 0.9, 0.2, 0.06, 10
# What stands in for a time limit, so that a solve with none ends.
LEVELS_SECONDS, QUICK_FRONT_SECONDS, FRONT_SECONDS, EVALUATIONS = 60, 4, 10, 400_000


class Parameters(decomposition.Parameters, dp.Parameters):
    """Those of `decomposition` and `exact-dp`."""


def lead(network: Network, complete: bool = False, asks_for_gap: bool = False) -> str:
    """The method that gives the proofs. A gap asks only for what `decomposition` does."""
    is_small = dp.is_quick(network) or by_type_variables(network) <= EASY_VARIABLES
    return "exact-dp" if complete or (is_small and not asks_for_gap) else "decomposition"


def warm_up() -> None:
    """Everything that `solve` may use. Without this, it compiles only what it comes to need."""
    for method in (dp, decomposition, plus):
        method.warm_up()


def solve(network: Network, request: Request, parameters: Parameters) -> Outcome:
    asks_for_gap = "gap" in parameters.model_fields_set
    name = lead(network, request.complete, asks_for_gap)
    if request.complete or asks_for_gap:
        method = load(name)
        request.prepare(name, method.warm_up)
        return method.solve(network, request, parameters)
    portfolio = Portfolio(Proofs(network, request), parameters)
    if portfolio.proofs.most_t:
        with suppress(StoppedError):  # What was found before is kept.
            (portfolio.solve_small if name == "exact-dp" else portfolio.solve_larger)()
    return portfolio.outcome()


class Portfolio:
    def __init__(self, proofs: Proofs, parameters: Parameters) -> None:
        self.proofs, self.parameters = proofs, parameters
        self.network, self.request = proofs.network, proofs.request
        self._evolving, self._evolved_seconds, self._adopted = Lock(), 0.0, list[Found]()

    def solve_small(self) -> None:
        """Proofs are so quick here that the heuristic is needed only where they are not."""
        proofs, network = self.proofs, self.network
        if dp.accepts(network) and dp.has_few_sites(network):
            self.request.prepare("exact-dp", dp.warm_up)
            search = dp.Search(proofs, self.parameters.memory_mb * 1e6)
            search.prove_levels(self.request.share(0.35, LEVELS_SECONDS))
            if proofs.levels_are_settled():
                search.prove_stretches(self.request.share(0.2, QUICK_FRONT_SECONDS))
            if proofs.is_complete():
                return
            self._fill_in(self.request.share(0.75))
            search.prove_levels(self.request.share(0.6, 0))
            if proofs.levels_are_settled():
                search.prove_stretches(self.request.share(1, FRONT_SECONDS))
                return
        if self.request.time_limit is None and by_type_variables(network) <= EASY_VARIABLES:
            self._fill_in(self.request)
            dp.hand_over(proofs, self.request.within(LEVELS_SECONDS))
        else:
            self.solve_larger(gap=0)

    def solve_larger(self, gap: float | None = None) -> None:
        """A whole front, then its bounds, and then both methods until neither has more to do."""
        request, parameters = self.request, self.parameters
        self._reach_top()
        request.prepare("decomposition", decomposition.warm_up)
        if request.expired():
            return
        wanted = parameters.gap if gap is None else gap
        heuristics = [partial(Polishing, self.evolution.population)]
        search = decomposition.Search(self.proofs, request, wanted, parameters.patience, heuristics)
        search.bound(request.share(0.5))
        if request.time_limit is None:
            search.close_gaps(request)
        else:
            self._side_by_side(search, request.share(TUNING.before_middles))
            search.bound_middles()
            self._side_by_side(search, request)
        self._fill_in(request)

    def outcome(self) -> Outcome:
        room = handover.room(self.network, self.request)  # It allows for building the plans.
        if self._adopted:
            self._take(self.evolution.outcome().plans)
        outcome = self.proofs.outcome()
        if not (outcome.complete or outcome.complete_between):
            outcome.plans = handover.fitting(self.network, self.request, outcome.plans, room)
        return outcome

    @cached_property
    def evolution(self) -> Evolution:
        self.request.prepare("mag-plus", plus.warm_up)
        model = Model(self.network, useful_lanes(self.network))
        return Evolution(model, replace(self.request, start=()), plus.Parameters())

    def _reach_top(self) -> None:
        """Evolve for as long as the highest service rises."""
        proofs, early, wanted_t = self.proofs, self.request.share(EARLY_SHARE), -1.0
        while (highest_t := proofs.found.highest_t()) > wanted_t and not self.request.expired():
            self._evolve(self.request)
            wanted_t = highest_t * (LEAST_LATE_RISE if early.expired() else LEAST_RISE)
            if proofs.highest_is_proven():
                return

    def _fill_in(self, until: Request) -> None:
        """Evolve until the front stalls or, with no time limit, for a fixed effort."""
        if until.expired():
            return
        evolution = self.evolution
        last = evolution.spent + EVALUATIONS
        while not (evolution.stall.is_reached or until.expired()):
            self._evolve(self.request)
            if self.request.time_limit is None and evolution.spent >= last:
                return

    def _side_by_side(self, search: decomposition.Search, until: Request) -> None:
        """Each job takes a turn at a level, or a generation if mag-plus is behind its share."""
        began, jobs, whole_seconds = until.elapsed(), until.jobs, self.request.remaining()
        self._evolved_seconds = 0.0

        def job(_: int) -> None:
            while not until.expired():
                share = self._evolving_share()
                is_behind = self._evolved_seconds < share * jobs * (until.elapsed() - began)
                if is_behind and self._evolving.acquire(blocking=False):
                    turn = until.within(min(share * whole_seconds, self.request.remaining()))
                    self._evolve(replace(turn, jobs=max(round(share * jobs), 1)))
                    self._evolving.release()
                elif not search.take_turn():
                    return

        until.map(job, range(jobs))

    def _evolving_share(self) -> float:
        request = self.request
        share = STALLED_SHARE if self.evolution.stall.is_reached else LATER_SHARE
        share = FILLING_SHARE if request.elapsed() * request.jobs < FILLING_SECONDS else share
        return share * min(len(request.levels) / len(DEFAULT_LEVELS), 1)

    def _evolve(self, turn: Request) -> None:
        """At most a generation. It adopts the others' plans, and gives them its level plans."""
        evolution, found, began = self.evolution, self.proofs.found, self.request.elapsed()
        known, self._adopted = {id(each) for each in self._adopted}, found.front
        for each in self._adopted:
            if id(each) not in known:
                evolution.adopt(each.plan)
        whole, evolution.request = evolution.request, replace(turn, start=())
        evolution.next_generation()
        evolution.request = whole
        self._take(evolution.level_plans())
        self._evolved_seconds += turn.jobs * (self.request.elapsed() - began)

    def _take(self, plans: list[Allocation]) -> None:
        finds = [Found.of(self.network, plan) for plan in plans]
        self.proofs.found.add_all(finds, "mag-plus")
        self._adopted = [*self._adopted, *finds]
