"""The band that holds the true front: above the proven bounds, and below the plans found."""

from dataclasses import dataclass

from problem.front import SERVICE_TOLERANCE, Front

Line = list[tuple[float, float]]


@dataclass(frozen=True)
class Band:
    """Two lines of (service, litres), from no service to the highest found."""

    lower: Line
    upper: Line

    @property
    def outline(self) -> Line:
        return self.lower + self.upper[::-1]


def proven_band(front: Front) -> Band | None:
    """None where nothing is proven. The upper edge is in steps, as a plan cannot be split."""
    upper, reached = [], 0.0
    for plan in front.plans:
        upper += [(reached, plan.fuel_l), (plan.service, plan.fuel_l)]
        reached = plan.service
    if front.complete:
        return Band(upper, upper)
    corners = {0.0, reached, *(corner.service for corner in front.bound_curve)}
    # A level's bound starts at the level, so the edge jumps there.
    corners |= {row.level - step for row in front.levels for step in (0, 10 * SERVICE_TOLERANCE)}
    lower = [(at, front.bound_l(at)) for at in sorted(corners) if 0 <= at <= reached]
    return Band(lower, upper) if any(litres for _, litres in lower) else None
