"""From columns of values to validated rows of an instance."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from typing import Any, TypeVar

from pydantic import ValidationError

from fleetfront.plumbing.grids import Cell, Table
from fleetfront.plumbing.grids.numbers import CellError
from fleetfront.plumbing.grids.table import text_of
from problem.records import Record

R = TypeVar("R", bound=Record)
Values = Mapping[str, Sequence[Any]]
Finder = Callable[[Cell], str | None]


def finder(ids: Collection[str]) -> Finder:
    """Gives the id that a cell names. Another letter case counts where only one id fits."""
    uses = Counter(each.casefold() for each in ids)
    folded = {each.casefold(): each for each in ids if uses[each.casefold()] == 1}

    @cache
    def id_of(cell: Cell) -> str | None:
        try:
            name = "" if cell is None else text_of(cell)
        except CellError:
            return None
        return name if name in ids else folded.get(name.casefold())

    return id_of


def id_columns(table: Table) -> list[int]:
    """The position of the ids, and then of other columns that could have been the ids."""
    heading = table.header.row.cell
    others = [
        at
        for at in range(len(table.header.row.cells))
        if at not in table.header.positions.values()
        and table.columns["id"].rank(str(heading(at) or "")) is not None
    ]
    return [table.header.positions["id"], *others] if "id" in table else []


def other_ids(table: Table) -> list[list[str]]:
    """What else each row is called, such as a name beside a code."""
    positions = id_columns(table)[1:]
    return [
        [str(row.cell(at)) for at in positions if row.cell(at) is not None] for row in table.rows
    ]


def row_at(values: Values, index: int) -> dict[str, Any]:
    return {name: column[index] for name, column in values.items()}


@cache
def _keys(kind: type[Record]) -> frozenset[str]:
    return frozenset(field.alias or name for name, field in kind.model_fields.items())


def record(kind: type[R], table: Table, row: Mapping[str, Any], index: int) -> R | None:
    """None for a bad row, whose problems are then among the table's."""
    known = _keys(kind)
    try:
        return kind.model_validate(
            {name: cell for name, cell in row.items() if cell is not None and name in known}
        )
    except ValidationError as error:
        complain_of(error, table, index)
    return None


def complain_of(
    error: ValidationError, table: Table, index: int, but_missing: bool = False
) -> None:
    for item in error.errors():
        name = str(item["loc"][0]) if item["loc"] else ""
        message = item["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        if name and item["type"] != "missing":
            table.complain(index, name, message)
        elif name and not but_missing:
            table.complain_of_gap(index, name)
