"""Rows under a header that are not data: units, repeated headers and totals."""

import math
import re

from fleetfront.plumbing.grids.numbers import readings
from fleetfront.plumbing.grids.sheet import DASHES, Cell, Row, is_nothing, key
from fleetfront.plumbing.grids.units import MEASURES
from fleetfront.plumbing.notes import note

_RULING = DASHES | {None}
_TOTALS = frozenset(
    ("total", "totals", "sum", "grandtotal", "subtotal", "summe", "gesamt", "totaal")
)
_OTHER_UNITS = frozenset(
    ("unit", "units", "deg", "degrees", "hhmm", "hhmmss", "text", "pcs", "l", "")
)


def split_body(header: Row, rows: list[Row], place: str) -> tuple[Row | None, list[Row]]:
    """The row of units, if there is one, and the rows of data."""
    rows = [r for r in rows if r.cells != header.cells and not _RULING.issuperset(r.cells)]
    units = rows.pop(0) if rows and _is_units(rows[0]) else None
    if units:
        note(place, f"took row {units.number} as the units of the columns")
    if len(rows) > 1 and _is_totals(rows[-1], rows[:-1]):
        note(place, f"ignored row {rows.pop().number}, which holds totals")
    return units, rows


def is_totals_label(cell: Cell) -> bool:
    return isinstance(cell, str) and key(cell) in _TOTALS


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if not is_nothing(cell)]
    known = [any(measure.unit(cell) for measure in MEASURES.values()) for cell in cells]
    # A site may be called "T" or "M", so one bare unit on its own proves nothing.
    return (
        any(known)
        and len(row.cells) > 1
        and all(
            is_known or key(cell) in _OTHER_UNITS or re.fullmatch(r"[(\[]\D*[)\]]", str(cell))
            for cell, is_known in zip(cells, known, strict=True)
        )
    )


def _is_totals(row: Row, above: list[Row]) -> bool:
    """A customer may be called Total, so the row must also add up or have gaps."""
    if not any(map(is_totals_label, row.cells)):
        return False
    for position in range(len(above[0].cells)):
        cell, column = row.cell(position), [each.cell(position) for each in above]
        if (cell is None or str(cell).upper().startswith("=SUM")) and None not in column:
            return True
        for way in (0, 1):
            total, values = readings(cell)[way], [readings(each)[way] for each in column]
            numbers = [value for value in values if isinstance(value, float)]
            if isinstance(total, float) and total and math.isclose(total, sum(numbers)):
                return True
    return False
