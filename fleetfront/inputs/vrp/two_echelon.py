"""Two-echelon benchmarks: Contardo's, 2ECVRP in both layouts, the `!` format and Dellaert's."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fleetfront.inputs.vrp.benchmark import Benchmark, NotReadError, filled, numbers, values_of
from fleetfront.plumbing import guards
from fleetfront.plumbing.notes import listed, note, shown
from problem.limits import MAX_SITES


class _Node(NamedTuple):
    """`amount` is a customer's demand, or the most that a facility handles, if it has a limit."""

    id: str
    x: float
    y: float
    amount: float | None = None


# Customers, satellites and depots.
_Tiers = tuple[list[_Node], list[_Node], list[_Node]]


def _benchmark(
    name: str,
    path: Path,
    tiers: _Tiers,
    capacities: tuple[float, float],
    freighters: float = 0,
) -> Benchmark:
    """`capacities` are those of a freighter and of a trunk truck."""
    customers, satellites, depots = tiers
    nodes, first_depot = [*customers, *satellites, *depots], len(customers) + len(satellites)
    guards.require_at_most(path, len(nodes), MAX_SITES, "sites")
    if not customers or not depots:
        raise ValueError(f"there is no {'depot' if customers else 'customer'}")
    demand = [node.amount or 0.0 for node in customers]
    if any(node.amount is None for node in satellites):
        note(path, "satellites have no capacity, so each may take the whole demand")
    supplies = {at: n.amount for at, n in enumerate(depots, first_depot) if n.amount is not None}
    return Benchmark(
        name=name,
        ids=[node.id for node in nodes],
        xy=np.array([(node.x, node.y) for node in nodes]),
        demand=np.array(demand + [0.0] * (len(nodes) - len(customers))),
        depots=list(range(first_depot, len(nodes))),
        satellites={
            at: sum(demand) if node.amount is None else node.amount
            for at, node in enumerate(satellites, len(customers))
        },
        fleet={capacities[0]: int(freighters)},
        trunk_capacity=capacities[1],
        supplies=supplies,
        rule_names=["platform capacities"] * bool(supplies),
        ignored=["costs"],
    )


def contardo(lines: list[str], path: Path) -> Benchmark:
    first, _, *rows = filled(lines)
    header = numbers(lines, first, 8)
    customers, satellites, platforms = map(int, header[:3])
    if len(rows) != (total := customers + satellites + platforms):
        raise ValueError(f"line {first} announces {total:,} sites, but {len(rows):,} follow")
    values = (numbers(lines, row, 4 if at < customers else 5) for at, row in enumerate(rows))
    nodes = [_Node(f"{row[0]:.0f}", row[1], row[2], row[-1]) for row in values]
    tiers = nodes[:customers], nodes[customers : total - platforms], nodes[total - platforms :]
    return _benchmark(path.stem, path, tiers, (header[3], header[4]))


def two_ecvrp(lines: list[str], path: Path) -> Benchmark:
    keys: dict[str, str] = {}
    sections: dict[str, list[int]] = {}
    section: list[int] = []
    for number in filled(lines):
        name, colon, value = (part.strip() for part in lines[number - 1].partition(":"))
        if name.upper().endswith("_SECTION"):
            section = sections.setdefault(name.upper().removesuffix("_SECTION"), [])
        elif colon:
            keys[name.upper()] = value
        elif name not in ("-1", "EOF"):
            section.append(number)
    for name in ("L1CAPACITY", "L2CAPACITY"):
        if name not in keys:
            raise ValueError(f"{name} is missing")
    trunk, freighter = (
        values_of([keys[name]], f"{name} is", 1)[0] for name in ("L1CAPACITY", "L2CAPACITY")
    )
    if "NODE_WEIGHT_DEMAND" in sections:
        tiers = _lettered_nodes(lines, sections["NODE_WEIGHT_DEMAND"], freighter, path)
    else:
        tiers = _sectioned_nodes(lines, sections)
    for name, nodes in zip(("CUSTOMERS", "SATELLITES"), tiers, strict=False):
        if keys.get(name, str(len(nodes))) != str(len(nodes)):
            raise ValueError(f"{name} is {keys[name]}, but {len(nodes):,} follow")
    return _benchmark(
        keys.get("NAME") or path.stem, path, tiers, (freighter, trunk), int(keys.get("L2FLEET", 0))
    )


