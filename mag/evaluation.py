"""The solution representation and fitness function of section 4.2.

A solution has one gene for each vehicle, in the order of `Duties`: the number of the vehicle's lane
in the `Network`, or `NA`. A vehicle on a lane that it cannot work stays idle. The fitness is
(service, litres).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mag.duties import NA, Duties
from problem.allocation import Allocation
from problem.arrays import Floats, Ints
from problem.jit import kernel, step
from problem.max_flow import Graph, maximum_flow
from problem.network import Network
from problem.offers import Offers
from problem.tonnes import DUST_T

Genes = NDArray[np.int32]


class Fleet(NamedTuple):
    """`loading_order` lists the vehicles by rising litres per tonne-kilometre.

    `offers` cover every lane; there are none if every vehicle can make `lane_trips`.
    """

    pool: Ints
    loading_order: Ints
    capacity_t: Floats
    fuel_l_per_km: Floats
    lane_trips: Ints
    lane_km: Floats
    offers: Offers


class Evaluator:
    """Scores solutions on one network. Safe to share between threads."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.duties = duties = Duties(network)
        kind = duties.kind
        capacity, fuel = network.type_capacity_t[kind], network.type_fuel_l_per_km[kind]
        order = np.argsort(fuel / capacity, kind="stable")
        self.n_vehicles = len(kind)
        offers = Offers.of(network, np.arange(network.n_lanes if duties.has_rules else 0))
        lanes = network.lane_trips, network.lane_km
        self._fleet = Fleet(duties.pool, order, capacity, fuel, *lanes, offers)
        self._graph = Graph.of(network)

    def evaluate(self, genes: ArrayLike) -> Floats:
        """A row of (service, litres) for each row of genes."""
        rows = self._valid(genes)
        unchanged = np.full(len(rows), -1)
        return self.evaluate_neighbours(rows, np.arange(len(rows)), unchanged, unchanged)

    def evaluate_neighbours(self, genes: Genes, row: Ints, vehicle: Ints, lane: Ints) -> Floats:
        """The fitness of each `genes[row]` with `vehicle`, unless that is -1, moved to `lane`."""
        fitness, _, _ = _evaluate(self._graph, self._fleet, genes, row, vehicle, lane)
        fitness[:, 0] /= self.network.total_demand_t
        return fitness

    def allocation(self, genes: ArrayLike) -> Allocation:
        """The plan of one solution."""
        rows = self._valid(np.asarray(genes)[None])
        first, unchanged = np.zeros(1, np.int64), np.full(1, -1)
        _, trips, tonnes = _evaluate(self._graph, self._fleet, rows, first, unchanged, unchanged)
        used = trips > 0
        kinds = self.duties.kind[used]
        return Allocation.of_trips(self.network, rows[0, used], kinds, trips[used], tonnes[used])

    def genes(self, allocation: Allocation) -> Genes:
        """The solution that puts a feasible plan's vehicles on the same lanes."""
        genes = np.full(self.n_vehicles, NA, np.int32)
        pool = np.repeat(self.network.pool(allocation.lane, allocation.kind), allocation.vehicles)
        order = np.argsort(pool, kind="stable")
        pool, lane = pool[order], np.repeat(allocation.lane, allocation.vehicles)[order]
        rank = np.arange(len(pool)) - np.searchsorted(pool, pool)
        genes[np.searchsorted(self.duties.pool, pool) + rank] = lane
        return genes

    def _valid(self, genes: ArrayLike) -> Genes:
        """Compiled code checks no index, so a stray gene must be stopped here."""
        rows = np.asarray(genes)
        if rows.ndim != 2 or rows.shape[1] != self.n_vehicles:
            raise ValueError(f"genes have shape {rows.shape}: give rows of {self.n_vehicles}")
        if rows.size and not NA <= rows.min() <= rows.max() < self.network.n_lanes:
            raise ValueError(f"genes must lie between {NA} and {self.network.n_lanes - 1}")
        return np.require(rows, np.int32, ["C", "W"])


def warm_up() -> None:
    """Compile the evaluator, or load it from the cache."""
    ints, floats = np.empty(0, np.int64), np.empty(0)
    fleet = Fleet(ints, ints, floats, floats, ints, floats, Offers(*[ints] * 5))
    graph = Graph(0, floats, floats, ints, ints)
    _evaluate(graph, fleet, np.empty((0, 0), np.int32), ints, ints, ints)


@kernel
def _evaluate(
    graph: Graph, fleet: Fleet, genes: Genes, rows: Ints, moved: Ints, moved_to: Ints
) -> tuple[Floats, Ints, Floats]:
    """(tonnes, litres) of each solution, and each vehicle's trips and tonnes in the last."""
    n_lanes, n_vehicles = len(fleet.lane_km), len(fleet.pool)
    fitness = np.zeros((len(rows), 2))
    room, flow, used = np.zeros(n_lanes), np.zeros(n_lanes), np.empty(n_lanes + 1, np.int64)
    trips, tonnes = np.empty(n_vehicles, np.int64), np.zeros(n_vehicles)
    limit, offers = np.empty(n_vehicles, np.int64), fleet.offers
    for at, row in enumerate(rows):
        for vehicle in range(n_vehicles):
            lane = moved_to[at] if vehicle == moved[at] else genes[row, vehicle]
            if lane != NA:
                most = fleet.lane_trips[lane]
                if len(offers.first):
                    most = _trip_limit(offers, lane, fleet.pool[vehicle])
                limit[vehicle] = most
                room[lane] += most * fleet.capacity_t[vehicle]
        n_used = 0
        for lane in range(n_lanes):
            used[n_used] = lane
            n_used += room[lane] > 0
        fitness[at, 0] = maximum_flow(graph, used[:n_used], room, flow)
        for vehicle in fleet.loading_order:
            lane = moved_to[at] if vehicle == moved[at] else genes[row, vehicle]
            trips[vehicle] = 0
            if lane != NA and flow[lane] > DUST_T:
                capacity, most = fleet.capacity_t[vehicle], limit[vehicle]
                tonnes[vehicle] = min(flow[lane], most * capacity)
                flow[lane] -= tonnes[vehicle]
                trips[vehicle] = min(math.ceil((tonnes[vehicle] - DUST_T) / capacity), most)
                per_trip = fleet.lane_km[lane] * fleet.fuel_l_per_km[vehicle]
                fitness[at, 1] += trips[vehicle] * per_trip
        for lane in used[:n_used]:
            room[lane] = 0.0
    return fitness, trips, tonnes


@step
def _trip_limit(offers: Offers, lane: int, pool: int) -> int:
    low, high = offers.first[lane], offers.last[lane]
    while low < high:
        middle = (low + high) // 2
        if offers.pool[middle] == pool:
            return int(offers.trip_limit[middle])
        low, high = (middle + 1, high) if offers.pool[middle] < pool else (low, middle)
    return 0
