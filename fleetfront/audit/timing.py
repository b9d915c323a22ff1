"""Checking the times in a table against constraints 7 and 8 of the paper, cut-offs and shifts."""

import math
from collections.abc import Iterator

import numpy as np

from fleetfront.audit.table import Times
from fleetfront.outputs.plans.export import clock
from fleetfront.outputs.plans.trucks import Shuttle
from fleetfront.plumbing.wording import amount, counted
from problem.check import CUTOFF, SHIFT, Violation
from problem.lanes import cycles_in
from problem.limits import MAX_TRIPS

WINDOW = "delivery window (constraints 7 and 8)"
DRIVING = "driving time"

# Tables give times to the minute, and an exported arrival is rounded into its window.
ROUNDING_H = 0.51 / 60
SPAN_ROUNDING_H = 3 * ROUNDING_H


def time_violations(
    shuttle: Shuttle, times: tuple[Times, ...], trips: int, shift_h: float
) -> Iterator[Violation]:
    """For one truck. `times` may give only the first of its `trips`."""
    window = f"{clock(shuttle.opens_h)}-{clock(shuttle.closes_h)}"
    window_rule = CUTOFF if shuttle.to_cutoff else WINDOW
    ordered = sorted(times, key=lambda trip: _arrival(shuttle, trip))
    # An exported departure is rounded up to its cut-off, which shortens the drive as written.
    least_drive_h = shuttle.drive_h - SPAN_ROUNDING_H - ROUNDING_H * (shuttle.ready_h > 0)
    ready = 0.0
    for trip in ordered:
        departure, arrival = _departure(shuttle, trip), _arrival(shuttle, trip)
        if not shuttle.opens_h - ROUNDING_H <= arrival <= shuttle.closes_h + ROUNDING_H:
            yield Violation(window_rule, f"arrives at {clock(arrival)}, outside {window}")
        if arrival - departure < least_drive_h:
            soonest = clock(departure + shuttle.drive_h)
            yield Violation(
                DRIVING, f"leaves at {clock(departure)}, so cannot arrive before {soonest}"
            )
        elif shuttle.ready_h and departure < shuttle.ready_h - ROUNDING_H * (1 + (trip[0] is None)):
            detail = f"leaves at {clock(max(departure, 0))}, before the cut-off"
            yield Violation(CUTOFF, f"{detail} at {clock(shuttle.ready_h)}")
        elif departure < ready - SPAN_ROUNDING_H:
            detail = (
                f"cannot leave before {clock(ready)}, too late for its trip at {clock(arrival)}"
            )
            yield Violation(DRIVING, detail)
        ready = arrival + shuttle.cycle_h - shuttle.drive_h
    if 0 < len(times) < trips and 0 < (fit := trips_that_fit(shuttle, ordered[0])) < trips:
        first = clock(_arrival(shuttle, ordered[0]))
        detail = f"first arrives at {first}, so {window} has time for {counted(fit, 'trip')}"
        yield Violation(window_rule, f"{detail}, not {trips}")
    # Where the trips alone outlast the shift, the plan check has said so.
    if trips <= cycles_in(np.asarray(shift_h), np.asarray(shuttle.cycle_h)):
        start = _departure(shuttle, ordered[0])
        last_arrival = _arrival(shuttle, ordered[0]) + (trips - 1) * shuttle.cycle_h
        end = max(ready, last_arrival + shuttle.cycle_h - shuttle.drive_h)
        if end - start > shift_h + SPAN_ROUNDING_H:
            span = f"from {clock(max(start, 0))} to {clock(end)}"
            yield Violation(SHIFT, f"is on duty {span}, over its shift of {amount(shift_h)} h")


def trips_that_fit(shuttle: Shuttle, first: Times, shift_h: float = math.inf) -> int:
    last_h = _departure(shuttle, first) + shift_h - shuttle.cycle_h + shuttle.drive_h
    slack = min(shuttle.closes_h, last_h) - _arrival(shuttle, first) + 2 * ROUNDING_H
    if slack < 0:
        return 0
    return math.floor(slack / max(shuttle.cycle_h, slack / MAX_TRIPS, 1e-12)) + 1


def _departure(shuttle: Shuttle, trip: Times) -> float:
    return _arrival(shuttle, trip) - shuttle.drive_h if trip[0] is None else trip[0]


def _arrival(shuttle: Shuttle, trip: Times) -> float:
    """A truck with only a departure may wait for the window to open."""
    departure, arrival = trip
    return max((departure or 0) + shuttle.drive_h, shuttle.opens_h) if arrival is None else arrival
