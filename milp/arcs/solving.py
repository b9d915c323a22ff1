"""HiGHS on the model of some arcs, started from the incumbent."""

import math

import highspy
import numpy as np

from milp.arcs.arcs import Arcs, spare_t
from milp.arcs.model import ArcModel
from milp.highs import (
    STOPPED,
    Status,
    asked_t,
    dual_bound,
    mip_tolerances,
    new_highs,
    run_mip,
)
from milp.incumbents import Found
from milp.proofs import Proofs
from problem.arrays import Floats
from problem.search import Request

GAP = 1e-7


def least_cost(proofs: Proofs, arcs: Arcs, target_t: float, request: Request, nodes: int) -> bool:
    """No plan that costs less than the incumbent may use other arcs. Return whether HiGHS ended."""
    network, known = proofs.network, proofs.found.cheapest(target_t)
    if known:
        keys = (each.lane * network.n_types + each.kind for each in (arcs, known.plan))
        arcs = Arcs.of(network, *np.divmod(np.union1d(*keys), network.n_types))
    model = ArcModel(network, arcs, target_t)
    if spare_t(network, arcs, target_t):
        served, least_t = np.flatnonzero(model.served), asked_t(target_t, proofs.unit_t)
        terms = (0, served, model.served[served])
        model.matrix.rows("service", np.zeros(1, np.int64), terms, lower=least_t, upper=math.inf)
    bound, has_ended = _solve(proofs, model, model.cost, known, request, nodes)
    if known or bound < math.inf:
        proofs.prove(target_t, min(bound, (known.cost if known else math.inf) * (1 - GAP)))
    elif not proofs.found.cheapest(target_t):
        proofs.cap_service(target_t - proofs.unit_t)
    return has_ended


def most_served(proofs: Proofs, arcs: Arcs, request: Request, nodes: int) -> bool:
    model = ArcModel(proofs.network, arcs)
    # In units, or HiGHS's absolute tolerances would swallow one.
    cost = -model.served / max(proofs.unit_t, 1e-3)
    known = proofs.found.cheapest(max(proofs.found.highest_t(), proofs.network.min_t.sum()))
    bound, has_ended = _solve(proofs, model, cost, known, request, nodes)
    proofs.cap_service(max(-bound * max(proofs.unit_t, 1e-3), 0) + proofs.unit_t / 4)
    return has_ended


def _solve(
    proofs: Proofs, model: ArcModel, cost: Floats, known: Found | None, request: Request, nodes: int
) -> tuple[float, bool]:
    tolerances = mip_tolerances(model.arcs.load_t.max(initial=1), proofs.unit_t)
    highs = new_highs(mip_rel_gap=GAP, mip_abs_gap=0.0, mip_max_nodes=nodes, **tolerances)
    model.matrix.is_integer[model.implied] = False
    model.matrix.pass_to(highs, cost)
    if known:
        variables, values = model.start(known.plan)
        highs.setSolution(len(variables), variables.astype(np.int32), values)
    status, info = run_mip(highs, request), highs.getInfo()
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        proofs.found.add(model.plan(np.array(highs.getSolution().col_value)))
    if status == Status.kInfeasible:
        # With a plan in hand, that can only be a numerical failure.
        return -math.inf if known else math.inf, True
    return dual_bound(highs), status not in STOPPED
