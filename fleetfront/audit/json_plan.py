"""A plan in JSON: one of a front's `plans`, with or without its totals."""

from typing import Any

from pydantic import ValidationError

from fleetfront.outputs.plans.usage import as_driven
from problem.check import Violation, check_plan
from problem.errors import describe, input_error
from problem.network import Network
from problem.plan import Plan

_TOTALS = ("service", "served_t", "fuel_l")


def audit_json(network: Network, data: dict[str, Any], source: str) -> tuple[Plan, list[Violation]]:
    """The plan with its true totals, and the rules that it breaks as written."""
    try:
        claimed = Plan.model_validate(dict.fromkeys(_TOTALS, 0) | data)
    except ValidationError as error:
        raise input_error(source, describe(error)) from None
    driven = as_driven(network, claimed.moves, claimed.duties)
    missing = {name: getattr(driven, name) for name in _TOTALS if name not in data}
    return driven, check_plan(network, claimed.model_copy(update=missing))
