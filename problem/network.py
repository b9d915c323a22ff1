"""An instance as arrays, for the solvers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Self

import numpy as np

from problem.arrays import Floats, Ints, find_sorted
from problem.fleet import Access, Pools
from problem.instance import Instance
from problem.lanes import all_lanes, arrival_windows, cycles_in, trips_in_window
from problem.limits import MAX_TRIPS
from problem.objectives import WORDING, Objective, rates


@dataclass(frozen=True, eq=False)
class Costs:
    """What the solvers minimise: `trip(lane, kind)` for each trip, `truck[pool]` for each truck.

    None is negative. `follow_distance` promises that, into one site, no type's trip costs less on
    a longer lane.
    """

    trip: Callable[[Ints, Ints], Floats]
    truck: Floats
    follow_distance: bool = False


@dataclass(frozen=True, eq=False)
class Network:
    """Sites are numbered RDCs first, then DCs, then demand points.

    Only lanes that allow a trip are kept, sorted by destination and then by distance, so the
    lanes into site `s` are `first_lane[s]` up to `first_lane[s + 1]`, and RDC-to-DC (trunk) lanes
    come first. `site_limit_t` is the most that a site may receive: a DC's capacity or a demand.
    `min_t` is the least, and is 0 for an RDC or a DC.

    To a solver, the rules come to `trip_limit`, `costs`, `pools` and `rdc_supply_t`, which
    is infinite where there is no limit. `lane_trips` is the trip limit before shifts, ranges,
    access and bases, `lane_cap` is `max_trips`, and `type_fuel_l_per_km` covers the way back too.
    `costs` are the `measures` of the instance's objective.
    """

    instance: Instance
    n_rdcs: int
    n_dcs: int
    total_demand_t: float
    rdc_supply_t: Floats
    site_limit_t: Floats
    min_t: Floats
    first_lane: Ints
    lane_from: Ints
    lane_to: Ints
    lane_km: Floats
    lane_drive_h: Floats
    lane_trips: Ints
    lane_cap: Ints
    type_count: Ints
    type_capacity_t: Floats
    type_fuel_l_per_km: Floats
    type_shift_h: Floats
    type_range_km: Floats
    pools: Pools
    access: Access
    measures: dict[Objective, Costs]
    costs: Costs

    @classmethod
    def of(cls, instance: Instance) -> Self:
        kinds = instance.vehicle_types
        capacity = np.array([kind.capacity_t for kind in kinds], np.float64)
        limit = np.array(
            [0.0] * len(instance.rdcs)
            + [dc.capacity_t for dc in instance.dcs]
            + [point.demand_t for point in instance.demand_points]
        )
        supply = [np.inf if rdc.supply_t is None else rdc.supply_t for rdc in instance.rdcs]
        least = [0.0] * (len(instance.rdcs) + len(instance.dcs))
        least += [point.min_t or 0.0 for point in instance.demand_points]
        origin, destination, km, cap, drive_h = lanes = all_lanes(instance)
        fitting = trips_in_window(drive_h, instance.handling_h, *arrival_windows(instance, lanes))
        trips = np.minimum(fitting, cap)
        # Where neither time nor a cap limits the trips, the destination's tonnage does.
        by_tonnage = np.ceil(limit[destination] / capacity.min(initial=np.inf)).clip(1, MAX_TRIPS)
        trips = np.where(trips == MAX_TRIPS, by_tonnage, trips).astype(np.int64)
        order = np.lexsort((origin, km, destination))
        order = order[trips[order] > 0]
        lane_km, lane_drive_h, pools = km[order], drive_h[order], Pools.of(instance)
        measures = {
            objective: _costs(instance, objective, pools, order, lane_km, lane_drive_h)
            for objective in WORDING
        }
        return cls(
            instance=instance,
            n_rdcs=len(instance.rdcs),
            n_dcs=len(instance.dcs),
            total_demand_t=instance.total_demand_t,
            rdc_supply_t=np.array(supply, np.float64),
            site_limit_t=limit,
            min_t=np.array(least, np.float64),
            first_lane=np.searchsorted(destination[order], np.arange(len(limit) + 1)),
            lane_from=origin[order],
            lane_to=destination[order],
            lane_km=lane_km,
            lane_drive_h=lane_drive_h,
            lane_trips=trips[order],
            lane_cap=cap[order],
            type_count=np.array([kind.count for kind in kinds], np.int64),
            type_capacity_t=capacity,
            type_fuel_l_per_km=np.array(
                [rates(kind, "fuel").lane_km for kind in kinds], np.float64
            ),
            type_shift_h=np.array([kind.shift_h or np.inf for kind in kinds], np.float64),
            type_range_km=np.array([kind.range_km or np.inf for kind in kinds], np.float64),
            pools=pools,
            access=Access.of(instance),
            measures=measures,
            costs=measures[instance.objective],
        )

    def trip_limit(self, lane: Ints, kind: Ints) -> Ints:
        """The most trips of one vehicle; 0 where its type is not let in, or is based elsewhere."""
        limit = self.lane_trips[lane]
        if self.instance.version == 1:
            return np.asarray(limit + np.zeros_like(kind))
        limit = np.minimum(limit, cycles_in(self.type_shift_h[kind], self.cycle_h(lane)))
        if self.instance.version > 2:
            limit = np.minimum(limit, cycles_in(self.type_range_km[kind], 2 * self.lane_km[lane]))
        is_open = self.access.allows(self.lane_to[lane], kind) & (self.pool(lane, kind) >= 0)
        return np.where(is_open, limit, 0)

    def vehicles_for(self, lane: Ints, kind: Ints, trips: Ints) -> Ints:
        """The fewest vehicles that make the trips; one a trip where the rules allow none."""
        return np.asarray(-(-trips // self.trip_limit(lane, kind).clip(min=1)))

    def trip_fuel_l(self, lane: Ints, kind: Ints) -> Floats:
        return self.measures["fuel"].trip(lane, kind)

    def pool(self, lane: Ints, kind: Ints) -> Ints:
        """The pool that the trips draw on, or -1 where the type is based elsewhere."""
        return self.pools.find(self.lane_from[lane], kind)

    def cycle_h(self, lane: Ints) -> Floats:
        """From one departure of a vehicle to its next."""
        return 2 * self.lane_drive_h[lane] + self.instance.handling_h

    def departure_h(self, lane: Ints) -> tuple[Floats, Floats]:
        """The first and the last hour at which a trip may leave."""
        ready, opens, closes = self._hours
        site, drive_h = self.lane_to[lane], self.lane_drive_h[lane]
        earliest = np.maximum(ready[self.lane_from[lane]], opens[site] - drive_h)
        return earliest, np.maximum(closes[site] - drive_h, earliest)

    @property
    def n_origins(self) -> int:
        """The number of RDCs and DCs, which is also the site number of the first demand point."""
        return self.n_rdcs + self.n_dcs

    @property
    def n_sites(self) -> int:
        return len(self.site_limit_t)

    @property
    def n_points(self) -> int:
        return self.n_sites - self.n_origins

    @property
    def n_lanes(self) -> int:
        return len(self.lane_km)

    @property
    def n_types(self) -> int:
        return len(self.type_count)

    @cached_property
    def origin_limit_t(self) -> Floats:
        """The most that may leave each RDC and DC."""
        return np.append(self.rdc_supply_t, self.site_limit_t[self.n_rdcs : self.n_origins])

    @cached_property
    def has_rates(self) -> bool:
        return self.instance.has_rates

    @cached_property
    def site_ids(self) -> list[str]:
        return [site.id for site in self.instance.sites]

    @cached_property
    def site_index(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.site_ids)}

    @cached_property
    def type_index(self) -> dict[str, int]:
        return {kind.id: index for index, kind in enumerate(self.instance.vehicle_types)}

    def find_lanes(self, origins: Ints, destinations: Ints) -> Ints:
        """The lane between each pair of site numbers, or -1 where no trip is possible."""
        if not self.n_lanes:
            return np.full(len(origins), -1, np.int64)
        keys, order = self._lane_keys
        place = find_sorted(keys, destinations * self.n_sites + origins)
        return np.where((place >= 0) & (origins >= 0) & (destinations >= 0), order[place], -1)

    @cached_property
    def _hours(self) -> Floats:
        instance = self.instance
        return np.array([(instance.ready_h(at), *instance.window(at)) for at in instance.sites]).T

    @cached_property
    def _lane_keys(self) -> tuple[Ints, Ints]:
        keys = self.lane_to * self.n_sites + self.lane_from
        order = np.argsort(keys)
        return keys[order], order


def _costs(
    instance: Instance, objective: Objective, pools: Pools, order: Ints, km: Floats, drive_h: Floats
) -> Costs:
    """`order` has each lane's place among all those of the instance."""
    table = np.array([rates(kind, objective) for kind in instance.vehicle_types], np.float64)
    by_km, by_hour, by_day = table.reshape(-1, 3).T.copy()
    if objective != "cost" or not instance.has_rates:
        return Costs(partial(_by_distance, km, by_km), by_day[pools.kind], True)
    listed = instance.lanes or ()
    toll = np.array([row.cost_per_trip or 0.0 for row in listed])[order] if listed else 0 * km
    cycle_h = 2 * drive_h + instance.handling_h
    is_timed = by_hour.any() and any(row.drive_h is not None for row in listed)
    trip = partial(_in_money, km, by_km, cycle_h, by_hour, toll)
    return Costs(trip, by_day[pools.kind], not (is_timed or toll.any()))


def _by_distance(km: Floats, by_km: Floats, lane: Ints, kind: Ints) -> Floats:
    return km[lane] * by_km[kind]


def _in_money(
    km: Floats, by_km: Floats, hours: Floats, by_hour: Floats, toll: Floats, lane: Ints, kind: Ints
) -> Floats:
    return km[lane] * by_km[kind] + hours[lane] * by_hour[kind] + toll[lane]
