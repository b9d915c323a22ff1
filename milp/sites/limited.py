"""One site's most profitable trips within limits on them, by depth-first search.

What the site pays for tonnes may fall in steps, as a DC's does under the cuts, and a point's
does past its minimum.
"""

import math

import numpy as np

from milp.sites.limits import LEAST, MEASURE, MOST, ROOM, VEHICLES, counts, measured
from milp.sites.menu import Menu
from problem.arrays import Floats, Ints
from problem.jit import kernel, step
from problem.tonnes import DUST_T

# Past this many nodes the search stops, and returns a valid upper bound beside its best answer.
MAX_NODES = 10_000
TINY = 1e-9
# Fields of the table of items. SOURCE is a lane's place by price, and a RATE is the cost a tonne of
# room: of trips and vehicles, and with the lane's price too. AHEAD is the least from here on.
ENTRY, OFFER, SOURCE, LOAD, LIMIT, COST, TRUCK, BARE_RATE, RATE, BARE_AHEAD, AHEAD = range(11)


@kernel
def best_limited(
    menu: Menu,
    site: int,
    steps: Floats,
    lane_price: Floats,
    stock_t: Floats,
    vehicle_price: Floats,
    limits: Floats,
    floor: float,
    keep: int,
    moves: Floats,
) -> tuple[int, int, float]:
    """Find up to `keep` best columns that earn over `floor`: (columns, moves, bound on profit).

    `steps` are rows of (tonnes up to which, value of a tonne). The moves are left in the first
    rows of `moves`, as (column, entry, offer, trips, tonnes).
    """
    first, lanes = menu.first[site], menu.first[site + 1] - menu.first[site]
    sources = np.zeros((lanes, 3))  # Price, room and stock.
    place = np.zeros(lanes, np.int64)
    for lane in range(lanes):
        for other in range(lanes):
            ahead = lane_price[first + other] - lane_price[first + lane]
            place[lane] += ahead < 0 or (ahead == 0 and other < lane)
        sources[place[lane], 0] = lane_price[first + lane]
        sources[place[lane], 2] = stock_t[menu.origin[first + lane]]
    items, member, size = _list_items(menu, site, steps, sources, place, vehicle_price, limits)
    least_t, most_t = 0.0, np.inf
    for at in range(len(limits)):
        if limits[at, MEASURE] == ROOM:
            least_t, most_t = max(least_t, limits[at, LEAST]), min(most_t, limits[at, MOST])
    trips, chosen = np.full(size + 1, -1), np.zeros((keep, size), np.int64)
    path = np.zeros((size + 1, 3))  # Cost and room before each item, and its last bound.
    totals = np.zeros(len(limits))
    profits = np.full(keep, floor)
    if floor < 0 and _is_met(limits, totals):
        profits[0] = 0.0
    poorest = _least(profits)
    best = profits[poorest]
    depth, nodes = 0 if size else -1, 0
    while depth >= 0 and nodes < MAX_NODES:
        nodes += 1
        load, limit, source = (
            items[depth, LOAD],
            int(items[depth, LIMIT]),
            int(items[depth, SOURCE]),
        )
        before = max(trips[depth], 0)
        if trips[depth] < 0:
            count = _most_trips(items, depth, member, steps, sources, limits, totals)
            path[depth, 2] = -np.inf
        else:
            count = before - 1
        trips[depth] = count
        count = max(count, 0)
        sources[source, 1] += (count - before) * load
        is_lost = trips[depth] < 0
        for at in range(len(limits)):
            if member[depth, at]:
                totals[at] += measured(limits[at, MEASURE], count, load, limit)
                totals[at] -= measured(limits[at, MEASURE], before, load, limit)
            is_lost |= member[size, at] <= depth and totals[at] < limits[at, LEAST] - TINY
        if trips[depth] < 0:
            depth -= 1
            continue
        room = path[depth, 1] + count * load
        forced, bare = max(least_t - room, 0.0), items[depth + 1, BARE_AHEAD]
        hope = _worth(steps, sources, forced, most_t - room, bare, items[depth + 1, AHEAD])
        hope -= path[depth, 0]
        # With vehicles counted in fractions the bound is concave in the trips.
        smooth = hope - count * load * items[depth, BARE_RATE]
        if is_lost or (smooth <= best + TINY and smooth <= path[depth, 2]):
            sources[source, 1] -= count * load
            for at in range(len(limits)):
                if member[depth, at]:
                    totals[at] -= measured(limits[at, MEASURE], count, load, limit)
            trips[depth] = -1
            depth -= 1
            continue
        path[depth, 2] = smooth
        cost = count * items[depth, COST] + (count + limit - 1) // limit * items[depth, TRUCK]
        if hope - cost <= best + TINY:
            continue
        cost += path[depth, 0]
        if count > 0 and _is_met(limits, totals):
            profit = _worth(steps, sources, 0.0, 0.0, 0.0, 0.0) - cost
            if profit > best + TINY:
                profits[poorest] = profit
                for item in range(size):
                    chosen[poorest, item] = trips[item] if item <= depth else 0
                poorest = _least(profits)
                best = profits[poorest]
        if depth + 1 < size:
            depth += 1
            path[depth, 0], path[depth, 1] = cost, room
    bound, columns, count = floor, 0, 0
    for slot in range(keep):
        if profits[slot] > floor:
            count = _load(items, chosen[slot], steps, sources, columns, moves, count)
            bound, columns = max(bound, profits[slot] + TINY), columns + 1
    if depth >= 0:
        for source in range(lanes):
            sources[source, 1] = 0.0
        bound = _worth(steps, sources, least_t, most_t, items[0, BARE_AHEAD], items[0, AHEAD])
    return columns, count, bound