def _sectioned_nodes(lines: list[str], sections: dict[str, list[int]]) -> _Tiers:
    def rows(name: str, width: int) -> dict[float, list[float]]:
        if name not in sections:
            raise ValueError(f"{name}_SECTION is missing")
        found = {row[0]: row[1:] for row in (numbers(lines, at, width) for at in sections[name])}
        if len(found) < len(sections[name]):
            raise ValueError(f"{name}_SECTION has a node twice")
        return found

    places, satellites, demand = rows("NODE_COORD", 3), rows("SATELLITE", 3), rows("DEMAND", 2)
    if places.keys() != demand.keys():
        raise ValueError("NODE_COORD_SECTION and DEMAND_SECTION list different nodes")
    # These files call the depot 0 even where their nodes start at 1.
    named = rows("DEPOT", 1) if "DEPOT" in sections else {}
    depots = [node for node in named if node in places] or list(places)[:1]
    return (
        [_Node(f"{n:.0f}", x, y, demand[n][0]) for n, (x, y) in places.items() if n not in depots],
        [_Node(f"S{n:.0f}", x, y) for n, (x, y) in satellites.items()],
        [_Node(f"{n:.0f}", places[n][0], places[n][1]) for n in depots],
    )


def _lettered_nodes(lines: list[str], rows: list[int], freighter: float, path: Path) -> _Tiers:
    """A satellite's number is how many freighters may start there, which limits its tonnes."""
    tiers: dict[str, list[_Node]] = {"c": [], "s": [], "d": []}
    uses: Counter[str] = Counter()
    for number in rows:
        if not (match := re.fullmatch(r"(?i)([csd])\s*(\d+)\s+(.*)", lines[number - 1])):
            raise ValueError(
                f"line {number} is {shown(lines[number - 1])}, and should start like c1, s1 or d0"
            )
        letter, name = match[1].lower(), match[1].lower() + match[2]
        x, y, amount, *_ = values_of(match[3].split(), f"line {number} ends", 3, 4)
        uses[name] += 1
        name += f"-{uses[name]}" * (uses[name] > 1)
        tiers[letter].append(_Node(name, x, y, amount * (freighter if letter == "s" else 1)))
    if twice := [name for name, count in uses.items() if count > 1]:
        note(path, f"{listed(twice)} each name several sites, so the later ones got a suffix")
    return tiers["c"], tiers["s"], tiers["d"]


def commented(lines: list[str], path: Path) -> Benchmark:
    """A line that starts with `!` names the groups of numbers that follow it."""
    blocks: dict[str, list[tuple[int, list[str]]]] = {}
    block: list[tuple[int, list[str]]] = []
    for number in filled(lines):
        line = lines[number - 1]
        if title := re.match(r"(?i)!\s*(truck|city ?freighter|store|customer)", line):
            block = blocks.setdefault(title[1].lower().replace(" ", ""), [])
        elif not line.startswith("!"):
            block += [(number, group.split(",")) for group in re.sub(r", ", ",", line).split()]

    def groups(name: str, *widths: int) -> list[list[float]]:
        if not blocks.get(name):
            raise ValueError(f"there are no values under a line !{name.title()}s")
        return [values_of(words, f"line {number} has", *widths) for number, words in blocks[name]]

    truck, (most, count, freighter, *_) = groups("truck", 4)[0], groups("cityfreighter", 5)[0]
    if not all(len(words) <= 3 for _, words in blocks.get("store", ())):
        raise NotReadError("a two-echelon file whose stores have opening costs or capacities")
    depot, *satellites = groups("store", 2, 3)
    customers = [
        _Node(str(at), x, y, amount) for at, (x, y, amount) in enumerate(groups("customer", 3), 1)
    ]
    limit = min(most * freighter, sum(node.amount or 0 for node in customers))
    tiers = (
        customers,
        [_Node(f"S{at}", row[0], row[1], limit) for at, row in enumerate(satellites, 1)],
        [_Node("0", depot[0], depot[1])],
    )
    return _benchmark(path.stem, path, tiers, (freighter, truck[1]), count)


def dellaert(lines: list[str], path: Path) -> Benchmark:
    """There is no header. Of the facilities, satellites have a service time and depots none."""
    rows = filled(lines)
    count = next((at for at, row in enumerate(rows) if len(lines[row - 1].split()) == 3), 0)
    customers = [numbers(lines, row, 6) for row in rows[:count]]
    *facilities, trunk, freighter = (numbers(lines, row, 3) for row in rows[count:])
    split = next((at for at, row in enumerate(facilities) if not row[2]), len(facilities))
    if (
        any(row[2] for row in facilities[split:])
        or not (0 < split < len(facilities))
        or not min(trunk[2], freighter[2])
    ):
        raise NotReadError(
            "rows of numbers that start as Dellaert's do, but do not end with satellites, depots "
            "and two fleets"
        )
    tiers = (
        [_Node(str(at), row[0], row[1], row[4]) for at, row in enumerate(customers, 1)],
        [_Node(f"S{at}", x, y) for at, (x, y, _) in enumerate(facilities[:split], 1)],
        [_Node(f"D{at}", x, y) for at, (x, y, _) in enumerate(facilities[split:], 1)],
    )
    source = _benchmark(path.stem, path, tiers, (freighter[1], trunk[1]), freighter[0])
    day = (0, max(row[3] for row in customers))
    source.windows = np.array([row[2:4] for row in customers] + [day] * len(facilities))
    source.service = np.array([row[-1] for row in (*customers, *facilities)])
    return source
