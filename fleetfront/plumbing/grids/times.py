"""Columns of times, read together because each says something about the others."""

import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta

from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids.clock import Clock, days_after_first, parse_clock, split_range
from fleetfront.plumbing.grids.numbers import CellError, readings
from fleetfront.plumbing.grids.sheet import Cell
from fleetfront.plumbing.grids.table import Table
from fleetfront.plumbing.grids.units import TIME
from fleetfront.plumbing.notes import listed, note

Hours = list[float | None]

_LATEST_PLAIN_HOUR = 48
# A spreadsheet's day numbers from 1954 to 2119.
_SERIAL_DATES = (20_000, 80_000)


def read_times(table: Table, *names: str) -> list[Hours]:
    """Hours after midnight, a list for each column. The columns need the measure TIME."""
    doubtful = looks_like_days(cell for name in names for cell in table.cells(name))
    likely = _likely_unit([cell for name in names for cell in table.cells(name)])
    guessed = len(table.guesses)
    columns = [table.parse(name, _clock_reader(table, name, doubtful, likely)) for name in names]
    if any(guess.option == "--unit" for guess in table.guesses[guessed:]):
        table.guesses += [
            table.guess("--unit", n, likely) for n in names if n in table and not table.unit(n)
        ]
    return _on_one_day(table, table.heading(names[0]), columns)


def read_ranges(table: Table, name: str) -> list[Hours]:
    """The starts and the ends of a column of windows such as `13:05-14:05`."""
    read = _clock_reader(table, name, doubtful=False, likely="h")
    pairs = table.parse(name, lambda cell: [read(half) for half in split_range(cell)])
    return _on_one_day(
        table,
        table.heading(name),
        [[pair[end] if pair else None for pair in pairs] for end in (0, 1)],
    )


def read_durations(table: Table, name: str) -> Hours:
    """Lengths of time, such as `8`, `8:30` or `510 min`."""
    number = table.number_reader(name)

    def hours(cell: Cell) -> float:
        clock = parse_clock(cell)
        return clock.hours if clock else number(cell)

    return table.parse(name, hours)


def looks_like_days(cells: Iterable[Cell]) -> bool:
    """Whether plain numbers look like time cells that lost their format, whatever the heading."""
    plain = [point or comma for point, comma, unit in map(readings, set(cells)) if not unit]
    values = [value for value in plain if value]
    are_fractions = all(0 < value <= 1 for value in values) and any(value < 1 for value in values)
    return are_fractions or (bool(values) and all(map(_is_serial_date, values)))


def _likely_unit(cells: list[Cell]) -> str:
    values = [point or comma or 0 for point, comma, unit in map(readings, set(cells)) if not unit]
    latest = max(values, default=0)
    if looks_like_days(cells) and not all(value % 60 == 0 for value in values):
        return "day"
    if latest <= _LATEST_PLAIN_HOUR:
        return "h"
    is_padded = any(re.fullmatch(r"0\d{3}", str(cell)) for cell in cells)
    on_quarters = all(value % 100 in (0, 15, 30, 45) for value in values)
    if latest <= 2400 and (is_padded or (on_quarters and any(value % 15 for value in values))):
        return "military"
    return "min" if latest <= 60 * _LATEST_PLAIN_HOUR else "s"


def _is_serial_date(value: float) -> bool:
    return _SERIAL_DATES[0] < value < _SERIAL_DATES[1]


def _clock_reader(table: Table, name: str, doubtful: bool, likely: str) -> Callable[[Cell], Clock]:
    number, unit = table.number_reader(name), table.unit(name)
    option = table.hints.units.get(name) or table.hints.units.get(TIME.name)
    if doubtful and option and unit == TIME.ours:
        unit = TIME.chosen(option)
        number = table.number_reader(name, unit)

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
                unit=likely,
            )
        if unit and unit.name == "day":
            day, hours = divmod(hours, 24) if _is_serial_date(hours / 24) else (0, hours)
            return Clock(round(hours * 3600) / 3600, _date_of(day) if day else "")
        in_doubt = 0 < hours < 1 or hours > _LATEST_PLAIN_HOUR if unit is None else doubtful
        if in_doubt and hours and not (typed or option) and unit in (None, TIME.ours):
            other = "minutes (min)" if 1 < hours < _SERIAL_DATES[0] else "part of a day (day)"
            raise CellError(
                f"that may be hours (h) or {other}: write it like 9:00, or run "
                "`fleetfront import` with --unit time=UNIT",
                unit=likely,
            )
        return Clock(hours)

    return read


def _date_of(serial: float) -> str:
    return (date(1899, 12, 30) + timedelta(serial)).isoformat()


def _on_one_day(table: Table, heading: str, columns: list[list[Clock | None]]) -> list[Hours]:
    """`heading` is that of the first column."""
    dated = [clock for column in columns for clock in column if clock and clock.day]
    days = sorted({clock.day for clock in dated})
    offsets = days_after_first(days)
    if len(zones := {clock.zone for clock in dated}) > 1:
        table.problems.append(f"the times are in zones {listed(sorted(zones))}: use local time")
    starts = {clock.day for clock in columns[0] if clock and clock.day}
    if offsets is None or (max(offsets.values(), default=0) > 1 and len(starts) != 1):
        table.problems.append(f"the times are on {listed(days, 4)}: keep the rows of one day")
        if offsets and starts:
            table.guesses.append(Guess("--only", heading, min(starts, key=offsets.__getitem__)))
        offsets = offsets or {}
    elif offsets:
        note(table.place, f"counted hours from the start of {min(days, key=offsets.__getitem__)}")
    return [
        [None if at is None else at.hours + 24 * offsets.get(at.day, 0) for at in column]
        for column in columns
    ]
