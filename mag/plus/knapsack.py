"""The most profitable trips to add at one site, at given prices, with the vehicles that are free.

A branch and bound over lanes and types, cut short after `MAX_NODES`.
"""

import math

from mag.plus.compiled import DUST_T, step, uniform
from mag.plus.ledger import add_trips, close_site, open_site
from mag.plus.tables import Work

MAX_NODES = 150


@step
def fill(
    work: Work, site: int, wanted: float, urgent: float, high: float, low: float, from_stock: bool
) -> None:
    """Bring up to `wanted` tonnes: the first `urgent` are worth `high` litres, the rest `low`.

    With `from_stock`, a DC offers only what its trunk trips already bring.
    """
    if wanted <= DUST_T:
        return
    if urgent <= DUST_T:
        urgent, high = wanted, low
    n_items = _list_items(work, site, wanted, high, from_stock)
    depth = _search(work, n_items, wanted, min(urgent, wanted), high - low) if n_items else 0
    if depth:
        open_site(work, site)
        for at in range(depth):
            item = work.items[work.branches[at].best_item]
            add_trips(work, item.lane, item.kind, work.branches[at].best_trips)
        close_site(work, site)


@step
def _list_items(work: Work, site: int, wanted: float, worth: float, from_stock: bool) -> int:
    """Put the best profitable lanes and types in `work.items`, by falling rate."""
    run, place, items = work.run[0], work.sites[site], work.items
    count = 0
    for lane_at in range(place.first_lane, place.last_lane):
        lane = work.lanes[lane_at]
        source = work.sites[lane.origin]
        source.room = (source.received if from_stock else source.limit) - source.shipped
        margin = worth - run.bid * source.toll - (run.bid if from_stock else 1.0) * source.haul
        most = min(wanted, source.room)
        if margin <= 0 or most <= DUST_T:
            continue
        for kind_at in range(len(work.kinds)):
            kind = work.kinds[kind_at]
            fuel, price, spare = lane.km * kind.fuel, run.bid * kind.price, 0
            if run.noise > 0:
                factor = 1 + run.noise * (uniform(run) - 0.5)
                fuel, price = fuel * factor, price * factor
            for slot in range(place.n_rows):
                row = work.rows[site, slot]
                if row.lane == lane_at and row.kind == kind_at:
                    spare = row.vehicles * lane.trips - row.trips
            rate = margin - fuel / min(kind.capacity, most)
            if not spare:
                rate -= price / min(kind.capacity * lane.trips, most)
            if rate <= 0 or kind.free + spare <= 0:
                continue
            at = count
            count = min(count + 1, len(items) - 1)  # The last place only takes the overflow.
            while at > 0 and items[at - 1].rate < rate:
                items[at] = items[at - 1]
                at -= 1
            item = items[at]
            item.lane, item.kind, item.origin = lane_at, kind_at, lane.origin
            item.most, item.spare, item.capacity = lane.trips, spare, kind.capacity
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
            work.kinds[item.kind].free += branch.vehicles
            work.sites[item.origin].room += branch.load
            branch.trips -= 1
        if not branch.trips:
            branch.item += 1
        if branch.item >= n_items or nodes >= MAX_NODES:
            depth -= 1
            continue
        item = work.items[branch.item]
        kind, source = work.kinds[item.kind], work.sites[item.origin]
        if branch.profit + _bound(item.rate, left, pressing, discount) <= best:
            depth -= 1
            continue
        most = min(left, source.room)
        if not branch.trips:
            useful = most if item.rate > discount else min(most, pressing)
            needed = math.ceil((useful - DUST_T) / item.capacity)
            branch.trips = max(min(needed, item.spare + kind.free * item.most), 0)
            if not branch.trips:
                continue
        nodes += 1
        branch.load = min(most, branch.trips * item.capacity)
        branch.vehicles = max(math.ceil((branch.trips - item.spare) / item.most), 0)
        kind.free -= branch.vehicles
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
