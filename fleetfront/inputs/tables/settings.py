"""The settings table: a row for each name and value."""

from typing import Any

from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.schema import COLUMNS
from fleetfront.plumbing.grids import Column, Sheet, Table
from fleetfront.plumbing.grids.header import find_header
from fleetfront.plumbing.grids.sheet import Row
from fleetfront.plumbing.grids.times import read_durations
from fleetfront.plumbing.notes import listed, note

_LAYOUT = (
    Column("name", ("setting", "parameter", "key")),
    Column("value"),
    Column("unit", ("units",)),
)


def read_settings(sheet: Sheet, choices: Choices) -> tuple[Table, dict[str, Any]]:
    """The names become the headings of a table of one row, so they get aliases and units too."""
    is_wide = len(find_header(sheet, COLUMNS["settings"]).positions) > 1
    entries = [] if is_wide else _entries(sheet)
    if not is_wide:
        names, values = tuple(e.cells[0] for e in entries), tuple(e.cells[1] for e in entries)
        sheet = sheet.with_rows([Row(0, names), Row(0, values)])
    table = Table(sheet, COLUMNS["settings"], choices.hints("settings", sheet))
    table.row_of_column = {at: entry.number for at, entry in enumerate(entries)}
    table.noun = "column" if is_wide else "setting"
    if len(table) > 1:
        table.problems.append(f"there are {len(table)} rows of values: keep one")
    columns: dict[str, list[Any]] = {
        **{name: table.texts(name) for name in ("name", "format", "lanes")},
        **{name: table.numbers(name) for name in ("speed_kmh", "detour")},
        **{name: table.counts(name) for name in ("max_trips", "version")},
        **{name: read_durations(table, name) for name in ("horizon_h", "handling_h")},
    }
    return table, {
        name: cells[0] for name, cells in columns.items() if cells and cells[0] is not None
    }


def _entries(sheet: Sheet) -> list[Row]:
    header = find_header(sheet, _LAYOUT)
    has_header = {"name", "value"} <= header.positions.keys()
    at = header.positions if has_header else {"name": 0, "value": 1}
    entries = []
    for row in sheet.rows[header.index + 1 if has_header else 0 :]:
        name, value = row.cell(at["name"]), row.cell(at["value"])
        if sheet.separator == "," and len(row.cells) > (len(header.row.cells) if has_header else 2):
            value = " , ".join(map(str, row.cells[at["value"] :]))  # Then 0,5 cannot pass for 0.
        unit = row.cell(at["unit"]) if "unit" in at else None
        if name is not None:
            known = any(c.measure and c.measure.unit(unit) for c in COLUMNS["settings"])
            is_stated = any(
                c.measure and c.measure.unit_of_heading(str(name)) for c in COLUMNS["settings"]
            )
            if known and is_stated:
                value = value and f"{value} {unit}"
            entries.append(
                Row(row.number, (f"{name} ({unit})" if known and not is_stated else name, value))
            )
    others = [cell for i, cell in enumerate(header.row.cells) if cell and i not in at.values()]
    if has_header and others:
        note(sheet.place, f"ignored columns {listed(others)}")
    return entries
