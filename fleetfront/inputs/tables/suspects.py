"""Warning of a column that was ignored, but looks as if it mattered."""

from collections.abc import Iterator, Set
from datetime import date
from itertools import chain
from statistics import fmean

from fleetfront.inputs.tables import wordings
from fleetfront.inputs.tables.leftovers import could_be, is_clock, leftovers
from fleetfront.inputs.tables.schema import COLUMNS, NO, WINDOW_COLUMNS, YES
from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids import MASS, TIME, Cell, Column, Table
from fleetfront.plumbing.grids.numbers import readings
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.words import stems
from fleetfront.plumbing.notes import listed, shown, warn

_NEVER_MISSED = ("id", "type", "role", "lat", "lon", "x", "y")
_SETTINGS = {"handling_h": "--handling", "speed_kmh": "--speed", "max_trips": "--max-trips"}
_RIVALS = {"window": WINDOW_COLUMNS, "earliest_h": ("window",), "latest_h": ("window",)}
_STATE = stems("available availability active status enabled")
_ENDS = [Column("end", measure=TIME, wording=w) for w in (wordings.EARLIEST, wordings.LATEST)]


def warn_of_ignored_columns(table: Table, settings: Set[str]) -> list[Guess]:
    """Gives the options worth adding to a command. `settings` are those that are set."""
    offers, hours = [], []
    taken = {*table.header.positions, *table.missing, *table.hints.headings}
    picked = {guess.value for guess in table.guesses}
    for heading, cells in leftovers(table).items():
        if heading in picked:
            continue
        uses = chain(
            _as_column(table, heading, cells, taken),
            _as_setting(heading, cells, settings),
            _as_filter(table, heading, cells),
        )
        if guess := next(uses, None):
            warn(table.place, f"ignored {shown(heading)}, which may matter: {guess} would use it")
            if guess.option == "--column":
                taken.add(name := guess.name.rpartition(".")[2])
                # Times of day show what they are. Any other guess is too weak for a command.
                offers += [guess] * (name in WINDOW_COLUMNS)
        elif _is_hour(heading, cells) and "from" not in table.columns:
            hours.append(heading)
    if hours:
        warn(table.place, f"ignored {listed(hours)}, as {_why_no_hours(table)}")
    return offers


def _as_column(table: Table, heading: str, cells: list[Cell], taken: Set[str]) -> Iterator[Guess]:
    fitting = [
        column
        for column in table.columns.values()
        if column.name not in _NEVER_MISSED and could_be(column, cells)
    ]
    hinted = [c.name for c in fitting if c.wording and c.wording.is_hinted(heading)]
    by_cells = [
        c.name for c in fitting if c.name in WINDOW_COLUMNS and _is_time_of_day(heading, cells)
    ]
    for name in hinted or by_cells:
        if taken.isdisjoint((name, *_RIVALS.get(name, ()))):
            yield table.guess("--column", name, heading)
    # A heading with a unit may be a better choice than the one without, which was read.
    for column in fitting:
        unit = column.measure.unit_of_heading(heading) if column.measure else None
        is_open = table.is_assumed(column.name) and column.name not in table.hints.headings
        if unit and is_open and column.measure is not TIME:
            if stems(heading).isdisjoint(("unit", "item", "each", "per")):
                yield table.guess("--column", column.name, heading)
            elif column.measure is MASS:
                yield table.guess("--unit", column.name, f"{round(_mean(cells), 3):g}{unit.name}")


def _is_time_of_day(heading: str, cells: list[Cell]) -> bool:
    """Clock times and ranges, but not bare dates; or numbers too large for a stop's duration."""
    if readings(cells[0])[:2] == (None, None):
        return not all(str(cell).endswith(" 00:00:00") for cell in cells)
    unit = TIME.unit_of_heading(heading)
    return unit is not None and 4 < unit.convert(_mean(cells)) < 24


def _mean(cells: list[Cell]) -> float:
    return fmean(readings(cell)[0] or readings(cell)[1] or 0 for cell in cells)


def _as_setting(heading: str, cells: list[Cell], settings: Set[str]) -> Iterator[Guess]:
    """The model has one value for all, so the mean is offered."""
    for column in COLUMNS["settings"]:
        if column.name not in _SETTINGS.keys() - settings or column.rank(heading) is None:
            continue
        if mean := _mean(cells):
            likely = "s" if mean > 180 else "min" if mean > 2 else "h"
            measure = column.measure
            unit = measure and (
                measure.unit_of_heading(heading) or measure.unit(likely) or measure.ours
            )
            yield Guess(
                _SETTINGS[column.name], "", f"{unit.convert(mean):.3g}" if unit else f"{mean:.0f}"
            )


def _as_filter(table: Table, heading: str, cells: list[Cell]) -> Iterator[Guess]:
    """Order lines of several days, or trucks that are off the road."""
    words = stems(heading)
    values = list(dict.fromkeys(str(cell).removesuffix(" 00:00:00") for cell in cells))
    is_day = words & {"date", "day", "weekday"} or isinstance(cells[0], date)
    has_lines = "demand_t" in table and len(set(table.cells("id"))) < len(table)
    if is_day and has_lines and len(values) > 1:
        yield Guess("--only", heading, values[0])
    if words & _STATE and not NO.isdisjoint(map(key, values)):
        yield from (Guess("--only", heading, value) for value in values if key(value) in YES)


def _is_hour(heading: str, cells: list[Cell]) -> bool:
    plain = "".join(char for char in heading if not char.isdigit())
    is_time = is_clock(cells[0])
    return any(
        could_be(end, cells)
        and (
            end.rank(plain) is not None
            or (is_time and end.wording and end.wording.is_hinted(plain))
        )
        for end in _ENDS
    )


def _why_no_hours(table: Table) -> str:
    if "shift_h" in table.columns:
        return "a shift may start at any time: --default shift_h=HOURS gives its length"
    has_window = "window" in table.columns
    return f"the model has {'one window a point' if has_window else 'no opening hours for depots'}"