@kernel
def minimum_steps(least_t: float, most_t: float, value: float, lane_price: Floats) -> Floats:
    """A point's minimum is worth enough to be loaded from any lane."""
    steps = np.empty((2, 2))
    steps[0, 0], steps[0, 1], steps[1, 0], steps[1, 1] = least_t, value, most_t, value
    for price in lane_price:
        steps[0, 1] = max(steps[0, 1], 1.001 * price + 1e-6)
    return steps


@step
def _least(values: Floats) -> int:
    least = 0
    for at in range(len(values)):
        least = at if values[at] < values[least] else least
    return least


@kernel
def _list_items(
    menu: Menu,
    site: int,
    steps: Floats,
    sources: Floats,
    place: Ints,
    vehicle_price: Floats,
    limits: Floats,
) -> tuple[Floats, Ints, int]:
    """The items by rising rate, those that a limit asks for first, and the limits that count each.

    The row of `member` after the last item holds each limit's last item.
    """
    first, last = menu.first[site], menu.first[site + 1]
    most = 1
    for entry in range(first, last):
        most += menu.last_offer[entry] - menu.first_offer[entry]
    items, rank, size = np.zeros((most, 11)), np.zeros(most), 0
    for entry in range(first, last):
        price, stock_t = sources[place[entry - first], 0], sources[place[entry - first], 2]
        for offer in range(menu.first_offer[entry], menu.last_offer[entry]):
            load, cost = menu.capacity_t[offer], menu.trip_cost[menu.cost_shift[entry] + offer]
            truck = vehicle_price[menu.pool[offer]]
            limit = min(menu.trip_limit[offer], math.ceil(steps[-1, 0] / load))
            bare = (cost + truck / limit) / load
            is_wanted = (steps[0, 1] - price) * min(load, steps[-1, 0], stock_t) > bare * load
            is_asked = is_barred = False
            for at in range(len(limits)):
                if counts(menu, limits, at, entry, offer):
                    is_wanted |= limits[at, LEAST] > 0
                    is_asked |= limits[at, LEAST] > 0 and limits[at, MEASURE] != ROOM
                    is_barred |= limits[at, MOST] < measured(limits[at, MEASURE], 1, load, limit)
            if is_barred or not is_wanted:
                continue
            row, key = size, -1 / (bare + price + TINY) if is_asked else bare + price
            while row > 0 and rank[row - 1] > key:
                rank[row] = rank[row - 1]
                for field in range(BARE_AHEAD):
                    items[row, field] = items[row - 1, field]
                row -= 1
            rank[row], size = key, size + 1
            items[row, ENTRY], items[row, OFFER] = entry, offer
            items[row, SOURCE], items[row, LOAD] = place[entry - first], load
            items[row, LIMIT], items[row, COST], items[row, TRUCK] = limit, cost, truck
            items[row, BARE_RATE], items[row, RATE] = bare, bare + price
    member = np.zeros((size + 1, len(limits)), np.int64)
    items[size, BARE_AHEAD], items[size, AHEAD] = 0.0, np.inf
    for row in range(size - 1, -1, -1):
        items[row, AHEAD] = min(items[row, RATE], items[row + 1, AHEAD])
        bare = items[row + 1, BARE_AHEAD] if row + 1 < size else np.inf
        items[row, BARE_AHEAD] = min(items[row, BARE_RATE], bare)
        for at in range(len(limits)):
            if counts(menu, limits, at, int(items[row, ENTRY]), int(items[row, OFFER])):
                member[row, at], member[size, at] = 1, max(member[size, at], row)
    return items, member, size


