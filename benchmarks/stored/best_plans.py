"""The best known plans of one instance, as compressed JSON."""

from typing import Annotated, Literal

from pydantic import PlainSerializer

from problem.front import InstanceStamp
from problem.plan import Plan
from problem.records import Record


class CreditedPlan(Record):
    by: str
    # The keys of later instance versions are written only where they are used.
    plan: Annotated[Plan, PlainSerializer(lambda plan: plan.model_dump(exclude_none=True))]


class BestPlans(Record):
    """The plans are non-dominated, and sorted by service."""

    format: Literal["fleetfront-best-plans"] = "fleetfront-best-plans"
    version: Literal[1] = 1
    instance: InstanceStamp
    plans: tuple[CreditedPlan, ...] = ()
