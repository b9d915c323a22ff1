"""The values in a table's columns, in our units."""

from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import TypeVar

from fleetfront.plumbing.grids.escaping import unescape
from fleetfront.plumbing.grids.layout import Layout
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
    is_nothing,
    key,
)
from fleetfront.plumbing.grids.units import Unit
from fleetfront.plumbing.notes import listed, note, shown

T = TypeVar("T")


class Table(Layout):
    """Readers give a value for each row. A bad cell gives None and is added to `problems`."""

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
        known: dict[str, T | None] = {}  # Long tables repeat their cells.
        for index, cell in enumerate(self.cells(name) if name in self else ()):
            try:
                if type(cell) is str and cell in known:
                    values[index] = known[cell]
                elif isinstance(cell, Formula):
                    raise CellError(UNSAVED)
                elif not is_empty(cell):
                    values[index] = read(cell)
                    if type(cell) is str:
                        known[cell] = values[index]
                elif self.columns[name].required:
                    raise CellError("fill it in, or delete the row")
            except CellError as error:
                at = self.complain(index, name, str(error))
                if at is not None and (error.unit or error.decimal):
                    self.ambiguities.setdefault(at, (name, error))
        return values

    def number_reader(self, name: str) -> Callable[[Cell], float]:
        measure, stated = self.columns[name].measure, self.unit(name)
        marks, is_firm = cache(partial(self.marks, name)), stated == self.written_unit(name)
        used = self.units_used.setdefault(name, {})

        def read(cell: Cell) -> float:
            value, typed = parse_number(cell, marks)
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

    def is_assumed(self, name: str) -> bool:
        """Whether some number that was read from the column had no unit."""
        return "" in self.units_used.get(name, ())

    def unit(self, name: str) -> Unit | None:
        """The unit that the user, the row of units or the heading give the column."""
        measure, chosen = self.columns[name].measure, self.chosen_units.get(name)
        return measure.chosen(chosen) if measure and chosen else self.written_unit(name)

    def written_unit(self, name: str) -> Unit | None:
        measure = self.columns[name].measure
        if measure is None or name not in self:
            return None
        named = measure.unit_of_heading(self.heading(name))
        below = self.units_row and self.units_row.cell(self.header.positions[name])
        unit = measure.unit(below) if below else None
        if unit and named and named != unit and not named.doubt:
            self.add_problem(f"{self.heading(name)!r} has {shown(below)} below it: keep one unit")
        return unit or named

    def marks(self, name: str) -> tuple[set[Mark], set[Mark]]:
        """The marks that this column is known to use for decimals, and between thousands."""
        if name in ("lat", "lon"):
            return {"point", "comma"}, set()
        if self.decimal:
            return {self.decimal}, {"comma" if self.decimal == "point" else "point"}
        decimals = decimals_shown(set(self.cells(name))) or self._decimals
        if not decimals and self.sheet.separator != ";":
            decimals = {"point"}
        return decimals if len(decimals) == 1 else set(), thousands_shown(self.cells(name))

    @cached_property
    def _decimals(self) -> set[Mark]:
        numeric = (n for n, c in self.columns.items() if c.measure or n in ("lat", "lon"))
        return decimals_shown({cell for name in numeric for cell in self.cells(name)})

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
        heading, width = self.header.row.cell, max((len(r.cells) for r in self.rows), default=0)
        ignored = list[object](self.unused().values())
        ignored += [at + 1 for at in range(width) if heading(at) is None and self.filled(at)]
        if ignored:
            note(self.place, f"ignored {self.noun}{'s' * (len(ignored) > 1)} {listed(ignored)}")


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
