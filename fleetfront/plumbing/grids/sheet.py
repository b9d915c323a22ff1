"""A grid of cells, from a CSV file or a workbook."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from functools import cached_property
from typing import NamedTuple

from fleetfront.plumbing import guards

Cell = str | float | date | time | timedelta | None

DASHES = frozenset(("-", "--", "\u2013", "\u2014"))
SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!")
_NOTHING = DASHES | {"n/a", "na", "null", "none"}
_PADDING = " \t\r\n\0\xa0\u200b\u202f\u3000\ufeff"


class Formula(str):
    """One that no spreadsheet has worked out. It must not pass for a name or an empty cell."""


class Row(NamedTuple):
    """`number` is the one that a spreadsheet shows. Empty cells at the end are left off."""

    number: int
    cells: tuple[Cell, ...]

    def cell(self, position: int) -> Cell:
        return self.cells[position] if position < len(self.cells) else None

    def with_cell(self, position: int, cell: Cell) -> "Row":
        before = (self.cell(each) for each in range(position))
        return Row(self.number, (*before, cell, *self.cells[position + 1 :]))


@dataclass
class Sheet:
    """Cells are read on first use, so a sheet can be skipped or refused at little cost.

    A sheet that was turned on its side has the `row_of_column` that each came from.
    """

    name: str
    place: str
    read: Callable[[], Iterable[Sequence[Cell]]]
    least_rows: int = 0
    separator: str | None = None
    is_hidden: bool = False
    row_of_column: dict[int, int] = field(default_factory=dict)

    @cached_property
    def rows(self) -> list[Row]:
        """The rows that are not empty, with padding removed."""
        return list(self._filled_rows())

    def with_rows(self, rows: list[Row]) -> "Sheet":
        """The same place, rearranged."""
        sheet = replace(self)
        sheet.rows = rows
        return sheet

    def _filled_rows(self) -> Iterator[Row]:
        seen = 0
        for number, raw in enumerate(self.read(), 1):
            seen += len(raw)
            if number > guards.MAX_ROWS or seen > guards.MAX_CELLS:
                guards.require_at_most(self.place, number, guards.MAX_ROWS, "rows")
                guards.require_at_most(self.place, seen, guards.MAX_CELLS, "cells")
            cells = [(c.strip(_PADDING) or None) if type(c) is str else c for c in raw]
            while cells and cells[-1] is None:
                cells.pop()
            if cells:
                yield Row(number, tuple(cells))


def is_nothing(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and cell.lower() in _NOTHING)


def key(name: object) -> str:
    """What is left of a name without case, spaces and punctuation: `L/100 km` is `lper100km`."""
    text = unicodedata.normalize("NFKC", str(name)).casefold()
    return re.sub(r"[\W_]+", "", text.replace("/", "per"))
