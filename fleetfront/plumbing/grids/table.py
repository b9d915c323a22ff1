"""A sheet with its header found: values by column, and every problem with its place."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import TypeVar

from fleetfront.plumbing.grids.body import split_body
from fleetfront.plumbing.grids.escaping import unescape
from fleetfront.plumbing.grids.header import Column, find_header
from fleetfront.plumbing.grids.numbers import (
    CellError,
    Mark,
    decimals_shown,
    parse_number,
    thousands_shown,
)
from fleetfront.plumbing.grids.sheet import DASHES, SPREADSHEET_ERRORS, Cell, Sheet, is_nothing, key
from fleetfront.plumbing.grids.units import Measure, Unit
from fleetfront.plumbing.notes import listed, note, shown
from problem.errors import input_error

T = TypeVar("T")


@dataclass(frozen=True)
class Hints:
    """What a user says of a table: headings by column, and units by column or by measure."""

    headings: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    decimal: Mark | None = None
    remedy: str = "add or rename one"


class Table:
    """Readers give a value for each row. A bad cell gives None and is added to `problems`."""

    def __init__(self, sheet: Sheet, columns: Sequence[Column], hints: Hints | None = None) -> None:
        self.sheet, self.place, self.hints = sheet, sheet.place, hints or Hints()
        self.columns = {column.name: column for column in columns}
        self.header = find_header(sheet, columns, self.hints.headings)
        below = sheet.rows[self.header.index + 1 :]
        self._units_row, self.rows = split_body(self.header.row, below, self.place)
        self.problems: list[str] = []
        self.units_used: dict[str, dict[str, None]] = {}
        self._complained: set[tuple[int, int, str]] = set()
        # For a table that was turned on its side: what its columns are called, and their rows.
        self.noun, self.row_of_column = "column", dict[int, int]()
        self._check_shape()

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

    def texts(self, name: str) -> list[str | None]:
        """Ids and names. `007` stays `007`, and a numeric cell 7 gives `7`."""
        return self.parse(name, text_of, lambda cell: cell is None or cell in DASHES)

    def numbers(self, name: str) -> list[float | None]:
        """In our unit, if the column has a measure."""
        return self.parse(name, self.number_reader(name))

    def counts(self, name: str) -> list[int | None]:
        number = self.number_reader(name)
        return self.parse(name, lambda cell: whole(number(cell)))

    def parse(
        self, name: str, read: Callable[[Cell], T], is_empty: Callable[[Cell], bool] = is_nothing
    ) -> list[T | None]:
        values: list[T | None] = [None] * len(self)
        for index, cell in enumerate(self.cells(name) if name in self else ()):
            try:
                if not is_empty(cell):
                    values[index] = read(cell)
                elif self.columns[name].required:
                    raise CellError("fill it in, or delete the row")
            except CellError as error:
                self.complain(index, name, str(error))
        return values

    def number_reader(self, name: str, unit: Unit | None = None) -> Callable[[Cell], float]:
        measure, stated = self.columns[name].measure, unit or self.unit(name)
        decimals, thousands = self.marks(name)
        used = self.units_used.setdefault(name, {})

        def read(cell: Cell) -> float:
            value, typed = parse_number(cell, decimals, thousands)
            if measure is None:
                if typed and typed not in ("°", "deg"):
                    raise CellError("it should be a plain number")
                return value
            unit = _unit_of_cell(measure, typed, stated)
            used[unit.name if typed or stated else ""] = None
            if unit.inverse and value == 0:
                raise CellError("it should be above 0")
            return unit.convert(value)

        return read

    def unit(self, name: str) -> Unit | None:
        """The unit that an option, the row of units or the heading gives the column."""
        measure = self.columns[name].measure
        if measure is None or name not in self:
            return None
        named = measure.unit_ending(self.heading(name))
        below = self._units_row and self._units_row.cell(self.header.positions[name])
        if below and (unit := measure.unit(below)):
            if named and named != unit and not named.doubt:
                self._add(f"{self.heading(name)!r} has {shown(below)} below it: keep one unit")
            named = unit
        # An option for a whole measure only fills in for headings that leave it open.
        general = self.hints.units.get(measure.name) if not named or named.doubt else None
        option = self.hints.units.get(name, general)
        return measure.unit(option) if option else named

    def marks(self, name: str) -> tuple[set[Mark], set[Mark]]:
        """The marks that this column is known to use for decimals, and between thousands."""
        if self.hints.decimal:
            return {self.hints.decimal}, {"comma" if self.hints.decimal == "point" else "point"}
        if name in ("lat", "lon"):
            return {"point", "comma"}, set()
        decimals = decimals_shown(set(self.cells(name))) or self._decimals
        if not decimals and self.sheet.separator != ";":
            decimals = {"point"}
        return decimals if len(decimals) == 1 else set(), thousands_shown(self.cells(name))

    @cached_property
    def _decimals(self) -> set[Mark]:
        numeric = (n for n, c in self.columns.items() if c.measure or n in ("lat", "lon"))
        return decimals_shown({cell for name in numeric for cell in self.cells(name)})

    def complain(self, index: int, name: str, remedy: str) -> None:
        """Only the first complaint about a cell is kept, as later ones follow from it."""
        row, position = self.rows[index], self.header.positions.get(name, -1)
        cell = row.cell(position) if name in self else None
        if (mark := (row.number, hash(row.cells), name)) not in self._complained:
            self._complained.add(mark)
            number = self.row_of_column.get(position, row.number)
            value = "empty" if cell is None else shown(cell)
            self.problems.append(f"row {number}: {self.heading(name)} is {value}: {remedy}")

    def complain_of_gap(self, index: int, name: str) -> None:
        if name in self:
            self.complain(index, name, "fill it in")
        elif (0, 0, name) not in self._complained:
            self._complained.add((0, 0, name))
            self._add(f"no column {name} among {listed(self.headings)}: {self.hints.remedy}")

    def raise_problems(self) -> None:
        if self.problems:
            raise input_error(self.place, self.problems)

    def note_reading(self) -> None:
        """Say which columns were renamed, converted or ignored. Call it after reading them."""
        if self.header.index:
            note(self.place, f"ignored what is above the header in row {self.header.row.number}")
        read = []
        for name in self.header.positions:
            measure, units = self.columns[name].measure, self.units_used.get(name, {})
            ours = measure.ours.name if measure else ""
            if key(self.heading(name)) != key(name) or set(units) - {ours, ""}:
                said = " and ".join(unit or f"{ours}, assumed" for unit in units if ours)
                read.append(f"{shown(self.heading(name))} as {name}" + f" (in {said})" * bool(said))
        if read:
            note(self.place, f"read {', '.join(read)}")
        width = max((len(row.cells) for row in (self.header.row, *self.rows)), default=0)
        ignored = [
            self.header.row.cell(position) or position + 1
            for position in range(width)
            if position not in self.header.positions.values()
            and (self.header.row.cell(position) or any(row.cell(position) for row in self.rows))
        ]
        if ignored:
            note(self.place, f"ignored {self.noun}{'s' * (len(ignored) > 1)} {listed(ignored)}")

    def _add(self, problem: str) -> None:
        if problem not in self.problems:
            self.problems.append(problem)

    def _check_shape(self) -> None:
        for name, column in self.columns.items():
            if column.required and name not in self:
                self.complain_of_gap(0, name)
        for name, positions in self.header.rivals.items():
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


def text_of(cell: Cell) -> str:
    if cell in SPREADSHEET_ERRORS:
        raise CellError("that is a spreadsheet error: mend the formula")
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return unescape(str(cell))


def whole(value: float) -> int:
    if not value.is_integer() or value < 0:
        raise CellError("it should be a whole number, 0 or more")
    return int(value)


def _unit_of_cell(measure: Measure, typed: str, stated: Unit | None) -> Unit:
    unit = measure.unit(typed) if typed else stated or measure.ours
    if unit is None:
        raise CellError(f"it should be a number, in one of {measure.choices}")
    if unit.doubt and stated:
        unit = stated
    if unit.doubt:
        raise CellError(
            f"{unit.name} may be {unit.doubt}: say which in the heading, or run "
            f"`fleetfront import` with --unit {measure.name}=UNIT"
        )
    if stated and not stated.doubt and unit != stated:
        raise CellError(f"the column is in {stated.name}: convert it, or drop the heading's unit")
    return unit
