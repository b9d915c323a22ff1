"""A truck's day of round trips from one origin, and whether it can be driven."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from problem.lanes import TIME_TOLERANCE
from problem.limits import MAX_TRIPS
from problem.network import Network


class Tour(NamedTuple):
    """A duty as the solvers see it: so many trucks of a type each drive these lanes in order."""

    kind: int
    trucks: int
    lanes: tuple[int, ...]


class Leg(NamedTuple):
    """A round trip, which leaves between `earliest` and `latest`. `quota` is 1 / `max_trips`."""

    earliest: float
    latest: float
    cycle: float
    km: float
    quota: float


def legs_of(network: Network, lanes: Iterable[int]) -> dict[int, Leg]:
    lane = np.fromiter(set(lanes), np.int64)
    cap = network.lane_cap[lane]
    quota = np.where(cap < MAX_TRIPS, 1 / cap, 0)
    columns = (*network.departure_h(lane), network.cycle_h(lane), 2 * network.lane_km[lane], quota)
    return dict(zip(lane.tolist(), map(Leg, *(each.tolist() for each in columns)), strict=True))


def departures(legs: Sequence[Leg]) -> list[float] | None:
    """The times that make the shortest day, started as early as that allows; None if none fit."""
    start = math.inf
    for leg in reversed(legs):
        start = min(leg.latest, start - leg.cycle)
        if start < leg.earliest - TIME_TOLERANCE:
            return None
    no_waiting = -math.inf
    for leg in reversed(legs):
        no_waiting = max(leg.earliest, no_waiting - leg.cycle)
    times, free = [], min(start, no_waiting)
    for leg in legs:
        times.append(max(free, leg.earliest))
        free = times[-1] + leg.cycle
    return times


def faults(network: Network, kind: int, legs: Sequence[Leg]) -> Iterator[tuple[str, str]]:
    """The key of each rule that the duty breaks, and how. Bases and site access are left aside."""
    if (times := departures(legs)) is None:
        yield "latest_h", "cannot reach every site inside its window, in that order"
    elif legs:
        hours, shift_h = times[-1] + legs[-1].cycle - times[0], network.type_shift_h[kind]
        if hours > shift_h + TIME_TOLERANCE * (1 + hours):
            yield "shift_h", f"takes {hours:.4g} h with its waiting, and the shift is {shift_h:g} h"
    km, range_km = sum(leg.km for leg in legs), network.type_range_km[kind]
    if km > range_km + TIME_TOLERANCE * (1 + km):
        yield "range_km", f"drives {km:.6g} km, and the range is {range_km:g} km"
    if sum(leg.quota for leg in legs) > 1 + TIME_TOLERANCE:
        yield "max_trips", f"makes {len(legs)} trips, which is more than max_trips allows"


def trips_of(tours: Iterable[Tour]) -> tuple[Counter[tuple[int, int]], Counter[tuple[int, int]]]:
    """For each (lane, type), the trips made and the trucks that make them."""
    trips: Counter[tuple[int, int]] = Counter()
    trucks: Counter[tuple[int, int]] = Counter()
    for kind, count, lanes in tours:
        for lane in lanes:
            trips[lane, kind] += count
        for lane in set(lanes):
            trucks[lane, kind] += count
    return trips, trucks


def cut_to(tours: Iterable[Tour], trips: dict[tuple[int, int], int]) -> tuple[Tour, ...]:
    """The duties with no more than these trips of each (lane, type). Each can still be driven.

    The longest keep theirs first, so that what is cut may free a truck.
    """
    left = Counter(trips)
    kept: Counter[tuple[int, tuple[int, ...]]] = Counter()
    for kind, count, lanes in sorted(tours, key=lambda tour: -len(tour.lanes)):
        for _ in range(count):
            made = []
            for lane in lanes:
                if left[lane, kind] > 0:
                    left[lane, kind] -= 1
                    made.append(lane)
            if not made:
                break
            kept[kind, tuple(made)] += 1
    return tuple(Tour(kind, count, lanes) for (kind, lanes), count in sorted(kept.items()))
