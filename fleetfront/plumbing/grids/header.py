"""Finding the header row, and which heading is which column."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from fleetfront.plumbing.grids.sheet import Row, Sheet, key
from fleetfront.plumbing.grids.units import Measure

_ROWS_SEARCHED = 50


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


def top_rows(sheet: Sheet) -> list[Row]:
    """The rows among which a header is looked for."""
    return sheet.rows[:_ROWS_SEARCHED]


def find_header(
    sheet: Sheet, columns: Sequence[Column], chosen: Mapping[str, str] | None = None
) -> Header:
    """The first of the rows that name most columns. `chosen` fixes the heading of a column."""
    rows = top_rows(sheet) or [Row(1, ())]
    headers = (_match(Header(i, row), columns, chosen or {}) for i, row in enumerate(rows))
    return max(headers, key=lambda header: (len(header.positions), len(header.row.cells) > 1))


def has_header(sheet: Sheet, columns: Sequence[Column]) -> bool:
    found = find_header(sheet, columns).positions
    return bool(found) and all(column.name in found for column in columns if column.required)


def _match(header: Header, columns: Sequence[Column], chosen: Mapping[str, str]) -> Header:
    keys = [key(cell) if isinstance(cell, str) else "" for cell in header.row.cells]
    candidates = []
    for order, column in enumerate(columns):
        ranks = {key(chosen[column.name]): -1} if column.name in chosen else column.ranks
        candidates += [
            (ranks[each], order, at) for at, each in enumerate(keys) if each and each in ranks
        ]
    best: dict[str, int] = {}
    for rank, order, position in sorted(candidates):
        name = columns[order].name
        if position in header.positions.values() and rank >= 0:
            continue
        if name not in best:
            best[name], header.positions[name] = rank, position
        elif best[name] == rank:
            header.rivals.setdefault(name, [header.positions[name]]).append(position)
    return header
