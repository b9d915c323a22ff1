"""The header row, and which heading is which column."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from fleetfront.plumbing.grids.sheet import Row, Sheet, key
from fleetfront.plumbing.grids.units import Measure

ROWS_SEARCHED = 50


@dataclass(frozen=True)
class Column:
    """Aliases go best first. With a `measure`, any of them may be followed by a unit.

    `required` means that the column and each of its cells must be there.
    """

    name: str
    aliases: tuple[str, ...] = ()
    measure: Measure | None = None
    required: bool = False

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Each heading that means this column, by its `key`; lower is better."""
        units = self.measure.units if self.measure else ()
        endings = ["", *(joint + unit for unit in units for joint in ("", "in"))]
        ranks = {key(self.name): 0}
        for rank, alias in enumerate(self.aliases, 1):
            for ending in endings:
                # The empty alias lets a unit stand alone, as in "Miles".
                if alias or (len(ending) > 1 and ending in units):
                    ranks.setdefault(key(alias) + ending, rank)
        return ranks


@dataclass
class Header:
    """`index` is into the sheet's rows. `rivals` holds equally good headings for one column."""

    index: int
    row: Row
    positions: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    unit_positions: dict[str, int] = field(default_factory=dict)

    def text(self, position: int) -> str:
        return str(self.row.cell(position))

    def assign(self, matches: Iterable[tuple[int, str, int]]) -> "Header":
        """A match is a rank, a column and a position. Only ranks below 0 share a position."""
        best: dict[str, int] = {}
        for rank, name, position in sorted(matches, key=lambda match: match[0]):
            if position in self.positions.values() and rank >= 0:
                continue
            if name not in best:
                best[name], self.positions[name] = rank, position
            elif best[name] == rank:
                self.rivals.setdefault(name, [self.positions[name]]).append(position)
        return self


def top_rows(sheet: Sheet) -> list[Row]:
    """The rows among which a header is looked for."""
    return sheet.rows[:ROWS_SEARCHED] or [Row(1, ())]


def find_header(sheet: Sheet, columns: Sequence[Column]) -> Header:
    """The first of the rows that name most columns."""

    def header(index: int, row: Row) -> Header:
        keys = {at: key(cell) for at, cell in enumerate(row.cells) if isinstance(cell, str)}
        return Header(index, row).assign(
            (c.ranks[keys[at]], c.name, at) for c in columns for at in keys if keys[at] in c.ranks
        )

    headers = (header(index, row) for index, row in enumerate(top_rows(sheet)))
    return max(headers, key=lambda each: (len(each.positions), len(each.row.cells) > 1))
