"""Columns that were not read: which look as if they mattered, and which could fill a gap."""

from collections.abc import Iterator
from datetime import date
from statistics import fmean

from fleetfront.inputs.tables import wordings
from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids import Cell, Column, Table
from fleetfront.plumbing.grids.clock import parse_clock, split_range
from fleetfront.plumbing.grids.numbers import CellError, readings
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.table import text_of
from fleetfront.plumbing.grids.units import PACKAGES, SPEED, TIME
from fleetfront.plumbing.grids.words import stems
from fleetfront.plumbing.notes import listed, shown, warn

_SAMPLE = 200
_TEXTS = ("id", "allowed_types", "base", "site", "type")
_NEVER_ASKED_FOR = ("id", "type", "role", "lat", "lon", "x", "y")
# A guess at one of these could only be checked by reading it, so it stays out of the command.
_ONLY_OFFERED = ("earliest_h", "latest_h", "window", "count")
_MONEY = stems("cost price fee charge penalty rate")
_YES, _NO = (
    ("true", "yes", "y", "1", "active", "available"),
    ("false", "no", "n", "0", "inactive", "unavailable", "maintenance"),
)
Unused = dict[str, list[Cell]]


def guess_missing_columns(table: Table) -> None:
    unused = _unused(table)
    for name in table.missing:
        column = table.columns[name]
        fitting = [heading for heading, cells in unused.items() if _could_be(column, cells)]
        hinted = [
            h
            for h in fitting
            if column.wording and column.wording.is_hinted(h) and not stems(h) & _MONEY
        ]
        if column.wording:
            hinted.sort(key=column.wording.is_ruled_out)
        if name in ("demand_t", "id", "distance_km"):
            hinted += [
                h
                for h in fitting
                if name == "id" or not stems(h) & (_MONEY | stems("id code number time zip phone"))
            ]
        if hinted:
            table.guesses.append(table.guess("--column", name, hinted[0]))
            del unused[hinted[0]]
        elif name == "fuel_l_per_km":
            table.guesses.append(Guess("--default", name, "usual"))
        elif name == "capacity_t" and "lat" in table.columns:
            table.guesses.append(table.guess("--default", name, "unlimited"))


def refuse_packages(table: Table) -> None:
    """A column that an option picked may count pallets or boxes, which are not tonnes."""
    for name in ("demand_t", "capacity_t", "supply_t"):
        words = stems(table.heading(name)) & PACKAGES.keys()
        if words and "" in table.units_used.get(name, ()):
            del table.units_used[name]  # So that it is not doubted as tonnes too.
            guess = table.guess("--unit", name, PACKAGES[min(words)])
            table.guesses.append(guess)
            table.problems.append(
                f"{table.heading(name)!r} is not a weight: say what one weighs, as with {guess}"
            )


def warn_of_unused_columns(table: Table, given: set[str]) -> list[Guess]:
    """Gives the options worth adding to a command. `given` are the settings that are set."""
    offers = []
    taken = {*table.header.positions, *table.missing, *table.hints.headings}
    if taken & {"window", "earliest_h", "latest_h"}:
        taken |= {"window"} | ({"earliest_h", "latest_h"} if "window" in taken else set())
    picked = {guess.value for guess in table.guesses}
    for heading, cells in _unused(table).items():
        if heading in picked or stems(heading) & _MONEY:
            continue
        for guess in _uses(table, heading, cells, taken, given):
            warn(table.place, f"ignored {shown(heading)}, which may matter: {guess} would use it")
            name = guess.name.rpartition(".")[2]
            if guess.option == "--column" and name not in taken:
                taken.add(name)
                offers += [guess] if name in _ONLY_OFFERED else []
            break
        else:
            if _is_window_end(heading, cells) and "lat" in table.columns:
                what = (
                    "one window a demand point"
                    if "demand_t" in table.columns
                    else "no opening hours for depots"
                )
                unread = [h for h, each in _unused(table).items() if _is_window_end(h, each)]
                warn(table.place, f"ignored {listed(unread)}, as the model has {what}")
    return offers


