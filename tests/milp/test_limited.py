import math
from itertools import product

import numpy as np
import pytest

from milp.sites.limited import best_limited
from milp.sites.limits import ANY, ROOM, TRIPS, VEHICLES
from tests.milp.test_knapsack import cost, random_menu


def keeps_to(menu, limits, trips):
    amounts = {
        ROOM: trips * menu.capacity_t,
        TRIPS: trips,
        VEHICLES: np.ceil(trips / menu.trip_limit),
    }
    entry = np.repeat(menu.lane, menu.last_offer - menu.first_offer)
    for _, measure, lane, pool, payload, least, most in limits:
        counted = (menu.capacity_t >= payload) & ((lane == ANY) | (entry == lane))
        counted &= (pool == ANY) | (menu.pool == pool)
        if not least <= amounts[measure][counted].sum() <= most:
            return False
    return True


def profit(menu, steps, lane_price, stock, truck_price, trips):
    by_lane = trips.reshape(len(lane_price), -1)
    total = -sum(cost(menu, truck_price, *at, count) for at, count in np.ndenumerate(by_lane))
    rooms, loaded = (trips * menu.capacity_t).reshape(by_lane.shape).sum(axis=1), 0
    for lane in np.argsort(lane_price):
        start, loaded = loaded, loaded + min(rooms[lane], stock[lane])
        for (end, value), begin in zip(steps, [0, *steps[:, 0]], strict=False):
            tonnes = max(min(loaded, end) - max(start, begin), 0)
            total += tonnes * max(value - lane_price[lane], 0)
    return total


def random_limit(rng, menu):
    measure = rng.choice([ROOM, TRIPS, VEHICLES])
    if measure == ROOM:
        what, at = (ANY, ANY, 0), rng.uniform(1, 20)
    else:
        payload = rng.choice([0, *menu.capacity_t])
        what, at = (rng.integers(-1, 2), rng.integers(-1, 2), payload), rng.integers(0, 3)
    return [0, measure, *what, *((at, math.inf) if rng.random() < 0.5 else (0, at))]


@pytest.mark.parametrize("seed", range(200))
def test_pricing_within_limits_equals_brute_force(seed):
    rng = np.random.default_rng(seed)
    menu = random_menu(rng, 2, 2)
    steps = np.column_stack([np.sort(rng.uniform(1, 24, 2)), np.sort(rng.uniform(0, 6, 2))[::-1]])
    lane_price, truck_price = (rng.uniform(0, top, 2) * rng.integers(0, 2, 2) for top in (3, 12))
    stock = rng.choice([np.inf, rng.uniform(2, 15)], 2)
    limits = np.array([random_limit(rng, menu) for _ in range(seed % 4)], float).reshape(-1, 7)
    choices = product(*(range(math.ceil(steps[-1, 0] / load) + 1) for load in menu.capacity_t))
    prices = (steps, lane_price, stock, truck_price)
    allowed = [trips for trips in map(np.array, choices) if keeps_to(menu, limits, trips)]
    best = max((profit(menu, *prices, trips) for trips in allowed), default=None)
    moves = np.empty((10, 5))

    found, count, bound = best_limited(menu, 0, *prices, limits, -1e9, 1, moves)

    assert found == (best is not None)
    if found:
        trips = np.bincount(moves[:count, 2].astype(int), moves[:count, 3], 4)
        assert keeps_to(menu, limits, trips)
        assert profit(menu, *prices, trips) == pytest.approx(best, abs=1e-7)
        assert bound == pytest.approx(best, abs=1e-7)
