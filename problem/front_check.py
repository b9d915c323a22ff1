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
        if higher.service <= lower.service or higher.value <= lower.value:
            detail = f"plan {index + 1} should serve more and cost more than plan {index}"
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
    value, named = cheapest.value, front.plans[row.plan]
    for claimed, actual in (row.value, value), (named.value, value), (row.fuel_l, named.fuel_l):
        if claimed is None or not math.isclose(claimed, actual, rel_tol=CLAIM_TOLERANCE):
            yield f"gives {claimed}, but its cheapest plan has {actual:.9g}"
            return
    if row.bound is not None and row.bound > value * (1 + CLAIM_TOLERANCE):
        yield f"has a bound of {row.bound:.9g}, above its plan's {value:.9g}"
    if row.status == "optimal" and value - (row.bound or 0) > OPTIMALITY_GAP * value:
        yield "is called optimal, but its bound does not prove that"
