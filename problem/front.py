"""A front: non-dominated plans, and what is proven about each service level."""

from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationError, model_validator

from problem.arrays import Floats, Ints
from problem.errors import describe, input_error
from problem.objectives import Objective
from problem.plan import Plan
from problem.records import Number, Record

if TYPE_CHECKING:
    from pandas import DataFrame

# A plan reaches a level when it is this close: 0.3 of the demand is seldom a round float.
SERVICE_TOLERANCE = 1e-9
OPTIMALITY_GAP = 1e-6

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

# What a front of version 1 does not have.
_VERSION_2_KEYS: dict[str, Any] = {
    **dict.fromkeys(("objective", "stated_top_bound", "conflict"), True),
    "plans": {"__all__": {"stated_value", "cost", "co2e_kg", "duties"}},
    "levels": {"__all__": {"stated_value", "stated_bound"}},
    "bound_curve": {"__all__": {"stated_bound"}},
}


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
    stated_value: Number | None = Field(None, alias="value")
    stated_bound: Number | None = Field(None, alias="bound")

    @property
    def value(self) -> float | None:
        """Of the plan, in the objective's unit."""
        return self.fuel_l if self.stated_value is None else self.stated_value

    @property
    def bound(self) -> float | None:
        """A proven lower bound on `value`."""
        return self.bound_l if self.stated_bound is None else self.stated_bound

    @property
    def gap(self) -> float | None:
        """How far above the optimum the plan is at most, as a fraction; None if unproven."""
        if self.value is None or self.bound is None:
            return None
        if self.status == "optimal":
            return 0.0
        return self.value / self.bound - 1 if self.bound > 0 else None


class BoundPoint(Record):
    """A corner of the lower-bound curve, which runs straight from one corner to the next."""

    service: Number
    bound_l: Number | None
    stated_bound: Number | None = Field(None, alias="bound")

    @property
    def bound(self) -> float:
        return self.stated_bound or self.bound_l or 0.0


class Front(Record):
    """The result of a solve. docs/formats.md describes each field.

    `plans` is empty if no plan is known that meets the minimums.
    """

    format: Literal["fleetfront-front"] = "fleetfront-front"
    version: Literal[1, 2] = 1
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
    objective: Objective = "fuel"
    stated_top_bound: Number | None = Field(None, alias="top_bound")
    conflict: str | None = None

    @property
    def top_bound(self) -> float | None:
        """A lower bound on the objective of reaching the last plan's service."""
        return self.top_bound_l if self.stated_top_bound is None else self.stated_top_bound

    @classmethod
    def from_dict(cls, data: Any, source: str = "front") -> Self:
        """Validate data in the JSON format; raise `InputError`, naming `source`, if it is bad."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise input_error(source, describe(error)) from None

    def to_json(self) -> str:
        return self.model_dump_json(exclude=_VERSION_2_KEYS if self.version == 1 else None) + "\n"

    def to_frame(self) -> "DataFrame":
        """A row a plan, indexed as in `plans`. A bound is NaN where nothing is proven."""
        from pandas import DataFrame  # Slow to load, and no command needs it.

        return DataFrame(plan_totals(self)).rename_axis("plan")

    def cheapest(self, service: float) -> Plan | None:
        """The plan that reaches the service at the least `value`; None if none reaches it."""
        reaching = (plan for plan in self.plans if reaches(plan.service, service))
        return min(reaching, key=lambda plan: plan.value, default=None)

    def bound(self, service: float) -> float:
        """The best proven lower bound on the `value` of any plan that reaches the service."""
        return float(bounds_at(self, np.array([service], np.float64))[0])

    def bound_l(self, service: float) -> float:
        """The same for fuel. Under another objective, only a service out of reach has one."""
        bound = self.bound(service)
        return bound if self.objective == "fuel" or np.isinf(bound) else 0.0

    @model_validator(mode="after")
    def _levels_name_plans(self) -> Self:
        for index, row in enumerate(self.levels):
            if row.plan is not None and not 0 <= row.plan < len(self.plans):
                raise ValueError(f"levels[{index}].plan is {row.plan}: there is no such plan")
        return self


def bounds_at(front: Front, services: Floats) -> Floats:
    """`Front.bound` of many services at once."""
    steps = [(row.level, row.bound or 0.0) for row in front.levels]
    if front.top_bound and front.plans:
        steps.append((front.plans[-1].service, front.top_bound))
    bounds = _highest_from(steps, services)
    if front.bound_curve:
        corners = np.array([(at.service, at.bound) for at in front.bound_curve]).T
        on_curve = np.interp(services - SERVICE_TOLERANCE, corners[0], corners[1], left=0)
        bounds = np.maximum(bounds, on_curve)
    if front.complete or front.complete_between:
        # A stretch's last plan bounds every higher service too.
        ends = _highest_from(list(front.complete_between), services)
        proven = services if front.complete else np.minimum(services, ends)
        plans = np.array(sorted((plan.service, plan.value) for plan in front.plans)).reshape(-1, 2)
        least = np.append(np.minimum.accumulate(plans[::-1, 1])[::-1], 0)
        bounds = np.maximum(bounds, least[np.searchsorted(plans[:, 0], proven - SERVICE_TOLERANCE)])
    most = np.inf if front.max_service_bound is None else front.max_service_bound
    return np.where((most >= services - SERVICE_TOLERANCE) & (not front.conflict), bounds, np.inf)


def _highest_from(steps: list[tuple[float, float]], services: Floats) -> Floats:
    """For each service, the highest value among the (level, value) steps that it reaches, or 0."""
    levels, values = np.array(sorted([(-np.inf, 0.0), *steps])).T
    # Only rounding is forgiven: a bound says nothing of a service just under its level.
    last = np.searchsorted(levels - 1e-12, services, "right") - 1
    return np.asarray(np.maximum.accumulate(values)[last])


def plan_totals(front: Front) -> list[dict[str, float]]:
    """A row for each plan, with NaN for what is not known. Version 2 has the last four columns."""
    rows, services = [], np.array([plan.service for plan in front.plans])
    for plan, proven in zip(front.plans, bounds_at(front, services).tolist(), strict=True):
        bound = min(proven, plan.value) if proven or not plan.value else np.nan
        row = {
            "service": plan.service,
            "served_t": plan.served_t,
            "fuel_l": plan.fuel_l,
            "bound_l": bound if front.objective == "fuel" else np.nan,
            "vehicles": plan.trucks,
            "trips": sum(move.trips for move in plan.moves),
        }
        more = {"value": plan.value, "bound": bound, "cost": plan.cost, "co2e_kg": plan.co2e_kg}
        if front.version > 1:
            row |= {key: np.nan if each is None else each for key, each in more.items()}
        rows.append(row)
    return rows


def reaches(service: float, level: float) -> bool:
    return service >= level - SERVICE_TOLERANCE


def non_dominated(service: Floats, cost: Floats) -> Ints:
    """Indices of the points that no other equals or beats in both, by rising service.

    Differences that are only rounding count as ties, so no weakly dominated point stays.
    """
    kept: list[int] = []
    for index in np.lexsort((cost, -service)).tolist():
        if kept and cost[index] >= cost[kept[-1]] * (1 - 1e-11):
            continue
        if kept and service[index] >= service[kept[-1]] - 1e-11:
            kept.pop()
        kept.append(index)
    return np.array(kept[::-1], np.int64)
