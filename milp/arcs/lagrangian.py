"""The relaxation by origin: the points' demands are priced, and each origin fills a knapsack.

That is Cornuéjols, Sridharan and Thizy's (1991) relaxation of facility location, with the pools and
the RDCs' supplies priced too. Demand that the target leaves over comes from one more origin, free.
docs/mathematics.md states it.
"""

from typing import Any, NamedTuple

import numpy as np

from milp.arcs.knapsack import fill, pack, sort_items
from problem.arrays import Floats, Ints
from problem.jit import kernel, step
from problem.tonnes import HALF_GRAM_T

FREE, OPEN, CLOSED = range(3)
NONE = -1
# A step aims at least this share above the bound, or it would shrink to nothing near the optimum.
LEAST_AIM = 2e-3

# `point_row`, `pool_row` and `supply_row` index the prices, whose last stands for no row and is 0.
# One trip uses `trucks` of a truck. A lane's arcs together carry at most `most`, and it is
# `single_trip` if each can do that in one. A `forced` arc makes its trip, if the branch says so.
ARC = np.dtype(
    [(name, "i4") for name in ("lane", "origin", "point_row", "pool_row", "supply_row")]
    + [("single_trip", "i2"), ("forced", "i2")]
    + [(name, "f8") for name in ("cost", "trucks", "load", "most")]
)
# The arcs that supply a DC are `trunks[first_trunk:last_trunk]`. The rest is worked out at each
# price: the `items` up to `last_item`, the `profit` if it is open, and its `share` of being open.
# The first trip is by `trunk`, and any further tonnes by `bulk`. `price` is the dual price of
# the capacity, at which the continuous knapsack earns `relaxed_profit`.
ORIGIN = np.dtype(
    [(name, "i8") for name in ("first_trunk", "last_trunk", "last_item", "trunk", "bulk")]
    + [(name, "f8") for name in ("capacity", "profit", "relaxed_profit", "price", "share")]
)


class Subproblems(NamedTuple):
    """`arcs` are sorted by origin and lane. Every priced row reads `use <= allowance`."""

    arcs: Any
    trunks: Any
    origins: Any
    state: Any
    forced: Ints
    items: Any
    allowance: Floats
    demand_t: float
    is_whole: bool


@kernel
def solve(problem: Subproblems, prices: Floats, excess: Floats) -> tuple[float, float]:
    """The bound at these prices, and a lower one to which the origins' `profit` adds.

    `excess` gets each row's use over its allowance, which is a subgradient.
    """
    origins, items, arcs = problem.origins, problem.items, problem.arcs
    bound, spare_t, at, count = 0.0, -problem.demand_t, 0, 0
    for row in range(len(prices)):
        bound, excess[row] = bound - prices[row] * problem.allowance[row], -problem.allowance[row]
    for number in range(len(origins)):
        origin, first, last = origins[number], at, at
        while last < len(arcs) and arcs[last].origin == number:
            last += 1
        at, count = last, _deliver(problem, origin, prices, first, last, count)
        origin.share = 0.0 if problem.state[number] == CLOSED else 1.0
        if origin.share:
            bound, spare_t = bound - origin.profit, spare_t + origin.capacity
    if spare_t < -HALF_GRAM_T:
        return np.inf, np.inf
    for at in problem.forced:
        bound += _trip_cost(arcs[at], prices)
        excess[arcs[at].pool_row] += arcs[at].trucks
    saving, relaxed_saving = _close_dcs(problem, count, spare_t)
    first = 0
    for origin in origins:
        shipped_t = 0.0
        for item in items[first : origin.last_item if origin.share else first]:
            arc = arcs[item.name]
            excess[arc.point_row] -= origin.share * item.taken
            _use(arc, origin.share * item.taken, origin.share * _trips(arc, item), excess)
            shipped_t += item.taken
        if origin.share and origin.trunk != NONE:
            trunk = problem.trunks[origin.trunk]
            _use(trunk, origin.share * min(shipped_t, trunk.load), origin.share, excess)
            bulk, rest_t = problem.trunks[origin.bulk], origin.share * (shipped_t - trunk.load)
            if rest_t > 0:
                _use(bulk, rest_t, rest_t / bulk.load, excess)
        first = origin.last_item
    excess[-1] = 0.0
    return bound - saving, bound - relaxed_saving


