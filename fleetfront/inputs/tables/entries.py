"""The rows of sites and trucks as values, and finding one by what another table calls it."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.schema import POSITION
from fleetfront.plumbing.grids.numbers import CellError
from fleetfront.plumbing.grids.sheet import Cell
from fleetfront.plumbing.grids.table import text_of

Finder = Callable[[Cell], str | None]


@dataclass(eq=False, slots=True)
class Entry:
    """`values` has only what the row gives. `role` is None for trucks and a mere list of sites."""

    table: MappedTable
    index: int
    role: str | None
    values: dict[str, Any]
    other_ids: Sequence[str]

    @property
    def id(self) -> str:
        return str(self.values.get("id", ""))

    @property
    def number(self) -> int:
        return self.table.rows[self.index].number

    @property
    def is_placed(self) -> bool:
        return not self.values.keys().isdisjoint(POSITION)

    def complain(self, name: str, remedy: str) -> None:
        is_range = name in ("earliest_h", "latest_h") and "window" in self.table
        self.table.complain(self.index, "window" if is_range else name, remedy)


def entries(table: MappedTable, references: Mapping[str, list[Any]] | None = None) -> list[Entry]:
    """Sites with no ids are named after their rows."""
    columns = table.values | dict(references or {})
    if table.roles and "id" not in table:
        columns["id"] = [f"{table.kind.removesuffix('s')} {row.number}" for row in table.rows]
    return [
        Entry(
            table,
            index,
            table.roles[index] if table.roles else None,
            {name: column[index] for name, column in columns.items() if column[index] is not None},
            [str(row.cell(at)) for at in table.other_ids if row.cell(at) is not None],
        )
        for index, row in enumerate(table.rows)
    ]


def finder(ids: Collection[str], other_ids: Collection[tuple[str, str]] = ()) -> Finder:
    """Gives the id that a cell names. Another letter case or name counts where only one fits."""
    uses = Counter(each.casefold() for each in ids)
    folded = {each.casefold(): each for each in ids if uses[each.casefold()] == 1}
    owners = Counter(name for name, _ in other_ids)
    by_name = {name: owner for name, owner in other_ids if owners[name] == 1}
    name_of = finder(by_name.keys()) if by_name else None

    @cache
    def id_of(cell: Cell) -> str | None:
        try:
            name = "" if cell is None else text_of(cell)
        except CellError:
            return None
        found = name if name in ids else folded.get(name.casefold())
        return found or (by_name.get(name_of(cell) or "") if name_of else None)

    return id_of
