"""The greedy: add the trip that burns least for each tonne, until none is left."""

import heapq
from itertools import product

import numpy as np

from benchmarks import Budget
from benchmarks.peers.fronts import non_dominated
from benchmarks.peers.options import (
    DUST_T,
    NONE,
    Floats,
    Ints,
    Options,
    add_trip,
    best_supply,
    has_truck,
)
from problem.jit import kernel

# What a truck costs in each pair of passes, in trips of median length. A scarce fleet needs that.
TRUCK_PRICES = (0, 0.1, 0.3, 1, 3, 10)


class Greedy:
    """The best of two passes at each price of a truck: one with DCs, and one without.

    `points` are the (service, litres) of its non-dominated plans.
    """

    def __init__(self, options: Options, budget: Budget) -> None:
        truck_l = options.capacity_t * np.median(options.fuel_l / options.capacity_t)
        has_dcs = bool(options.limit_t[: options.n_origins].any())
        # A pass is its trips in the order of adding. Any first few of them are a feasible plan.
        self._passes: list[Ints] = []
        tables = [np.zeros((1, 4))]  # Tonnes, litres, the pass, and the trips taken from it.
        for price, uses_dcs in product(TRUCK_PRICES, sorted({False, has_dcs})):
            chosen, loads = _one_pass(options, price * truck_l, uses_dcs)
            option, tonnes = np.array(chosen, np.int64), np.array(loads)
            served_t = np.cumsum(tonnes * (options.site[option] >= options.n_origins))
            places = np.full(len(option), len(self._passes)), np.arange(1, len(option) + 1)
            tables.append(np.column_stack([served_t, options.fuel_l[option].cumsum(), *places]))
            self._passes.append(option)
            if budget.spent():
                break
        prefixes = np.vstack(tables)
        prefixes[:, 0] /= options.limit_t[options.n_origins :].sum()
        best = prefixes[non_dominated(prefixes)]
        self.points: Floats = best[:, :2]
        self._numbers, self.trip_counts = best[:, 2:].astype(np.int64).T

    def solution(self, at: int) -> tuple[Ints, Ints]:
        """The options of a point, and their trips."""
        added = self._passes[self._numbers[at]][: self.trip_counts[at]]
        return np.unique(added, return_counts=True)


@kernel
def _one_pass(options: Options, truck_l: Floats, uses_dcs: bool) -> tuple[list[int], list[float]]:
    """A delivery from a DC is charged full trunk loads, which are sent when its stock runs out."""
    free, made = options.pool_count.copy(), np.zeros(len(options.lane), np.int64)
    room_t, stock_t = options.limit_t.copy(), options.supply_t.copy()
    trip_l = options.fuel_l + truck_l / options.trip_limit
    chosen, loads = [0][:0], [0.0][:0]  # Empty, and typed for numba.
    deliveries = range(options.first[options.n_origins], len(made))
    heap = [(0.0, option) for option in deliveries]
    while heap:
        known, option = heapq.heappop(heap)
        origin, site = options.origin[option], options.site[option]
        is_dc = options.limit_t[origin] > 0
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
