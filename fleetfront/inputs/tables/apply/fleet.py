"""Vehicle types and their bases, from a row for each type or a row for each truck."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fleetfront.inputs import registrations
from fleetfront.inputs.fleets import usual_fuel_l_per_km
from fleetfront.inputs.tables.apply.bases import bases_of, origins
from fleetfront.inputs.tables.apply.joins import look_up
from fleetfront.inputs.tables.apply.records import record
from fleetfront.inputs.tables.apply.sites import Sites
from fleetfront.inputs.tables.entries import Entry, entries
from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.schema import ONE_A_LOAD, USUAL_FUEL
from fleetfront.plumbing.notes import listed, note
from problem.records import Base, Site, VehicleType


class _Trucks(NamedTuple):
    kind: VehicleType
    base: str | None
    row: Entry


@dataclass
class Fleet:
    """`members` gives the types that each name stands for; `rows` the first row of each type."""

    types: list[VehicleType] = field(default_factory=list)
    bases: list[Base] = field(default_factory=list)
    members: dict[str, list[str]] = field(default_factory=dict)
    rows: dict[str, Entry] = field(default_factory=dict)

    def let_into(self, site: Site) -> Site:
        """The site, with its list of trucks as the types that they became."""
        names = getattr(site, "allowed_types", None) or ()
        types = tuple(kind for name in names for kind in self.members.get(name, ()))
        if types == names:
            return site
        return site.model_copy(update={"allowed_types": tuple(dict.fromkeys(types))})


def truck_names(row: Entry) -> frozenset[str]:
    """Those by which another table may refer to the row."""
    return frozenset(filter(None, (row.id, row.values.get("type"), *row.other_ids)))


def read_fleet(tables: Sequence[MappedTable], sites: Sites) -> Fleet:
    rows: list[Entry] = []
    for table in sorted(tables, key=lambda table: bool(table.part.lookup_by)):
        read = entries(table, {"base": origins(table, "base", sites.finder(0, 1))})
        if table.part.lookup_by:
            look_up(rows, tables, table, read)
        else:
            rows += read
    demands = sites.values("demand_points", "demand_t")
    tonnages = demands + [min(t, sum(demands)) for t in sites.values("dcs", "capacity_t")]
    trucks = [_Trucks(kind, r.values.get("base"), r) for r in rows if (kind := _type(r, tonnages))]
    per_truck = not any("count" in row.table for row in rows)
    are_plates = per_truck and not any("type" in row.table for row in rows)
    are_plates &= len({each.kind.id for each in trucks}) == len(trucks)
    access = {frozenset(row.values.get("allowed_types", ())) for row in sites.rows}
    fleet = _grouped(trucks, are_plates, access)
    registrations.hand_over(
        registrations.Registration(plate, fleet.members[plate][0], row.values.get("base"))
        for table in tables
        for row, plate in _plates([row for row in rows if row.table is table])
        if plate in fleet.members
    )
    if not rows:
        note(tables[0].place, "it has no rows, so there are no vehicles")
    elif per_truck or [kind.id for kind in fleet.types] != [each.kind.id for each in trucks]:
        how = "no column count, so took each row as one truck" if per_truck else "merged like rows"
        if len(trucks) == len(rows):
            note(tables[0].place, f"{how}: {listed(f'{k.count} x {k.id}' for k in fleet.types)}")
    return fleet


def _plates(rows: list[Entry]) -> list[tuple[Entry, str]]:
    """From the column that tells each truck from the others; one of plain numbers comes last."""
    if not rows or "count" in (table := rows[0].table):
        return []
    columns = [[str(cell or "") for cell in table.cells_at(at)] for at in table.other_ids]
    columns.insert(0 if "type" in table else len(columns), [row.id for row in rows])
    distinct = [ids for ids in columns if 0 < len({*ids} - {""}) == len(ids) - ids.count("")]
    plates = min(distinct, key=lambda ids: "".join(ids).isdigit(), default=[])
    return list(zip(rows, plates, strict=False))


def _type(row: Entry, tonnages: Sequence[float]) -> VehicleType | None:
    """It is named by the column `type`, if there is one. `tonnages` are what each site takes."""
    table, values = row.table, dict(row.values)
    label = "type" if "type" in table else "id"
    if label in table and label not in values:
        table.complain_of_gap(row.index, label)
    values["id"], payload = values.get(label, "truck"), values.get("capacity_t", 0)
    if values.get("fuel_l_per_km") == USUAL_FUEL:
        values["fuel_l_per_km"] = usual_fuel_l_per_km(payload)
    if values.setdefault("count", None if "count" in table else 1) == ONE_A_LOAD:
        # The floor keeps a bad capacity, which is reported next, from dividing by zero.
        values["count"] = sum(math.ceil(tonnes / max(payload, 0.1)) for tonnes in tonnages)
        note(table.place, f"took unlimited as {values['count']:,}, one truck for each load")
    return record(VehicleType, table, row.index, values)


def _grouped(rows: list[_Trucks], are_plates: bool, access: Collection[frozenset[str]]) -> Fleet:
    """Like trucks become one type, even under a number plate each, as solvers count by type."""
    groups: dict[object, list[_Trucks]] = {}
    for each in rows:
        build = each.kind.model_copy(update={"count": 0} | ({"id": ""} if are_plates else {}))
        let_in = tuple(map(truck_names(each.row).isdisjoint, access))
        groups.setdefault((build, each.base is None, let_in), []).append(each)
    firsts = [group[0] for group in groups.values()]
    by_payload = are_plates and len(groups) < len(rows)
    fleet = Fleet()
    for name, group in zip(_type_ids(firsts, by_payload), groups.values(), strict=True):
        count = sum(each.kind.count for each in group)
        fleet.types.append(group[0].kind.model_copy(update={"id": name, "count": count}))
        fleet.bases += bases_of((each.base, name, each.kind.count) for each in group if each.base)
        fleet.rows[name] = group[0].row
        for known_as in {known_as for each in group for known_as in truck_names(each.row)}:
            fleet.members.setdefault(known_as, []).append(name)
    return fleet


def _type_ids(firsts: list[_Trucks], by_payload: bool) -> list[str]:
    """Types of one name are told apart by the first of these details that differs among them."""
    names = [f"{each.kind.capacity_t:g}t" if by_payload else each.kind.id for each in firsts]
    for details in (
        [f"{each.kind.capacity_t:g} t, {each.kind.fuel_l_per_km:g} l/km" for each in firsts],
        [f"{each.kind.shift_h:g} h" if each.kind.shift_h else "" for each in firsts],
        ["" if each.base else "no base" for each in firsts],
        [f"row {each.row.number}" for each in firsts],
        [each.row.table.sheet.name for each in firsts],
    ):
        ways = Counter(name for name, _ in set(zip(names, details, strict=True)))
        names = [
            f"{name} ({detail})" if detail and ways[name] > 1 else name
            for name, detail in zip(names, details, strict=True)
        ]
    return names
