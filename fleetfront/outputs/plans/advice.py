"""Choosing a plan from a front, and setting a plan beside a front."""

import math
from collections.abc import Iterable, Iterator

from fleetfront.outputs.objective import WORDS
from fleetfront.outputs.plans.trim import cut_back
from fleetfront.plumbing.wording import amount, percent, printable
from fleetfront.solving.carry import carried
from problem.assemble import assemble
from problem.check import check_plan
from problem.errors import InputError
from problem.front import OPTIMALITY_GAP, Front, reaches
from problem.network import Network
from problem.plan import Plan
from problem.search import Outcome, Request

# A plan that serves this much more than was asked may be well above the optimum.
LARGE_OVERSHOOT = 0.01
# One that is this near is handed out whole, so that the report can give a command for each plan.
NEAR_ENOUGH = 0.001


def for_service(front: Front, service: float, mixed_duties: bool) -> Plan:
    if not 0 <= service <= 1:
        raise InputError(f"--service is {service:g}: give a fraction from 0 to 1; 90% is 0.9")
    if plan := front.cheapest(service):
        return plan
    best = max((plan.service for plan in front.plans), default=0)
    verdict = "no plan of this front serves"
    if math.isinf(front.bound(service)):
        verdict = "with one lane a truck " * (not mixed_duties) + "no plan can serve"
    raise InputError(
        f"--service is {service:g}, but {verdict} that much: "
        f"give {_rounded_down(best):g} or less, or max"
    )


def nearer(network: Network, plan: Plan, service: float) -> Plan:
    """The plan cut back to the service, if that is cheaper and passes the check."""
    if plan.service - service <= NEAR_ENOUGH:
        return plan
    shorter = cut_back(network, plan, service * network.total_demand_t)
    is_better = _is_less(shorter.value, plan.value) and reaches(shorter.service, service)
    return shorter if is_better and not check_plan(network, shorter) else plan


def for_budget(front: Front, fuel_l: float) -> Plan:
    if not fuel_l >= 0:
        raise InputError(f"--fuel is {fuel_l:g}: give a number of litres, 0 or more")
    if plan := _most_service(plan for plan in front.plans if not _is_over(plan.fuel_l, fuel_l)):
        return plan
    raise InputError(f"--fuel is {fuel_l:g}, but every plan of this front burns more: raise it")


def summary(plan: Plan) -> str:
    served = f"{percent(plan.service)} of demand ({amount(plan.served_t)} t)"
    cost = "" if plan.cost is None else f", at a cost of {amount(plan.cost)}"
    return f"serves {served} on {amount(plan.fuel_l)} l of fuel{cost}"


def no_plan(front: Front) -> str:
    """Why a front has no plans."""
    if front.conflict:
        return f"No plan can meet the minimums: {printable(front.conflict).rstrip('.')}."
    return "No plan was found that meets the minimums: solve for longer, or lower a min_t."


def distance_from_least(front: Front, plan: Plan, service: float) -> str:
    bound, level, words = front.bound(service), percent(service), WORDS[front.objective]
    least = f"the least {words.name}"
    if not _is_less(bound, plan.value):
        return f"It is proven that no plan serves {level} {words.on} less {words.name}."
    if not bound:
        return f"No bound is proven for {level}, so how far this is from {least} is unknown."
    return (
        f"No plan serves {level} {words.on} under {words.amount(bound)}, so this one is at most "
        f"{percent(plan.value / bound - 1)} above {least}."
    )


def overshoot_hint(front: Front, plan: Plan, service: float) -> Iterator[str]:
    if plan.service - service > LARGE_OVERSHOOT and _is_less(front.bound(service), plan.value):
        level = _rounded_down(service)
        yield (
            f"The front has no plan nearer to {percent(service)}. "
            f"To look for a cheaper one, solve with --levels {level:g}."
        )


def potential(network: Network, plan: Plan, front: Front) -> Iterator[str]:
    """What the front says of a plan's objective. Only its plans that work here are trusted."""
    words = WORDS[network.instance.objective]
    if front.instance.sha256 == network.instance.sha256:
        plans = tuple(each for each in front.plans if not check_plan(network, each))
    else:
        plans = tuple(carried(network, front.plans))
        front = assemble(network, Request(levels=()), Outcome([]), front.method, {})  # No proofs.
    front = front.model_copy(update={"plans": plans})
    rival = front.cheapest(plan.service)
    if rival is None:
        yield "No plan of the front serves as much."
    else:
        yield from _savings(network, plan, rival)
    richer = _most_service(each for each in plans if not _is_over(each.value, plan.value))
    if richer and richer is not rival and not reaches(plan.service, richer.service):
        yield f"With no more {words.name}, a plan of the front {summary(richer)}."
    bound, as_much = front.bound(plan.service), f"serves as much {words.on}"
    if 0 < bound < math.inf and not _is_less(bound, plan.value):
        yield f"It is proven that no valid plan {as_much} less {words.name}."
    elif 0 < bound < math.inf:
        most = percent(1 - bound / plan.value)
        yield f"No plan {as_much} under {words.amount(bound)}, so at most {most} can be saved."
    if rival and _is_less(bound, plan.value):
        yield from overshoot_hint(front, rival, plan.service)


def _savings(network: Network, plan: Plan, rival: Plan) -> Iterator[str]:
    words = WORDS[network.instance.objective]

    def saving(other: Plan) -> str:
        saved = plan.value - other.value
        return f"{words.amount(saved)} ({percent(saved / plan.value)})"

    if _is_less(rival.value, plan.value):
        yield f"You could save {saving(rival)}: a plan of the front {summary(rival)}."
    else:
        yield f"No plan of the front serves as much {words.on} less {words.name}."
    shorter = cut_back(network, rival, plan.served_t)
    if _is_less(shorter.value, min(plan.value, rival.value)):
        yield (
            f"Cut back to the same service, the front's plan for {percent(rival.service)} "
            f"would save {saving(shorter)}."
        )


def _is_less(value: float, other: float) -> bool:
    return value < other * (1 - OPTIMALITY_GAP)


def _is_over(value: float, budget: float) -> bool:
    return value > budget * (1 + 1e-9)


def _most_service(plans: Iterable[Plan]) -> Plan | None:
    return max(plans, key=lambda plan: plan.service, default=None)


def _rounded_down(service: float) -> float:
    """A level to type, which a plan with this service still reaches."""
    return math.floor(service * 1e6 + 1e-4) / 1e6
