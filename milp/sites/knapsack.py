"""One destination's most profitable trips, at given prices for tonnes and vehicles.

Profit is tonnes x the origin's value, less the trips' cost and the price of the vehicles. That is
an unbounded knapsack in which at most one trip is part-loaded: one from the least valuable origin.
Branch and bound solves it exactly for any real capacities.
"""

import math

import numpy as np

from milp.sites.menu import Menu
from problem.arrays import Floats, Ints
from problem.jit import step
from problem.tonnes import DUST_T

EPSILON = 1e-10


# Rows of the scratch arrays. An item is an entry of the menu and one of its offers.
LANE, OFFER, TRIPS, TRYING, POOREST, FRESH = range(6)
TONNES, DENSITY, ROOM, PROFIT = range(4)


def most_items(menu: Menu) -> int:
    offers = np.append(0, np.cumsum(menu.last_offer - menu.first_offer))
    return int(np.diff(offers[menu.first]).max(initial=0))


def scratch(items: int) -> tuple[Ints, Floats]:
    """Working space for `best_trips`, one pair for each thread."""
    return np.zeros((6, items + 2), np.int64), np.zeros((4, items + 2))


@step
def best_trips(
    menu: Menu,
    site: int,
    limit_t: float,
    value: Floats,
    vehicle_price: Floats,
    cost_weight: float,
    max_nodes: int,
    ints: Ints,
    reals: Floats,
) -> tuple[int, float, float]:
    """Return (moves, profit, upper bound on profit) for carrying at most `limit_t` to `site`.

    `value[origin]` is what a tonne from there earns. The moves are left in the first columns of
    `ints[LANE]` (an index into the menu), `ints[OFFER]`, `ints[TRIPS]` and `reals[TONNES]`.
    Near ties can make the search explode, so past `max_nodes` the LP's value is the bound.
    """
    items = _list_items(menu, site, limit_t, value, vehicle_price, cost_weight, ints, reals)
    if items == 0:
        return 0, 0.0, 0.0
    best, best_depth, best_poorest, best_waste = 0.0, -1, -1, 0.0
    tolerance = EPSILON * reals[DENSITY, 0] * limit_t
    depth, nodes = 0, 0
    reals[ROOM, 0], reals[PROFIT, 0], ints[POOREST, 0], ints[FRESH, 0] = limit_t, 0.0, -1, 1
    reals[DENSITY, items] = 0.0
    while depth >= 0 and nodes < max_nodes:
        nodes += 1
        lane, offer, room = ints[LANE, depth], ints[OFFER, depth], reals[ROOM, depth]
        capacity, per_vehicle = menu.capacity_t[offer], menu.trip_limit[offer]
        if ints[FRESH, depth]:
            ints[FRESH, depth] = 0
            ints[TRYING, depth] = math.ceil((room - DUST_T) / capacity) + 1
        ints[TRYING, depth] -= 1
        trips = ints[TRYING, depth]
        left = room - trips * capacity
        # Fewer trips only trade this item for poorer ones, so failing here ends the level.
        hope = trips * capacity * reals[DENSITY, depth] + left * reals[DENSITY, depth + 1]
        if trips < 0 or (left > 0 and reals[PROFIT, depth] + hope <= best + tolerance):
            depth -= 1
            continue
        worth = value[menu.origin[lane]]
        trip_cost = cost_weight * menu.trip_cost[menu.cost_shift[lane] + offer]
        vehicles = (trips + per_vehicle - 1) // per_vehicle
        profit = reals[PROFIT, depth] + trips * (capacity * worth - trip_cost)
        profit -= vehicles * vehicle_price[menu.pool[offer]]
        poorest = ints[POOREST, depth]
        if trips > 0 and (poorest < 0 or worth <= value[menu.origin[ints[LANE, poorest]]]):
            poorest = depth
        waste = max(-left, 0.0)
        if waste > 0:
            if waste >= menu.capacity_t[ints[OFFER, poorest]]:
                continue  # A whole trip would run empty; the plan without it is tried too.
            profit -= waste * value[menu.origin[ints[LANE, poorest]]]
        if profit > best + tolerance:
            best, best_depth, best_poorest, best_waste = profit, depth, poorest, waste
            for item in range(depth + 1):
                ints[TRIPS, item] = ints[TRYING, item]
        promising = profit + left * reals[DENSITY, depth + 1] > best + tolerance
        if promising and left > DUST_T and depth + 1 < items:
            depth += 1
            reals[ROOM, depth], reals[PROFIT, depth] = left, profit
            ints[POOREST, depth], ints[FRESH, depth] = poorest, 1
    bound = best + tolerance if depth < 0 else reals[DENSITY, 0] * limit_t
    moves = 0
    for item in range(best_depth + 1):
        trips = ints[TRIPS, item]
        if trips > 0:
            tonnes = trips * menu.capacity_t[ints[OFFER, item]]
            reals[TONNES, moves] = tonnes - (best_waste if item == best_poorest else 0.0)
            ints[LANE, moves], ints[OFFER, moves] = ints[LANE, item], ints[OFFER, item]
            ints[TRIPS, moves] = trips
            moves += 1
    return moves, best, bound