def _uses(
    table: Table, heading: str, cells: list[Cell], taken: set[str], given: set[str]
) -> Iterator[Guess]:
    words, is_numeric = stems(heading), all(map(_is_number, cells[:_SAMPLE]))
    for name, column in table.columns.items():
        wording = column.wording
        if name in _NEVER_ASKED_FOR or not wording or not _could_be(column, cells):
            continue
        if name not in taken and wording.is_hinted(heading):
            yield table.guess("--column", name, heading)
        elif (
            name in table
            and name not in table.hints.headings
            and column.measure
            and column.measure.unit_of_heading(heading)
            and "" in table.units_used.get(name, ())
            and column.measure is not TIME
        ):
            yield table.guess(
                "--column", name, heading
            )  # It has a unit, and the one read has none.
    for name, option, wording, measure in (
        ("handling_h", "--handling", wordings.HANDLING, TIME),
        ("speed_kmh", "--speed", wordings.SPEED, SPEED),
    ):
        column = Column(name, measure=measure, wording=wording)
        if (
            is_numeric
            and name not in given
            and (column.rank(heading) is not None or words == {"service"})
        ):
            mean = fmean(readings(cell)[0] or readings(cell)[1] or 0 for cell in cells)
            unit = (
                measure.unit_of_heading(heading)
                or measure.unit("s" if mean > 180 else "min" if mean > 2 else "")
                or measure.ours
            )
            if mean:
                yield Guess(option, "", f"{unit.convert(mean):.3g}")
    values = list(dict.fromkeys(str(cell).removesuffix(" 00:00:00") for cell in cells))
    is_day = words & {"date", "day", "weekday"} or isinstance(cells[0], date)
    if (
        is_day
        and "demand_t" in table
        and len(values) > 1
        and len(set(table.cells("id"))) < len(table)
    ):
        yield Guess("--only", heading, text_of(cells[0]).removesuffix(" 00:00:00"))
    states = {key(value) for value in values}
    if words & stems("available availability active status enabled") and states & set(_NO):
        yield from (Guess("--only", heading, value) for value in values if key(value) in _YES)
    for name in ("earliest_h", "latest_h", "window"):
        is_hinted = any(
            c.wording and c.wording.is_hinted(heading)
            for n, c in table.columns.items()
            if n.endswith("_h")
        )
        if (
            name in table.columns
            and name not in taken
            and not is_hinted
            and _is_timed(cells[0], name == "window")
            and not isinstance(cells[0], date)
        ):
            yield table.guess("--column", name, heading)


def _unused(table: Table) -> Unused:
    heading = table.header.row.cell
    return {
        str(heading(at)): cells for at, cells in table.unused().items() if cells and heading(at)
    }


def _is_window_end(heading: str, cells: list[Cell]) -> bool:
    columns = (
        Column("end", measure=TIME, wording=each) for each in (wordings.EARLIEST, wordings.LATEST)
    )
    plain = "".join(char for char in heading if not char.isdigit())
    return any(column.rank(plain) is not None and _could_be(column, cells) for column in columns)


def _could_be(column: Column, cells: list[Cell]) -> bool:
    sample = cells[:_SAMPLE]
    if column.name in _TEXTS:
        return column.name in ("id", "base", "site", "type") or not all(
            key(cell) in _YES + _NO for cell in sample
        )
    if column.name == "window":
        return all(_is_timed(cell, is_range=True) for cell in sample)
    if column.name == "count":
        return all(
            str(cell).removesuffix(".0").isdecimal() or key(cell) == "unlimited" for cell in sample
        )
    return all(_is_number(cell) or (column.measure is TIME and _is_timed(cell)) for cell in sample)


def _is_number(cell: Cell) -> bool:
    return readings(cell)[:2] != (None, None)


def _is_timed(cell: Cell, is_range: bool = False) -> bool:
    try:
        return bool(split_range(cell) if is_range else parse_clock(cell))
    except CellError:
        return False
