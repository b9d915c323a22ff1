"""Putting the tables together, and reporting all their problems at once."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fleetfront.inputs.json_files import require_format
from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.finding import find_tables
from fleetfront.inputs.tables.fleet import read_fleet
from fleetfront.inputs.tables.lanes import read_lanes
from fleetfront.inputs.tables.records import complain_of
from fleetfront.inputs.tables.settings import read_settings
from fleetfront.inputs.tables.sites import RECORDS, Sites
from fleetfront.plumbing.grids import Sheet, Table
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.guards import require_at_most
from fleetfront.plumbing.notes import note, shown
from problem.errors import InputError, input_error
from problem.instance import Instance
from problem.limits import MAX_SITES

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
    sites = Sites(data.get("horizon_h", 24.0), need_positions=not has_lanes)
    for kind in site_kinds:
        tables.append(choices.table(kind, sheets[kind]))
        sites.add(tables[-1], kind, choices.roles)
    data |= sites.lists
    if "vehicle_types" in sheets and "vehicle_types" not in data:
        demands = [getattr(point, "demand_t", 0.0) for point in sites.lists["demand_points"]]
        stock = [min(getattr(dc, "capacity_t", 0.0), sum(demands)) for dc in sites.lists["dcs"]]
        tables.append(choices.table("vehicle_types", sheets["vehicle_types"]))
        data["vehicle_types"] = read_fleet(tables[-1], demands + stock)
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
    return Instance.from_dict(data, str(first))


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
