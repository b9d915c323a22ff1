"""Writing an instance as JSON, a workbook or a folder of CSV files, with nothing lost."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fleetfront.inputs.registrations import Registration, file_beside
from fleetfront.inputs.tables.schema import NO_TYPE
from fleetfront.plumbing import guards
from fleetfront.plumbing.atomic import require_writable_folder, write_text
from fleetfront.plumbing.grids.body import is_totals_label
from fleetfront.plumbing.grids.escaping import Disguised, list_cell
from fleetfront.plumbing.grids.times import looks_like_days
from fleetfront.plumbing.grids.write import Value, csv_text, write_workbook
from fleetfront.plumbing.notes import note
from fleetfront.plumbing.together import write_together
from problem.errors import InputError
from problem.instance import DAY_KEYS, DAY_SETTINGS, RULE_KEYS, Instance

_SETTINGS = (
    "format",
    "version",
    "name",
    "speed_kmh",
    "horizon_h",
    "handling_h",
    "detour",
    "max_trips",
)


def write_instance(
    instance: Instance, path: Path, registrations: Sequence[Registration] = ()
) -> None:
    """The suffix picks the form: .json, .xlsx, or none for a folder."""
    suffix = path.suffix.lower()
    if suffix == ".json":
        write_text(path, instance.to_json())
    elif suffix == ".xlsx":
        write_workbook(path, _tables(instance, path))
    elif not suffix or guards.is_folder(path):
        _write_folder(_tables(instance, path), path)
    else:
        raise InputError(
            f"{path}: cannot write an instance as {suffix}: end the name with .json or .xlsx, "
            "or with no suffix for a folder of CSV files"
        )
    _write_registrations(registrations, file_beside(path))


def _write_registrations(registrations: Sequence[Registration], path: Path) -> None:
    if registrations:
        # Two sheets may number their trucks alike, and a name can go to only one truck.
        distinct = {each.truck: each for each in registrations}.values()
        write_text(path, csv_text([Registration._fields, *distinct]))
    elif os.path.exists(path):  # noqa: PTH110 (Path.exists raises for a name that is too long)
        _remove(path)
        note(path, "removed, as it named the trucks of an earlier instance")


def _write_folder(tables: dict[str, list[list[Value]]], folder: Path) -> None:
    require_writable_folder(folder)
    write_together(
        folder, {f"{name}.csv": csv_text(rows).encode() for name, rows in tables.items()}
    )
    for name in {"lanes", "bases"} - tables.keys():
        _remove(folder / f"{name}.csv")


def _remove(path: Path) -> None:
    """An earlier instance's table would be read as this one's."""
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot remove it ({error.strerror}): do so") from None


def _tables(instance: Instance, path: Path) -> dict[str, list[list[Value]]]:
    data = instance.to_dict()
    is_spherical = any(site.lat is not None for site in instance.sites)
    site = ["id", "lat", "lon"] if is_spherical else ["id", "x", "y"]
    columns = {
        "rdcs": [*site],
        "dcs": [*site, "capacity_t"],
        "demand_points": [*site, "demand_t", "earliest_h", "latest_h"],
        "vehicle_types": ["id", "count", "capacity_t", "fuel_l_per_km"],
    }
    if instance.bases:
        columns["bases"] = ["site", "type"]
    settings: list[list[Value]] = [[name, data.get(name)] for name in _SETTINGS]
    settings += [[name, str(data[name]).lower()] for name in DAY_SETTINGS if name in data]
    if instance.lanes:
        guards.require_at_most(path, len(instance.lanes), guards.MAX_ROWS - 1, "lanes")
        columns["lanes"] = ["from", "to", "distance_km", "max_trips"]
    elif instance.lanes is not None:
        settings.append(["lanes", "none"])
    for name, headings in columns.items():
        optional = (*RULE_KEYS[name], *DAY_KEYS.get(name, ()))
        headings += [key for key in optional if any(key in row for row in data[name])]
    _mark_small_hours(data["demand_points"], "earliest_h", "latest_h")
    _mark_small_hours(data["dcs"], "cutoff_h")
    for row in (*data["dcs"], *data["demand_points"]):
        if "allowed_types" in row:
            row["allowed_types"] = _types_cell(row["allowed_types"])
    tables = {name: _rows(headings, data[name]) for name, headings in columns.items()}
    return {"settings": [["name", "value"], *settings], **tables}


def _rows(headings: list[str], records: list[dict[str, Any]]) -> list[list[Value]]:
    rows: list[list[Value]] = [
        list(headings),
        *([r.get(name) for name in headings] for r in records),
    ]
    rows[-1] = [Disguised(cell) if is_totals_label(cell) else cell for cell in rows[-1]]
    return rows


def _types_cell(names: list[str]) -> str:
    is_keyword = names == [NO_TYPE] or is_totals_label("".join(names))
    return list_cell(map(Disguised, names) if is_keyword else names) if names else NO_TYPE


def _mark_small_hours(rows: list[dict[str, Any]], *names: str) -> None:
    """Add the unit where bare hours would look like parts of a day."""
    cells = [(row, name) for row in rows for name in names if name in row]
    if looks_like_days(row[name] for row, name in cells):
        for row, name in cells:
            row[name] = f"{row[name]!r} h"
