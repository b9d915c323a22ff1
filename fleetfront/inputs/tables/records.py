"""From columns of values to validated rows of an instance."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from fleetfront.plumbing.grids import Table
from problem.records import Record

R = TypeVar("R", bound=Record)
Values = Mapping[str, list[Any]]


def record(kind: type[R], table: Table, values: Values, index: int) -> R | None:
    """None for a bad row, whose problems are then among the table's."""
    known = {field.alias or name for name, field in kind.model_fields.items()}
    row = {name: column[index] for name, column in values.items() if name in known}
    try:
        return kind.model_validate({name: cell for name, cell in row.items() if cell is not None})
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
