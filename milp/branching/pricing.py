"""Every site's best column at the master's prices, within a branch's limits."""

import numpy as np

from milp.sites.columns import Columns
from milp.sites.knapsack import LANE, OFFER, TONNES, TRIPS, best_trips
from milp.sites.limited import MAX_NODES, best_limited, minimum_steps
from milp.sites.limits import SITE
from milp.sites.menu import Menu
from problem.arrays import Floats, Ints
from problem.jit import kernel


@kernel
def price_sites(
    menu: Menu,
    sites: Ints,
    min_t: Floats,
    limit_t: Floats,
    steps: Floats,
    first_step: Ints,
    service_price: float,
    lane_price: Floats,
    stock_t: Floats,
    vehicle_price: Floats,
    limits: Floats,
    floor: Floats,
    keep: int,
    ints: Ints,
    reals: Floats,
) -> tuple[Ints, Floats, Floats]:
    """Up to `keep` columns a site that earn over its `floor`, and a bound on each site's profit.

    `limits` are sorted by site. The DCs come first, and the `i`th has `steps` from `first_step[i]`.
    """
    found, bound = np.empty(keep * len(sites), np.int64), np.empty(len(sites))
    most = keep * ints.shape[1]
    moves, value, one_step = np.empty((2 * most, 5)), np.empty(len(limit_t)), np.empty((1, 2))
    columns = size = last = np.int64(0)
    for index, site in enumerate(sites):
        if size + most > len(moves):
            moves = np.concatenate((moves, moves))
        start, least = last, floor[index] + 1e-7 * (1 + abs(floor[index]))
        while last < len(limits) and limits[last, SITE] == site:
            last += 1
        is_dc = index < len(first_step) - 1
        is_limited = is_dc or last > start or keep > 1
        for entry in range(menu.first[site], menu.first[site + 1]):
            is_worth = lane_price[entry] < service_price
            is_limited |= is_worth and 0 < stock_t[menu.origin[entry]] < limit_t[site]
            value[menu.origin[entry]] = service_price - lane_price[entry]
            value[menu.origin[entry]] *= stock_t[menu.origin[entry]] > 0
        if is_limited:
            one_step[0, 0], one_step[0, 1] = limit_t[site], service_price
            own = steps[first_step[index] : first_step[index + 1]] if is_dc else one_step
            if min_t[site]:
                prices = lane_price[menu.first[site] : menu.first[site + 1]]
                own = minimum_steps(min_t[site], limit_t[site], service_price, prices)
            bonus = min_t[site] * (own[0, 1] - service_price)
            rules, into = limits[start:last], moves[size:]
            found_here, count, bound[index] = best_limited(
                menu,
                site,
                own,
                lane_price,
                stock_t,
                vehicle_price,
                rules,
                least + bonus,
                keep,
                into,
            )
            bound[index] -= bonus
        else:
            count, profit, bound[index] = best_trips(
                menu, site, limit_t[site], value, vehicle_price, 1.0, MAX_NODES, ints, reals
            )
            found_here, count = (1, count) if profit > least else (0, 0)
            for move in range(count):
                row = moves[size + move]
                row[0], row[1], row[2] = 0, ints[LANE, move], ints[OFFER, move]
                row[3], row[4] = ints[TRIPS, move], reals[TONNES, move]
        for move in range(size, size + count):
            moves[move, 0] += columns
        for column in range(columns, columns + found_here):
            found[column] = site
        columns, size = columns + found_here, size + count
    return found[:columns], moves[:size], bound


def as_columns(sites: Ints, moves: Floats) -> Columns:
    owner, entry, offer, trips = moves[:, :4].T.astype(np.int64)
    return Columns.of_moves(sites, owner, entry, offer, trips, moves[:, 4])
