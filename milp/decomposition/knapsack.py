"""One destination's most profitable trips, at given prices for tonnes and vehicles.

Profit is tonnes x the origin's value, less fuel, less the price of the vehicles. That is an
unbounded knapsack in which at most one trip is part-loaded: one from the least valuable origin.
Branch and bound solves it exactly for any real capacities.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from problem.arrays import Floats, Ints
from problem.jit import kernel
from problem.network import Network
from problem.presolve import useful_lanes

# Near ties between truck types can make the search explode at a DC that takes hundreds of loads.
# Past this many nodes it stops, and returns a valid upper bound beside its best answer.
MAX_NODES = 50_000
EPSILON = 1e-10


class Menu(NamedTuple):
    """The useful lanes, by destination and distance, and the fleet. `lane` is the network's."""

    first: Ints
    lane: Ints
    origin: Ints
    km: Floats
    trip_limit: Ints
    fleet_size: Ints
    capacity_t: Floats
    fuel_l_per_km: Floats

    @classmethod
    def of(cls, network: Network) -> Self:
        lanes = useful_lanes(network)
        return cls(
            np.searchsorted(network.lane_to[lanes], np.arange(network.n_sites + 1)),
            lanes,
            network.lane_from[lanes],
            network.lane_km[lanes],
            network.lane_trips[lanes],
            network.type_count,
            network.type_capacity_t,
            network.type_fuel_l_per_km,
        )


# Rows of the scratch arrays. An item is a lane of the menu and a vehicle type.
LANE, KIND, TRIPS, TRYING, POOREST, FRESH = range(6)
TONNES, DENSITY, ROOM, PROFIT = range(4)


def scratch(menu: Menu) -> tuple[Ints, Floats]:
    """Working space for `best_trips`, one pair for each thread."""
    items = int(np.diff(menu.first).max(initial=0)) * len(menu.fleet_size) + 2
    return np.zeros((6, items), np.int64), np.zeros((4, items))


@kernel
def best_trips(
    menu: Menu,
    site: int,
    limit_t: float,
    value: Floats,
    vehicle_price: Floats,
    fuel_weight: float,
    ints: Ints,
    reals: Floats,
) -> tuple[int, float, float]:
    """Return (moves, profit, upper bound on profit) for carrying at most `limit_t` to `site`.

    `value[origin]` is what a tonne from there earns. The moves are left in the first columns of
    `ints[LANE]` (an index into the menu), `ints[KIND]`, `ints[TRIPS]` and `reals[TONNES]`.
    """
    items = _list_items(menu, site, limit_t, value, vehicle_price, fuel_weight, ints, reals)
    if items == 0:
        return 0, 0.0, 0.0
    best, best_depth, best_poorest, best_waste = 0.0, -1, -1, 0.0
    tolerance = EPSILON * reals[DENSITY, 0] * limit_t
    depth, nodes = 0, 0
    reals[ROOM, 0], reals[PROFIT, 0], ints[POOREST, 0], ints[FRESH, 0] = limit_t, 0.0, -1, 1
    reals[DENSITY, items] = 0.0
    while depth >= 0 and nodes < MAX_NODES:
        nodes += 1
        lane, kind, room = ints[LANE, depth], ints[KIND, depth], reals[ROOM, depth]
        capacity, per_vehicle = menu.capacity_t[kind], menu.trip_limit[lane]
        if ints[FRESH, depth]:
            ints[FRESH, depth] = 0
            ints[TRYING, depth] = math.ceil(room / capacity - EPSILON) + 1
        ints[TRYING, depth] -= 1
        trips = ints[TRYING, depth]
        left = room - trips * capacity
        # Fewer trips only trade this item for poorer ones, so failing here ends the level.
        hope = trips * capacity * reals[DENSITY, depth] + left * reals[DENSITY, depth + 1]
        if trips < 0 or (left > 0 and reals[PROFIT, depth] + hope <= best + tolerance):
            depth -= 1
            continue
        worth = value[menu.origin[lane]]
        trip_cost = fuel_weight * menu.km[lane] * menu.fuel_l_per_km[kind]
        vehicles = (trips + per_vehicle - 1) // per_vehicle
        profit = reals[PROFIT, depth] + trips * (capacity * worth - trip_cost)
        profit -= vehicles * vehicle_price[kind]
        poorest = ints[POOREST, depth]
        if trips > 0 and (poorest < 0 or worth <= value[menu.origin[ints[LANE, poorest]]]):
            poorest = depth
        waste = max(-left, 0.0)
        if waste > 0:
            if waste >= menu.capacity_t[ints[KIND, poorest]]:
                continue  # A whole trip would run empty; the plan without it is tried too.
            profit -= waste * value[menu.origin[ints[LANE, poorest]]]
        if profit > best + tolerance:
            best, best_depth, best_poorest, best_waste = profit, depth, poorest, waste
            for item in range(depth + 1):
                ints[TRIPS, item] = ints[TRYING, item]
        promising = profit + left * reals[DENSITY, depth + 1] > best + tolerance
        if promising and left > EPSILON and depth + 1 < items:
            depth += 1
            reals[ROOM, depth], reals[PROFIT, depth] = left, profit
            ints[POOREST, depth], ints[FRESH, depth] = poorest, 1
    bound = best + tolerance if depth < 0 else reals[DENSITY, 0] * limit_t
    moves = 0
    for item in range(best_depth + 1):
        trips = ints[TRIPS, item]
        if trips > 0:
            tonnes = trips * menu.capacity_t[ints[KIND, item]]
            reals[TONNES, moves] = tonnes - (best_waste if item == best_poorest else 0.0)
            ints[LANE, moves], ints[KIND, moves] = ints[LANE, item], ints[KIND, item]
            ints[TRIPS, moves] = trips
            moves += 1
    return moves, best, bound


@kernel
def _list_items(
    menu: Menu,
    site: int,
    limit_t: float,
    value: Floats,
    vehicle_price: Floats,
    fuel_weight: float,
    ints: Ints,
    reals: Floats,
) -> int:
    """List the items that can earn something, by falling profit for a tonne of capacity."""
    items = 0
    for lane in range(menu.first[site], menu.first[site + 1]):
        worth = value[menu.origin[lane]]
        if worth <= 0 or limit_t <= 0 or _is_dominated(menu, site, lane, value):
            continue
        for kind in range(len(menu.fleet_size)):
            capacity = menu.capacity_t[kind]
            trips = min(menu.trip_limit[lane], math.ceil(limit_t / capacity))
            trip_cost = fuel_weight * menu.km[lane] * menu.fuel_l_per_km[kind]
            cost = trip_cost + vehicle_price[kind] / trips
            if menu.fleet_size[kind] == 0 or worth * min(capacity, limit_t) <= cost:
                continue
            density = worth - cost / capacity
            place = items
            while place > 0 and reals[DENSITY, place - 1] < density:
                reals[DENSITY, place] = reals[DENSITY, place - 1]
                ints[LANE, place] = ints[LANE, place - 1]
                ints[KIND, place] = ints[KIND, place - 1]
                place -= 1
            reals[DENSITY, place], ints[LANE, place], ints[KIND, place] = density, lane, kind
            items += 1
    return items


@kernel
def _is_dominated(menu: Menu, site: int, lane: int, value: Floats) -> bool:
    """Whether a nearer origin is worth as much and allows as many trips."""
    for nearer in range(menu.first[site], lane):
        as_valuable = value[menu.origin[nearer]] >= value[menu.origin[lane]]
        if as_valuable and menu.trip_limit[nearer] >= menu.trip_limit[lane]:
            return True
    return False
