"""Columns that were not read: which could fill a gap, and what their cells look like."""

from collections.abc import Sequence

from fleetfront.inputs.tables.schema import NO, UNLIMITED, YES
from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids import Cell, Column, Table
from fleetfront.plumbing.grids.clock import parse_clock, split_range
from fleetfront.plumbing.grids.header import NO_HEADING
from fleetfront.plumbing.grids.numbers import CellError, readings
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.units import PACKAGES, TIME
from fleetfront.plumbing.grids.words import stems

_SAMPLE = 200
_MONEY = stems("cost price fee charge penalty")
_LABELS = stems("id code number time zip phone")


def leftovers(table: Table) -> dict[str, list[Cell]]:
    """The filled cells under each heading that was not read, other than those of money."""
    named = ((table.header.row.cell(at), cells) for at, cells in table.unused().items())
    return {str(h): cells for h, cells in named if h and cells and not stems(str(h)) & _MONEY}


def guess_missing_columns(table: Table) -> None:
    unused = leftovers(table)
    for name in filter(table.columns.__contains__, table.missing):
        column = table.columns[name]
        fitting = [heading for heading, cells in unused.items() if could_be(column, cells)]
        likely = []
        if wording := column.wording:
            likely = sorted(filter(wording.is_hinted, fitting), key=wording.is_ruled_out)
            if name == "fuel_l_per_km":  # The size of a tank is no guess at all.
                likely = [heading for heading in likely if not wording.is_ruled_out(heading)]
        if name in ("id", "demand_t", "distance_km"):
            likely += [heading for heading in fitting if not stems(heading) & _LABELS]
        if likely:
            table.guesses.append(table.guess("--column", name, likely[0]))
            del unused[likely[0]]
        elif name == "id" and ("lat" in table or "x" in table):
            table.guesses.append(table.guess("--column", name, NO_HEADING))
        elif name == "fuel_l_per_km":
            table.guesses.append(Guess("--default", name, "usual"))
        elif name == "capacity_t" and "lat" in table.columns:
            table.guesses.append(table.guess("--default", name, "unlimited"))


def refuse_packages(table: Table) -> None:
    """A column that an option picked may count pallets or boxes, which are not tonnes."""
    for name in ("demand_t", "capacity_t", "supply_t"):
        words = stems(table.heading(name)) & PACKAGES.keys()
        if words and table.is_assumed(name):
            del table.units_used[name]  # So that it is not doubted as tonnes too.
            guess = table.guess("--unit", name, PACKAGES[min(words)])
            table.guesses.append(guess)
            table.problems.append(
                f"{table.heading(name)!r} is not a weight: say what one weighs, as with {guess}"
            )


def could_be(column: Column, cells: Sequence[Cell]) -> bool:
    sample = cells[:_SAMPLE]
    if column.name == "allowed_types":
        return not all(key(cell) in YES | NO for cell in sample)
    if column.name == "window":
        return all(map(_is_range, sample))
    if column.name == "count":
        return all(
            key(cell) in UNLIMITED or str(cell).removesuffix(".0").isdecimal() for cell in sample
        )
    if column.measure is None and column.name not in ("lat", "lon"):
        return True
    return all(
        any(v is not None for v in readings(cell)[:2])
        or (column.measure is TIME and is_clock(cell))
        for cell in sample
    )


def is_clock(cell: Cell) -> bool:
    try:
        return parse_clock(cell) is not None
    except CellError:
        return False


def _is_range(cell: Cell) -> bool:
    try:
        return bool(split_range(cell))
    except CellError:
        return False