@step
def _list_items(
    menu: Menu,
    site: int,
    limit_t: float,
    value: Floats,
    vehicle_price: Floats,
    cost_weight: float,
    ints: Ints,
    reals: Floats,
) -> int:
    """List the items that can be part of the best trips, by falling profit for a tonne."""
    items, densest, sure = 0, 0.0, 0.0
    for lane in range(menu.first[site], menu.first[site + 1]):
        worth = value[menu.origin[lane]]
        if worth <= 0 or limit_t <= 0 or _is_dominated(menu, site, lane, value):
            continue
        for offer in range(menu.first_offer[lane], menu.last_offer[lane]):
            load = min(menu.capacity_t[offer], limit_t)
            trip_cost = cost_weight * menu.trip_cost[menu.cost_shift[lane] + offer]
            if worth * load <= trip_cost:
                continue
            trips, truck = math.ceil(limit_t / load), vehicle_price[menu.pool[offer]]
            each = min(menu.trip_limit[offer], trips)
            density = worth - (trip_cost + truck / each) / load
            if density > 0:
                reals[DENSITY, items], ints[LANE, items], ints[OFFER, items] = density, lane, offer
                # The margin is on the earnings, as a profit near zero is mostly rounding error.
                earned = worth * limit_t * (1 - EPSILON)
                alone = earned - trips * trip_cost - math.ceil(trips / each) * truck
                items, densest, sure = items + 1, max(densest, density), max(sure, alone)
    # One trip of a poor item loses more than the best plan of a single item does.
    kept, slack = 0, densest * limit_t - sure
    for item in range(items):
        density, lane, offer = reals[DENSITY, item], ints[LANE, item], ints[OFFER, item]
        loss = min(densest, value[menu.origin[lane]]) - density
        if loss * min(menu.capacity_t[offer], limit_t) > slack:
            continue
        place = kept
        while place > 0 and reals[DENSITY, place - 1] < density:
            reals[DENSITY, place] = reals[DENSITY, place - 1]
            ints[LANE, place] = ints[LANE, place - 1]
            ints[OFFER, place] = ints[OFFER, place - 1]
            place -= 1
        reals[DENSITY, place], ints[LANE, place], ints[OFFER, place] = density, lane, offer
        kept += 1
    return kept


@step
def _is_dominated(menu: Menu, site: int, lane: int, value: Floats) -> bool:
    """Whether a nearer origin is worth as much and lets the same trucks make as many trips."""
    for nearer in range(menu.first[site], lane if menu.can_be_dominated[lane] else 0):
        if (
            value[menu.origin[nearer]] >= value[menu.origin[lane]]
            and menu.lane_trips[nearer] >= menu.lane_trips[lane]
            and menu.shift_drive_h[nearer] <= menu.shift_drive_h[lane]
        ):
            return True
    return False
