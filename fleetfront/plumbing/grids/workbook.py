"""Opening an xlsx workbook, after measuring what it would unpack to."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import openpyxl

from fleetfront.plumbing import guards
from fleetfront.plumbing.grids.sheet import Cell, Formula, Sheet
from fleetfront.plumbing.notes import note
from problem.errors import InputError

_MAX_PARTS = 10_000
# openpyxl holds a piece in memory at a time: a row, a shared text, or the whole of another part.
_MAX_PIECE_BYTES, _MAX_PIECE_TAGS = 20 * guards.MEGABYTE, 300_000
_STREAMED_PARTS = re.compile(r"worksheets/[^/]+$|sharedStrings", re.IGNORECASE)
_UNREAD_PARTS = re.compile(r"^xl/(calcChain|comments|drawings|externalLinks|media|model|pivot)")
_TALL_MERGE = re.compile(rb'<mergeCell ref="([A-Z]{1,3}(\d{1,7}):[A-Z]{1,3}(?!\2")\d{1,7})"')
_UNSAVED_FORMULA = re.compile(rb"(?:</f>|<f\b[^<>]{0,200}/>)\s*(?:<v\s*/>|<v>\s*</v>)?\s*</c>")
_PREFIX = re.compile(rb"<(/?)[\w.-]{1,40}:")
_STRICT_NAMESPACE = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


@dataclass
class _Part:
    cells: int = 0
    filled_rows: int = 0
    has_formulas: bool = False
    has_unsaved_formulas: bool = False
    asks_for_calculation: bool = False
    has_hidden_rows: bool = False
    is_strict: bool = False
    tall_merge: str = ""


def workbook_sheets(data: bytes, path: Path) -> list[Sheet]:
    with _reported(path):
        parts = _measure(archive := zipfile.ZipFile(io.BytesIO(data)), path)
        if any(part.is_strict for part in parts.values()):
            data = _transitional(archive)
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
    is_uncalculated = any(part.asks_for_calculation for part in parts.values())
    sheets = []
    pages: list[Any] = book.worksheets
    for page in pages:
        part, place = parts[page._worksheet_path], f"{path}, sheet {page.title!r}"
        part.asks_for_calculation = part.has_formulas and is_uncalculated
        read = partial(_rows, page, part, data, place)
        is_hidden = page.sheet_state != "visible"
        sheets.append(Sheet(page.title, place, read, part.filled_rows, is_hidden=is_hidden))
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
    if not any(
        entry.filename.endswith((".xml", ".rels")) and "workbook" in entry.filename
        for entry in entries
    ):
        raise InputError(
            f"{path}: Fleetfront does not read this format, as it is not an xlsx workbook: "
            "unpack it if it is an archive, or save it as .xlsx or CSV"
        )
    unpacked = sum(entry.file_size for entry in entries)
    guards.require_at_most(path, unpacked, guards.MAX_UNPACKED_BYTES, "bytes when unpacked")
    parts = {entry.filename: _scan(archive, entry.filename, path) for entry in entries}
    guards.require_at_most(path, sum(p.cells for p in parts.values()), guards.MAX_CELLS, "cells")
    return parts


def _scan(archive: zipfile.ZipFile, name: str, path: Path) -> _Part:
    part, piece_bytes, piece_tags, tags = _Part(), 0, 0, 0
    if _UNREAD_PARTS.search(name):
        return part
    is_streamed = _STREAMED_PARTS.search(name)
    with archive.open(name) as file:
        while chunk := file.read(guards.MEGABYTE) + file.readline(200):
            size, chunk = len(chunk), _PREFIX.sub(rb"<\1", chunk)
            part.is_strict |= name.endswith(".rels") and bool(_STRICT_NAMESPACE.search(chunk))
            part.has_formulas |= bool(re.search(rb"<f[\s>/]", chunk))
            part.asks_for_calculation |= bool(
                re.search(rb"""<calcPr[^>]*fullCalcOnLoad=["'][1t]""", chunk)
            )
            part.cells += sum(map(chunk.count, (b"<c ", b"<c>", b"<c/")))
            part.filled_rows += chunk.count(b"</c></row>")
            part.has_unsaved_formulas |= bool(_UNSAVED_FORMULA.search(chunk))
            part.has_hidden_rows |= bool(re.search(rb'<row [^>]{0,200}hidden="[1t]', chunk))
            if merge := _TALL_MERGE.search(chunk):
                part.tall_merge = merge[1].decode()
            tags += (new_tags := chunk.count(b"<"))
            if is_streamed and re.search(rb"<(row|si)\b", chunk):
                piece_bytes = piece_tags = 0
            piece_bytes, piece_tags = piece_bytes + size, piece_tags + new_tags
            what = f"in one piece of {name}"
            guards.require_at_most(path, piece_bytes, _MAX_PIECE_BYTES, f"bytes {what}")
            guards.require_at_most(path, piece_tags, _MAX_PIECE_TAGS, f"XML tags {what}")
            guards.require_at_most(path, part.cells, guards.MAX_CELLS, "cells")
            guards.require_at_most(path, tags, 6 * part.cells + 5 * guards.MAX_ROWS, "XML tags")
    return part


def _transitional(archive: zipfile.ZipFile) -> bytes:
    """Strict Open XML has the same cells in other namespaces, which openpyxl does not know."""
    usual = rb"http://schemas.openxmlformats.org/\1/2006/"
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in filter(lambda name: not _UNREAD_PARTS.search(name), archive.namelist()):
            new.writestr(name, _STRICT_NAMESPACE.sub(usual, archive.read(name)))
    return buffer.getvalue()


def _rows(page: Any, part: _Part, data: bytes, place: str) -> Iterator[list[Cell]]:
    if part.has_hidden_rows:
        note(place, "hidden rows are read like the others; delete those that should not count")
    if part.tall_merge:
        note(place, f"merged cells, such as {part.tall_merge}, count in their first row only")
    with _reported(place):
        page.reset_dimensions()  # Some programs declare a wrong size.
        epoch = page.parent.epoch
        rows = ([_value(cell, epoch) for cell in row] for row in page.iter_rows())
        if not (part.has_unsaved_formulas or part.asks_for_calculation):
            yield from rows
            return
        formulas: Any = openpyxl.load_workbook(io.BytesIO(data), read_only=True)[page.title]
        formulas.reset_dimensions()
        for saved, typed in zip(page.iter_rows(), formulas.iter_rows(), strict=True):
            yield [
                Formula(formula.value) if _is_unsaved(cell, formula, part) else _value(cell, epoch)
                for cell, formula in zip(saved, typed, strict=True)
            ]


def _is_unsaved(cell: Any, formula: Any, part: _Part) -> bool:
    """A program that cannot calculate saves nothing or 0, and asks a spreadsheet to calculate."""
    if formula.data_type != "f":
        return False
    if part.asks_for_calculation:
        return cell.value in (None, 0, "", "0", time())
    return cell.value is None and cell.data_type == "n"


def _value(cell: Any, epoch: datetime) -> Cell:
    value: Cell = cell.value
    # Strict Open XML spells times out, and 8:30 may come as 08:29:59.9999999999968.
    if isinstance(value, datetime) and value.microsecond >= 999_000:
        value = value.replace(microsecond=0) + timedelta(seconds=1)
    elif isinstance(value, time) and value.microsecond >= 999_000:
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second + 1)
    if isinstance(value, datetime) and value.year == epoch.year == 1904:
        return value - epoch  # A time from 24:00 on, in the calendar of old Macs.
    if type(value) is int and value >= 0 and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # 7 shown as 007
    return value
