"""From a plan's moves to each truck's day."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, count
from typing import NamedTuple, Self

import numpy as np

from fleetfront.inputs.registrations import Registration
from problem.allocation import Allocation
from problem.check import SITE_TOLERANCE_T
from problem.fleet import ANYWHERE
from problem.network import Network
from problem.plan import Plan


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

    @property
    def first_departure_h(self) -> float:
        return max(self.opens_h - self.drive_h, self.ready_h)


class Trip(NamedTuple):
    """Out and back. Times are to the minute; handling is over by `return_h`."""

    destination: str
    shuttle: Shuttle
    departure_h: float
    arrival_h: float
    return_h: float
    load_t: float


@dataclass(frozen=True)
class Run:
    """Trips of one truck to one destination, with no wait between them. Full loads go first."""

    destination: str
    shuttle: Shuttle
    start_h: float
    trips: int
    tonnes: float
    capacity_t: float
    fuel_l: float
    fuel_with_returns_l: float

    @property
    def end_h(self) -> float:
        return self.start_h + self.trips * self.shuttle.cycle_h

    def trip(self, index: int) -> Trip:
        """Rounding never moves a departure before the cut-off, or an arrival out of its window."""
        lane = self.shuttle
        leaves, back = (self.start_h + done * lane.cycle_h for done in (index, index + 1))
        arrival = _to_minute(leaves + lane.drive_h, lane.opens_h, lane.closes_h)
        return Trip(
            self.destination,
            lane,
            _to_minute(leaves, lane.ready_h, lane.closes_h),
            arrival,
            max(round(60 * back) / 60, arrival),
            min(max(self.tonnes - index * self.capacity_t, 0.0), self.capacity_t),
        )


@dataclass(frozen=True)
class Truck:
    """One truck's day, with its runs in order. `base` is None if its type may start anywhere."""

    name: str | int
    type: str
    origin: str
    base: str | None
    runs: tuple[Run, ...]

    @property
    def duty_h(self) -> float:
        """From its first departure until it is back from its last trip."""
        return self.runs[-1].end_h - self.runs[0].start_h

    def trips(self) -> Iterator[Trip]:
        return (run.trip(index) for run in self.runs for index in range(run.trips))


def trucks(network: Network, plan: Plan, registrations: Sequence[Registration] = ()) -> list[Truck]:
    """The trucks of a feasible plan, by origin and destination. They share their move's trips."""
    rows = Allocation.of_moves(network, plan.moves)
    homes = network.pools.site[network.pool(rows.lane, rows.kind)].tolist()
    trip_fuel = network.trip_fuel_l(rows.lane, rows.kind).tolist()
    fleet: list[Truck] = []
    for row in np.lexsort((network.lane_to[rows.lane], network.lane_from[rows.lane])).tolist():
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
            start, load = shuttle.first_departure_h, round(tonnes, 9)
            run = Run(
                move.destination, shuttle, start, trips, load, kind.capacity_t, fuel, both_ways
            )
            fleet.append(Truck(len(fleet) + 1, move.type, move.origin, base, (run,)))
            trips_left, tonnes_left = trips_left - trips, tonnes_left - tonnes
    return _named(fleet, registrations) if registrations else fleet


def all_runs(fleet: Iterable[Truck]) -> list[Run]:
    return [run for truck in fleet for run in truck.runs]


def _named(fleet: list[Truck], registrations: Sequence[Registration]) -> list[Truck]:
    """Each truck takes a registration of its type and base, or failing that a number."""
    free: dict[tuple[str, str | None], deque[str]] = defaultdict(deque)
    for each in registrations:
        free[each.type, each.base].append(each.truck)

    def take(kind: str, bases: Iterable[str | None]) -> str | None:
        return next((free[kind, base].popleft() for base in bases if free.get((kind, base))), None)

    names = [take(truck.type, [truck.origin]) for truck in fleet]
    bases = dict.fromkeys(each.base for each in registrations)
    taken = {each.truck for each in registrations}
    numbers = (number for number in count(1) if str(number) not in taken)
    return [
        replace(truck, name=name or take(truck.type, () if truck.base else bases) or next(numbers))
        for truck, name in zip(fleet, names, strict=True)
    ]


def opening_stock_t(network: Network, fleet: Iterable[Truck]) -> dict[str, float]:
    """The least that each DC must hold at the start, so that every truck can leave on time."""
    change: dict[str, dict[float, float]] = {
        dc.id: defaultdict(float) for dc in network.instance.dcs
    }
    for truck in fleet:
        if truck.origin in change or any(run.destination in change for run in truck.runs):
            for trip in truck.trips():
                if truck.origin in change:
                    change[truck.origin][trip.departure_h] += trip.load_t
                if trip.destination in change:
                    change[trip.destination][trip.arrival_h] -= trip.load_t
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
