"""Opening a CSV file or a workbook as sheets."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from fleetfront.plumbing import guards
from fleetfront.plumbing.grids.sheet import Sheet
from fleetfront.plumbing.text import decode
from problem.errors import InputError

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
ZIP_MARK = b"PK\x03\x04"
OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_SEPARATORS = "\t;,|"


def load(path: Path, encoding: str | None = None) -> list[Sheet]:
    """The content decides the format, not the suffix."""
    data = guards.read_bytes(path)
    if data.startswith(OLD_EXCEL_MARK):
        raise InputError(
            f"{path}: Fleetfront does not read an old .xls workbook or one with a password: "
            "save it as a plain .xlsx"
        )
    if data.startswith(ZIP_MARK):
        from fleetfront.plumbing.grids.workbook import workbook_sheets

        return workbook_sheets(data, path)
    return [_csv_sheet(decode(data, path, encoding), path)]


def _csv_sheet(text: str, path: Path) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda each: _fit(text[:200_000], each))
    lines = max(text.count("\n"), text.count("\r"))
    guards.require_at_most(path, lines, guards.MAX_ROWS, "rows")
    guards.require_at_most(path, text.count(separator), guards.MAX_CELLS, "cells")

    def read() -> Iterator[list[str]]:
        done = 0
        try:
            for row in _reader(text, separator, strict=True):
                done += 1
                yield row
        except csv.Error as error:
            raise InputError(
                f"{path}: row {done + 1} is not valid CSV ({error}): close or double its quotes"
            ) from None

    filled = sum(1 for _ in re.finditer(r"(?m)^\"?\w", text))
    return Sheet(path.stem, str(path), read, filled, separator)


def _reader(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    if strict:  # Padding after a closing quote is harmless, but an error to the csv module.
        text = re.sub(
            rf'(?<=[^"\s{re.escape(separator)}])" +(?=[{re.escape(separator)}\r\n])', '"', text
        )
    lines = (line[0] for line in re.finditer(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n", text))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(sample: str, separator: str) -> tuple[bool, int]:
    """Whether all rows split alike; then, how many do, and into how many words.

    Decimal commas can split the rows of a semicolon file evenly, but never its header.
    """
    try:
        rows = [row for row in islice(_reader(sample, separator), 60) if row]
    except csv.Error:
        return False, 0
    split = [row for row in rows if len(row) > 1]
    words = max((sum(cell.strip()[:1].isalpha() for cell in row) for row in split), default=0)
    alike = max(Counter(map(len, split)).values(), default=0)
    return alike == len(rows), alike * words