@step
def _most_trips(
    items: Floats,
    item: int,
    member: Ints,
    steps: Floats,
    sources: Floats,
    limits: Floats,
    totals: Floats,
) -> int:
    """As many as could pay or a limit could ask for, and no more than the limits allow."""
    load, limit = items[item, LOAD], items[item, LIMIT]
    least_rate = sources[int(items[item, SOURCE]), 0] + items[item, COST] / load
    wanted_t = 0.0
    for tier in range(len(steps)):
        if steps[tier, 1] > least_rate:
            wanted_t = steps[tier, 0]
    for source in range(len(sources)):
        if sources[source, 0] <= least_rate:
            wanted_t -= min(sources[source, 1], sources[source, 2])
    own = int(items[item, SOURCE])
    wanted_t = min(wanted_t, sources[own, 2] - sources[own, 1])
    # The slack is in tonnes, since a tiny share of a large load can be several grams.
    wanted, allowed = (wanted_t - DUST_T) / load, np.ceil((steps[-1, 0] - DUST_T) / load)
    for at in range(len(limits)):
        if member[item, at]:
            measure = limits[at, MEASURE]
            each = 1 / load if measure == ROOM else limit if measure == VEHICLES else 1.0
            wanted = max(wanted, (limits[at, LEAST] - totals[at] - DUST_T) * each)
            allowed = min(allowed, (limits[at, MOST] - totals[at] + DUST_T) * each)
    return max(min(math.ceil(wanted), math.floor(allowed)), 0)


@step
def _is_met(limits: Floats, totals: Floats) -> bool:
    is_met = True
    for at in range(len(limits)):
        is_met &= totals[at] >= limits[at, LEAST] - TINY
    return is_met


@step
def _worth(
    steps: Floats, sources: Floats, forced_t: float, most_t: float, bare: float, rate: float
) -> float:
    """What the room earns, loaded cheapest first, if `forced_t` to `most_t` more are bought."""
    earned, loaded, tier, source, bought = -forced_t * bare, 0.0, 0, 0, 0
    while tier < len(steps) and (source < len(sources) or bought < 2):
        price = rate if bought else rate - bare
        if bought < 2 and (source == len(sources) or price < sources[source, 0]):
            room = most_t - forced_t if bought else forced_t
            bought += 1
        else:
            price, room = sources[source, 0], min(sources[source, 1], sources[source, 2])
            source += 1
        while room > 0 and tier < len(steps):
            if steps[tier, 1] <= price:
                return earned
            tonnes = min(room, steps[tier, 0] - loaded)
            earned += tonnes * (steps[tier, 1] - price)
            tier += tonnes < room
            loaded, room = loaded + tonnes, room - tonnes
    return earned


@step
def _load(
    items: Floats,
    chosen: Ints,
    steps: Floats,
    sources: Floats,
    owner: int,
    moves: Floats,
    count: int,
) -> int:
    loaded = 0.0
    for source in range(len(sources)):
        wanted_t = 0.0
        for tier in range(len(steps)):
            if steps[tier, 1] >= sources[source, 0]:
                wanted_t = steps[tier, 0]
        wanted_t = min(wanted_t, loaded + sources[source, 2])
        for item in range(len(chosen)):
            if chosen[item] and items[item, SOURCE] == source:
                tonnes = max(min(chosen[item] * items[item, LOAD], wanted_t - loaded), 0.0)
                moves[count, 0], moves[count, 1] = owner, items[item, ENTRY]
                moves[count, 2], moves[count, 3] = items[item, OFFER], chosen[item]
                moves[count, 4] = tonnes
                count, loaded = count + 1, loaded + tonnes
    return count