@step
def _use(arc: Any, tonnes: float, trips: float, excess: Floats) -> None:
    excess[arc.pool_row] += arc.trucks * trips
    excess[arc.supply_row] += tonnes


@step
def _trips(arc: Any, item: Any) -> float:
    """Beyond the one that a forced arc is known to make."""
    if arc.forced:
        return 0.0
    return 1.0 if item.loss > item.density and item.taken else float(item.taken / arc.load)


@step
def _trip_cost(arc: Any, prices: Floats) -> float:
    return float(arc.cost + arc.trucks * prices[arc.pool_row])


@step
def _deliver(
    problem: Subproblems, origin: Any, prices: Floats, first: int, last: int, start: int
) -> int:
    """List the origin's items from `start` on, choose among them, and return where they end."""
    items, arcs, count = problem.items, problem.arcs, start
    room_t, total_t, profit, settled = origin.capacity, 0.0, 0.0, start
    for at in range(first, last):
        arc = arcs[at]
        worth = prices[arc.point_row] - prices[arc.supply_row]
        gain = worth * arc.load - (0.0 if arc.forced else _trip_cost(arc, prices))
        is_settled = arc.forced and problem.is_whole
        if gain <= 0 and not is_settled:
            continue
        density = gain / arc.load
        if count > settled and arcs[items[count - 1].name].lane == arc.lane:
            if density <= items[count - 1].density:
                continue
            count -= 1
        item, count = items[count], count + 1
        if is_settled:  # These go first, and take no part in the knapsack.
            items[count - 1] = items[settled]
            item, settled, room_t = items[settled], settled + 1, room_t - arc.most
        item.name, item.density, item.weight, item.taken = at, density, arc.most, arc.most
        item.loss = np.inf if problem.is_whole else worth if arc.single_trip else density
    for item in items[start:count]:
        total_t, profit = total_t + item.weight, profit + item.weight * item.density
    origin.last_item, origin.trunk, origin.bulk, origin.price = count, NONE, NONE, 0.0
    trunks = problem.trunks[origin.first_trunk : origin.last_trunk]
    is_one_trip = len(trunks) == 1 and trunks[0].load >= min(total_t, origin.capacity)
    if len(trunks) and not (is_one_trip and prices[trunks[0].supply_row] == 0):
        for item in items[start:count]:
            item.loss = item.density
        sort_items(items, start, count)
        origin.profit = origin.relaxed_profit = _choose_trunk(problem, origin, prices, start)
        return count
    origin.profit = origin.relaxed_profit = profit
    if total_t > origin.capacity + HALF_GRAM_T:
        for item in items[settled:count]:
            profit -= item.weight * item.density
        sort_items(items, settled, count)
        relaxed, origin.price = fill(items, settled, count, max(room_t, 0.0))
        origin.relaxed_profit = profit + relaxed
        origin.profit = profit + pack(items, settled, count, max(room_t, 0.0))
    if len(trunks):
        origin.trunk = origin.bulk = origin.first_trunk
        origin.profit -= _trip_cost(trunks[0], prices)
        origin.relaxed_profit -= _trip_cost(trunks[0], prices)
    return count


@step
def _choose_trunk(problem: Subproblems, origin: Any, prices: Floats, start: int) -> float:
    """A DC's profit if one trip is paid in full, and any further tonnes at the least rate."""
    bulk_rate, best, best_t = np.inf, -np.inf, 0.0
    for at in range(origin.first_trunk, origin.last_trunk):
        trunk = problem.trunks[at]
        rate = _trip_cost(trunk, prices) / trunk.load + prices[trunk.supply_row]
        if rate < bulk_rate:
            bulk_rate, origin.bulk = rate, at
    for at in range(origin.first_trunk, origin.last_trunk):
        trunk = problem.trunks[at]
        profit, shipped_t = -_trip_cost(trunk, prices), 0.0
        rate = min(prices[trunk.supply_row], bulk_rate)
        for item in problem.items[start : origin.last_item]:
            if item.density <= (rate if shipped_t < trunk.load else bulk_rate):
                break
            tonnes = min(item.weight, origin.capacity - shipped_t)
            on_first = max(min(tonnes, trunk.load - shipped_t), 0.0)
            in_bulk = tonnes - on_first if item.density > bulk_rate else 0.0
            profit += on_first * (item.density - rate) + in_bulk * (item.density - bulk_rate)
            shipped_t += on_first + in_bulk
        if profit > best:
            best, best_t, origin.trunk = profit, shipped_t, at
    fill(problem.items, start, origin.last_item, best_t)
    return float(best)


