"""Vehicle types, from a row for each type or a row for each truck."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from fleetfront.inputs.tables.records import record
from fleetfront.inputs.tables.schema import UNLIMITED
from fleetfront.plumbing.grids import Table
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.table import whole
from fleetfront.plumbing.notes import listed, note
from problem.records import VehicleType


def read_fleet(table: Table, tonnages: Sequence[float]) -> list[VehicleType]:
    """`tonnages` are what each site can take; they tell how many trucks are as good as no limit."""
    per_truck = "count" not in table
    label = "type" if "type" in table and (per_truck or "id" not in table) else "id"
    table.ignore(*({"id", "type"} - {label}))
    number = table.number_reader("count")
    counts = table.parse("count", lambda c: -1 if key(c) in UNLIMITED else whole(number(c)))
    capacities = table.numbers("capacity_t")
    for index, capacity in enumerate(capacities):
        if counts[index] == -1:
            # The floor keeps a bad capacity, which is reported below, from dividing by zero.
            counts[index] = sum(math.ceil(t / max(capacity or 0, 0.1)) for t in tonnages)
            row = table.rows[index].number
            note(table.place, f"row {row}: took unlimited as {counts[index]:,}, one for each load")
    values: dict[str, list[Any]] = {
        "id": table.texts(label) if label in table else ["truck"] * len(table),
        "count": [1] * len(table) if per_truck else counts,
        "capacity_t": capacities,
        "fuel_l_per_km": table.numbers("fuel_l_per_km"),
    }
    rows = [record(VehicleType, table, values, index) for index in range(len(table))]
    fleet = _grouped([row for row in rows if row], by_build=per_truck and label == "id")
    if not len(table):
        note(table.place, "it has no rows, so there are no vehicles")
    elif fleet and (per_truck or [row.id for row in fleet] != values["id"]) and not table.problems:
        how = (
            "no column count, so took each row as one truck"
            if per_truck
            else "one type for each build"
        )
        note(table.place, f"{how}: {listed(f'{row.count} x {row.id}' for row in fleet)}")
    return fleet


def _grouped(rows: list[VehicleType], by_build: bool) -> list[VehicleType]:
    """Like trucks become one type, even under a number plate each, as solvers count by type."""
    are_plates = by_build and len({row.id for row in rows}) == len(rows)
    groups: dict[tuple[str, float, float], list[VehicleType]] = {}
    for row in rows:
        build = ("" if are_plates else row.id, row.capacity_t, row.fuel_l_per_km)
        groups.setdefault(build, []).append(row)
    names = [
        f"{capacity:g}t" if are_plates and len(groups) < len(rows) else group[0].id
        for (_, capacity, _), group in groups.items()
    ]
    uses = Counter(names)
    fleet = []
    for name, ((_, capacity, fuel), group) in zip(names, groups.items(), strict=True):
        full = name if uses[name] == 1 else f"{name} ({capacity:g} t, {fuel:g} l/km)"
        fleet.append(group[0].model_copy(update={"id": full, "count": sum(r.count for r in group)}))
    return fleet
