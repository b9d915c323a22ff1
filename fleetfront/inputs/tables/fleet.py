"""Vehicle types and their bases, from a row for each type or a row for each truck."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fleetfront.inputs import registrations
from fleetfront.inputs.fleets import usual_fuel_l_per_km
from fleetfront.inputs.tables.records import id_columns, other_ids, record, row_at
from fleetfront.inputs.tables.schema import UNLIMITED
from fleetfront.plumbing.grids import Table
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.table import whole
from fleetfront.plumbing.grids.times import read_durations
from fleetfront.plumbing.notes import listed, note
from problem.records import Base, VehicleType


class Trucks(NamedTuple):
    """A row of the fleet. `names` are those by which another table may refer to it."""

    kind: VehicleType
    names: frozenset[str]
    base: str | None
    row: int


@dataclass
class Fleet:
    """`members` gives the types that each name stands for; `rows` the first row of each type."""

    types: list[VehicleType] = field(default_factory=list)
    bases: list[Base] = field(default_factory=list)
    members: dict[str, list[str]] = field(default_factory=dict)
    rows: dict[str, int] = field(default_factory=dict)


def truck_names(table: Table) -> list[frozenset[str]]:
    pairs = zip(table.texts("id"), table.texts("type"), other_ids(table), strict=True)
    return [frozenset(filter(None, (name, kind, *others))) for name, kind, others in pairs]


def read_fleet(
    table: Table,
    bases: Sequence[str | None],
    tonnages: Sequence[float],
    access: Collection[frozenset[str]],
) -> Fleet:
    """`tonnages` are what each site can take, and `access` the lists of trucks that sites allow."""
    names, per_truck = truck_names(table), "count" not in table
    label = _label(table)
    plates = _plates(table, label) if per_truck and registrations.are_wanted() else []
    table.ignore(*({"id", "type"} - {label, "id" if plates else label}))
    capacities = table.numbers("capacity_t")
    values: dict[str, list[Any]] = {
        "id": table.texts(label) if label in table else ["truck"] * len(table),
        "count": [1] * len(table) if per_truck else _counts(table, capacities, tonnages),
        "capacity_t": capacities,
        "fuel_l_per_km": _fuel(table, capacities),
        "shift_h": read_durations(table, "shift_h"),
        "empty_fuel_l_per_km": table.numbers("empty_fuel_l_per_km"),
    }
    rows = [
        Trucks(kind, names[index], bases[index], table.rows[index].number)
        for index in range(len(table))
        if (kind := record(VehicleType, table, row_at(values, index), index))
    ]
    are_plates = per_truck and label == "id" and len({row.kind.id for row in rows}) == len(rows)
    fleet = _grouped(rows, are_plates, access)
    registrations.hand_over(
        registrations.Registration(plate, fleet.members[plate][0], base)
        for plate, base in zip(plates, bases, strict=False)
        if plate and plate in fleet.members
    )
    if not len(table):
        note(table.place, "it has no rows, so there are no vehicles")
    elif (per_truck or [kind.id for kind in fleet.types] != values["id"]) and not table.problems:
        how = "no column count, so took each row as one truck" if per_truck else "merged like rows"
        note(table.place, f"{how}: {listed(f'{k.count} x {k.id}' for k in fleet.types)}")
    return fleet


def _label(table: Table) -> str:
    """The column that names the types. A column `id` beside it may only number the rows."""
    if "type" not in table or "id" not in table:
        return "type" if "type" in table else "id"
    if "type" not in table.header.by_words:
        return "id" if "count" in table else "type"
    is_worded = "base" in table or "count" in table.header.by_words
    return "type" if is_worded and key(table.heading("id")) == "id" else "id"


def _plates(table: Table, label: str) -> list[str | None]:
    """The column that tells each truck from the others; one of plain numbers comes last."""
    columns = [
        [None if row.cell(at) is None else str(row.cell(at)) for row in table.rows]
        for at in id_columns(table)[1:]
    ]
    columns.insert(len(columns) if label == "id" else 0, table.texts("id"))
    distinct = [ids for ids in columns if 0 < len({*ids} - {None}) == len(ids) - ids.count(None)]
    return min(distinct, key=lambda ids: "".join(filter(None, ids)).isdigit(), default=[])


def _fuel(table: Table, capacities: list[float | None]) -> list[float | None]:
    number = table.number_reader("fuel_l_per_km")
    rates = table.parse(
        "fuel_l_per_km", lambda cell: -math.inf if cell == "usual" else number(cell)
    )
    pairs = zip(rates, capacities, strict=True)
    return [usual_fuel_l_per_km(load or 0) if rate == -math.inf else rate for rate, load in pairs]


def _counts(
    table: Table, capacities: list[float | None], tonnages: Sequence[float]
) -> list[int | None]:
    number = table.number_reader("count")
    counts = table.parse("count", lambda c: -1 if key(c) in UNLIMITED else whole(number(c)))
    unlimited = [index for index, count in enumerate(counts) if count == -1]
    for index in unlimited:
        # The floor keeps a bad capacity, which is reported later, from dividing by zero.
        counts[index] = sum(math.ceil(t / max(capacities[index] or 0, 0.1)) for t in tonnages)
    if unlimited:
        taken = listed(counts[index] for index in unlimited)
        note(table.place, f"took unlimited as {taken}, one truck for each load")
    return counts


def _grouped(rows: list[Trucks], are_plates: bool, access: Collection[frozenset[str]]) -> Fleet:
    """Like trucks become one type, even under a number plate each, as solvers count by type."""
    groups: dict[object, list[Trucks]] = {}
    for row in rows:
        build = row.kind.model_copy(update={"count": 0} | ({"id": ""} if are_plates else {}))
        let_in = tuple(row.names.isdisjoint(allowed) for allowed in access)
        groups.setdefault((build, row.base is None, let_in), []).append(row)
    firsts = [group[0] for group in groups.values()]
    by_payload = are_plates and len(groups) < len(rows)
    fleet = Fleet()
    for name, group in zip(_type_ids(firsts, by_payload), groups.values(), strict=True):
        stationed: Counter[str | None] = Counter()
        for row in group:
            stationed[row.base] += row.kind.count
        fleet.types.append(
            group[0].kind.model_copy(update={"id": name, "count": stationed.total()})
        )
        fleet.bases += [
            Base.model_construct(site=site, type=name, count=count)
            for site, count in stationed.items()
            if site
        ]
        fleet.rows[name] = group[0].row
        for known_as in {each for row in group for each in row.names}:
            fleet.members.setdefault(known_as, []).append(name)
    return fleet


def _type_ids(firsts: list[Trucks], by_payload: bool) -> list[str]:
    """Types of one name are told apart by the first of these details that differs among them."""
    names = [f"{row.kind.capacity_t:g}t" if by_payload else row.kind.id for row in firsts]
    for details in (
        [f"{row.kind.capacity_t:g} t, {row.kind.fuel_l_per_km:g} l/km" for row in firsts],
        [f"{row.kind.shift_h:g} h" if row.kind.shift_h else "" for row in firsts],
        ["" if row.base else "no base" for row in firsts],
        [f"row {row.row}" for row in firsts],
    ):
        ways = Counter(name for name, _ in set(zip(names, details, strict=True)))
        names = [
            f"{name} ({detail})" if detail and ways[name] > 1 else name
            for name, detail in zip(names, details, strict=True)
        ]
    return names
