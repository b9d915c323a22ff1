"""Mixed duties, on top of the solvers of the paper's model. docs/duties.md has the method."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from fleetfront.solving.duties.listing import all_duties
from fleetfront.solving.duties.master import Master
from fleetfront.solving.duties.model import Model
from fleetfront.solving.duties.program import DutyProgram, required_duties, state_level
from fleetfront.solving.duties.runs import Run, rows_of_trips
from fleetfront.solving.duties.search import Search
from fleetfront.solving.duties.tuning import TUNING
from milp.proofs import Proofs
from milp.sample import sample_network
from milp.sweep import Sweep
from problem import handover
from problem.allocation import Allocation
from problem.compiling import StoppedError
from problem.front import non_dominated
from problem.network import Network
from problem.search import Outcome, Request

__all__ = ["Aim", "solve", "state_level", "warm_up"]

# Solves a network with one lane a truck: quickly, or with the flag as well as it can.
OneLaneSolver = Callable[[Network, Request, bool], Outcome]


@cache
def warm_up() -> None:
    model, request = Model(sample_network()), Request()
    duals, trips = Master(model, Proofs(model.network, request)).solve(9, request)
    Run(model, duals, 9, 0).anneal(rows_of_trips(model, trips), 1, request)


class Aim(NamedTuple):
    """A level is done at a proven `gap`. Without `proofs`, no LP solver is called.

    With `most_duties` the exact model must be used, and may list no more than that.
    """

    gap: float
    proofs: bool = True
    most_duties: int | None = None


def solve(network: Network, request: Request, one_lane: OneLaneSolver, aim: Aim) -> Outcome:
    proofs = Proofs(network, request)
    if not proofs.most_t:
        return proofs.outcome() if aim.proofs else Outcome([])
    model, duties = Model(network), None
    if aim.most_duties:
        duties = required_duties(model, aim.most_duties, "use method decomposition, with levels")
    elif aim.proofs:
        duties = all_duties(model, TUNING.easy_duties)
    request.prepare("mixed duties", warm_up)
    search = Search(model, proofs, Master(model, proofs) if aim.proofs else None, aim.gap)
    single = replace(network, instance=network.instance.model_copy(update={"mixed_duties": False}))
    shuttles = tuple(plan for plan in request.start if plan.duties is None)

    def keep_to_one_lane(turn: Request, is_thorough: bool) -> list[Allocation]:
        with suppress(StoppedError):  # What has been found is kept.
            outcome = one_lane(single, replace(turn, start=shuttles, complete=False), is_thorough)
            return _thinned(network, turn, outcome.plans, 0)
        return []

    search.begin(request, keep_to_one_lane)
    until = _before_handover(request, proofs)
    search.anneal(until.share(0.3), TUNING.second_moves)
    search.bound_highest(until.share(0.1))
    if duties is not None and (request.complete or search.open_targets()):
        turn = until if aim.most_duties else until.share(TUNING.exact_share)
        if turn.time_limit is None and not aim.most_duties:
            turn = turn.within(TUNING.exact_seconds)
        Sweep(DutyProgram(model, duties, turn), proofs).run()
    search.match_one_lane(until, keep_to_one_lane)
    _close_gaps(search, until.share(1 - TUNING.fill_share))
    trips = max(int(proofs.found.front[-1].plan.trips.sum()), 1)
    search.fill_in(until, min(2 * TUNING.front_trips // trips, TUNING.max_fills))
    outcome = proofs.outcome()
    if not proofs.stretches:
        outcome.plans = _thinned(network, request, outcome.plans, TUNING.front_trips)
    outcome.plans = request.map(lambda plan: search.packed(plan, request), outcome.plans[::-1])
    return outcome if aim.proofs else Outcome(outcome.plans)


def _close_gaps(search: Search, until: Request) -> None:
    is_timed, rounds = until.time_limit is not None, 0
    while search.open_targets() and not until.expired() and (is_timed or rounds < TUNING.rounds):
        moves = TUNING.max_moves if is_timed else TUNING.untimed_moves
        search.anneal(until, moves, restarts=rounds % 2 == 1)
        rounds += 1


def _before_handover(request: Request, proofs: Proofs) -> Request:
    """Leave the time that it takes to pack and check the plans."""
    if request.time_limit is None:
        return request
    trips = int(proofs.found.front[-1].plan.trips.sum())
    kept = max(min(TUNING.max_fills * trips, TUNING.front_trips), len(request.levels) * trips / 2)
    return request.within(
        max(request.remaining() - kept * TUNING.trip_seconds, request.remaining() / 2)
    )


def _thinned(
    network: Network, request: Request, plans: list[Allocation], trips: int
) -> list[Allocation]:
    """The levels' plans, and as many others as have so many trips together."""
    points = np.array([(plan.served_t(network), plan.cost(network)) for plan in plans])
    if not len(points):
        return []
    points[:, 0] /= network.total_demand_t
    front = non_dominated(*points.T)
    sizes = np.array([plans[at].trips.sum() + 1 for at in front])
    room = max(trips, sizes[handover.level_plans(points[front], request.levels)].sum())
    return [plans[at] for at in front[handover.thin(points[front], sizes, request.levels, room)]]
