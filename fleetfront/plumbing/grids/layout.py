"""A sheet with its header found: its cells by column, and every problem with its place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress

from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids.body import split_body
from fleetfront.plumbing.grids.complaints import Complaints
from fleetfront.plumbing.grids.header import Column, find_header
from fleetfront.plumbing.grids.numbers import (
    Mark,
)
from fleetfront.plumbing.grids.sheet import (
    Cell,
    Sheet,
    is_nothing,
    key,
)
from fleetfront.plumbing.grids.unit_columns import unit_columns, with_units
from fleetfront.plumbing.notes import listed, shown
from problem.errors import input_error


@dataclass(frozen=True)
class Hints:
    """What a user says of a table: headings by column, and units by column or by measure.

    `prefix` is how an option singles out this table's columns.
    """

    headings: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    decimal: Mark | None = None
    remedy: str = "add or rename one"
    prefix: str = ""


class Layout:
    """`guesses` are options that might settle the `problems`; `missing` are absent columns."""

    def __init__(self, sheet: Sheet, columns: Sequence[Column], hints: Hints | None = None) -> None:
        self.sheet, self.place, self.hints = sheet, sheet.place, hints or Hints()
        self.columns = {column.name: column for column in columns}
        self.header = find_header(sheet, columns, self.hints.headings)
        below = sheet.rows[self.header.index + 1 :]
        self._units_row, self.rows = split_body(self.header.row, below, self.place)
        self.problems: list[str] = []
        self.units_used: dict[str, dict[str, None]] = {}
        self.guesses: list[Guess] = []
        self.missing: list[str] = []
        self._complaints = Complaints(self.problems)
        # For a table that was turned on its side: what its columns are called, and their rows.
        self.noun, self.row_of_column = "column", dict[int, int]()
        self._check_shape()
        self._unit_columns = self._take_unit_columns()

    def __contains__(self, name: str) -> bool:
        return name in self.header.positions

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def headings(self) -> list[Cell]:
        return [cell for cell in self.header.row.cells if cell is not None]

    def heading(self, name: str) -> str:
        return str(self.header.row.cell(self.header.positions[name])) if name in self else name

    def cells(self, name: str) -> list[Cell]:
        if (position := self.header.positions.get(name)) is None:
            return [None] * len(self)
        return [row.cell(position) for row in self.rows]

    def keep(self, wanted: Sequence[bool]) -> None:
        self.rows = list(compress(self.rows, wanted))

    def ignore(self, *names: str) -> None:
        for name in names:
            self.header.positions.pop(name, None)

    def fill(self, name: str, text: str) -> int:
        """Type the text into the column's empty cells, adding the column if need be; count them."""
        if name not in self:
            width = max(len(row.cells) for row in (self.header.row, *self.rows))
            self.header.positions[name] = width
            self.header.row = self.header.row.with_cell(width, name)
        position = self.header.positions[name]
        gaps = [index for index, cell in enumerate(self.cells(name)) if is_nothing(cell)]
        for index in gaps:
            self.rows[index] = self.rows[index].with_cell(position, text)
        return len(gaps)

    def guess(self, option: str, name: str, value: str) -> Guess:
        return Guess(option, self.hints.prefix + name, value)

    def complain(self, index: int, name: str, remedy: str) -> None:
        row, position = self.rows[index], self.header.positions.get(name, -1)
        cell = row.cell(position) if name in self else None
        number = self.row_of_column.get(position, row.number)
        value = "empty" if cell is None else shown(cell)
        mark = (row.number, hash(row.cells), name)
        self._complaints.add(mark, number, self.heading(name), value, remedy)

    def complain_of_gap(self, index: int, name: str) -> None:
        if name in self:
            self.complain(index, name, "fill it in")
        elif name not in self.missing:
            self.missing.append(name)
            self._add(f"no column {name} among {listed(self.headings)}: {self.hints.remedy}")

    def unused(self) -> dict[int, list[Cell]]:
        """The filled cells of each column that is not read, by its position."""
        width = max((len(row.cells) for row in (self.header.row, *self.rows)), default=0)
        used = {*self.header.positions.values(), *self._unit_columns}
        return {
            at: [cell for row in self.rows if not is_nothing(cell := row.cell(at))]
            for at in range(width)
            if at not in used
        }

    def raise_problems(self) -> None:
        if self.problems:
            raise input_error(self.place, self.problems)

    def _add(self, problem: str) -> None:
        if problem not in self.problems:
            self.problems.append(problem)

    def _take_unit_columns(self) -> set[int]:
        measures = {
            name: measure
            for name in self.header.positions
            if (measure := self.columns[name].measure) and name not in self.hints.units
        }
        found = unit_columns(self.header, self.rows, measures)
        for name, position in found.items():
            self.rows = with_units(self.rows, self.header.positions[name], position)
        return set(found.values())

    def _check_shape(self) -> None:
        for name, column in self.columns.items():
            if column.required and name not in self:
                self.complain_of_gap(0, name)
        # A column such as Shift may hold words, and then is not the number that was looked for.
        for name, column in self.columns.items():
            is_worded = column.measure and name in self.header.by_words
            is_unsure = not column.required and (
                is_worded or key(self.heading(name)) in column.vague
            )
            if is_unsure and not any(c.isdigit() for cell in self.cells(name) for c in str(cell)):
                self.ignore(name)
        for name, positions in self.header.rivals.items():
            if name in self.header.by_words and not self.columns[name].required:
                self.ignore(name)
                continue
            if len({key(self.header.row.cell(at)) for at in positions}) > 1:
                self.guesses.append(self.guess("--column", name, self.heading(name)))
            rivals = listed(self.header.row.cell(position) for position in positions)
            self._add(f"{self.noun}s {rivals} could each be {name}: rename or delete all but one")
        # In a CSV file, a stray separator moves every later value into the wrong column.
        for row in self.rows if self.sheet.separator else ():
            if len(row.cells) > len(self.header.row.cells) and self.header.positions:
                self._add(
                    f"row {row.number}: {shown(row.cells[-1])} is beyond the last heading: give "
                    f"its column a heading, or quote values that hold {self.sheet.separator!r}"
                )
                break
