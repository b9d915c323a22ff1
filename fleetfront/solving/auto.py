"""`auto`: our methods in turn, each going on from the plans and proofs of those before it."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fleetfront.solving.methods import load, parse_parameters
from milp import decomposition, dp
from milp.incumbents import Found
from milp.proofs import Proofs
from milp.size import by_type_variables
from problem import handover
from problem.compiling import StoppedError
from problem.network import Network
from problem.presolve import useful_lanes
from problem.search import Outcome, Request

# The dynamic program is the quicker up to here, and HiGHS is worth asking for what it leaves.
SMALL_SITES, SMALL_LIMITED_ORIGINS, SMALL_VARIABLES, EASY_VARIABLES = 20, 4, 700, 230
# From here on branching seldom pays, and within this gap the time is better spent on `mag-plus`.
LARGE_SITES, HANDOVER_GAP = 800, 0.006
USUAL_TYPES = 10
# What stands in for a time limit, so that a solve with none ends.
LEVELS_SECONDS, QUICK_FRONT_SECONDS, FRONT_SECONDS, EVALUATIONS = 60, 4, 10, 400_000


class Parameters(decomposition.Parameters, dp.Parameters):
    """Those of `decomposition` and `exact-dp`."""


def lead(network: Network, complete: bool = False, asks_for_gap: bool = False) -> str:
    """The method that gives the proofs. A gap asks only for what `decomposition` does."""
    variables = by_type_variables(network)
    is_small = variables <= EASY_VARIABLES or (
        variables <= SMALL_VARIABLES and _suits_dp(network, SMALL_LIMITED_ORIGINS)
    )
    return "exact-dp" if complete or (is_small and not asks_for_gap) else "decomposition"


def _suits_dp(network: Network, most_origins: int) -> bool:
    sites = len(np.unique(network.lane_to[useful_lanes(network)]))
    return sites <= SMALL_SITES and dp.limited_origins(network) <= most_origins


def warm_up() -> None:
    """Everything that `solve` may use. Without this, it compiles only what it comes to need."""
    for method in (dp, decomposition, load("mag-plus")):
        method.warm_up()


def solve(network: Network, request: Request, parameters: Parameters) -> Outcome:
    asks_for_gap = "gap" in parameters.model_fields_set
    name = lead(network, request.complete, asks_for_gap)
    method = load(name)
    if request.complete or asks_for_gap:
        request.prepare(name, method.warm_up)
        return method.solve(network, request, parameters)
    relay = Relay(Proofs(network, request), parameters)
    if relay.proofs.most_t:
        with suppress(StoppedError):  # What the earlier methods found is kept.
            (relay.solve_small if name == "exact-dp" else relay.solve_larger)()
    outcome = relay.proofs.outcome()
    if not (outcome.complete or outcome.complete_between):
        outcome.plans = handover.fitting(network, request, outcome.plans)
    return outcome


class Relay:
    def __init__(self, proofs: Proofs, parameters: Parameters) -> None:
        self.proofs, self.parameters = proofs, parameters
        self.network, self.request = proofs.network, proofs.request

    def solve_small(self) -> None:
        """Proofs are so quick here that the heuristic is needed only where they are not."""
        proofs = self.proofs
        if not _suits_dp(self.network, dp.MOST_LIMITED_ORIGINS):
            self._evolve(0.15)
            dp.hand_over(proofs, self._turn(1, 2 * LEVELS_SECONDS))
            return
        self.request.prepare("exact-dp", dp.warm_up)
        search = dp.Search(proofs, self.parameters.memory_mb * 1e6)
        search.prove_levels(self._turn(0.5, LEVELS_SECONDS))
        if proofs.levels_are_settled():
            search.prove_stretches(self._turn(0.3, QUICK_FRONT_SECONDS))
        if proofs.is_complete():
            return
        self._evolve(0.3)
        search.prove_levels(self._turn(0.6, 0))
        if proofs.levels_are_settled():
            search.prove_stretches(self._turn(1, FRONT_SECONDS))
        elif by_type_variables(self.network) <= EASY_VARIABLES:
            dp.hand_over(proofs, self._turn(1, LEVELS_SECONDS))
        else:
            self._decompose(1)
        if not proofs.is_complete() and self.request.time_limit is not None:
            self._evolve(1)

    def solve_larger(self) -> None:
        network, is_timed = self.network, self.request.time_limit is not None
        # Many types slow the decomposition down as many sites do.
        size = network.n_sites * max(network.n_types / USUAL_TYPES if is_timed else 0, 1)
        if size < LARGE_SITES:
            self._evolve(0.15)
            self._decompose(0.85)
            self._evolve(1)
        elif not is_timed:
            self._decompose(1, fills=True)
        else:
            self._decompose(0.45, max(self.parameters.gap, HANDOVER_GAP))
            self._evolve(1)

    def _turn(self, share: float, seconds: float = math.inf) -> Request:
        """A share of the time that is left, or with no time limit these seconds."""
        request = self.request
        if request.time_limit is not None:
            seconds = share * request.remaining()
        return request if seconds == math.inf else request.within(seconds)

    def _decompose(self, share: float, gap: float | None = None, fills: bool = False) -> None:
        self.request.prepare("decomposition", decomposition.warm_up)
        wanted, patience = gap or self.parameters.gap, self.parameters.patience
        decomposition.Search(self.proofs, self._turn(share), wanted, patience).run(fills)

    def _evolve(self, share: float) -> None:
        if self.request.expired():
            return
        found, heuristic = self.proofs.found, load("mag-plus")
        self.request.prepare("mag-plus", heuristic.warm_up)
        turn = replace(self._turn(share), start=tuple(found.plans()))
        evaluations = EVALUATIONS if turn.time_limit is None else None
        plans = heuristic.solve(
            self.network, turn, parse_parameters("mag-plus", {"evaluations": evaluations})
        ).plans
        found.add_all([Found.of(self.network, plan) for plan in plans], "mag-plus")
