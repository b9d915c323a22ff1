"""A plan in JSON: one of a front's `plans`, with or without its totals."""

from typing import Any

from pydantic import ValidationError

from fleetfront.outputs.plans.usage import true_totals
from problem.check import Violation, check_plan
from problem.errors import describe, input_error
from problem.network import Network
from problem.plan import Plan


def audit_json(network: Network, data: dict[str, Any], source: str) -> tuple[Plan, list[Violation]]:
    """The plan with its true totals, and the rules that it breaks as written."""
    try:
        claimed = Plan.model_validate({"service": 0, "served_t": 0, "fuel_l": 0} | data)
    except ValidationError as error:
        raise input_error(source, describe(error)) from None
    totals = true_totals(network, claimed.moves)
    missing = {name: value for name, value in totals.items() if name not in data}
    violations = check_plan(network, claimed.model_copy(update=missing))
    return claimed.model_copy(update=totals), violations
