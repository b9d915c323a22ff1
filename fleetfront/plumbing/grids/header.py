"""Finding the header row, and which heading is which column."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from fleetfront.plumbing.grids.sheet import Row, Sheet, key
from fleetfront.plumbing.grids.units import Measure
from fleetfront.plumbing.grids.words import UNSURE, Wording, split, stem

NO_HEADING = "-"
_ROWS_SEARCHED, _MOST_HEADINGS = 50, 150
_BY_WORDS, _VAGUE = 1000, 2000


@dataclass(frozen=True)
class Column:
    """Aliases go best first. With a `measure`, any of them may be followed by a unit.

    `required` means that the column and each of its cells must be there. A `wording` finds
    headings that no alias does, and those come before the `vague` aliases with no unit.
    """

    name: str
    aliases: tuple[str, ...] = ()
    measure: Measure | None = None
    required: bool = False
    wording: Wording | None = None
    vague: tuple[str, ...] = ()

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
                    is_vague = alias in self.vague and not ending
                    ranks.setdefault(key(alias) + ending, rank + _VAGUE * is_vague)
        return ranks

    def rank(self, heading: str, prefix: frozenset[str] = frozenset()) -> int | None:
        """How well the heading names this column; None if it does not."""
        rank = self.ranks.get(key(heading))
        if rank is not None or not self.wording or len(heading) > 80:
            return rank
        words = self.wording.unglued(
            split(heading), self.measure.units.keys() if self.measure else set()
        )
        unit = self.measure.unit_words(words) if self.measure else ()
        strain = self.wording.strain(words, set(unit) & set(words), prefix)
        return None if strain is None else _BY_WORDS + strain + 2 * _VAGUE * (strain >= UNSURE)


@dataclass
class Header:
    """`index` is into the sheet's rows. `rivals` holds equally good headings for one column.

    `by_words` are the columns that only their wording found.
    """

    index: int
    row: Row
    positions: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    by_words: set[str] = field(default_factory=set)


def top_rows(sheet: Sheet) -> list[Row]:
    """The rows among which a header is looked for."""
    return sheet.rows[:_ROWS_SEARCHED]


def find_header(
    sheet: Sheet, columns: Sequence[Column], chosen: Mapping[str, str] | None = None
) -> Header:
    """The first of the rows that name most columns. `chosen` fixes the heading of a column."""
    rows = top_rows(sheet) or [Row(1, ())]
    headers = (_match(Header(i, row), columns, chosen or {}) for i, row in enumerate(rows))
    return max(
        headers, key=lambda h: (2 * len(h.positions) - len(h.by_words), len(h.row.cells) > 1)
    )


def has_header(sheet: Sheet, columns: Sequence[Column]) -> bool:
    found = find_header(sheet, columns).positions
    return bool(found) and all(column.name in found for column in columns if column.required)


def _match(header: Header, columns: Sequence[Column], chosen: Mapping[str, str]) -> Header:
    texts = {at: cell for at, cell in enumerate(header.row.cells) if isinstance(cell, str)}
    keys = {at: key(text) for at, text in texts.items()}
    named = {at: text for at, text in texts.items() if keys[at] and not keys[at].isdecimal()}
    prefix = _shared_prefix(list(named.values()))
    # A wide row is the labels of a matrix, and would take long to read by its words.
    if len(named) > _MOST_HEADINGS:
        named = {
            at: text for at, text in named.items() if any(keys[at] in c.ranks for c in columns)
        }
    candidates = []
    for order, column in enumerate(columns):
        if column.name in chosen:
            wanted = key(chosen[column.name])
            candidates += [(-1, order, at) for at in keys if wanted and keys[at] == wanted]
        else:
            ranks = ((column.rank(text, prefix), at) for at, text in named.items())
            candidates += [(rank, order, at) for rank, at in ranks if rank is not None]
    best: dict[str, int] = {}
    for rank, order, position in sorted(candidates):
        column = columns[order]
        if position in header.positions.values() and rank >= 0:
            continue
        if column.name not in best:
            best[column.name], header.positions[column.name] = rank, position
            if rank >= 0 and keys[position] not in column.ranks:
                header.by_words.add(column.name)
        elif best[column.name] == rank:
            header.rivals.setdefault(column.name, [header.positions[column.name]]).append(position)
    return header


def _shared_prefix(headings: list[str]) -> frozenset[str]:
    """The words that most headings start with, such as the name of a database's table."""
    words, prefix = [split(heading) for heading in headings], set()
    while len(words) > 1:
        ((first, uses),) = Counter(each[:1] for each in words).most_common(1)
        words = [each[1:] for each in words if each[:1] == first]
        if not first or uses < 2 or 3 * uses < 2 * len(headings):
            break
        prefix.add(stem(first[0]))
    return frozenset(prefix)
