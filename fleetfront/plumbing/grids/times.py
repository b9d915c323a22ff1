"""Columns of times, read together because each says something about the others."""

import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta

from fleetfront.plumbing.grids.clock import Clock, days_after_first, parse_clock, split_range
from fleetfront.plumbing.grids.numbers import CellError, readings
from fleetfront.plumbing.grids.sheet import Cell
from fleetfront.plumbing.grids.table import Table
from fleetfront.plumbing.grids.units import TIME
from fleetfront.plumbing.notes import listed, note

Hours = list[float | None]

LATEST_PLAIN_HOUR = 48
# A spreadsheet's day numbers from 1954 to 2119.
_SERIAL_DATES = (20_000, 80_000)


def read_times(table: Table, *names: str) -> list[Hours]:
    """Hours after midnight, a list for each column. The columns need the measure TIME."""
    doubtful = looks_like_days(cell for name in names for cell in table.cells(name))
    columns = [table.parse(name, _clock_reader(table, name, doubtful)) for name in names]
    return _on_one_day(table, names[0], columns)


def read_ranges(table: Table, name: str) -> list[Hours]:
    """The starts and the ends of a column of windows such as `13:05-14:05`."""
    read = _clock_reader(table, name, doubtful=False)
    pairs = table.parse(name, lambda cell: [read(half) for half in split_range(cell)])
    return _on_one_day(
        table, name, [[pair[end] if pair else None for pair in pairs] for end in (0, 1)]
    )


def looks_like_days(cells: Iterable[Cell]) -> bool:
    """Whether plain numbers look like time cells that lost their format, whatever the heading."""
    plain = [point or comma for point, comma, unit in map(readings, set(cells)) if not unit]
    values = [value for value in plain if value]
    are_fractions = all(0 < value <= 1 for value in values) and any(value < 1 for value in values)
    return are_fractions or (bool(values) and all(map(_is_serial_date, values)))


def _is_serial_date(value: float) -> bool:
    return _SERIAL_DATES[0] < value < _SERIAL_DATES[1]


def _clock_reader(table: Table, name: str, doubtful: bool) -> Callable[[Cell], Clock]:
    number, unit = table.number_reader(name), table.unit(name)
    is_chosen = name in table.chosen_units

    def read(cell: Cell) -> Clock:
        if clock := parse_clock(cell):
            return clock
        point, comma, typed = readings(cell)
        if point is None and comma is None and not str(cell).startswith("="):
            raise CellError("write a time like 8, 8:30 or 8:30 PM")
        hours = number(cell)
        if not (unit or typed) and re.fullmatch(r"\d\d?[.,](15|30|45)", str(cell)):
            raise CellError(
                "that may be hours and minutes, or decimal hours: write it like 8:30, or run "
                "`fleetfront import` with --unit time=h",
                unit="h",
            )
        if unit and unit.name == "day":
            day, hours = divmod(hours, 24) if _is_serial_date(hours / 24) else (0, hours)
            return Clock(round(hours * 3600) / 3600, _date_of(day) if day else "")
        in_doubt = 0 < hours < 1 or hours > LATEST_PLAIN_HOUR if unit is None else doubtful
        if in_doubt and hours and not (typed or is_chosen) and unit in (None, TIME.ours):
            other = "minutes (min)" if 1 < hours < _SERIAL_DATES[0] else "part of a day (day)"
            raise CellError(
                f"that may be hours (h) or {other}: write it like 9:00, or run "
                "`fleetfront import` with --unit time=UNIT",
                unit="h",
            )
        return Clock(hours)

    return read


def _date_of(serial: float) -> str:
    return (date(1899, 12, 30) + timedelta(serial)).isoformat()


def _on_one_day(table: Table, name: str, columns: list[list[Clock | None]]) -> list[Hours]:
    """`name` is that of the first column."""
    dated = [clock for column in columns for clock in column if clock and clock.day]
    days = sorted({clock.day for clock in dated})
    offsets = days_after_first(days)
    if len(zones := {clock.zone for clock in dated}) > 1:
        table.problems.append(f"the times are in zones {listed(sorted(zones))}: use local time")
    starts = {clock.day for clock in columns[0] if clock and clock.day}
    if offsets is None or (max(offsets.values(), default=0) > 1 and len(starts) != 1):
        table.problems.append(f"the times are on {listed(days, 4)}: keep the rows of one day")
        if offsets and starts:
            error = CellError(table.problems[-1], day=min(starts, key=offsets.__getitem__))
            table.ambiguities[len(table.problems) - 1] = name, error
        offsets = offsets or {}
    elif offsets:
        note(table.place, f"counted hours from the start of {min(days, key=offsets.__getitem__)}")
    return [
        [None if at is None else at.hours + 24 * offsets.get(at.day, 0) for at in column]
        for column in columns
    ]
