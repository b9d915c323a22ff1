"""Reading instances and fronts."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

from fleetfront.inputs.json_files import parse_json, require_format, up_to_first_fault
from fleetfront.inputs.registrations import hand_over_from_beside
from fleetfront.inputs.shifts import warn_of_short_shifts
from fleetfront.plumbing import guards
from fleetfront.plumbing.text import decode
from problem.errors import InputError
from problem.front import Front
from problem.instance import Instance
from problem.limits import MAX_SITES
from problem.plan import Move
from problem.records import DemandPoint, Lane

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read(path: str | PathLike[str]) -> Instance:
    """Read an instance from a JSON file, a folder of CSV files or an xlsx workbook.

    Raise `InputError` if it is bad. What was assumed or ignored is logged as warnings of the
    logger `fleetfront`.
    """
    instance = _instance(Path(path))
    hand_over_from_beside(Path(path), instance)
    return instance


def _instance(path: Path) -> Instance:
    text = source_text(path)
    if text is None:
        from fleetfront.inputs.tables.edits import Choices
        from fleetfront.inputs.tables.reading import read_tables

        return read_tables([path], Choices()).instance
    if not is_json(text, path):
        raise InputError(
            f"{path}: it is not JSON, a workbook or a folder of CSV files: name the folder that "
            "holds all the tables, or convert the file with `fleetfront import`"
        )
    instance = Instance.from_dict(instance_data(text, path), str(path))
    warn_of_short_shifts(instance, path)
    return instance


def read_front(path: Path) -> Front:
    data = read_json(path)
    require_format(data, "fleetfront-front", path)
    plans = data.get("plans")
    for index, plan in enumerate(plans if isinstance(plans, list) else ()):
        if isinstance(plan, dict) and isinstance(moves := plan.get("moves"), list):
            plan["moves"] = up_to_first_fault(moves, Move)
            if plan["moves"] is not moves and not isinstance(plan["moves"][-1], Move):
                data["plans"] = data["plans"][: index + 1]
                break
    return Front.from_dict(data, str(path))


def read_json(path: Path) -> Any:
    """Any JSON file, up to the size of a front."""
    text = decode(guards.read_bytes(path, guards.MAX_FRONT_BYTES), path)
    return parse_json(text, path, guards.MAX_FRONT_BYTES)


def source_text(path: Path, encoding: str | None = None) -> str | None:
    """None for a folder or a workbook."""
    if guards.is_folder(path):
        return None
    data = guards.read_bytes(path)
    return None if data.startswith(WORKBOOK_MARKS) else decode(data, path, encoding)


def is_json(text: str, path: Path) -> bool:
    return path.suffix.lower() == ".json" or bool(re.match(r'\s*\{\s*["}]', text))


def instance_data(text: str, path: Path) -> dict[str, Any]:
    guards.require_at_most(path, text.count('"demand_t":'), MAX_SITES, "sites")
    data: dict[str, Any] = parse_json(text, path)
    require_format(data, "fleetfront-instance", path)
    if isinstance(points := data.get("demand_points"), list):
        guards.require_at_most(path, len(points), MAX_SITES, "sites")
    for name, kind in (("demand_points", DemandPoint), ("lanes", Lane)):
        if name in data:
            data[name] = up_to_first_fault(data[name], kind)
    return data
