"""The best known plans of one instance, as compressed JSON."""

from typing import Literal

from problem.front import InstanceStamp
from problem.plan import Plan
from problem.records import Record


class CreditedPlan(Record):
    by: str
    plan: Plan


class BestPlans(Record):
    """The plans are non-dominated, and sorted by service."""

    format: Literal["fleetfront-best-plans"] = "fleetfront-best-plans"
    version: Literal[1] = 1
    instance: InstanceStamp
    plans: tuple[CreditedPlan, ...] = ()
