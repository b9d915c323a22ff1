"""Putting the tables together into an instance."""

from typing import Any, NamedTuple

from pydantic import ValidationError

from fleetfront.inputs.fleets import rebased, with_fleet_size
from fleetfront.inputs.json_files import require_format
from fleetfront.inputs.shifts import warn_of_short_shifts
from fleetfront.inputs.tables.apply.account import account, warn_of_new_headings
from fleetfront.inputs.tables.apply.bases import base_rows, bases_of, counted_by_bases
from fleetfront.inputs.tables.apply.fleet import Fleet, read_fleet, truck_names
from fleetfront.inputs.tables.apply.lanes import read_lanes
from fleetfront.inputs.tables.apply.records import complain_of
from fleetfront.inputs.tables.apply.sites import Sites
from fleetfront.inputs.tables.entries import entries, finder
from fleetfront.inputs.tables.load.files import Files
from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.mapping import Mapping
from fleetfront.inputs.tables.schema import COLUMNS, LACKS, LANE_TABLES, SITE_TABLES, answer
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.notes import note, warn
from problem.errors import InputError, input_error
from problem.instance import Instance

Data = dict[str, Any]


class Imported(NamedTuple):
    """`account` has lines for the summary, which set the source beside the instance."""

    instance: Instance
    account: dict[str, str]


def apply(mapping: Mapping, files: Files) -> Imported:
    """Raises one `InputError` with the problems of all tables."""
    assembly, place = _Assembly(mapping, files), str(files.first)
    tables = [table for kind in COLUMNS for table in assembly.tables.get(kind, ())]
    for table in tables:
        table.note_reading()
        warn_of_new_headings(table)
    errors = [input_error(table.place, table.problems) for table in tables if table.problems]
    errors += [input_error(place, [LACKS[what]]) for what in assembly.lacks()]
    if errors:
        raise InputError("\n".join(map(str, errors)))
    instance = Instance.from_dict(assembly.data, place)
    rows = {name: (row.table.place, row.number) for name, row in assembly.fleet.rows.items()}
    warn_of_short_shifts(instance, place, rows)
    if mapping.vehicles is not None:
        instance = with_fleet_size(instance, mapping.vehicles)
    return Imported(instance, account(tables, mapping, instance))


class _Assembly:
    """`data` is what was read, in the JSON format; the problems are with the `tables`."""

    def __init__(self, mapping: Mapping, files: Files) -> None:
        self.mapping, self.files = mapping, files
        self.tables: dict[str, list[MappedTable]] = {}
        self.data = data = self._settings()
        trucks = [] if "vehicle_types" in data else self._open("vehicle_types")
        names = [kind.id for kind in data.get("vehicle_types", ())]
        names += [name for t in trucks for row in entries(t) for name in sorted(truck_names(row))]
        self.sites = sites = Sites(self._open(*SITE_TABLES), dict.fromkeys(names), mapping.add_rdcs)
        has_lanes = self._has_lanes()
        lists = sites.records(data.get("horizon_h", 24.0), need_positions=not has_lanes)
        self.fleet = Fleet(data.get("vehicle_types", []), members={name: [name] for name in names})
        if trucks:
            self.fleet = read_fleet(trucks, sites)
        if trucks or "vehicle_types" in data:
            self._add_bases(names)
            data |= {"vehicle_types": self.fleet.types, "bases": self.fleet.bases}
        data |= {role: list(map(self.fleet.let_into, rows)) for role, rows in lists.items()}
        axes = ("x", "y") if sites.values("demand_points", "x") else ("lat", "lon")
        for name, position in mapping.add_rdcs.items():
            data["rdcs"].append({"id": name, **dict(zip(axes, position, strict=True))})
        # Without these sites, every lane would be reported as leading nowhere.
        are_named = all("id" not in t.missing for ts in self.tables.values() for t in ts)
        if has_lanes and mapping.parts("lanes") and 0 in sites.tiers.values() and are_named:
            data["lanes"] = read_lanes(self._open("lanes"), self._open("drive_times"), sites)

    def lacks(self) -> list[str]:
        """A site that is missing may be among rows that could not be read."""
        are_read = not any(t.problems for kind in SITE_TABLES for t in self.tables[kind])
        roles = {row.role for row in self.sites.rows} | {"rdcs" for _ in self.mapping.add_rdcs}
        lacking = {
            "speed_kmh": "speed_kmh" not in self.data,
            "rdcs": "rdcs" not in roles and (are_read or not self.tables["sites"]),
            "demand_points": "demand_points" not in roles and are_read,
            "vehicle_types": "vehicle_types" not in self.data,
        }
        return [what for what in lacking if lacking[what]]

    def _open(self, *kinds: str) -> list[MappedTable]:
        site_of = self.sites.finder(0, 1, 2) if kinds[0] in LANE_TABLES else lambda _: None
        for kind in kinds:
            self.tables[kind] = [
                MappedTable(
                    part,
                    self.files.sheet(part.file, part.sheet),
                    lambda cell: self.sites.tiers.get(site_of(cell) or ""),
                )
                for part in self.mapping.parts(kind)
            ]
        return [table for kind in kinds for table in self.tables[kind]]

    def _settings(self) -> Data:
        data, given = Data(), self.mapping.set.given()
        for table in self._open("settings"):
            if len(table) > 1:
                table.add_problem(f"there are {len(table)} rows of values: keep one")
            own = {
                n: v for row in entries(table)[:1] for n, v in row.values.items() if n not in given
            }
            require_format(own, "fleetfront-instance", table.place)
            if "lanes" in own and key(own.pop("lanes")) == "none":
                own["lanes"] = []
            if (is_mixed := answer(own.get("mixed_duties"))) is not None:
                own["mixed_duties"] = is_mixed
            if "objective" in own:
                own["objective"] = key(own["objective"])
            try:
                Instance.model_validate(own)
            except ValidationError as error:
                complain_of(error, table, 0, but_gaps=True)
            for name in own.keys() & data.keys():
                table.complain(0, name, "another sheet sets it too: keep one")
            data |= own
        return {"name": "tables"} | data | given

    def _has_lanes(self) -> bool:
        sheets = [self.files.sheet(part.file, part.sheet) for part in self.mapping.parts("lanes")]
        if any(len(sheet.rows) > 1 for sheet in sheets):
            return True
        for sheet in sheets if "lanes" not in self.data else ():
            note(sheet.place, "it has no rows, so distances come from the positions")
        for part in self.mapping.parts("drive_times"):
            warn(part.file, "ignored, as drive times need a table of distances")
        return "lanes" in self.data

    def _add_bases(self, names: list[str]) -> None:
        fleet = self.fleet
        # A type whose own row is bad is still a type.
        types = {kind.id for kind in fleet.types} | (set(names) - fleet.members.keys())
        if not (rows := base_rows(self._open("bases"), self.sites.finder(0, 1), finder(types))):
            return
        if fleet.bases:
            rows[0].table.add_problem("the table of the fleet gives bases too: keep one")
        fleet.bases = bases_of(
            (r.values["site"], r.values["type"], r.values["count"]) for r in rows
        )
        if "vehicle_types" in self.data:
            fleet.bases = rebased(fleet.bases, fleet.types)
        else:
            fleet.types = [counted_by_bases(k, fleet.rows[k.id], rows) for k in fleet.types]
