"""The greedy: add the trip that burns least for each tonne, until none is left."""

import heapq
from itertools import product
from typing import NamedTuple

import numpy as np

from benchmarks.budget import Budget
from benchmarks.peers.options import NONE, Options, add_trip, best_supply, has_truck
from problem.arrays import Floats, Ints
from problem.front import non_dominated
from problem.jit import kernel
from problem.max_flow import Graph
from problem.network import Network
from problem.tonnes import DUST_T

# What a truck costs in each pair of passes, in trips of median length. A scarce fleet needs that.
TRUCK_PRICES = (0, 0.1, 0.3, 1, 3, 10)


class Pass(NamedTuple):
    """Trips in the order in which they were added. Any first few of them are a feasible plan."""

    option: Ints
    tonnes: Floats


class Greedy:
    """The best of two passes at each price of a truck: one with DCs, and one without.

    `points` are the (service, litres) of its non-dominated plans.
    """

    def __init__(self, network: Network, options: Options, budget: Budget) -> None:
        graph = Graph.of(network)
        truck_l = options.capacity_t * np.median(options.fuel_l / options.capacity_t)
        self._passes: list[Pass] = []
        tables = [
            np.zeros((1, 4))
        ]  # Rows of tonnes, litres, the pass, and the trips taken from it.
        for price, uses_dcs in product(TRUCK_PRICES, sorted({False, network.n_dcs > 0})):
            chosen, loads = _one_pass(graph, options, price * truck_l, uses_dcs)
            option, tonnes = np.array(chosen, np.int64), np.array(loads)
            served_t = np.cumsum(tonnes * (options.site[option] >= network.n_origins))
            places = np.full(len(option), len(self._passes)), np.arange(1, len(option) + 1)
            tables.append(np.column_stack([served_t, options.fuel_l[option].cumsum(), *places]))
            self._passes.append(Pass(option, tonnes))
            if budget.spent():
                break
        prefixes = np.vstack(tables)
        best = prefixes[non_dominated(prefixes[:, 0], prefixes[:, 1])]
        self.points: Floats = best[:, :2] / [network.total_demand_t, 1]
        self._numbers, self.trip_counts = best[:, 2:].astype(np.int64).T

    def plan(self, at: int) -> Pass:
        option, tonnes = self._passes[self._numbers[at]]
        count = self.trip_counts[at]
        return Pass(option[:count], tonnes[:count])


@kernel
def _one_pass(
    graph: Graph, options: Options, truck_l: Floats, uses_dcs: bool
) -> tuple[list[int], list[float]]:
    """A delivery from a DC is charged full trunk loads, which are sent when its stock runs out."""
    free, made = options.pool_count.copy(), np.zeros(len(options.lane), np.int64)
    room_t, stock_t = graph.limit_t.copy(), graph.supply_t.copy()
    trip_l = options.fuel_l + truck_l / options.trip_limit
    chosen, loads = [0][:0], [0.0][:0]  # Empty, and typed for numba.
    deliveries = range(options.first[graph.n_origins], len(made))
    heap = [(0.0, option) for option in deliveries]
    while heap:
        known, option = heapq.heappop(heap)
        origin, site = options.origin[option], options.site[option]
        is_dc = graph.limit_t[origin] > 0
        trunk = best_supply(options, origin, free, made, stock_t) if is_dc else NONE
        on_hand_t = stock_t[origin] + (room_t[origin] if trunk != NONE else 0.0)
        load_t = min(options.capacity_t[option], room_t[site], on_hand_t)
        if load_t <= DUST_T or (is_dc and not uses_dcs):
            continue
        if not has_truck(options, option, free, made):
            continue
        rate = options.fuel_l[option] / load_t
        if made[option] % options.trip_limit[option] == 0:
            rate += truck_l[option] / min(options.trip_limit[option] * load_t, room_t[site])
        rate += 0.0 if trunk == NONE else trip_l[trunk] / options.capacity_t[trunk]
        heapq.heappush(heap, (rate, option))
        if rate > known:  # It has become dearer, and must wait its turn.
            continue
        if stock_t[origin] < load_t - DUST_T:
            option, origin, site = trunk, options.origin[trunk], origin
            load_t = min(options.capacity_t[trunk], room_t[site], stock_t[origin])
            stock_t[site] += load_t
        add_trip(options, option, free, made)
        stock_t[origin] -= load_t
        room_t[site] -= load_t
        chosen.append(option)
        loads.append(load_t)
    return chosen, loads
