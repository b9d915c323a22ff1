"""VRPLIB and Solomon files."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from vrplib.parse import parse_solomon, parse_vrplib

from fleetfront.inputs.vrp.benchmark import Benchmark, NotReadError, Vehicle, filled, numbers
from fleetfront.plumbing.notes import shown
from problem.arrays import Floats

_USED_KEYS = frozenset(
    [
        "name",
        "comment",
        "type",
        "dimension",
        "vehicles",
        "capacity",
        "edge_weight_type",
        "edge_weight_format",
        "edge_weight",
        "node_coord",
        "demand",
        "depot",
        "time_window",
        "service_time",
    ]
)

_RULE_KEYS = ("vehicles_depot", "vehicles_max_duration")
# The triangle that each format lists, row by row, and how far from the diagonal it starts.
_TRIANGLES = {
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
}


def solomon(lines: list[str], path: Path) -> Benchmark:
    rows = filled(lines)[6:]
    if (
        len(rows) > 1
        and len(widths := {len(lines[row - 1].split()) for row in rows}) == 1
        and widths != {7}
    ):
        raise NotReadError(f"a variant of Solomon's with {widths.pop()} columns in place of 7")
    # vrplib would turn a decimal or a misprint into -1 in silence, so the rows are read here.
    nodes = np.array([numbers(lines, number, 7) for number in rows])
    if len(nodes) < 2:
        raise ValueError("there are no customers")
    data = parse_solomon("\n".join(lines), compute_edge_weights=False)
    return Benchmark(
        name=data["name"],
        ids=[f"{node:.0f}" for node in nodes[:, 0]],
        xy=nodes[:, 1:3],
        demand=nodes[:, 3],
        windows=nodes[:, 4:6],
        service=nodes[:, 6],
        depots=[0],
        fleet={data["capacity"]: data["vehicles"]},
    )


def vrplib(lines: list[str], path: Path) -> Benchmark:
    if any(line.replace(" ", "").endswith("_3D") for line in lines[:30]):
        raise NotReadError("a VRPLIB file with 3D coordinates")
    _check_sections(lines)
    lines, weights = _without_weights(lines)
    data = parse_vrplib("\n".join(lines), compute_edge_weights=False)
    if "demand" not in data:
        problem = str(data.get("type", "CVRP"))
        if "VRP" not in problem or "pickup_and_delivery" in data or "linehaul" in data:
            raise NotReadError(f"a file of TYPE {problem} with no DEMAND_SECTION")
        raise ValueError("DEMAND_SECTION is missing")
    size = int(data.get("dimension", len(data["demand"])))
    kind = data.get("edge_weight_type", "EUC_2D")
    if weights:
        data["edge_weight"] = _matrix(weights, str(data.get("edge_weight_format")), size)
    elif not str(kind).endswith(("2D", "EXPLICIT")):
        raise NotReadError(f"a VRPLIB file whose EDGE_WEIGHT_TYPE is {kind}")
    elif "node_coord" not in data or kind == "EXPLICIT":
        raise ValueError(f"EDGE_WEIGHT_TYPE is {kind}: give 2D coordinates or explicit distances")
    depots = list(dict.fromkeys(int(depot) for depot in data.get("depot", [0])))
    if not depots or not all(0 <= depot < size for depot in depots):
        raise ValueError(f"DEPOT_SECTION should list nodes from 1 to {size}")
    ignored = [name.upper() for name in data if name not in (*_USED_KEYS, *_RULE_KEYS)]
    if "service_time" in data and np.ndim(data["service_time"]) == 0:
        data["service_time"] = [data["service_time"]] * size
    demand = _array(data, "demand", size)
    assert demand is not None
    return Benchmark(
        name=str(data.get("name") or path.stem),
        ids=[str(node + 1) for node in range(size)],
        xy=_array(data, "node_coord", size, 2),
        distances=_array(data, "edge_weight", size, size),
        demand=demand,
        windows=_array(data, "time_window", size, 2),
        service=_array(data, "service_time", size),
        depots=depots,
        fleet=_vrplib_fleet(data),
        vehicles=_vehicles(data),
        rule_names=[name.upper() for name in _RULE_KEYS if name in data],
        ignored=ignored + [f"the metric {kind}"] * (kind not in ("EUC_2D", "EXPLICIT")),
    )


def _without_weights(lines: list[str]) -> tuple[list[str], list[str]]:
    """The other lines, and the weights as one run of values: their line breaks mean nothing."""
    others, weights, is_inside = [], [], False
    for line in lines:
        if "_SECTION" in line or line == "EOF":
            is_inside = line.startswith("EDGE_WEIGHT_SECTION")
        elif is_inside and not line.startswith("#"):
            weights += line.split()
        if not is_inside:
            others.append(line)
    return others, weights


def _matrix(weights: list[str], layout: str, size: int) -> Floats:
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise NotReadError(f"a VRPLIB file whose EDGE_WEIGHT_FORMAT is {layout}")
    triangle, offset = _TRIANGLES.get(layout, (None, 0))
    wanted = size * (size + (-1 if offset else 1)) // 2 if triangle else size * size
    if len(weights) != wanted:
        raise ValueError(
            f"EDGE_WEIGHT_SECTION has {len(weights):,} values, and DIMENSION {size} calls for "
            f"{wanted:,} in a {layout}"
        )
    values = np.array(weights, np.float64)
    if triangle is None:
        return values.reshape(size, size)
    matrix, (rows, columns) = np.zeros((size, size)), triangle(size, offset)
    matrix[rows, columns] = matrix[columns, rows] = values
    return matrix


def _vehicles(data: dict[str, Any]) -> list[Vehicle]:
    """Each key has one value for all vehicles, or one a vehicle. Empty if they do not line up."""
    columns = [np.atleast_1d(data.get(name, np.nan)) for name in ("capacity", *_RULE_KEYS)]
    try:
        rows = np.array(np.broadcast_arrays(*columns), np.float64).T.tolist()
        values = [[None if np.isnan(value) else value for value in row] for row in rows]
        return [
            Vehicle(load, None if at is None else int(at) - 1, time) for load, at, time in values
        ]
    except ValueError:
        return []


def _check_sections(lines: list[str]) -> None:
    """vrplib drops the node numbers unread, and takes any word for a value."""
    widths = {"NODE_COORD": 3, "DEMAND": 2, "TIME_WINDOW": 3, "SERVICE_TIME": 2, "CAPACITY": 2}
    width = expected = 0
    for number in filled(lines):
        line = lines[number - 1]
        if "_SECTION" in line or line == "EOF":
            width, expected = widths.get(line.partition("_SECTION")[0], 0), 1
        elif width:
            if numbers(lines, number, width)[0] != expected:
                raise ValueError(
                    f"line {number} is {shown(line)}, and should be for no. {expected}"
                )
            expected += 1


def _array(data: dict[str, Any], name: str, *shape: int) -> Floats | None:
    if name not in data:
        return None
    values = np.array(data[name], np.float64)
    if values.shape != shape:
        raise ValueError(
            f"{name.upper()}_SECTION has {values.size:,} values, and DIMENSION {shape[0]} "
            f"calls for {int(np.prod(shape)):,}"
        )
    return values


def _vrplib_fleet(data: dict[str, Any]) -> dict[float, int]:
    if "capacity" not in data:
        return {}
    if np.ndim(data["capacity"]) == 0:
        return {float(data["capacity"]): int(data.get("vehicles", 0))}
    return dict(Counter(map(float, data["capacity"])))
