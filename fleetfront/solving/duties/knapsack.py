"""The most profitable trips into one site, at given prices: an unbounded knapsack.

Some best choice has at most one trip that is not full, so a depth-first search counts the full
trips of each item, and at each node tries every item as the last trip.
"""

import math

from fleetfront.solving.duties.tables import NONE, Work
from mag.plus.draws import uniform
from problem.jit import step
from problem.tonnes import DUST_T


@step
def room(work: Work, origin: int) -> float:
    """What the origin can still ship. Unless `from_stock`, a DC may promise what it lacks."""
    source = work.sites[origin]
    if work.from_stock and origin >= work.n_rdcs:
        return float(min(source.outlet, source.stock) - source.shipped)
    return float(source.outlet - source.shipped)


@step
def best_trips(
    work: Work, site: int, wanted: float, worth: float, firm: float, bonus: float
) -> float:
    """Choose up to `wanted` tonnes, each of this `worth`, and the first `firm` of a `bonus` more.

    The choice is left in `work.picks`, and a bound on any choice's profit in `work.bound`.
    """
    items, count = work.items, _list_items(work, site, wanted, worth, bonus * (firm > DUST_T))
    best, last, last_load, nodes, depth = 0.0, NONE, 0.0, 0, 0
    for at in range(count):
        items[at].best, items[at].slack = 0, 0.0
        for earlier in range(at):
            gain = items[earlier].load * (items[earlier].rate - items[at].rate)
            items[at].slack = max(items[at].slack, gain)
    items[0].loaded, items[0].profit, items[0].trips = 0.0, 0.0, NONE
    while count and depth >= 0 and nodes < work.nodes:
        item = items[depth]
        if item.trips == NONE:
            item.trips = int((wanted - item.loaded + DUST_T) / item.load) + 1
        item.trips -= 1
        if item.trips < 0:
            depth -= 1
            continue
        nodes += 1
        loaded = item.loaded + item.trips * item.load
        profit = item.profit + item.trips * item.load * item.rate
        left, pressing = max(wanted - loaded, 0.0), max(firm - loaded, 0.0)
        earned = profit + bonus * (firm - pressing)
        if earned + _ceiling(items[0].rate, left, pressing, bonus) <= best:
            continue
        if item.trips or not depth:
            gain, closer, load = _last_trip(work, count, left, pressing, bonus)
            if earned + gain > best:
                best, last, last_load = earned + gain, closer, load
                for at in range(count):
                    items[at].best = items[at].trips if at <= depth else 0
        if depth + 1 < count and left > DUST_T:
            deeper = items[depth + 1]
            if earned + _ceiling(deeper.rate, left, pressing, bonus) + deeper.slack > best:
                deeper.loaded, deeper.profit, deeper.trips = loaded, profit, NONE
                depth += 1
    is_cut_short = count > 0 and depth >= 0
    work.bound = _ceiling(items[0].rate, wanted, firm, bonus) if is_cut_short else best
    work.n_picks = 0
    for at in range(count):
        _pick(work, items[at].arc, items[at].best, items[at].load)
    if last != NONE:
        _pick(work, items[last].arc, 1, last_load)
    return best


@step
def _ceiling(rate: float, left: float, pressing: float, bonus: float) -> float:
    return pressing * max(rate + bonus, 0.0) + (left - pressing) * max(rate, 0.0)


@step
def _last_trip(
    work: Work, count: int, left: float, pressing: float, bonus: float
) -> tuple[float, int, float]:
    best, closer, best_load = 0.0, NONE, 0.0
    for at in range(count):
        item = work.items[at]
        load = min(item.load, left if item.margin > 0 else pressing)
        gain = load * item.margin + bonus * min(load, pressing) - item.price
        if gain > best and load > DUST_T:
            best, closer, best_load = gain, at, load
    return best, closer, best_load


@step
def _pick(work: Work, arc: int, trips: int, load: float) -> None:
    if trips:
        pick = work.picks[work.n_picks]
        pick.arc, pick.trips, pick.load = arc, trips, load
        work.n_picks += 1


@step
def _list_items(work: Work, site: int, wanted: float, worth: float, bonus: float) -> int:
    """The arcs that can pay, by falling rate, less those that another beats at every load."""
    items, count = work.items, 0
    for index in range(work.sites[site].first_arc, work.sites[site].last_arc):
        arc = work.arcs[index]
        margin = worth - work.origin_weight * work.sites[arc.origin].price
        price = work.cost_weight * arc.cost + work.weight * work.prices[index]
        if (margin + bonus) * arc.load <= price * (1 - work.noise):
            continue
        load, pool = min(arc.load, wanted, room(work, arc.origin)), work.pools[arc.pool]
        is_refused = pool.stamp == work.move + 1 and arc.size >= pool.refused
        if load <= DUST_T or is_refused or work.banned[index] == work.stamp:
            continue
        if work.noise:
            price *= 1 + work.noise * (2 * uniform(work) - 1)
        rate, kept = margin - price / load, 0
        if rate + bonus <= 0 or _is_beaten(work, count, load, price, rate):
            continue
        for at in range(count):
            item = items[at]
            if load < item.load or price > item.price or margin - price / item.load < item.rate:
                items[kept] = item
                kept += 1
        count = kept + 1
        while kept and items[kept - 1].rate < rate:
            items[kept] = items[kept - 1]
            kept -= 1
        item = items[kept]
        item.arc, item.load, item.price, item.margin, item.rate = index, load, price, margin, rate
    return count


@step
def _is_beaten(work: Work, count: int, load: float, price: float, rate: float) -> bool:
    beaten = -math.inf
    for at in range(count):
        item = work.items[at]
        if item.load >= load and item.price <= price:
            beaten = max(beaten, item.margin - item.price / load)
    return beaten >= rate
