import math
from itertools import product

import numpy as np
import pytest

from milp.sites.knapsack import LANE, OFFER, TONNES, TRIPS, best_trips, most_items, scratch
from milp.sites.menu import Menu


def random_menu(rng, lanes, kinds):
    """Offer `lane * kinds + kind` is that type's on that lane."""
    km, trips = np.sort(rng.uniform(0, 60, lanes)), rng.integers(1, 4, lanes)
    kind = np.tile(np.arange(kinds), lanes)
    return Menu(
        first=np.array([0, lanes]),
        lane=np.arange(lanes),
        origin=np.arange(lanes),
        lane_trips=trips,
        shift_drive_h=np.zeros(lanes),
        can_be_dominated=np.ones(lanes, bool),
        cost_shift=np.zeros(lanes, np.int64),
        first_offer=kinds * np.arange(lanes),
        last_offer=kinds * np.arange(1, lanes + 1),
        kind=kind,
        pool=kind,
        trip_limit=trips.repeat(kinds),
        capacity_t=rng.uniform(4, 14, kinds).round(3)[kind],
        trip_cost=np.outer(km, rng.uniform(0.1, 0.3, kinds)).ravel(),
    )


def cost(menu, price, lane, kind, trips):
    vehicles = math.ceil(trips / menu.lane_trips[lane])
    return trips * menu.trip_cost[menu.first_offer[lane] + kind] + vehicles * price[kind]


def brute_force(menu, demand, value, price):
    items = list(product(np.argsort(-value), range(len(price))))
    choices = [range(math.ceil(demand / menu.capacity_t[kind]) + 1) for _, kind in items]
    best = 0
    for counts in product(*choices):
        room, profit = demand, 0
        for (lane, kind), trips in zip(items, counts, strict=True):
            tonnes = min(room, trips * menu.capacity_t[kind])
            room -= tonnes
            profit += tonnes * value[lane] - cost(menu, price, lane, kind, trips)
        best = max(best, profit)
    return best


@pytest.mark.parametrize("seed", range(400))
def test_pricing_equals_brute_force(seed):
    rng = np.random.default_rng(seed)
    lanes, kinds = [(2, 2), (1, 4), (3, 2), (2, 3)][seed % 4]
    menu = random_menu(rng, lanes, kinds)
    demand = round(rng.uniform(1, 30 if lanes * kinds == 4 else 14), 2)
    value = np.sort(rng.uniform(0.5, 5, lanes))
    price = rng.uniform(0, 12, kinds) * rng.integers(0, 2, kinds)
    ints, reals = scratch(most_items(menu))

    count, profit, bound = best_trips(menu, 0, demand, value, price, 1.0, 10**6, ints, reals)

    assert profit == pytest.approx(brute_force(menu, demand, value, price), abs=1e-7)
    assert bound == pytest.approx(profit, abs=1e-7)
    lane, offer, trips = ints[[LANE, OFFER, TRIPS], :count]
    moves = list(zip(lane, menu.kind[offer], trips, reals[TONNES, :count], strict=True))
    earned = sum(t * value[lane] - cost(menu, price, lane, k, n) for lane, k, n, t in moves)
    assert earned == pytest.approx(profit)
    assert sum(tonnes for *_, tonnes in moves) <= demand + 1e-9
    assert all(0 < t <= n * menu.capacity_t[kind] + 1e-9 for _, kind, n, t in moves)


def test_a_search_that_is_cut_short_still_returns_a_valid_bound():
    rng = np.random.default_rng(3)
    menu, value, price = random_menu(rng, 1, 4), np.array([4.0]), np.zeros(4)

    _, profit, bound = best_trips(menu, 0, 29.0, value, price, 1.0, 1, *scratch(most_items(menu)))

    assert profit < brute_force(menu, 29.0, value, price) <= bound
