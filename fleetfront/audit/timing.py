"""Checking the times in a table against constraints 7 and 8 of the paper, cut-offs and shifts."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from fleetfront.audit.table import Entry, Times, row_names
from fleetfront.outputs.plans.export import clock, window
from fleetfront.outputs.plans.trucks import Shuttle
from fleetfront.plumbing.wording import amount, counted
from problem.check import CUTOFF, SHIFT, WINDOW, Violation
from problem.lanes import cycles_in
from problem.limits import MAX_TRIPS

DRIVING = "driving time"

# Tables give times to the minute, and an exported arrival is rounded into its window.
ROUNDING_H = 0.51 / 60
SPAN_ROUNDING_H = 3 * ROUNDING_H


class Timed(NamedTuple):
    """What a table says of one truck on one lane. `entry.times` may give only its first `trips`."""

    entry: Entry
    shuttle: Shuttle
    trips: int


def time_violations(day: list[Timed], shift_h: float) -> Iterator[Violation]:
    """For one truck, whose trips may have any destinations."""
    listed = sorted(
        ((each, times) for each in day for times in each.entry.times),
        key=lambda trip: _arrival(trip[0].shuttle, trip[1]),
    )
    back = 0.0
    for (entry, shuttle, _), times in listed:
        for rule, detail in _trip_faults(shuttle, times, back):
            yield Violation(rule, f"row {times.row}: {_lane(entry)} {detail}")
        back = max(_earliest_return(shuttle, times), times.return_h or 0)
    start = _departure(listed[0][0].shuttle, listed[0][1])
    for entry, shuttle, trips in day:
        first = min(entry.times, key=partial(_arrival, shuttle))
        back = max(back, _earliest_return(shuttle, first) + (trips - 1) * shuttle.cycle_h)
        if len(entry.times) < trips and 0 < (fit := trips_that_fit(shuttle, first)) < trips:
            detail = (
                f"first arrives at {clock(_arrival(shuttle, first))}, so {window(shuttle)} "
                f"has time for {counted(fit, 'trip')}, not {trips}"
            )
            yield Violation(_window_rule(shuttle), f"{entry.place}: {_lane(entry)} {detail}")
    # Where the trips on a lane alone outlast the shift, the plan check has said so.
    limits = cycles_in(np.asarray(shift_h), np.array([each.shuttle.cycle_h for each in day]))
    if back - start > shift_h + SPAN_ROUNDING_H and (limits >= [each.trips for each in day]).all():
        place = row_names(sorted(number for each in day for number in each.entry.rows))
        who = _lane(day[0].entry) if len(day) == 1 else f"truck {day[0].entry.truck}"
        span = f"from {clock(max(start, 0))} to {clock(back)}"
        detail = f"is on duty {span}, over its shift of {amount(shift_h)} h"
        yield Violation(SHIFT, f"{place}: {who} {detail}")


def _trip_faults(shuttle: Shuttle, times: Times, free_h: float) -> Iterator[tuple[str, str]]:
    """`free_h` is when the truck is back from its trip before."""
    departure, arrival = _departure(shuttle, times), _arrival(shuttle, times)
    # An exported departure is rounded up to its cut-off, which shortens the drive as written.
    least_drive_h = shuttle.drive_h - SPAN_ROUNDING_H - ROUNDING_H * (shuttle.ready_h > 0)
    cutoff_h = shuttle.ready_h - ROUNDING_H * (1 + (times.departure_h is None))
    if not shuttle.opens_h - ROUNDING_H <= arrival <= shuttle.closes_h + ROUNDING_H:
        yield _window_rule(shuttle), f"arrives at {clock(arrival)}, outside {window(shuttle)}"
    if arrival - departure < least_drive_h:
        soonest = clock(departure + shuttle.drive_h)
        yield DRIVING, f"leaves at {clock(departure)}, so cannot arrive before {soonest}"
    elif shuttle.ready_h and departure < cutoff_h:
        leaves = clock(max(departure, 0))
        yield CUTOFF, f"leaves at {leaves}, before the cut-off at {clock(shuttle.ready_h)}"
    elif departure < free_h - SPAN_ROUNDING_H:
        too_late = f"too late for its trip at {clock(arrival)}"
        yield DRIVING, f"cannot leave before {clock(free_h)}, {too_late}"
    back = _earliest_return(shuttle, times)
    if times.return_h is not None and times.return_h < back - SPAN_ROUNDING_H:
        yield DRIVING, f"arrives at {clock(arrival)}, so cannot be back before {clock(back)}"


def trips_that_fit(shuttle: Shuttle, first: Times, shift_h: float = math.inf) -> int:
    last_h = _departure(shuttle, first) + shift_h - shuttle.cycle_h + shuttle.drive_h
    slack = min(shuttle.closes_h, last_h) - _arrival(shuttle, first) + 2 * ROUNDING_H
    if slack < 0:
        return 0
    return math.floor(slack / max(shuttle.cycle_h, slack / MAX_TRIPS, 1e-12)) + 1


def _departure(shuttle: Shuttle, trip: Times) -> float:
    if trip.departure_h is None:
        return _arrival(shuttle, trip) - shuttle.drive_h
    return trip.departure_h


def _arrival(shuttle: Shuttle, trip: Times) -> float:
    """A truck with only a departure may wait for the window to open."""
    if trip.arrival_h is None:
        return max((trip.departure_h or 0) + shuttle.drive_h, shuttle.opens_h)
    return trip.arrival_h


def _earliest_return(shuttle: Shuttle, trip: Times) -> float:
    return _arrival(shuttle, trip) + shuttle.cycle_h - shuttle.drive_h


def _window_rule(shuttle: Shuttle) -> str:
    return CUTOFF if shuttle.to_cutoff else WINDOW


def _lane(entry: Entry) -> str:
    return f"{entry.origin} to {entry.destination}"