@step
def _close_dcs(problem: Subproblems, start: int, spare_t: float) -> tuple[float, float]:
    """Close DCs that lose money, while the rest can hold the demand; return the losses saved.

    The second figure is that of the continuous choice, whose price is added to the profits.
    """
    origins, items, count = problem.origins, problem.items, start
    for number in range(len(origins)):
        origin = origins[number]
        if problem.state[number] == FREE and origin.profit < 0:
            item, count = items[count], count + 1
            item.name, item.weight, item.loss = number, origin.capacity, np.inf
            item.density = -origin.profit / origin.capacity
    sort_items(items, start, count)
    saving, price = fill(items, start, count, max(spare_t, 0.0))
    relaxed_saving = saving
    if price:
        saving = pack(items, start, count, max(spare_t, 0.0))
    for item in items[start:count]:
        origins[item.name].share = 1 - item.taken / item.weight
    for origin in origins:
        origin.profit += price * origin.capacity
        origin.relaxed_profit += price * origin.capacity
    return saving, relaxed_saving


@kernel
def ascend(
    problem: Subproblems,
    prices: Floats,
    scale: Floats,
    aim: float,
    cutoff: float,
    steps: int,
    stride: float,
    weight: float,
    patience: int,
    mean_flow: Floats,
    mean_trips: Floats,
    mean_share: Floats,
) -> tuple[float, float]:
    """Raise the bound by Barahona and Anbil's (2000) volume algorithm; return it and the stride.

    The direction is a moving average of subgradients, which gives each new one this `weight`. The
    same average of the solutions estimates the LP's. `prices` is left at the best.
    """
    trial, excess, direction = prices.copy(), np.zeros(len(prices)), np.zeros(len(prices))
    best, misses, mass, total = -np.inf, 0, 1.0, 0.0
    for turn in range(steps):
        bound = solve(problem, trial, excess)[0]
        share = max(weight, 1 / (turn + 1))
        mass = total * share / (1 - share) if turn else 1.0
        total, first = total + mass, 0
        for number, origin in enumerate(problem.origins):
            mean_share[number] += mass * origin.share
            for item in problem.items[first : origin.last_item if origin.share else first]:
                mean_flow[item.name] += mass * origin.share * item.taken
                trips = _trips(problem.arcs[item.name], item)
                mean_trips[item.name] += mass * origin.share * trips
            first = origin.last_item
        agreement = length = 0.0
        for row in range(len(prices)):
            agreement += scale[row] * excess[row] * direction[row]
            direction[row] += share * (excess[row] - direction[row])
        if bound > best:
            best, misses, stride = bound, 0, min(stride * (1.2 if agreement > 0 else 1.0), 2.0)
            for row in range(len(prices)):
                prices[row] = trial[row]
        else:
            misses += 1
            stride *= 1.0 if misses % patience else 0.7
        for row in range(len(prices)):
            if prices[row] > 0 or direction[row] > 0:
                length += scale[row] * direction[row] ** 2
        if best >= cutoff or length < 1e-18:
            break
        size = stride * max(aim - best, LEAST_AIM * aim) / length
        for row in range(len(prices)):
            trial[row] = max(prices[row] + size * scale[row] * direction[row], 0.0)
    for at in range(len(mean_flow)):
        mean_flow[at], mean_trips[at] = mean_flow[at] / total, mean_trips[at] / total
    for at in range(len(mean_share)):
        mean_share[at] /= total
    return best, stride


@kernel
def reduced_costs(problem: Subproblems, prices: Floats) -> tuple[float, Floats]:
    """A bound, and how far above it is any plan that makes a trip on each arc."""
    bound, extra = solve(problem, prices, np.empty(len(prices)))[1], np.empty(len(problem.arcs))
    for at, arc in enumerate(problem.arcs):
        origin, cost = problem.origins[arc.origin], _trip_cost(arc, prices)
        worth = max(prices[arc.point_row] - prices[arc.supply_row], 0.0)
        profit = min(
            origin.profit - max(cost - worth * arc.load, 0.0),
            origin.relaxed_profit - max(cost - max(worth - origin.price, 0.0) * arc.load, 0.0),
        )
        best = max(origin.profit, 0.0) if problem.state[arc.origin] == FREE else origin.profit
        extra[at] = 0.0 if arc.forced else best - profit
    return bound, extra
