"""Opening an xlsx workbook, after measuring what it would unpack to."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import openpyxl

from fleetfront.files import guards
from fleetfront.files.notes import note
from fleetfront.tables.sheet import Cell, Sheet
from problem.errors import InputError

_MAX_PARTS = 10_000
# openpyxl streams sheets and shared text, but builds every other part whole in memory.
_MAX_TAGS_OUTSIDE_CELLS = 1_000_000
_MAX_TAGS_IN_ROW = 10 * guards.MAX_COLUMNS
_UNSAVED_FORMULA = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


@dataclass
class _Part:
    tags: int = 0
    cells: int = 0
    filled_rows: int = 0
    has_unsaved_formulas: bool = False
    has_hidden_rows: bool = False


def workbook_sheets(data: bytes, path: Path) -> list[Sheet]:
    with _reported(path):
        parts = _measure(zipfile.ZipFile(io.BytesIO(data)), path)
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
    sheets = []
    pages: list[Any] = book.worksheets
    for page in pages:
        part, place = parts[page._worksheet_path], f"{path}, sheet {page.title!r}"
        read = partial(_rows, page, part, data, place)
        sheets.append(Sheet(page.title, place, read, part.filled_rows))
    if not sheets:
        raise InputError(f"{path}: the workbook has no sheet of cells: add one")
    return sheets


@contextmanager
def _reported(place: object) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles and extensions.
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever its zip and XML parsers raise.
        raise InputError(
            f"{place}: it is not a readable xlsx workbook ({str(error)[:100]!r}): "
            "open it in a spreadsheet and save it as .xlsx"
        ) from None


def _measure(archive: zipfile.ZipFile, path: Path) -> dict[str, _Part]:
    """zipfile stops at each part's declared size, so the declared sizes can be trusted."""
    entries = archive.infolist()
    guards.require_at_most(path, len(entries), _MAX_PARTS, "parts")
    unpacked = sum(entry.file_size for entry in entries)
    guards.require_at_most(path, unpacked, guards.MAX_UNPACKED_BYTES, "bytes when unpacked")
    parts = {entry.filename: _scan(archive, entry.filename, path) for entry in entries}
    guards.require_at_most(path, sum(p.cells for p in parts.values()), guards.MAX_CELLS, "cells")
    return parts


def _scan(archive: zipfile.ZipFile, name: str, path: Path) -> _Part:
    part, loose_tags = _Part(), 0
    if not name.endswith((".xml", ".rels")) or name.endswith("calcChain.xml"):
        return part
    streamed = re.search(r"worksheets/[^/]+$|sharedStrings", name, re.IGNORECASE)
    with archive.open(name) as file:
        while chunk := file.read(guards.MEGABYTE) + file.readline(200):
            tags = chunk.count(b"<")
            part.tags += tags
            part.cells += chunk.count(b"</c>")
            part.filled_rows += chunk.count(b"</c></row>")
            part.has_unsaved_formulas |= bool(_UNSAVED_FORMULA.search(chunk))
            part.has_hidden_rows |= bool(re.search(rb'<row [^>]{0,200}hidden="[1t]', chunk))
            loose_tags = 0 if streamed and re.search(rb"row>|si>", chunk) else loose_tags + tags
            limit = _MAX_TAGS_IN_ROW * 4 if streamed else _MAX_TAGS_OUTSIDE_CELLS
            guards.require_at_most(path, loose_tags, limit, f"XML tags in one piece of {name}")
            guards.require_at_most(path, part.tags, 6 * guards.MAX_CELLS, "XML tags")
    return part


def _rows(page: Any, part: _Part, data: bytes, place: str) -> Iterator[list[Cell]]:
    if part.has_hidden_rows:
        note(place, "hidden rows are read like the others; delete those that should not count")
    with _reported(place):
        page.reset_dimensions()  # Some programs declare a wrong size.
        rows = ([_value(cell) for cell in row] for row in page.iter_rows())
        if not part.has_unsaved_formulas:
            yield from rows
            return
        # A formula that no spreadsheet has worked out must not pass for an empty cell.
        formulas: Any = openpyxl.load_workbook(io.BytesIO(data), read_only=True)[page.title]
        formulas.reset_dimensions()
        for saved, typed in zip(page.iter_rows(), formulas.iter_rows(), strict=True):
            yield [
                str(formula.value) if _is_unsaved(cell, formula) else _value(cell)
                for cell, formula in zip(saved, typed, strict=True)
            ]


def _is_unsaved(cell: Any, formula: Any) -> bool:
    return cell.value is None and cell.data_type == "n" and formula.data_type == "f"


def _value(cell: Any) -> Cell:
    value: Cell = cell.value
    if type(value) is int and value >= 0 and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # 7 shown as 007
    return value
