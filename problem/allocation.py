"""A plan as the solvers see it: arrays over a network's lanes and vehicle types."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from problem.arrays import Floats, Ints
from problem.network import Network
from problem.plan import Move, Plan


@dataclass(frozen=True, eq=False)
class Allocation:
    """One row for each move."""

    lane: Ints
    kind: Ints
    vehicles: Ints
    trips: Ints
    tonnes: Floats

    @classmethod
    def of_trips(
        cls, network: Network, lane: ArrayLike, kind: ArrayLike, trips: ArrayLike, tonnes: ArrayLike
    ) -> Self:
        """Merge rows of the same lane and type, and use the fewest vehicles for their trips."""
        width = max(network.n_types, 1)
        keys, row = np.unique(
            np.asarray(lane, np.int64) * width + np.asarray(kind, np.int64), return_inverse=True
        )
        total_trips = np.bincount(row, np.asarray(trips, np.float64)).round().astype(np.int64)
        total_tonnes = np.bincount(row, np.asarray(tonnes, np.float64)).astype(np.float64)
        used = total_trips > 0
        lanes, kinds = np.divmod(keys[used], width)
        vehicles = network.vehicles_for(lanes, kinds, total_trips[used])
        return cls(lanes, kinds, vehicles, total_trips[used], total_tonnes[used])

    @classmethod
    def empty(cls) -> Self:
        nothing = np.empty(0, np.int64)
        return cls(nothing, nothing, nothing, nothing, np.empty(0))

    @classmethod
    def of_moves(cls, network: Network, moves: Sequence[Move]) -> Self:
        """`lane` or `kind` is -1 where a move names no usable lane or no known type."""
        site, kind = network.site_index, network.type_index
        origins = np.array([site.get(move.origin, -1) for move in moves], np.int64)
        destinations = np.array([site.get(move.destination, -1) for move in moves], np.int64)
        return cls(
            network.find_lanes(origins, destinations),
            np.array([kind.get(move.type, -1) for move in moves], np.int64),
            np.array([move.vehicles for move in moves], np.int64),
            np.array([move.trips for move in moves], np.int64),
            np.array([move.tonnes for move in moves], np.float64),
        )

    def served_t(self, network: Network) -> float:
        return float(self.tonnes[network.lane_to[self.lane] >= network.n_origins].sum())

    def fuel_l(self, network: Network) -> float:
        return float((self.trips * network.trip_fuel_l(self.lane, self.kind)).sum())

    def cost(self, network: Network) -> float:
        """The solvers' objective."""
        costs = network.costs
        trucks = self.vehicles * costs.truck[network.pool(self.lane, self.kind)]
        return float((self.trips * costs.trip(self.lane, self.kind) + trucks).sum())

    def to_plan(self, network: Network) -> Plan:
        ids, kinds = network.site_ids, network.instance.vehicle_types
        columns = (
            [ids[site] for site in network.lane_from[self.lane].tolist()],
            [ids[site] for site in network.lane_to[self.lane].tolist()],
            [kinds[kind].id for kind in self.kind.tolist()],
            self.vehicles.tolist(),
            self.trips.tolist(),
            self.tonnes.round(9).tolist(),  # Drops the noise of sums, as in 4.199999999999999.
        )
        served = self.served_t(network)
        return Plan.model_construct(
            service=min(round(served / network.total_demand_t, 12), 1.0),
            served_t=round(served, 9),
            fuel_l=self.fuel_l(network),
            moves=tuple(map(Move, *columns)),
        )
