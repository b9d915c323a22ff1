"""The most profitable trips to add at one site, at given prices, with the vehicles that are free.

A branch and bound over lanes and pools, cut short after `MAX_NODES`.
"""

import math

from mag.plus.chance import uniform
from mag.plus.ledger import add_trips, close_site, open_site
from mag.plus.tables import Work
from problem.jit import step
from problem.tonnes import DUST_T

MAX_ITEMS, MAX_NODES = 24, 150


@step
def fill(
    work: Work, site: int, wanted: float, urgent: float, high: float, low: float, from_stock: bool
) -> None:
    """Bring the site up to `wanted` tonnes: `urgent` more are worth `high` litres, then `low`.

    With `from_stock`, a DC offers only what its trunk trips can hold.
    """
    place = work.sites[site]
    while wanted - place.received > DUST_T:
        left = wanted - place.received
        pressing, worth = (min(urgent, left), high) if urgent > DUST_T else (left, low)
        n_items = _list_items(work, site, left, worth, from_stock)
        depth = _search(work, n_items, left, pressing, worth - low)
        if not depth:
            return
        open_site(work, site)
        for at in range(depth):
            item = work.items[work.branches[at].best_item]
            add_trips(work, item.lane, item.pool, item.most, work.branches[at].best_trips)
        close_site(work, site)
        added = left - (wanted - place.received)
        if work.branches[depth - 1].best_item < MAX_ITEMS - 1 or added <= DUST_T:
            return
        urgent -= added  # The list ran out, as it does where pools are many and small.


@step
def _list_items(work: Work, site: int, wanted: float, worth: float, from_stock: bool) -> int:
    """Put the best profitable lanes and pools in `work.items`, by falling rate."""
    place, items = work.sites[site], work.items
    count = 0
    for lane_at in range(place.first_lane, place.last_lane):
        lane = work.lanes[lane_at]
        source = work.sites[lane.origin]
        source.room = min(source.hold, source.limit) if from_stock else source.limit
        source.room -= source.shipped
        margin = worth - work.bid * source.toll - (work.bid if from_stock else 1.0) * source.haul
        most = min(wanted, source.room)
        if margin <= 0 or most <= DUST_T:
            continue
        for offer_at in range(lane.first_offer, lane.last_offer):
            offer = work.offers[offer_at]
            pool = work.pools[offer.pool]
            fuel, price, spare = lane.km * pool.fuel, work.bid * pool.price, 0
            for at in range(place.first_row, place.last_row):
                row = work.rows[at]
                if row.lane == lane_at and row.pool == offer.pool:
                    spare = row.vehicles * offer.most - row.trips
            if pool.free + spare <= 0:
                continue
            if work.noise > 0:
                factor = 1 + work.noise * (uniform(work) - 0.5)
                fuel, price = fuel * factor, price * factor
            rate = margin - fuel / min(pool.capacity, most)
            if not spare:
                rate -= price / min(pool.capacity * offer.most, most)
            if rate <= (items[count - 1].rate if count == MAX_ITEMS else 0.0):
                continue
            count = min(count + 1, MAX_ITEMS)
            at = count - 1
            while at > 0 and items[at - 1].rate < rate:
                items[at] = items[at - 1]
                at -= 1
            item = items[at]
            item.lane, item.pool, item.origin = lane_at, offer.pool, lane.origin
            item.most, item.spare, item.capacity = offer.most, spare, pool.capacity
            item.fuel, item.price, item.margin, item.rate = fuel, price, margin, rate
    return count


@step
def _search(work: Work, n_items: int, wanted: float, urgent: float, discount: float) -> int:
    """Leave the best choice in `work.branches`, and return how many items it has."""
    branches = work.branches
    best, best_depth, depth, nodes = 0.0, 0, 0, 0
    root = branches[0]
    root.item, root.trips, root.vehicles, root.load, root.loaded, root.profit = -1, 0, 0, 0, 0, 0
    while depth >= 0:
        branch = branches[depth]
        left, pressing = wanted - branch.loaded, max(urgent - branch.loaded, 0.0)
        if branch.trips:  # Give back what the last try took, and try one trip fewer.
            item = work.items[branch.item]
            work.pools[item.pool].free += branch.vehicles
            work.sites[item.origin].room += branch.load
            branch.trips -= 1
        if not branch.trips:
            branch.item += 1
        if branch.item >= n_items or nodes >= MAX_NODES:
            depth -= 1
            continue
        item = work.items[branch.item]
        pool, source = work.pools[item.pool], work.sites[item.origin]
        if branch.profit + _bound(item.rate, left, pressing, discount) <= best:
            depth -= 1
            continue
        most = min(left, source.room)
        if not branch.trips:
            useful = most if item.rate > discount else min(most, pressing)
            needed = math.ceil((useful - DUST_T) / item.capacity)
            branch.trips = max(min(needed, item.spare + pool.free * item.most), 0)
            if not branch.trips:
                continue
        nodes += 1
        branch.load = min(most, branch.trips * item.capacity)
        branch.vehicles = max(math.ceil((branch.trips - item.spare) / item.most), 0)
        pool.free -= branch.vehicles
        source.room -= branch.load
        profit = branch.profit - discount * max(branch.load - pressing, 0.0)
        ceiling = profit + branch.load * item.rate
        profit += branch.load * item.margin - branch.trips * item.fuel
        profit -= branch.vehicles * item.price
        if profit > best:
            best, best_depth = profit, depth + 1
            for at in range(best_depth):
                branches[at].best_item = branches[at].item
                branches[at].best_trips = branches[at].trips
        next_rate = work.items[branch.item + 1].rate if branch.item + 1 < n_items else 0.0
        rest = _bound(next_rate, left - branch.load, max(pressing - branch.load, 0.0), discount)
        if ceiling + rest <= best and branch.load <= pressing:
            branch.trips = 1  # Fewer trips can do no better, so go on to the next item.
        elif profit + rest > best:
            depth += 1
            deeper = branches[depth]
            deeper.item, deeper.trips = branch.item, 0
            deeper.loaded, deeper.profit = branch.loaded + branch.load, profit
    return best_depth


@step
def _bound(rate: float, left: float, pressing: float, discount: float) -> float:
    return pressing * rate + (left - pressing) * max(rate - discount, 0.0)
