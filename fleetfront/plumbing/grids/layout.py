"""A sheet with its header: its cells by column, and every problem with its place."""

from collections.abc import Mapping, Sequence
from itertools import compress

from fleetfront.plumbing.grids.body import split_body
from fleetfront.plumbing.grids.complaints import Complaints
from fleetfront.plumbing.grids.header import Column, Header, find_header
from fleetfront.plumbing.grids.numbers import CellError, Mark
from fleetfront.plumbing.grids.sheet import Cell, Sheet, is_nothing
from fleetfront.plumbing.grids.unit_columns import unit_columns, with_units
from fleetfront.plumbing.notes import listed, shown
from problem.errors import input_error


class Layout:
    """Without a `header`, it is found by the columns' aliases. `missing` are absent columns.

    `units` and `decimal` are what the user says. `ambiguities` has, by their places among the
    `problems`, those that a unit, a decimal mark or a day would settle, with their columns.
    """

    noun, remedy = "column", "add or rename one"

    def __init__(
        self,
        sheet: Sheet,
        columns: Sequence[Column],
        units: Mapping[str, str] | None = None,
        decimal: Mark | None = None,
        header: Header | None = None,
    ) -> None:
        self.sheet, self.place = sheet, sheet.place
        self.chosen_units, self.decimal = units or {}, decimal
        self.columns = {column.name: column for column in columns}
        self.header = header or find_header(sheet, columns)
        self.headings = [cell for cell in self.header.row.cells if cell is not None]
        below = sheet.rows[self.header.index + 1 :]
        self.units_row, self.rows = split_body(self.header.row, below, self.place)
        self.problems: list[str] = []
        self.units_used: dict[str, dict[str, None]] = {}
        self.missing: list[str] = []
        self.ambiguities: dict[int, tuple[str, CellError]] = {}
        self.also_read: set[int] = set()
        self._complaints = Complaints(self.problems)
        self._check_shape()
        if header is None:
            self.header.unit_positions = unit_columns(self.header, self.rows, columns)
        for name, position in self.header.unit_positions.items():
            self.rows = with_units(self.rows, self.header.positions[name], position)

    def __contains__(self, name: str) -> bool:
        return name in self.header.positions

    def __len__(self) -> int:
        return len(self.rows)

    def heading(self, name: str) -> str:
        return self.header.text(self.header.positions[name]) if name in self else name

    def cells(self, name: str) -> list[Cell]:
        return self.cells_at(self.header.positions[name]) if name in self else [None] * len(self)

    def cells_at(self, position: int) -> list[Cell]:
        return [cells[position] if position < len(cells) else None for _, cells in self.rows]

    def keep(self, wanted: Sequence[bool]) -> None:
        self.rows = list(compress(self.rows, wanted))

    def complain(self, index: int, name: str, remedy: str) -> int | None:
        """Gives the place of the complaint among the `problems`, unless the cell has one."""
        row, position = self.rows[index], self.header.positions.get(name, -1)
        cell = row.cell(position) if name in self else None
        number = self.sheet.row_of_column.get(position, row.number)
        value = "empty" if cell is None else shown(cell)
        mark = (row.number, hash(row.cells), name)
        return self._complaints.add(mark, number, self.heading(name), value, remedy)

    def complain_of_gap(self, index: int, name: str) -> None:
        if name in self:
            self.complain(index, name, "fill it in")
        elif name not in self.missing:
            self.missing.append(name)
            self.add_problem(self.lack(name))

    def lack(self, name: str) -> str:
        return f"no column {name} among {listed(self.headings)}: {self.remedy}"

    def unused(self) -> dict[int, str]:
        """The headings that are not read, by position."""
        used = {*self.header.positions.values(), *self.header.unit_positions.values()}
        cells = enumerate(self.header.row.cells)
        return {at: str(cell) for at, cell in cells if cell and at not in used | self.also_read}

    def filled(self, position: int) -> list[Cell]:
        return [cell for cell in self.cells_at(position) if not is_nothing(cell)]

    def raise_problems(self) -> None:
        if self.problems:
            raise input_error(self.place, self.problems)

    def add_problem(self, problem: str) -> None:
        if problem not in self.problems:
            self.problems.append(problem)

    def _check_shape(self) -> None:
        for name, column in self.columns.items():
            if column.required and name not in self:
                self.complain_of_gap(0, name)
        for name, positions in self.header.rivals.items():
            rivals = listed(map(self.header.row.cell, positions))
            self.add_problem(
                f"{self.noun}s {rivals} could each be {name}: rename or delete all but one"
            )
        # In a CSV file, a stray separator moves every later value into the wrong column.
        width = len(self.header.row.cells)
        long_rows = (row for row in self.rows if len(row.cells) > width)
        if self.sheet.separator and self.header.positions and (row := next(long_rows, None)):
            self.add_problem(
                f"row {row.number}: {shown(row.cells[-1])} is beyond the last heading: give "
                f"its column a heading, or quote values that hold {self.sheet.separator!r}"
            )
