"""One level's model as an MPS or LP file, for any MILP solver."""

import json
from collections.abc import Iterator
from pathlib import Path

import pulp

from milp.exact import state_by_type
from milp.exact_paper import state_per_vehicle
from milp.size import by_type_variables, per_vehicle_variables
from milp.statement import Statement
from problem.errors import InputError
from problem.network import Network
from problem.tonnes import in_whole_grams, target_t

FORMULATIONS = {
    "exact": (state_by_type, by_type_variables),
    "exact-paper": (state_per_vehicle, per_vehicle_variables),
}
# PuLP's writer, and what starts a comment.
FORMATS = {".mps": ("writeMPS", "*"), ".lp": ("writeLP", "\\")}
# CBC reads a line into a buffer of fixed size, and takes what is left over for the next line.
COMMENT_WIDTH = 500
# PuLP holds each variable as a Python object, and these take some gigabytes.
MAX_VARIABLES = 2_000_000


def state_level(network: Network, level: float, method: str) -> Statement:
    """Least cost, subject to reaching the level."""
    if method not in FORMULATIONS:
        raise InputError(f"method is {method!r}: choose {' or '.join(FORMULATIONS)}")
    if not 0 <= level <= 1:
        raise InputError(f"level {level:g} is not between 0 and 1: write 90% as 0.9")
    (state, count), network = FORMULATIONS[method], in_whole_grams(network)
    if (variables := count(network)) > MAX_VARIABLES:
        remedy = "list fewer lanes" if method == "exact" else "use method exact"
        raise InputError(
            f"method {method} would need {variables:,} variables, and at most {MAX_VARIABLES:,} "
            f"can be written: {remedy}"
        )
    model = state(network)
    # Neither format can state an empty sum.
    nothing = [(model.real("nothing", 0), 1.0)] if not model.trips else []
    served, cost = (
        pulp.lpSum(weight * variable for variable, weight in terms + nothing)
        for terms in (model.served, model.cost)
    )
    model.require("service_level", served >= target_t(network, level))
    model.problem.setObjective(cost)
    return model


def write_model(model: Statement, path: Path) -> None:
    """The suffix picks the format. Comments say which variables count which trips."""
    writer, comment = FORMATS[path.suffix.lower()]
    getattr(model.problem, writer)(str(path))
    heading, _, body = path.read_text(encoding="ascii").partition("\n")
    key = "".join(f"{comment} {line}\n" for line in _key(model))
    path.write_text(f"{heading}\n{key}{body}", encoding="ascii")


def _key(model: Statement) -> Iterator[str]:
    network = model.network
    ids, kinds = network.site_ids, list(network.type_index)
    yield f"The objective is {network.instance.objective}."
    yield "These variables count the trips of [origin, destination, type]."
    for trips, lane, kind in model.trips:
        names = [ids[network.lane_from[lane]], ids[network.lane_to[lane]], kinds[kind]]
        text = f"{trips.name} {json.dumps(names)}"
        for start in range(0, len(text), COMMENT_WIDTH):
            yield "+" * (start > 0) + text[start : start + COMMENT_WIDTH]
