"""An instance as arrays, for the solvers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from problem.arrays import Floats, Ints
from problem.instance import Instance
from problem.lanes import all_lanes, trips_in_window
from problem.limits import MAX_TRIPS


@dataclass(frozen=True, eq=False)
class Network:
    """Sites are numbered RDCs first, then DCs, then demand points.

    Only lanes that allow a trip are kept, sorted by destination and then by distance, so the
    lanes into site `s` are `first_lane[s]` up to `first_lane[s + 1]`, and RDC-to-DC (trunk) lanes
    come first. `site_limit_t` is the most that a site may receive: a DC's capacity or a demand.
    """

    instance: Instance
    n_rdcs: int
    n_dcs: int
    site_limit_t: Floats
    first_lane: Ints
    lane_from: Ints
    lane_to: Ints
    lane_km: Floats
    lane_trips: Ints
    type_count: Ints
    type_capacity_t: Floats
    type_fuel_l_per_km: Floats

    @classmethod
    def of(cls, instance: Instance) -> Self:
        kinds = instance.vehicle_types
        capacity = np.array([kind.capacity_t for kind in kinds], np.float64)
        limit = np.array(
            [0.0] * len(instance.rdcs)
            + [dc.capacity_t for dc in instance.dcs]
            + [point.demand_t for point in instance.demand_points]
        )
        origin, destination, km, cap = all_lanes(instance)
        opens, closes = np.array([instance.window(site) for site in instance.sites])[destination].T
        fitting = trips_in_window(km / instance.speed_kmh, instance.handling_h, opens, closes)
        trips = np.minimum(fitting, cap)
        # Where neither time nor a cap limits the trips, the destination's tonnage does.
        by_tonnage = np.ceil(limit[destination] / capacity.min(initial=np.inf)).clip(1, MAX_TRIPS)
        trips = np.where(trips == MAX_TRIPS, by_tonnage, trips).astype(np.int64)
        order = np.lexsort((origin, km, destination))
        order = order[trips[order] > 0]
        return cls(
            instance=instance,
            n_rdcs=len(instance.rdcs),
            n_dcs=len(instance.dcs),
            site_limit_t=limit,
            first_lane=np.searchsorted(destination[order], np.arange(len(limit) + 1)),
            lane_from=origin[order],
            lane_to=destination[order],
            lane_km=km[order],
            lane_trips=trips[order],
            type_count=np.array([kind.count for kind in kinds], np.int64),
            type_capacity_t=capacity,
            type_fuel_l_per_km=np.array([kind.fuel_l_per_km for kind in kinds], np.float64),
        )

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
    def total_demand_t(self) -> float:
        return self.instance.total_demand_t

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
        wanted = destinations * self.n_sites + origins
        place = np.searchsorted(keys, wanted).clip(max=self.n_lanes - 1)
        found = (keys[place] == wanted) & (origins >= 0) & (destinations >= 0)
        return np.where(found, order[place], -1)

    @cached_property
    def _lane_keys(self) -> tuple[Ints, Ints]:
        keys = self.lane_to * self.n_sites + self.lane_from
        order = np.argsort(keys)
        return keys[order], order
