"""VRPLIB, Solomon and Contardo files, in their own units."""

import re
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from vrplib.parse import parse_solomon, parse_vrplib

from fleetfront.plumbing import guards
from fleetfront.plumbing.notes import shown
from problem.arrays import Floats
from problem.errors import InputError
from problem.limits import MAX_QUANTITY, MAX_SITES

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


@dataclass
class Benchmark:
    """Arrays have a row for each node. `fleet` counts vehicles by capacity, 0 where unstated."""

    name: str
    ids: list[str]
    demand: Floats
    depots: list[int]
    fleet: dict[float, int]
    xy: Floats | None = None
    distances: Floats | None = None
    windows: Floats | None = None
    service: Floats | None = None
    satellites: dict[int, float] = field(default_factory=dict)
    trunk_capacity: float | None = None
    ignored: list[str] = field(default_factory=list)

    @property
    def customers(self) -> list[int]:
        facilities = {*self.depots, *self.satellites}
        return [node for node in range(len(self.ids)) if node not in facilities]


def parser_for(text: str) -> Callable[[list[str], Path], Benchmark] | None:
    top = text[:20_000].replace("\r", "\n")
    if re.search(r"(?m)^\s*(\w+_SECTION\s*:?\s*$|(DIMENSION|EDGE_WEIGHT_TYPE)\s*:)", top):
        return _vrplib
    if re.search(r"VEHICLE\s+NUMBER\s+CAPACITY", top):
        return _solomon
    if re.match(r"\s*(\d+[ \t]+){3}([\d.]+[ \t]+){4}[\d.]+[ \t]*[\r\n]", top):
        return _contardo
    return None


def parse(text: str, path: Path) -> Benchmark:
    parser = parser_for(text)
    assert parser, "callers ask parser_for first"
    size = re.search(r"DIMENSION\s*:\s*(\d{1,18})", text[:20_000])
    guards.require_at_most(path, int(size[1]) if size else 0, MAX_SITES, "sites")
    guards.require_at_most(path, max(map(text.count, "\r\n")), guards.MAX_ROWS, "lines")
    for count, _ in enumerate(re.finditer(r"(?:\S+\s+){1,1000}", text.strip() + " ")):
        guards.require_at_most(path, 1000 * count, guards.MAX_CELLS, "values")
    try:
        with warnings.catch_warnings(action="ignore"):
            return parser([line.strip() for line in text.splitlines()], path)
    except (ValueError, RuntimeError, TypeError, IndexError) as error:
        kind = "VRPLIB" if parser is _vrplib else "Solomon" if parser is _solomon else "Contardo"
        raise InputError(
            f"{path}: {str(error).rstrip('.')}: correct this {kind} file, or fetch it again"
        ) from None


def _numbers(lines: list[str], number: int, width: int) -> list[float]:
    """The values on the line with this number, counted from 1."""
    line = lines[number - 1]
    try:
        values = [float(word) for word in line.split()]
    except ValueError:
        values = []
    if len(values) != width or not all(abs(value) <= MAX_QUANTITY for value in values):
        raise ValueError(f"line {number} is {shown(line)}, and should be {width} numbers")
    return values


def _filled(lines: list[str]) -> list[int]:
    return [number for number, line in enumerate(lines, 1) if line and not line.startswith("#")]


def _solomon(lines: list[str], path: Path) -> Benchmark:
    filled = _filled(lines)
    # vrplib would turn a decimal or a misprint into -1 in silence, so the rows are read here.
    nodes = np.array([_numbers(lines, number, 7) for number in filled[6:]])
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


def _contardo(lines: list[str], path: Path) -> Benchmark:
    filled = _filled(lines)
    header = _numbers(lines, filled[0], 8)
    customers, satellites, platforms = map(int, header[:3])
    rows, total = filled[2:], customers + satellites + platforms
    if len(rows) != total:
        raise ValueError(f"line {filled[0]} announces {total:,} sites, but {len(rows):,} follow")
    guards.require_at_most(path, total, MAX_SITES, "sites")
    nodes = [_numbers(lines, row, 4 if at < customers else 5) for at, row in enumerate(rows)]
    return Benchmark(
        name=path.stem,
        ids=[f"{node[0]:.0f}" for node in nodes],
        xy=np.array([node[1:3] for node in nodes]),
        demand=np.array([node[3] if at < customers else 0 for at, node in enumerate(nodes)]),
        depots=list(range(customers + satellites, total)),
        satellites={at: nodes[at][4] for at in range(customers, customers + satellites)},
        fleet={header[3]: 0},
        trunk_capacity=header[4],
        ignored=["platform capacities", "opening and vehicle costs", "cost bounds"],
    )


def _vrplib(lines: list[str], path: Path) -> Benchmark:
    _check_sections(lines)
    data = parse_vrplib("\n".join(lines), compute_edge_weights=False)
    if "demand" not in data:
        raise ValueError("DEMAND_SECTION is missing")
    size = int(data.get("dimension", len(data["demand"])))
    kind = data.get("edge_weight_type", "EUC_2D")
    if "edge_weight" not in data and ("node_coord" not in data or not str(kind).endswith("2D")):
        raise ValueError(f"EDGE_WEIGHT_TYPE is {kind}: give 2D coordinates or explicit distances")
    depots = list(dict.fromkeys(int(depot) for depot in data.get("depot", [0])))
    if not depots or not all(0 <= depot < size for depot in depots):
        raise ValueError(f"DEPOT_SECTION should list nodes from 1 to {size}")
    ignored = [name.upper() for name in data if name not in _USED_KEYS]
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
        ignored=ignored + [f"the metric {kind}"] * (kind not in ("EUC_2D", "EXPLICIT")),
    )


def _check_sections(lines: list[str]) -> None:
    """vrplib drops the node numbers unread, and takes any word for a value."""
    widths = {"NODE_COORD": 3, "DEMAND": 2, "TIME_WINDOW": 3, "SERVICE_TIME": 2, "CAPACITY": 2}
    width = expected = 0
    for number in _filled(lines):
        line = lines[number - 1]
        if "_SECTION" in line or line == "EOF":
            width, expected = widths.get(line.partition("_SECTION")[0], 0), 1
        elif width:
            if _numbers(lines, number, width)[0] != expected:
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
