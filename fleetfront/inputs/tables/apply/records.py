"""From the values of a row to a validated record of an instance."""

from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

from pydantic import ValidationError

from fleetfront.plumbing.grids.table import Table
from problem.records import Record

R = TypeVar("R", bound=Record)


@cache
def _keys(kind: type[Record]) -> frozenset[str]:
    return frozenset(field.alias or name for name, field in kind.model_fields.items())


def record(kind: type[R], table: Table, index: int, values: Mapping[str, Any]) -> R | None:
    """None for a bad row, whose problems are then among the table's."""
    known = _keys(kind)
    try:
        return kind.model_validate(
            {n: v for n, v in values.items() if v is not None and n in known}
        )
    except ValidationError as error:
        complain_of(error, table, index)
    return None


def complain_of(error: ValidationError, table: Table, index: int, but_gaps: bool = False) -> None:
    for item in error.errors():
        name = str(item["loc"][0]) if item["loc"] else ""
        message = item["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        if name and item["type"] != "missing":
            table.complain(index, name, message)
        elif name and not but_gaps:
            table.complain_of_gap(index, name)
