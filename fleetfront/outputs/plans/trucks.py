"""From a plan's moves to each truck's day."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Self

import numpy as np

from problem.allocation import Allocation
from problem.check import SITE_TOLERANCE_T
from problem.fleet import ANYWHERE
from problem.network import Network
from problem.plan import Move, Plan


@dataclass(frozen=True)
class Shuttle:
    """The timing of a lane, in hours. The window is its destination's.

    No trip leaves before `ready_h`, the origin's cut-off. With `to_cutoff`, the window closes at
    the destination's.
    """

    km: float
    drive_h: float
    cycle_h: float
    ready_h: float
    opens_h: float
    closes_h: float
    to_cutoff: bool

    @classmethod
    def of(cls, network: Network, lane: int) -> Self:
        instance, drive = network.instance, float(network.lane_drive_h[lane])
        origin, end = (
            int(at[lane]) - network.n_rdcs for at in (network.lane_from, network.lane_to)
        )
        dc = instance.dcs[end] if end < network.n_dcs else None
        return cls(
            float(network.lane_km[lane]),
            drive,
            float(network.cycle_h(np.asarray(lane))),
            instance.ready_h(instance.dcs[origin]) if origin >= 0 else 0.0,
            *instance.window(dc or instance.demand_points[end - network.n_dcs]),
            to_cutoff=dc is not None and dc.cutoff_h is not None,
        )

    def departure_h(self, trip: int) -> float:
        """To the minute, and never before the cut-off."""
        return _to_minute(self._earliest_h(trip) - self.drive_h, self.ready_h, self.closes_h)

    def arrival_h(self, trip: int) -> float:
        """To the minute, and never outside the window."""
        return _to_minute(self._earliest_h(trip), self.opens_h, self.closes_h)

    def _earliest_h(self, trip: int) -> float:
        """The earliest that a trip, counted from 0, can arrive."""
        return max(self.opens_h, self.ready_h + self.drive_h) + trip * self.cycle_h


@dataclass(frozen=True)
class Truck:
    """`base` is None for a type that may start anywhere."""

    move: Move
    shuttle: Shuttle
    base: str | None
    trips: int
    tonnes: float
    capacity_t: float
    fuel_l: float
    fuel_with_returns_l: float

    @property
    def duty_h(self) -> float:
        """From its first departure until it is back from its last trip."""
        return self.trips * self.shuttle.cycle_h

    def load_t(self, trip: int) -> float:
        """Full loads go first."""
        return min(max(self.tonnes - trip * self.capacity_t, 0.0), self.capacity_t)


def trucks(network: Network, plan: Plan) -> Iterator[Truck]:
    """The trucks of a feasible plan, by origin and destination. They share their move's trips."""
    rows = Allocation.of_moves(network, plan.moves)
    ends = list(zip(network.lane_from[rows.lane], network.lane_to[rows.lane], strict=True))
    homes = network.pools.site[network.pool(rows.lane, rows.kind)]
    trip_fuel = network.trip_fuel_l(rows.lane, rows.kind).tolist()
    for row in sorted(range(len(ends)), key=ends.__getitem__):
        move, kind = plan.moves[row], network.instance.vehicle_types[rows.kind[row]]
        shuttle = Shuttle.of(network, rows.lane[row])
        base = None if homes[row] == ANYWHERE else move.origin
        trips_left, tonnes_left = move.trips, move.tonnes
        for trucks_left in range(min(move.vehicles, move.trips), 0, -1):
            trips = math.ceil(trips_left / trucks_left)
            tonnes = min(tonnes_left, trips * kind.capacity_t)
            fuel = trips * trip_fuel[row]
            # A type with an empty fuel use has its way back in `fuel` already.
            both_ways = fuel if kind.empty_fuel_l_per_km else 2 * fuel
            load = round(tonnes, 9)
            yield Truck(move, shuttle, base, trips, load, kind.capacity_t, fuel, both_ways)
            trips_left, tonnes_left = trips_left - trips, tonnes_left - tonnes


def opening_stock_t(network: Network, fleet: Iterable[Truck]) -> dict[str, float]:
    """The least that each DC must hold at the start, so that every truck can leave on time."""
    change: dict[str, dict[float, float]] = {
        dc.id: defaultdict(float) for dc in network.instance.dcs
    }
    for truck in fleet:
        for site, time_of, sign in (
            (truck.move.origin, truck.shuttle.departure_h, 1),
            (truck.move.destination, truck.shuttle.arrival_h, -1),
        ):
            for trip in range(truck.trips if site in change else 0):
                change[site][time_of(trip)] += sign * truck.load_t(trip)
    owed = {
        dc: max(accumulate((tonnes[time] for time in sorted(tonnes)), initial=0.0))
        for dc, tonnes in change.items()
    }
    return {dc: tonnes if tonnes > SITE_TOLERANCE_T else 0.0 for dc, tonnes in owed.items()}


def _to_minute(hours: float, first_h: float, last_h: float) -> float:
    """The nearest minute between two times, unless there is none."""
    first, last = math.ceil(60 * first_h - 1e-6), math.floor(60 * last_h + 1e-6)
    minute = round(60 * hours)
    return (min(max(minute, first), last) if first <= last else minute) / 60
