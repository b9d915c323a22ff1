"""What a solver hands over, and when. Noting it is cheap; it is checked after the timer."""

import json
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import AliasChoices, Field, ValidationError

from benchmarks.running.trace import Trace
from fleetfront import Front, Move, Plan
from problem.allocation import Allocation
from problem.check import check_plan
from problem.errors import describe
from problem.network import Network
from problem.records import Number, Record

TOTALS = ("service", "served_t", "fuel_l")


class RunError(Exception):
    """The harness's own verdict on a run."""


class Claim(Record):
    """No plan reaches the level on less of the objective."""

    level: Annotated[Number, Field(ge=0, le=1)]
    bound_l: Number = Field(validation_alias=AliasChoices("bound_l", "bound"))


class ServiceClaim(Record):
    """No plan has a higher service."""

    max_service_bound: Annotated[Number, Field(ge=0, le=1)]


@dataclass
class Deliveries:
    """Plans and claims count only until `deadline`, in seconds on the trace's clock."""

    trace: Trace
    deadline: float
    items: list[tuple[float, Any]] = field(default_factory=list)

    def is_open(self) -> bool:
        return self.trace.elapsed() <= self.deadline

    def take(self, item: Any) -> None:
        """A plan, a claim, a front of both, or a line of JSON as bytes."""
        if isinstance(item, Front):
            bounded = (row for row in item.levels if row.bound is not None)
            self.take_all(
                [*item.plans, *({"level": row.level, "bound_l": row.bound} for row in bounded)]
            )
            return
        kept = _as_it_is_now(item)
        if (seconds := self.trace.elapsed()) <= self.deadline:
            self.items.append((seconds, kept))

    def take_all(self, items: Iterable[Any]) -> None:
        for item in items:
            self.take(item)
            if not self.is_open():
                return

    def check(self, network: Network) -> tuple[list[Plan], list[Claim], float | None]:
        """Plans, claims and the least bound on service. Each plan enters the trace as it came."""
        plans, claims, service_bounds = [], [], []
        for index, (seconds, item) in enumerate(self.items):
            is_line = isinstance(item, bytes)
            if is_line and not item.strip():
                continue
            place = f"line {index + 1} of its output" if is_line else f"plan {index}"
            try:
                data = json.loads(item) if is_line else item
                if (
                    isinstance(data, dict)
                    and data.keys() & {"bound_l", "bound"}
                    and "moves" not in data
                ):
                    claims.append(Claim.model_validate(data))
                elif isinstance(data, dict) and "max_service_bound" in data:
                    service_bounds.append(ServiceClaim.model_validate(data).max_service_bound)
                else:
                    plans.append(plan := _checked_plan(network, data, place))
                    self.trace.add(seconds, (plan.service, plan.value))
            except ValidationError as error:
                raise RunError(f"{place} is no plan or bound: {describe(error)[0]}") from None
            except (json.JSONDecodeError, UnicodeDecodeError) as error:
                raise RunError(f"{place} is not JSON ({error}): append a line a plan") from None
        return plans, claims, min(service_bounds, default=None)


def _as_it_is_now(item: Any) -> Any:
    """Or a solver could hand over an empty list at once, and fill it later."""
    if isinstance(item, Plan | Move | bytes | str) or not isinstance(item, Iterable):
        return item
    if isinstance(item, dict):
        return item | ({"moves": _as_it_is_now(item["moves"])} if "moves" in item else {})
    return [move if isinstance(move, Move) else copy(move) for move in item]


def _checked_plan(network: Network, item: Any, place: str) -> Plan:
    """Totals are worked out from the moves. Any that the solver gave must be true."""
    given = dict(item) if isinstance(item, Plan | dict) else {"moves": item}
    plan = Plan.model_validate(dict.fromkeys(TOTALS, 0) | given)
    allocation = Allocation.of_plan(network, plan)
    is_known = (allocation.lane >= 0).all() and (allocation.kind >= 0).all()
    is_known &= all(min(tour.kind, 0, *tour.lanes) == 0 for tour in allocation.duties or ())
    true = allocation.totals(network) if is_known else {}
    unstated = {name: true[name] for name in TOTALS if name in true and name not in given}
    if violations := check_plan(network, plan.model_copy(update=unstated)):
        raise RunError(f"{place} is infeasible: {violations[0]}")
    return plan.model_copy(update=true)
