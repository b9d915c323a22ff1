"""The check of a whole front: its plans, their order, and what its levels claim."""

import math
from collections.abc import Iterator
from itertools import pairwise

from problem.check import CLAIM_TOLERANCE, Violation, check_plan
from problem.front import OPTIMALITY_GAP, Front, Level, reaches
from problem.network import Network

ORDER = "non-dominated order"
LEVEL = "level"


def check_front(network: Network, front: Front) -> list[Violation]:
    """Bounds cannot be verified without solving, but no plan of the front may contradict one."""
    violations = [
        Violation(violation.rule, f"plan {index}: {violation.detail}")
        for index, plan in enumerate(front.plans)
        for violation in check_plan(network, plan)
    ]
    for index, (lower, higher) in enumerate(pairwise(front.plans)):
        if higher.service <= lower.service or higher.fuel_l <= lower.fuel_l:
            detail = f"plan {index + 1} should serve more and burn more than plan {index}"
            violations.append(Violation(ORDER, detail))
    for row in front.levels:
        violations += [Violation(LEVEL, f"{row.level:g} {fault}") for fault in _faults(front, row)]
    return violations


def _faults(front: Front, row: Level) -> Iterator[str]:
    cheapest = front.cheapest(row.level)
    if row.status in ("infeasible", "unknown"):
        if cheapest is not None or row.plan is not None:
            yield f"is called {row.status}, but has a plan"
        return
    if (
        row.plan is None
        or cheapest is None
        or not reaches(front.plans[row.plan].service, row.level)
    ):
        yield f"is called {row.status}, but names no plan that reaches it"
        return
    fuel = cheapest.fuel_l
    for claimed in (row.fuel_l, front.plans[row.plan].fuel_l):
        if claimed is None or not math.isclose(claimed, fuel, rel_tol=CLAIM_TOLERANCE):
            yield f"gives {claimed} l, but its cheapest plan burns {fuel:.9g} l"
            return
    if row.bound_l is not None and row.bound_l > fuel * (1 + CLAIM_TOLERANCE):
        yield f"has a bound of {row.bound_l:.9g} l, above its plan's {fuel:.9g} l"
    if row.status == "optimal" and fuel - (row.bound_l or 0) > OPTIMALITY_GAP * fuel:
        yield "is called optimal, but its bound does not prove that"
