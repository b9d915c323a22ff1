"""The methods by name."""

import importlib
from collections.abc import Mapping
from typing import Any, Protocol, cast

from pydantic import ValidationError

from problem.errors import InputError, describe, input_error
from problem.instance import Instance
from problem.network import Network
from problem.records import Record
from problem.search import Outcome, Request

# Imported on use: numba, PuLP and HiGHS take a while to load, and no method needs all three.
MODULES = {
    "auto": "fleetfront.solving.auto",
    "exact": "milp.exact",
    "exact-dp": "milp.dp",
    "exact-paper": "milp.exact_paper",
    "decomposition": "milp.decomposition",
    "mag": "mag.paper",
    "mag-plus": "mag.plus",
}
METHODS = tuple(MODULES)
EXACT_METHODS = ("exact", "exact-dp", "exact-paper")

PAPER_METHODS = ("exact-paper", "mag")


class Method(Protocol):
    """What a method's module holds."""

    Parameters: type[Record]

    def warm_up(self) -> None:
        """Compile or load what `solve` needs, so that the clock does not count it."""

    def solve(self, network: Network, request: Request, parameters: Any) -> Outcome: ...


def load(name: str) -> Method:
    if name not in MODULES:
        raise InputError(f"method is {name!r}: choose one of {', '.join(METHODS)}")
    return cast(Method, importlib.import_module(MODULES[name]))


def keys_in_use(instance: Instance) -> list[str]:
    """Those of version 3 that change which plans are feasible, or which are best."""
    in_use = {
        "mixed_duties": instance.mixed_duties,
        "objective": instance.objective != "fuel",
        "range_km": any(kind.range_km for kind in instance.vehicle_types),
        "min_t": any(point.min_t for point in instance.demand_points),
    }
    return [key for key, is_used in in_use.items() if is_used]


def require_support(name: str, instance: Instance) -> None:
    if name in PAPER_METHODS and (lacked := keys_in_use(instance)):
        raise InputError(
            f"method {name} is the paper's, whose model has no {', '.join(lacked)}: leave "
            f"that out, or use method {'mag-plus' if name == 'mag' else 'exact'}"
        )


def parse_parameters(name: str, values: Mapping[str, Any]) -> Record:
    model = load(name).Parameters
    try:
        return model.model_validate(dict(values))
    except ValidationError as error:
        known = f"its parameters are {', '.join(model.model_fields) or 'none'}"
        raise input_error(f"method {name}", [*describe(error), known]) from None
