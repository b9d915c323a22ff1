"""What a solver hands over, and when. Noting it is cheap; it is checked after the timer."""

import json
import math
from collections.abc import Iterable
from copy import copy
from typing import Annotated, Any

from pydantic import AliasChoices, Field, ValidationError

from benchmarks.budget import deadline
from benchmarks.running.tonnes import WholeGrams
from benchmarks.running.trace import Trace
from fleetfront import Front, Move, Plan
from problem.allocation import Allocation
from problem.check import check_plan
from problem.errors import describe
from problem.front import SERVICE_TOLERANCE
from problem.handover import MOVES_A_PLAN
from problem.network import Network
from problem.records import Number, Record

TOTALS = ("service", "served_t", "fuel_l")
# For the last step of a search, and for building plans. A quiet core needs a third of the second.
SECONDS_A_SITE, SECONDS_A_MOVE = 5e-4, 1e-5


class RunError(Exception):
    """The harness's own verdict on a run."""


class Claim(Record):
    """No plan reaches the level on less of the objective."""

    level: Annotated[Number, Field(ge=0, le=1)]
    bound_l: Number = Field(validation_alias=AliasChoices("bound_l", "bound"))


class ServiceClaim(Record):
    """No plan has a higher service."""

    max_service_bound: Annotated[Number, Field(ge=0, le=1)]


class Deliveries:
    """Times are in seconds on the trace's clock.

    Each plan that comes after the time limit puts the deadline off by what building it takes, so
    that a large front can be handed over, and a small one leaves no time to search on.
    """

    def __init__(self, trace: Trace, seconds: float | None, n_sites: int = 0) -> None:
        self.trace, self._seconds = trace, seconds
        self._handover_seconds = SECONDS_A_SITE * n_sites
        self.items: list[tuple[float, Any]] = []

    @property
    def deadline(self) -> float:
        return deadline(self._seconds, self._handover_seconds)

    def is_open(self) -> bool:
        return self.trace.elapsed() <= self.deadline

    def allow_for(self, item: Any) -> None:
        if moves := _count_moves(item):
            self._handover_seconds += SECONDS_A_MOVE * (moves + MOVES_A_PLAN)

    def take(self, item: Any) -> None:
        """A plan, a claim, a front of both, or a line of JSON as bytes."""
        if isinstance(item, Front):
            self.take_all([*item.plans, *claims_of(item)])
            return
        kept = _as_it_is_now(item)
        if (seconds := self.trace.elapsed()) <= deadline(self._seconds):
            self.items.append((seconds, kept))
            if seconds > (self._seconds or math.inf):
                self.allow_for(kept)

    def take_all(self, items: Iterable[Any]) -> None:
        """A generator is left at the deadline. A list is taken whole, as it may put that off."""
        is_lazy = not isinstance(items, list | tuple)
        for item in items:
            self.take(item)
            if is_lazy and not self.is_open():
                return

    def check(self, network: Network) -> tuple[list[Plan], list[Claim], float | None]:
        """Plans, claims and the least bound on service. Each plan enters the trace as it came."""
        plans, claims, service_bounds, grams = [], [], [], WholeGrams(network)
        for index, (seconds, item) in enumerate(self.items):
            is_line = isinstance(item, bytes)
            if (is_line and not item.strip()) or (seconds > self.deadline and not _is_claim(item)):
                continue
            place = f"line {index + 1} of its output" if is_line else f"plan {index}"
            try:
                data = json.loads(item) if is_line else item
                if not _is_claim(data):
                    plans.append(plan := _checked_plan(network, grams, data, place))
                    self.trace.add(seconds, (plan.service, plan.value))
                elif "max_service_bound" in data:
                    service_bounds.append(ServiceClaim.model_validate(data).max_service_bound)
                else:
                    claims.append(Claim.model_validate(data))
            except ValidationError as error:
                raise RunError(f"{place} is no plan or bound: {describe(error)[0]}") from None
            except (json.JSONDecodeError, UnicodeDecodeError) as error:
                raise RunError(f"{place} is not JSON ({error}): append a line a plan") from None
        return plans, claims, min(service_bounds, default=None)


def claims_of(front: Front) -> list[dict[str, float]]:
    claims = [
        {"level": row.level, "bound_l": row.bound} for row in front.levels if row.bound is not None
    ]
    tops = [row.level - 2 * SERVICE_TOLERANCE for row in front.levels if row.status == "infeasible"]
    tops += [] if front.max_service_bound is None else [front.max_service_bound]
    return [*claims, {"max_service_bound": max(min(*tops, 1), 0)}] if tops else claims


def _is_claim(data: Any) -> bool:
    keys = {"bound_l", "bound", "max_service_bound"}
    return isinstance(data, dict) and "moves" not in data and not keys.isdisjoint(data)


def _count_moves(item: Any) -> int:
    """Of an item that is yet to be checked, and so may be anything."""
    if isinstance(item, bytes):
        return item.count(b'"trips"')
    moves = item.get("moves") if isinstance(item, dict) else getattr(item, "moves", item)
    return len(moves) if isinstance(moves, list | tuple) else 0


def _as_it_is_now(item: Any) -> Any:
    """Or a solver could hand over an empty list at once, and fill it later."""
    if isinstance(item, Plan | Move | bytes | str) or not isinstance(item, Iterable):
        return item
    if isinstance(item, dict):
        return item | ({"moves": _as_it_is_now(item["moves"])} if "moves" in item else {})
    return [move if isinstance(move, Move) else copy(move) for move in item]


def _checked_plan(network: Network, grams: WholeGrams, item: Any, place: str) -> Plan:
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
    return plan.model_copy(update=true | {"service": grams.service(allocation)})
