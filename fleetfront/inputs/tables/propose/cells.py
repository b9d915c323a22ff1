"""What the cells of a column allow it to be."""

from collections.abc import Sequence
from contextlib import suppress

from fleetfront.inputs.tables.schema import Key, answer
from fleetfront.plumbing.grids.clock import parse_clock, split_range
from fleetfront.plumbing.grids.numbers import CellError, number
from fleetfront.plumbing.grids.sheet import Cell, key
from fleetfront.plumbing.grids.units import MEASURES, TIME

SAMPLE = 200


def are_answers(cells: Sequence[Cell]) -> bool:
    """Yes and no in words, as 1 and 0 may be numbers."""
    return bool(cells) and all(answer(c) is not None and number(c) is None for c in cells[:SAMPLE])


def is_clock(cell: Cell) -> bool:
    with suppress(CellError):
        return parse_clock(cell) is not None
    return False


def is_range(cell: Cell) -> bool:
    with suppress(CellError):
        return bool(split_range(cell))
    return False


def are_days(heading: str, cells: Sequence[Cell]) -> bool:
    """Such as a deadline on day 2, which is no time of day."""
    unit = TIME.unit_of_heading(heading)
    values = map(number, cells[:SAMPLE])
    return unit == TIME.unit("day") and all(v is not None and v % 1 == 0 for v in values)


def could_be(column: Key, heading: str, cells: Sequence[Cell]) -> bool:
    """Whether the unit in the heading and the filled cells allow it."""
    units = [m for m in MEASURES.values() if m.unit_of_heading(heading)]
    if column.form == "text":
        return True
    if (units and column.measure not in units) or are_answers(cells):
        return False
    sample = [cell for cell in cells[:SAMPLE] if key(cell) not in column.keywords]
    if column.form == "range":
        return all(map(is_range, sample))
    if column.form == "count":
        return all(str(cell).removesuffix(".0").isdecimal() for cell in sample)
    if column.form == "clock" and are_days(heading, sample):
        return False
    if column.form == "reference":
        return not any((number(cell) or 0) % 1 for cell in sample)
    return all(
        number(cell) is not None or (column.measure is TIME and is_clock(cell)) for cell in sample
    )
