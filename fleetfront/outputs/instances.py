"""Writing an instance as JSON, a workbook or a folder of CSV files, with nothing lost."""

from pathlib import Path
from typing import Any

from fleetfront.plumbing import guards
from fleetfront.plumbing.atomic import require_writable_folder, write_text
from fleetfront.plumbing.grids.body import is_totals_label
from fleetfront.plumbing.grids.escaping import Disguised
from fleetfront.plumbing.grids.times import looks_like_days
from fleetfront.plumbing.grids.write import Value, csv_text, write_workbook
from fleetfront.plumbing.together import write_together
from problem.errors import InputError
from problem.instance import Instance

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


def write_instance(instance: Instance, path: Path) -> None:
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


def _write_folder(tables: dict[str, list[list[Value]]], folder: Path) -> None:
    require_writable_folder(folder)
    write_together(
        folder, {f"{name}.csv": csv_text(rows).encode() for name, rows in tables.items()}
    )
    try:
        if "lanes" not in tables:  # An earlier instance's lanes would be read as this one's.
            (folder / "lanes.csv").unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot remove it ({error.strerror}): do so") from None


def _tables(instance: Instance, path: Path) -> dict[str, list[list[Value]]]:
    data = instance.to_dict()
    is_spherical = any(site.lat is not None for site in instance.sites)
    site = ["id", "lat", "lon"] if is_spherical else ["id", "x", "y"]
    columns = {
        "rdcs": site,
        "dcs": [*site, "capacity_t"],
        "demand_points": [*site, "demand_t", "earliest_h", "latest_h"],
        "vehicle_types": ["id", "count", "capacity_t", "fuel_l_per_km"],
    }
    settings: list[list[Value]] = [[name, data.get(name)] for name in _SETTINGS]
    if instance.lanes:
        guards.require_at_most(path, len(instance.lanes), guards.MAX_ROWS - 1, "lanes")
        columns["lanes"] = ["from", "to", "distance_km", "max_trips"]
    elif instance.lanes is not None:
        settings.append(["lanes", "none"])
    _mark_small_hours(data["demand_points"])
    tables = {name: _rows(headings, data[name]) for name, headings in columns.items()}
    return {"settings": [["name", "value"], *settings], **tables}


def _rows(headings: list[str], records: list[dict[str, Any]]) -> list[list[Value]]:
    rows: list[list[Value]] = [
        list(headings),
        *([r.get(name) for name in headings] for r in records),
    ]
    rows[-1] = [Disguised(cell) if is_totals_label(cell) else cell for cell in rows[-1]]
    return rows


def _mark_small_hours(points: list[dict[str, Any]]) -> None:
    """Add the unit where bare hours would look like parts of a day."""
    cells = [
        (point, name) for point in points for name in ("earliest_h", "latest_h") if name in point
    ]
    if looks_like_days(point[name] for point, name in cells):
        for point, name in cells:
            point[name] = f"{point[name]!r} h"
