"""A front: non-dominated plans, and what is proven about each service level."""

from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from pydantic import ValidationError, model_validator

from problem.arrays import Floats, Ints
from problem.errors import describe, input_error
from problem.plan import Plan
from problem.records import Number, Record

if TYPE_CHECKING:
    from pandas import DataFrame

# A plan reaches a level when it is this close: 0.3 of the demand is seldom a round float.
SERVICE_TOLERANCE = 1e-9
OPTIMALITY_GAP = 1e-6

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class InstanceStamp(Record):
    name: str
    sha256: str


class Level(Record):
    """A least service asked for. `plan` indexes the cheapest plan that reaches it."""

    level: Number
    status: Status
    fuel_l: Number | None
    bound_l: Number | None
    plan: int | None
    seconds: Number | None = None

    @property
    def gap(self) -> float | None:
        """How far above the optimum the plan's fuel is at most, as a fraction; None if unproven."""
        if self.fuel_l is None or self.bound_l is None:
            return None
        if self.status == "optimal":
            return 0.0
        return self.fuel_l / self.bound_l - 1 if self.bound_l > 0 else None


class BoundPoint(Record):
    """A corner of the lower-bound curve, which runs straight from one corner to the next."""

    service: Number
    bound_l: Number


class Front(Record):
    """The result of a solve. docs/formats.md describes each field."""

    format: Literal["fleetfront-front"] = "fleetfront-front"
    version: Literal[1] = 1
    instance: InstanceStamp
    method: str
    parameters: dict[str, Any]
    seed: int | None
    seconds: Number
    plans: tuple[Plan, ...]
    levels: tuple[Level, ...]
    max_service_bound: Number | None = None
    top_bound_l: Number | None = None
    bound_curve: tuple[BoundPoint, ...] = ()
    complete: bool = False
    complete_between: tuple[tuple[Number, Number], ...] = ()

    @classmethod
    def from_dict(cls, data: Any, source: str = "front") -> Self:
        """Validate data in the JSON format; raise `InputError`, naming `source`, if it is bad."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise input_error(source, describe(error)) from None

    def to_json(self) -> str:
        return self.model_dump_json() + "\n"

    def to_frame(self) -> "DataFrame":
        """A row a plan, indexed as in `plans`. `bound_l` is NaN where nothing is proven."""
        from pandas import DataFrame  # Slow to load, and no command needs it.

        return DataFrame(plan_totals(self)).rename_axis("plan")

    def cheapest(self, service: float) -> Plan | None:
        """The plan that reaches the service on the least fuel; None if none reaches it."""
        reaching = (plan for plan in self.plans if reaches(plan.service, service))
        return min(reaching, key=lambda plan: plan.fuel_l, default=None)

    def bound_l(self, service: float) -> float:
        """The best proven lower bound on the fuel of any plan that reaches the service."""
        return float(bounds_l(self, np.array([service], np.float64))[0])

    @model_validator(mode="after")
    def _levels_name_plans(self) -> Self:
        for index, row in enumerate(self.levels):
            if row.plan is not None and not 0 <= row.plan < len(self.plans):
                raise ValueError(f"levels[{index}].plan is {row.plan}: there is no such plan")
        return self


def bounds_l(front: Front, services: Floats) -> Floats:
    """`Front.bound_l` of many services at once."""
    steps = [(row.level, row.bound_l or 0.0) for row in front.levels]
    if front.top_bound_l and front.plans:
        steps.append((front.plans[-1].service, front.top_bound_l))
    bounds = _highest_from(steps, services)
    if front.bound_curve:
        corners = np.array([(at.service, at.bound_l) for at in front.bound_curve]).T
        bounds = np.maximum(bounds, np.interp(services, corners[0], corners[1], left=0))
    if front.complete or front.complete_between:
        # A stretch's last plan bounds every higher service too.
        ends = _highest_from(list(front.complete_between), services)
        proven = services if front.complete else np.minimum(services, ends)
        plans = np.array(sorted((plan.service, plan.fuel_l) for plan in front.plans)).reshape(-1, 2)
        least_l = np.append(np.minimum.accumulate(plans[::-1, 1])[::-1], 0)
        bounds = np.maximum(
            bounds, least_l[np.searchsorted(plans[:, 0], proven - SERVICE_TOLERANCE)]
        )
    most = np.inf if front.max_service_bound is None else front.max_service_bound
    return np.where(most >= services - SERVICE_TOLERANCE, bounds, np.inf)


def _highest_from(steps: list[tuple[float, float]], services: Floats) -> Floats:
    """For each service, the highest value among the (level, value) steps that it reaches, or 0."""
    levels, values = np.array(sorted([(-np.inf, 0.0), *steps])).T
    last = np.searchsorted(levels - SERVICE_TOLERANCE, services, "right") - 1
    return np.asarray(np.maximum.accumulate(values)[last])


def plan_totals(front: Front) -> list[dict[str, float]]:
    """A row for each plan, whose `bound_l` is NaN where nothing is proven."""
    bounds = bounds_l(front, np.array([plan.service for plan in front.plans])).tolist()
    return [
        {
            "service": plan.service,
            "served_t": plan.served_t,
            "fuel_l": plan.fuel_l,
            "bound_l": min(bound, plan.fuel_l) if bound or not plan.fuel_l else np.nan,
            "vehicles": sum(move.vehicles for move in plan.moves),
            "trips": sum(move.trips for move in plan.moves),
        }
        for plan, bound in zip(front.plans, bounds, strict=True)
    ]


def reaches(service: float, level: float) -> bool:
    return service >= level - SERVICE_TOLERANCE


def non_dominated(service: Floats, fuel_l: Floats) -> Ints:
    """Indices of the points that no other equals or beats in both, by rising service.

    Differences that are only rounding count as ties, so no weakly dominated point stays.
    """
    kept: list[int] = []
    for index in np.lexsort((fuel_l, -service)).tolist():
        if kept and fuel_l[index] >= fuel_l[kept[-1]] * (1 - 1e-11):
            continue
        if kept and service[index] >= service[kept[-1]] - 1e-11:
            kept.pop()
        kept.append(index)
    return np.array(kept[::-1], np.int64)
