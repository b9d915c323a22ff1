"""Mixed duties, on top of the solvers of the paper's model. docs/duties.md has the method."""

import math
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
from problem.network import Network
from problem.search import Outcome, Request, Solver

__all__ = ["Aim", "solve", "state_level", "warm_up"]


@cache
def warm_up() -> None:
    model, request = Model(sample_network()), Request()
    duals, _ = Master(model, Proofs(model.network, request)).solve(9, request)
    Run(model, duals, 9, 0).anneal(rows_of_trips(model, np.ones(len(model.arcs))), 1, request)


class Aim(NamedTuple):
    """A level is done at a proven `gap`, or with an infinite one as soon as it is reached.

    Without `proofs`, no LP solver is called. With `most_duties`, the exact model must be used.
    """

    gap: float
    proofs: bool = True
    most_duties: int | None = None


def solve(network: Network, request: Request, solver: Solver, aim: Aim) -> Outcome:
    """`solver` is given networks with one lane a truck."""
    proofs = Proofs(network, request)
    if not proofs.most_t:
        return proofs.outcome() if aim.proofs else Outcome([])
    model, duties = Model(network), None
    if aim.most_duties:
        duties = required_duties(model, aim.most_duties, "use method decomposition, with levels")
    elif aim.proofs and len(model.arcs) <= TUNING.easy_arcs:
        duties = all_duties(model, TUNING.easy_duties)
    request.prepare("mixed duties", warm_up)
    master = Master(model, proofs) if aim.proofs else None
    search = Search(model, proofs, master, aim.gap, solver)
    search.begin(request)
    until = _before_handover(request, proofs)
    search.anneal(until.share(0.15), TUNING.second_moves)
    search.bound_highest(until.share(0.05))
    if duties is not None and (request.complete or search.open_targets()):
        turn = until if aim.most_duties else until.share(TUNING.exact_share)
        if turn.time_limit is None and not aim.most_duties:
            turn = turn.within(TUNING.exact_seconds)
        Sweep(DutyProgram(model, duties, turn), proofs).run()
    search.choose_dcs(until.share(TUNING.choosing_share))
    if duties is None and aim.proofs and until.time_limit and len(model.arcs) <= TUNING.mip_arcs:
        search.anneal(until.share(0.2), TUNING.max_moves)
        search.branch(until.share(TUNING.mip_share))
    search.match_one_lane(until)
    _close_gaps(search, until.share(1 - TUNING.fill_share))
    trips = max(int(proofs.found.front[-1].plan.trips.sum()), 1)
    if aim.gap < math.inf:
        search.fill_in(until, min(2 * TUNING.front_trips // trips, TUNING.max_fills))
    outcome = proofs.outcome()
    plans = outcome.plans
    if not proofs.stretches:
        plans = handover.fitting(network, request, plans, TUNING.front_trips)
    # If the time runs out, it is the levels' plans that have been packed.
    first = handover.fitting(network, request, plans, 0)[::-1]
    plans = first + [plan for plan in plans if plan not in first]
    outcome.plans = request.map(lambda plan: search.packed(plan, request), plans)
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
    levels = trips * (1 + len(request.levels) / 2)
    others = min(TUNING.max_fills * trips / 2, TUNING.front_trips)
    seconds = (levels + others) * TUNING.checking_seconds
    seconds += levels * TUNING.packing_seconds / request.jobs
    return request.within(max(request.remaining() - seconds, request.remaining() / 2))
