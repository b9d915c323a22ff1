"""Checking the times in a table against constraints 7 and 8 of the paper."""

import math
from collections.abc import Iterator

from fleetfront.audit.table import Times
from fleetfront.outputs.plans.export import clock
from fleetfront.outputs.plans.trucks import Shuttle
from fleetfront.plumbing.wording import counted
from problem.check import Violation
from problem.limits import MAX_TRIPS

WINDOW = "delivery window (constraints 7 and 8)"
DRIVING = "driving time"

# Tables give times to the minute, and an exported arrival is rounded into its window.
ROUNDING_H = 0.51 / 60
SPAN_ROUNDING_H = 3 * ROUNDING_H


def time_violations(shuttle: Shuttle, times: tuple[Times, ...], trips: int) -> Iterator[Violation]:
    """For one truck. `times` may give only the first of its `trips`."""
    window = f"{clock(shuttle.opens_h)}-{clock(shuttle.closes_h)}"
    ordered = sorted(times, key=lambda trip: _arrival(shuttle, trip))
    ready = 0.0
    for trip in ordered:
        arrival = _arrival(shuttle, trip)
        departure = arrival - shuttle.drive_h if trip[0] is None else trip[0]
        if not shuttle.opens_h - ROUNDING_H <= arrival <= shuttle.closes_h + ROUNDING_H:
            yield Violation(WINDOW, f"arrives at {clock(arrival)}, outside {window}")
        if arrival - departure < shuttle.drive_h - SPAN_ROUNDING_H:
            soonest = clock(departure + shuttle.drive_h)
            yield Violation(
                DRIVING, f"leaves at {clock(departure)}, so cannot arrive before {soonest}"
            )
        elif departure < ready - SPAN_ROUNDING_H:
            detail = (
                f"cannot leave before {clock(ready)}, too late for its trip at {clock(arrival)}"
            )
            yield Violation(DRIVING, detail)
        ready = arrival + shuttle.cycle_h - shuttle.drive_h
    if 0 < len(times) < trips and 0 < (fit := trips_that_fit(shuttle, ordered[0])) < trips:
        first = clock(_arrival(shuttle, ordered[0]))
        detail = f"first arrives at {first}, so {window} has time for {counted(fit, 'trip')}"
        yield Violation(WINDOW, f"{detail}, not {trips}")


def trips_that_fit(shuttle: Shuttle, first: Times) -> int:
    slack = shuttle.closes_h - _arrival(shuttle, first) + 2 * ROUNDING_H
    if slack < 0:
        return 0
    return math.floor(slack / max(shuttle.cycle_h, slack / MAX_TRIPS, 1e-12)) + 1


def _arrival(shuttle: Shuttle, trip: Times) -> float:
    """A truck with only a departure may wait for the window to open."""
    departure, arrival = trip
    return max((departure or 0) + shuttle.drive_h, shuttle.opens_h) if arrival is None else arrival
