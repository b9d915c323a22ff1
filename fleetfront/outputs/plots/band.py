"""The band that holds the true front: above the proven bounds, and below the plans found."""

from dataclasses import dataclass

import numpy as np

from problem.front import SERVICE_TOLERANCE, Front, bounds_at

Line = list[tuple[float, float]]


@dataclass(frozen=True)
class Band:
    """Two lines of (service, objective), from no service to the highest found."""

    lower: Line
    upper: Line

    @property
    def outline(self) -> Line:
        return self.lower + self.upper[::-1]


def proven_band(front: Front) -> Band | None:
    """None where nothing is proven. The upper edge is in steps, as a plan cannot be split."""
    if not front.plans:
        return None
    upper, reached = [], 0.0
    for plan in front.plans:
        upper += [(reached, plan.value), (plan.service, plan.value)]
        reached = plan.service
    if front.complete:
        return Band(upper, upper)
    corners = {0.0, reached, *(corner.service for corner in front.bound_curve)}
    # A level's bound starts at the level, and in a proven stretch each plan's ends at the plan.
    jump = 10 * SERVICE_TOLERANCE
    corners |= {row.level - step for row in front.levels for step in (0, jump)}
    if front.complete_between:
        corners |= {plan.service + step for plan in front.plans for step in (0, jump)}
    services = [at for at in sorted(corners) if 0 <= at <= reached]
    lower = list(zip(services, bounds_at(front, np.array(services)).tolist(), strict=True))
    return Band(lower, upper) if any(bound for _, bound in lower) else None
