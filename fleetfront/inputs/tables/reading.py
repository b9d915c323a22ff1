"""Putting the tables together, and reporting all their problems at once."""

from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fleetfront.inputs.fleets import rebased
from fleetfront.inputs.json_files import require_format
from fleetfront.inputs.shifts import warn_of_short_shifts
from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.finding import find_tables
from fleetfront.inputs.tables.fleet import Fleet, read_fleet, truck_names
from fleetfront.inputs.tables.lanes import read_lanes
from fleetfront.inputs.tables.records import complain_of, finder
from fleetfront.inputs.tables.rules import add_bases, read_base_column, read_bases
from fleetfront.inputs.tables.settings import read_settings
from fleetfront.inputs.tables.sites import RECORDS, Sites
from fleetfront.plumbing.grids import Sheet, Table
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.guards import require_at_most
from fleetfront.plumbing.notes import note, shown
from problem.errors import InputError, input_error
from problem.instance import Instance
from problem.limits import MAX_SITES
from problem.records import Site

# Title, unit and total rows are not sites; the exact count is checked with the instance.
_SPARE_ROWS = 100
_MISSING = {
    "rdcs": "id, lat and lon (or x and y), or use `fleetfront import` with --table or --role",
    "demand_points": "id, lat, lon and demand_t, or use `fleetfront import` with --table",
    "vehicle_types": "id, count, capacity_t and fuel_l_per_km, or use `fleetfront import` with "
    "--table or --truck",
}


def read_tables(sources: Sequence[Path], choices: Choices) -> Instance:
    first = sources[0] if sources else Path(next(iter(choices.tables.values())))
    sheets = find_tables(sources, choices)
    site_kinds = [kind for kind in (*RECORDS, "sites") if kind in sheets]
    for kind in site_kinds:
        require_at_most(
            sheets[kind].place, sheets[kind].least_rows - _SPARE_ROWS, MAX_SITES, "sites"
        )
    tables: list[Table] = []
    data = _settings(sheets.get("settings"), choices, first, tables)
    has_lanes = _has_lanes(sheets, data)
    has_fleet = "vehicle_types" in sheets and "vehicle_types" not in data
    fleet_table = choices.table("vehicle_types", sheets["vehicle_types"]) if has_fleet else None
    given = [kind.id for kind in data.get("vehicle_types", ())]
    names = [*given, *chain(*map(sorted, truck_names(fleet_table) if fleet_table else ()))]
    sites = Sites(data.get("horizon_h", 24.0), not has_lanes, dict.fromkeys(names))
    for kind in site_kinds:
        tables.append(choices.table(kind, sheets[kind]))
        sites.add(tables[-1], kind, choices.roles)
    origin_of = finder({site for site, tier in sites.tiers.items() if tier < 2})
    fleet = Fleet(list(data.get("vehicle_types", ())), members={name: [name] for name in given})
    if fleet_table is not None:
        tables.append(fleet_table)
        demands = [getattr(point, "demand_t", 0.0) for point in sites.lists["demand_points"]]
        stock = [min(getattr(dc, "capacity_t", 0.0), sum(demands)) for dc in sites.lists["dcs"]]
        lists = (getattr(site, "allowed_types", None) for site in chain(*sites.lists.values()))
        access = {frozenset(each) for each in lists if each}
        homes = read_base_column(fleet_table, "base", origin_of)
        fleet = read_fleet(fleet_table, homes, demands + stock, access)
        data["vehicle_types"] = fleet.types
    if "bases" in sheets and "vehicle_types" in data:
        tables.append(choices.table("bases", sheets["bases"]))
        types = {kind.id for kind in fleet.types} | (set(names) - fleet.members.keys())
        bases = read_bases(tables[-1], origin_of, finder(types))
        if fleet_table is None:
            fleet.bases = rebased(bases, fleet.types)
        else:
            add_bases(fleet, fleet_table, bases, tables[-1])
    data["bases"] = fleet.bases
    data |= {role: [_with_types(s, fleet) for s in rows] for role, rows in sites.lists.items()}
    # Without the ids, every lane would be reported as leading nowhere.
    ids_known = all("id" in table for table in tables if "lat" in table.columns) and sites.tiers
    if "lanes" in sheets and has_lanes and ids_known:
        table, data["lanes"] = read_lanes(sheets["lanes"], sites.tiers, choices)
        tables.append(table)
    for table in tables:
        table.note_reading()
    problems = [input_error(table.place, table.problems) for table in tables if table.problems]
    if general := _missing(sheets, data) + _unused(choices, tables):
        problems.append(input_error(str(first), general))
    if problems:
        raise InputError("\n".join(map(str, problems)))
    instance = Instance.from_dict(data, str(first))
    warn_of_short_shifts(instance, fleet_table.place if fleet_table else first, fleet.rows)
    return instance


def _with_types(site: Site, fleet: Fleet) -> Site:
    if not (names := getattr(site, "allowed_types", None)):
        return site
    types = tuple(kind for name in names for kind in fleet.members.get(name, ()))
    return (
        site
        if types == names
        else site.model_copy(update={"allowed_types": tuple(dict.fromkeys(types))})
    )


def _settings(
    sheet: Sheet | None, choices: Choices, source: Path, tables: list[Table]
) -> dict[str, Any]:
    data: dict[str, Any] = {}
    if sheet:
        table, data = read_settings(sheet, choices)
        tables.append(table)
        require_format(data, "fleetfront-instance", sheet.place)
        if "lanes" in data and key(data.pop("lanes")) == "none":
            data["lanes"] = []
        _check_settings(table, data)
    data |= choices.given
    name = source.resolve().name if source.is_dir() else source.stem
    for setting, value in {"name": name or "tables", **choices.fallbacks}.items():
        if setting not in data:
            data[setting] = value
            note(source, f"no {setting} is set, so assumed {shown(value)}")
    return data


def _check_settings(table: Table, data: Mapping[str, Any]) -> None:
    try:
        Instance.model_validate(data)
    except ValidationError as error:
        complain_of(error, table, 0, but_missing=True)


def _has_lanes(sheets: Mapping[str, Sheet], data: Mapping[str, Any]) -> bool:
    if "lanes" in sheets and len(sheets["lanes"].rows) > 1:
        return True
    if "lanes" in sheets and "lanes" not in data:
        note(sheets["lanes"].place, "it has no rows, so distances come from the positions")
    return "lanes" in data


def _missing(sheets: Mapping[str, Sheet], data: Mapping[str, Any]) -> list[str]:
    present = {*sheets, *(RECORDS if "sites" in sheets else ())} | (data.keys() - RECORDS.keys())
    problems = [
        f"no table {kind}: add one with the columns {remedy}"
        for kind, remedy in _MISSING.items()
        if kind not in present
    ]
    if "speed_kmh" not in data:
        problems.append(
            "no usable speed_kmh: give it in a table settings with the columns name and value, "
            "or use `fleetfront import --speed`"
        )
    return problems


def _unused(choices: Choices, tables: list[Table]) -> list[str]:
    used = {(name, key(table.heading(name))) for table in tables for name in table.header.positions}
    problems = [
        f"--column {name}={heading}: no table with a {name} has that heading: correct it"
        for name, heading in choices.headings.items()
        if (name.rpartition(".")[2], key(heading)) not in used
    ]
    if choices.roles and not any("role" in table.columns for table in tables):
        problems.append("--role: no table has a column of roles: give --column role=HEADING")
    return problems
