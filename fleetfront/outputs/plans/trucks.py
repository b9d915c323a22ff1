"""From a plan's moves to each truck's day."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from problem.allocation import Allocation
from problem.network import Network
from problem.plan import Move, Plan


@dataclass(frozen=True)
class Shuttle:
    """The timing of a lane, in hours. The window is its destination's."""

    km: float
    drive_h: float
    cycle_h: float
    opens_h: float
    closes_h: float

    @classmethod
    def of(cls, network: Network, lane: int) -> Self:
        instance, km = network.instance, float(network.lane_km[lane])
        point = int(network.lane_to[lane]) - network.n_origins
        site = instance.demand_points[point] if point >= 0 else instance.dcs[point]
        drive = km / instance.speed_kmh
        return cls(km, drive, 2 * drive + instance.handling_h, *instance.window(site))

    def arrival_h(self, trip: int) -> float:
        """The earliest that a trip, counted from 0, can arrive."""
        return max(self.opens_h, self.drive_h) + trip * self.cycle_h


@dataclass(frozen=True)
class Truck:
    move: Move
    shuttle: Shuttle
    trips: int
    tonnes: float
    capacity_t: float
    fuel_l: float

    def load_t(self, trip: int) -> float:
        """Full loads go first."""
        return min(max(self.tonnes - trip * self.capacity_t, 0.0), self.capacity_t)


def trucks(network: Network, plan: Plan) -> Iterator[Truck]:
    """The trucks of a feasible plan, by origin and destination. They share their move's trips."""
    rows = Allocation.of_moves(network, plan.moves)
    ends = list(zip(network.lane_from[rows.lane], network.lane_to[rows.lane], strict=True))
    for row in sorted(range(len(ends)), key=ends.__getitem__):
        move, kind = plan.moves[row], network.instance.vehicle_types[rows.kind[row]]
        shuttle = Shuttle.of(network, rows.lane[row])
        trips_left, tonnes_left = move.trips, move.tonnes
        for trucks_left in range(min(move.vehicles, move.trips), 0, -1):
            trips = math.ceil(trips_left / trucks_left)
            tonnes = min(tonnes_left, trips * kind.capacity_t)
            fuel = trips * shuttle.km * kind.fuel_l_per_km
            yield Truck(move, shuttle, trips, round(tonnes, 9), kind.capacity_t, fuel)
            trips_left, tonnes_left = trips_left - trips, tonnes_left - tonnes
