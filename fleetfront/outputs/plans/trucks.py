"""From a plan's moves to each truck's day."""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import accumulate, count
from typing import NamedTuple, Self

import numpy as np

from fleetfront.inputs.registrations import Registration
from problem.allocation import Allocation
from problem.check import SITE_TOLERANCE_T
from problem.duty import Tour, departures, legs_of
from problem.fleet import ANYWHERE
from problem.lanes import TIME_TOLERANCE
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


class _Stint(NamedTuple):
    """A run before it is loaded."""

    lane: int
    start_h: float
    trips: int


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
    """Trips of one truck to one destination, with no wait between them. Full loads go first.

    `cost` leaves out the truck's day rate. `stated_co2e_kg` is None if CO2e goes by the litre.
    """

    destination: str
    shuttle: Shuttle
    start_h: float
    trips: int
    tonnes: float
    capacity_t: float
    fuel_l: float
    fuel_with_returns_l: float
    cost: float
    stated_co2e_kg: float | None

    def co2e_kg(self, kg_per_l: float, with_returns: bool = False) -> float:
        litres = self.fuel_with_returns_l if with_returns else self.fuel_l
        return litres * kg_per_l if self.stated_co2e_kg is None else self.stated_co2e_kg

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
    """The trucks of a feasible plan, by origin and first destination."""
    rows, ids = Allocation.of_plan(network, plan), network.site_ids
    keys = list(zip(rows.lane.tolist(), rows.kind.tolist(), strict=True))
    measures = network.measures["fuel"], network.measures["cost"], network.measures["co2e"]
    rates = (measure.trip(rows.lane, rows.kind).tolist() for measure in measures)
    each_trip = dict(zip(keys, zip(*rates, strict=True), strict=True))
    homes = network.pools.site[network.pool(rows.lane, rows.kind)].tolist()
    is_based = {kind: home != ANYWHERE for (_, kind), home in zip(keys, homes, strict=True)}
    shuttle_of, left_t = (
        cache(partial(Shuttle.of, network)),
        defaultdict[tuple[int, int], float](float),
    )
    for key, tonnes in zip(keys, rows.tonnes.tolist(), strict=True):
        left_t[key] += tonnes

    def loaded(kind: int, lane: int, start_h: float, trips: int) -> Run:
        truck = network.instance.vehicle_types[kind]
        tonnes = min(left_t[lane, kind], trips * truck.capacity_t)
        left_t[lane, kind] -= tonnes
        fuel, cost, co2e = (trips * rate for rate in each_trip[lane, kind])
        return Run(
            ids[network.lane_to[lane]],
            shuttle_of(lane),
            start_h,
            trips,
            round(tonnes, 9),
            truck.capacity_t,
            fuel,
            # A type with an empty fuel use has its way back in `fuel` already.
            fuel if truck.empty_fuel_l_per_km else 2 * fuel,
            cost,
            None if truck.co2e_kg_per_km is None else co2e,
        )

    def ends(day: tuple[int, list[_Stint]]) -> tuple[int, int]:
        return network.lane_from[day[1][0].lane], network.lane_to[day[1][0].lane]

    days = _on_one_lane(rows, shuttle_of) if rows.duties is None else _timed(network, rows.duties)
    fleet = []
    for number, (kind, stints) in enumerate(sorted(days, key=ends), 1):
        name, origin = network.instance.vehicle_types[kind].id, ids[ends((kind, stints))[0]]
        runs = tuple(loaded(kind, *stint) for stint in stints)
        fleet.append(Truck(number, name, origin, origin if is_based[kind] else None, runs))
    return _named(fleet, registrations) if registrations else fleet


def _on_one_lane(
    rows: Allocation, shuttle_of: Callable[[int], Shuttle]
) -> Iterator[tuple[int, list[_Stint]]]:
    """Each truck's type and day. The trucks of a move share its trips."""
    columns = np.column_stack([rows.lane, rows.kind, rows.vehicles, rows.trips])
    for lane, kind, vehicles, trips_left in columns.tolist():
        for trucks_left in range(min(vehicles, trips_left), 0, -1):
            trips = math.ceil(trips_left / trucks_left)
            yield kind, [_Stint(lane, shuttle_of(lane).first_departure_h, trips)]
            trips_left -= trips


def _timed(network: Network, tours: Sequence[Tour]) -> Iterator[tuple[int, list[_Stint]]]:
    """Each truck's type and day, at the times that make the day shortest."""
    legs = legs_of(network, (lane for tour in tours for lane in tour.lanes))
    for kind, alike, lanes in tours:
        times, stints, back_h = departures([legs[lane] for lane in lanes]), list[_Stint](), -1.0
        assert times is not None
        for lane, start_h in zip(lanes, times, strict=True):
            if stints and stints[-1].lane == lane and start_h - back_h <= TIME_TOLERANCE:
                stints[-1] = stints[-1]._replace(trips=stints[-1].trips + 1)
            else:
                stints.append(_Stint(lane, start_h, 1))
            back_h = start_h + legs[lane].cycle
        yield from [(kind, stints)] * alike


def longest_duty_h(network: Network, tours: Sequence[Tour]) -> float:
    spans = (
        last.start_h + last.trips * float(network.cycle_h(np.asarray(last.lane))) - first.start_h
        for first, last in ((day[0], day[-1]) for _, day in _timed(network, tours))
    )
    return max(spans, default=0.0)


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
