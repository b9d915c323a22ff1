"""From a method's outcome to a front. Every plan is checked, and every status derived, here."""

import math
from typing import Any

import numpy as np

from problem.allocation import Allocation
from problem.check import check_plan
from problem.front import (
    OPTIMALITY_GAP,
    BoundPoint,
    Front,
    InstanceStamp,
    Level,
    Status,
    non_dominated,
    reaches,
)
from problem.network import Network
from problem.plan import Plan
from problem.search import Outcome, Request, SolverError
from problem.tonnes import in_whole_grams, is_in_whole_grams, service_of


def assemble(
    network: Network, request: Request, outcome: Outcome, method: str, parameters: dict[str, Any]
) -> Front:
    plans = _checked_plans(network, [*outcome.plans, Allocation.empty()])
    front = Front(
        instance=InstanceStamp(name=network.instance.name, sha256=network.instance.sha256),
        method=method,
        parameters=parameters,
        seed=request.seed,
        seconds=0,
        plans=plans,
        levels=(),
        max_service_bound=outcome.max_service_bound,
        top_bound_l=outcome.top_bound_l and min(outcome.top_bound_l, plans[-1].fuel_l),
        bound_curve=tuple(BoundPoint(service=s, bound_l=b) for s, b in outcome.bound_curve),
        complete=outcome.complete,
        complete_between=tuple(outcome.complete_between),
    )
    levels = tuple(_level(front, outcome, level) for level in request.levels)
    return front.model_copy(update={"levels": levels, "seconds": request.elapsed()})


def _checked_plans(network: Network, allocations: list[Allocation]) -> tuple[Plan, ...]:
    """Service is counted in whole grams, as the proofs are. Loads keep to the figures given."""
    rounded, is_exact = in_whole_grams(network), is_in_whole_grams(network)
    if not is_exact:
        from problem.loading import reload, unrounded  # Slow to load, and seldom needed.

        allocations = [reload(rounded, each) for each in allocations]
    service = np.array([service_of(rounded, each.served_t(network)) for each in allocations])
    fuel = np.array([each.fuel_l(network) for each in allocations])
    plans = []
    for index in non_dominated(service, fuel):
        loaded = allocations[index] if is_exact else unrounded(network, rounded, allocations[index])
        plan = loaded.to_plan(network).model_copy(update={"service": float(service[index])})
        if violations := check_plan(network, plan):
            raise SolverError(f"the plan for service {plan.service:.4f} breaks {violations[0]}")
        plans.append(plan)
    return tuple(plans)


def _level(front: Front, outcome: Outcome, level: float) -> Level:
    # A bound on one level holds for every higher one.
    proven = [bound for lower, bound in outcome.bounds.items() if lower <= level]
    bound = max([front.bound_l(level), *proven])
    has_bound = bool(proven or front.bound_curve or front.complete)
    index = next((i for i, plan in enumerate(front.plans) if reaches(plan.service, level)), None)
    fuel = None if index is None else front.plans[index].fuel_l
    status: Status
    if fuel is None:
        status = "infeasible" if math.isinf(bound) else "unknown"
    elif bound > fuel * (1 + 10 * OPTIMALITY_GAP) + 1e-6:
        raise SolverError(f"at level {level} a plan burns {fuel} l, below the bound of {bound} l")
    else:
        bound = min(bound, fuel)
        status = "optimal" if fuel - bound <= OPTIMALITY_GAP * fuel else "feasible"
    shows_bound = status == "optimal" or (has_bound and math.isfinite(bound))
    return Level(
        level=level,
        status=status,
        fuel_l=fuel,
        bound_l=bound if shows_bound else None,
        plan=index,
        seconds=outcome.level_seconds.get(level),
    )
