"""A sheet with its header found: values by column, and every problem with its place."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import TypeVar

from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids.body import split_body
from fleetfront.plumbing.grids.complaints import Complaints
from fleetfront.plumbing.grids.escaping import unescape
from fleetfront.plumbing.grids.header import Column, find_header
from fleetfront.plumbing.grids.numbers import (
    UNSAVED,
    CellError,
    Mark,
    decimals_shown,
    parse_number,
    thousands_shown,
)
from fleetfront.plumbing.grids.sheet import (
    DASHES,
    SPREADSHEET_ERRORS,
    Cell,
    Formula,
    Sheet,
    is_nothing,
    key,
)
from fleetfront.plumbing.grids.unit_columns import unit_columns, with_units
from fleetfront.plumbing.grids.units import Unit
from fleetfront.plumbing.notes import listed, note, shown
from problem.errors import input_error

T = TypeVar("T")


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
                if isinstance(cell, Formula):
                    raise CellError(UNSAVED)
                if not is_empty(cell):
                    values[index] = read(cell)
                elif self.columns[name].required:
                    raise CellError("fill it in, or delete the row")
            except CellError as error:
                self.complain(index, name, str(error))
                guess = (
                    Guess("--decimal", "", error.decimal)
                    if error.decimal
                    else self.guess("--unit", name, error.unit)
                )
                if guess.value and guess not in self.guesses:
                    self.guesses.append(guess)
        return values

    def guess(self, option: str, name: str, value: str) -> Guess:
        return Guess(option, self.hints.prefix + name, value)

    def number_reader(self, name: str, unit: Unit | None = None) -> Callable[[Cell], float]:
        measure, stated = self.columns[name].measure, unit or self.unit(name)
        decimals, thousands = self.marks(name)
        is_firm = (
            name in self.hints.units
            or bool(measure and measure.unit_of_heading(self.heading(name)) and name in self)
            or self._units_row is not None
        )
        used = self.units_used.setdefault(name, {})

        def read(cell: Cell) -> float:
            value, typed = parse_number(cell, decimals, thousands)
            if measure is None:
                if typed and typed not in ("°", "deg"):
                    raise CellError("it should be a plain number")
                return value
            unit = measure.unit_of_cell(typed, stated, is_firm)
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
        named = measure.unit_of_heading(self.heading(name))
        below = self._units_row and self._units_row.cell(self.header.positions[name])
        if below and (unit := measure.unit(below)):
            if named and named != unit and not named.doubt:
                self._add(f"{self.heading(name)!r} has {shown(below)} below it: keep one unit")
            named = unit
        # An option for a whole measure only fills in for headings that leave it open.
        general = self.hints.units.get(measure.name) if not named or named.doubt else None
        option = self.hints.units.get(name, general)
        return measure.chosen(option) if option else named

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
        heading = self.header.row.cell
        ignored = [
            heading(at) or at + 1 for at, cells in self.unused().items() if heading(at) or cells
        ]
        if ignored:
            note(self.place, f"ignored {self.noun}{'s' * (len(ignored) > 1)} {listed(ignored)}")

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
        for name in self.header.by_words:
            column, cells = self.columns[name], self.cells(name)
            has_digits = any(char.isdigit() for cell in cells for char in str(cell))
            if column.measure and not column.required and not has_digits:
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
