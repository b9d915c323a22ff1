"""Choosing a plan from a front, and setting a plan beside a front."""

import math
from collections.abc import Iterator

from fleetfront.outputs.plans.trim import cut_back
from fleetfront.plumbing.wording import amount, percent
from fleetfront.solving.carry import carried
from problem.check import check_plan
from problem.errors import InputError
from problem.front import OPTIMALITY_GAP, Front, reaches
from problem.network import Network
from problem.plan import Plan

# A plan that serves this much more than was asked may be well above the least fuel.
LARGE_OVERSHOOT = 0.01
# One that is this near is handed out whole, so that the report can give a command for each plan.
NEAR_ENOUGH = 0.001


def for_service(front: Front, service: float) -> Plan:
    if not 0 <= service <= 1:
        raise InputError(f"--service is {service:g}: give a fraction from 0 to 1; 90% is 0.9")
    if plan := front.cheapest(service):
        return plan
    best = max((plan.service for plan in front.plans), default=0)
    verdict = (
        "with one lane a truck no plan can serve"
        if math.isinf(front.bound_l(service))
        else "no plan of this front serves"
    )
    raise InputError(
        f"--service is {service:g}, but {verdict} that much: "
        f"give {_rounded_down(best):g} or less, or max"
    )


def nearer(network: Network, plan: Plan, service: float) -> Plan:
    """The plan cut back to the service, if that saves fuel and passes the check."""
    if plan.service - service <= NEAR_ENOUGH:
        return plan
    shorter = cut_back(network, plan, service * network.total_demand_t)
    is_better = _is_less(shorter.fuel_l, plan.fuel_l) and reaches(shorter.service, service)
    return shorter if is_better and not check_plan(network, shorter) else plan


def for_budget(front: Front, fuel_l: float) -> Plan:
    if not fuel_l >= 0:
        raise InputError(f"--fuel is {fuel_l:g}: give a number of litres, 0 or more")
    if plan := _most_service(front, fuel_l):
        return plan
    raise InputError(f"--fuel is {fuel_l:g}, but every plan of this front burns more: raise it")


def summary(plan: Plan) -> str:
    served = f"{percent(plan.service)} of demand ({amount(plan.served_t)} t)"
    return f"serves {served} on {amount(plan.fuel_l)} l of fuel"


def distance_from_least(front: Front, plan: Plan, service: float) -> str:
    bound, level = front.bound_l(service), percent(service)
    if not _is_less(bound, plan.fuel_l):
        return f"It is proven that no plan serves {level} on less fuel."
    if not bound:
        return f"No bound is proven for {level}, so how far this is from the least fuel is unknown."
    return (
        f"No plan serves {level} on under {amount(bound)} l, so this one is at most "
        f"{percent(plan.fuel_l / bound - 1)} above the least fuel."
    )


def overshoot_hint(front: Front, plan: Plan, service: float) -> Iterator[str]:
    if plan.service - service > LARGE_OVERSHOOT and _is_less(front.bound_l(service), plan.fuel_l):
        level = _rounded_down(service)
        yield (
            f"The front has no plan nearer to {percent(service)}. "
            f"To look for a cheaper one, solve with --levels {level:g}."
        )


def potential(network: Network, plan: Plan, front: Front) -> Iterator[str]:
    """What the front says of a plan's fuel. Only its plans that work here are trusted."""
    update: dict[str, object] = {"plans": tuple(carried(network, front.plans))}
    if front.instance.sha256 != network.instance.sha256:
        update |= {"levels": (), "bound_curve": (), "max_service_bound": None, "complete": False}
    front = front.model_copy(update=update)
    rival = front.cheapest(plan.service)
    if rival is None:
        yield "No plan of the front serves as much."
    else:
        yield from _savings(network, plan, rival)
    richer = _most_service(front, plan.fuel_l)
    if richer and richer is not rival and not reaches(plan.service, richer.service):
        yield f"With no more fuel, a plan of the front {summary(richer)}."
    bound = front.bound_l(plan.service)
    if 0 < bound < math.inf and not _is_less(bound, plan.fuel_l):
        yield "It is proven that no valid plan serves as much on less fuel."
    elif 0 < bound < math.inf:
        most = percent(1 - bound / plan.fuel_l)
        yield f"No plan serves as much on under {amount(bound)} l, so at most {most} can be saved."
    if rival and _is_less(bound, plan.fuel_l):
        yield from overshoot_hint(front, rival, plan.service)


def _savings(network: Network, plan: Plan, rival: Plan) -> Iterator[str]:
    def saving(other: Plan) -> str:
        litres = plan.fuel_l - other.fuel_l
        return f"{amount(litres)} l ({percent(litres / plan.fuel_l)})"

    if _is_less(rival.fuel_l, plan.fuel_l):
        yield f"You could save {saving(rival)}: a plan of the front {summary(rival)}."
    else:
        yield "No plan of the front serves as much on less fuel."
    shorter = cut_back(network, rival, plan.served_t)
    if _is_less(shorter.fuel_l, min(plan.fuel_l, rival.fuel_l)):
        yield (
            f"Cut back to the same service, the front's plan for {percent(rival.service)} "
            f"would save {saving(shorter)}."
        )


def _is_less(fuel_l: float, other_l: float) -> bool:
    return fuel_l < other_l * (1 - OPTIMALITY_GAP)


def _most_service(front: Front, fuel_l: float) -> Plan | None:
    within = (plan for plan in front.plans if plan.fuel_l <= fuel_l * (1 + 1e-9))
    return max(within, key=lambda plan: plan.service, default=None)


def _rounded_down(service: float) -> float:
    """A level to type, which a plan with this service still reaches."""
    return math.floor(service * 1e6 + 1e-4) / 1e6
