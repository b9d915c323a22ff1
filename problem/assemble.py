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
from problem.instance import Instance
from problem.network import Network
from problem.plan import Plan
from problem.search import Outcome, Request, SolverError
from problem.tonnes import in_whole_grams, is_in_whole_grams, service_of


def assemble(
    network: Network, request: Request, outcome: Outcome, method: str, parameters: dict[str, Any]
) -> Front:
    instance, least_t = network.instance, in_whole_grams(network).min_t.sum()
    plans = _checked_plans(network, outcome.plans + ([] if least_t else [Allocation.empty()]))
    if plans and outcome.conflict:
        raise SolverError(f"there is a plan, and yet {outcome.conflict}")
    top = outcome.top_bound_l and min(outcome.top_bound_l, plans[-1].value) if plans else None
    front = Front(
        version=1 if instance.version < 3 else 2,
        instance=InstanceStamp(name=instance.name, sha256=instance.sha256),
        objective=instance.objective,
        method=method,
        parameters=parameters,
        seed=request.seed,
        seconds=0,
        plans=plans,
        levels=(),
        max_service_bound=outcome.max_service_bound,
        **_bound(instance, top, "top_bound"),
        bound_curve=tuple(
            BoundPoint(service=service, **_bound(instance, bound))
            for service, bound in outcome.bound_curve
        ),
        complete=outcome.complete,
        complete_between=tuple(outcome.complete_between),
        conflict=outcome.conflict,
    )
    levels = tuple(_level(instance, front, outcome, level) for level in request.levels)
    return front.model_copy(update={"levels": levels, "seconds": request.elapsed()})


def _bound(instance: Instance, bound: float | None, key: str = "bound") -> dict[str, Any]:
    """A bound under its two keys: that of litres, and from version 3 that of any objective."""
    return {
        f"{key}_l": bound if instance.objective == "fuel" else None,
        key: bound if instance.version > 2 else None,
    }


def _checked_plans(network: Network, allocations: list[Allocation]) -> tuple[Plan, ...]:
    """Service is counted in whole grams, as the proofs are. Loads keep to the figures given."""
    rounded, is_exact = in_whole_grams(network), is_in_whole_grams(network)
    if not is_exact:
        from problem.loading import reload, unrounded  # Slow to load, and seldom needed.

        allocations = [reload(rounded, each) for each in allocations]
    service = np.array([service_of(rounded, each.served_t(network)) for each in allocations])
    cost = np.array([each.cost(network) for each in allocations])
    plans = []
    for index in non_dominated(service, cost):
        loaded = allocations[index] if is_exact else unrounded(network, rounded, allocations[index])
        plan = loaded.to_plan(network).model_copy(update={"service": float(service[index])})
        if violations := check_plan(network, plan):
            raise SolverError(f"the plan for service {plan.service:.4f} breaks {violations[0]}")
        plans.append(plan)
    return tuple(plans)


def _level(instance: Instance, front: Front, outcome: Outcome, level: float) -> Level:
    # A bound on one level holds for every higher one.
    proven = [bound for lower, bound in outcome.bounds.items() if lower <= level]
    bound = max([front.bound(level), *proven])
    has_bound = bool(proven or front.bound_curve or front.complete)
    index = next((i for i, plan in enumerate(front.plans) if reaches(plan.service, level)), None)
    plan = None if index is None else front.plans[index]
    status: Status
    if plan is None:
        status = "infeasible" if math.isinf(bound) else "unknown"
    elif bound > plan.value * (1 + 10 * OPTIMALITY_GAP) + 1e-6:
        raise SolverError(f"at level {level} a plan has {plan.value}, below the bound of {bound}")
    else:
        bound = min(bound, plan.value)
        status = "optimal" if plan.value - bound <= OPTIMALITY_GAP * plan.value else "feasible"
    shows_bound = status == "optimal" or (has_bound and math.isfinite(bound))
    return Level(
        level=level,
        status=status,
        fuel_l=None if plan is None else plan.fuel_l,
        stated_value=None if plan is None else plan.stated_value,
        **_bound(instance, bound if shows_bound else None),
        plan=index,
        seconds=outcome.level_seconds.get(level),
    )
