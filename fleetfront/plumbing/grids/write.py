"""Writing tables so that names stay text and numbers keep every digit.

A table is an iterable of rows, the first of them its header. None is an empty cell.
"""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import time
from itertools import chain, islice
from pathlib import Path
from typing import Any

from fleetfront.plumbing.atomic import replacing
from fleetfront.plumbing.grids.escaping import escape

Value = str | float | time | None
Rows = Iterable[Sequence[Value]]

# The characters that fit across an upright page.
PORTRAIT_WIDTH = 90


def csv_text(rows: Rows) -> str:
    """With a byte-order mark only where Excel needs one: when some text is not ASCII."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(_csv_value, row) for row in rows)
    text = buffer.getvalue()
    return text if text.isascii() else f"\ufeff{text}"


def write_workbook(path: Path, sheets: Mapping[str, Rows]) -> None:
    """Each sheet gets a bold, frozen header and columns as wide as their content.

    It prints one page wide, with the header on every page.
    """
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    with replacing(path) as scratch, scratch.open("wb") as file:
        book = Workbook(write_only=True)
        book.properties.creator = "Fleetfront"
        for name, table in sheets.items():
            page, rows = book.create_sheet(name), iter(table)
            top = list(islice(rows, 200))
            for column, width in enumerate(_widths(top), 1):
                page.column_dimensions[get_column_letter(column)].width = width
            page.freeze_panes = "A2"
            _set_up_printing(page, sum(_widths(top)))
            for number, row in enumerate(chain(top, rows)):
                cells = [_filled(WriteOnlyCell(page), value) for value in row]
                for cell in cells if number == 0 else ():
                    cell.font = Font(name="Calibri", size=11, bold=True)
                page.append(cells)
        book.save(file)


def _set_up_printing(page: Any, width: int) -> None:
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.page_setup.fitToHeight = 0
    page.page_setup.orientation = "landscape" if width > PORTRAIT_WIDTH else "portrait"
    page.page_margins.left = page.page_margins.right = 0.4
    page.print_options.gridLines = True
    page.print_title_rows = "1:1"
    page.oddFooter.center.text = "&A, page &P of &N"


def _csv_value(value: Value) -> Value:
    if isinstance(value, float):
        return _digits(value)
    return escape(value, for_csv=True) if isinstance(value, str) else value


def _filled(cell: Any, value: Value) -> Any:
    if isinstance(value, str):
        cell.value, cell.data_type, cell.number_format = escape(value, for_csv=False), "s", "@"
    elif isinstance(value, float):  # openpyxl itself would round to 16 digits.
        cell.value, cell.data_type = _digits(value), "n" if math.isfinite(value) else "s"
    else:
        cell.value = value
    return cell


def _digits(value: float) -> str:
    text = repr(float(value))
    return text if text == "-0.0" else text.removesuffix(".0")


def _widths(rows: list[Sequence[Value]]) -> list[int]:
    widths = [10] * max(map(len, rows), default=0)
    for row in rows:
        for column, value in enumerate(row):
            if isinstance(value, str):
                widths[column] = max(widths[column], min(len(value) + 3, 80))
    return widths
