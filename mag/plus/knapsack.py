"""The trips of least reduced cost to add at one site, with the trucks that are free.

A depth-first branch and bound over lanes and pools. It maximises profit, which is minus the
reduced cost, and is cut short at a node limit.
"""

import math

from mag.plus.draws import uniform
from mag.plus.editing import add_trips, close_site, open_site
from mag.plus.tables import Work
from mag.plus.tuning import TUNING
from problem.jit import step
from problem.tonnes import DUST_T


@step
def fill(
    work: Work, site: int, wanted: float, urgent: float, high: float, low: float, from_stock: bool
) -> None:
    """Bring the site up to `wanted` tonnes: `urgent` more are worth `high` each, then `low`.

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
            add_trips(work, item.lane, item.offer, work.branches[at].best_trips)
        close_site(work, site)
        added = left - (wanted - place.received)
        if n_items < TUNING.max_items or added <= DUST_T:
            return
        # Where pools or origins are many and small, the list runs out before the site is full.
        last = work.items[n_items - 1]
        if work.pools[last.pool].free > 0 and _room(work, last.origin, from_stock) > DUST_T:
            return
        urgent -= added


@step
def _room(work: Work, origin: int, from_stock: bool) -> float:
    """What the origin can still ship. In repair, a DC promises only what it could be brought."""
    source = work.sites[origin]
    if from_stock or origin < work.n_rdcs or work.weight > TUNING.repair_weight:
        return float(min(source.stock if from_stock else math.inf, source.limit) - source.shipped)
    most, unused = source.received, -source.received
    for at in range(source.first_row, source.last_row):
        row = work.rows[at]
        unused += row.trucks * row.trip_limit * work.pools[row.pool].payload
    for at in range(source.first_lane, source.last_lane):
        lane = work.lanes[at]
        supply = work.sites[lane.origin].limit - work.sites[lane.origin].shipped
        offer = lane.first_offer
        while offer < lane.last_offer and work.pools[work.offers[offer].pool].free <= 0:
            offer += 1
        most += supply if offer < lane.last_offer else min(supply, unused)
        if most >= source.limit:
            break
    return float(min(most, source.limit) - source.shipped)


@step
def _list_items(work: Work, site: int, wanted: float, worth: float, from_stock: bool) -> int:
    """Put the best profitable lanes and pools in `work.items`, by falling rate."""
    place, items, weight = work.sites[site], work.items, work.proposal_weight
    for at in range(place.first_row, place.last_row):
        work.sites[work.lanes[work.rows[at].lane].origin].is_source = 1
    count, least_rate, least_factor = 0, 0.0, 1 - work.noise / 2
    work.effort += place.last_lane - place.first_lane
    for lane_at in range(place.first_lane, place.last_lane):
        lane = work.lanes[lane_at]
        source = work.sites[lane.origin]
        last_row = place.last_row if source.is_source else place.first_row
        source.room, source.is_source = _room(work, lane.origin, from_stock), 0
        margin = (
            worth - weight * source.dual - (weight if from_stock else 1.0) * source.inbound_cost
        )
        most = min(wanted, source.room)
        if margin - least_factor * lane.unit_cost <= least_rate or most <= DUST_T:
            continue
        work.effort += lane.last_offer - lane.first_offer
        for offer_at in range(lane.first_offer, lane.last_offer):
            offer = work.offers[offer_at]
            pool = work.pools[offer.pool]
            trip_cost, load = work.trip_costs[lane.cost_shift + offer_at], min(pool.payload, most)
            if (margin - least_rate) * load <= least_factor * trip_cost:
                continue
            truck_cost, spare = pool.truck_cost + weight * pool.dual, 0
            for at in range(place.first_row, last_row):
                row = work.rows[at]
                if row.lane == lane_at and row.pool == offer.pool:
                    spare = row.trucks * offer.trip_limit - row.trips
            if pool.free + spare <= 0:
                continue
            if work.noise > 0:
                factor = 1 + work.noise * (uniform(work) - 0.5)
                trip_cost, truck_cost = trip_cost * factor, truck_cost * factor
            rate = margin - trip_cost / load
            if not spare:
                rate -= truck_cost / min(pool.payload * offer.trip_limit, most)
            if rate <= least_rate:
                continue
            count = min(count + 1, TUNING.max_items)
            at = count - 1
            while at > 0 and items[at - 1].rate < rate:
                items[at] = items[at - 1]
                at -= 1
            item = items[at]
            item.lane, item.offer, item.origin = lane_at, offer_at, lane.origin
            item.pool, item.payload, item.trip_limit = offer.pool, pool.payload, offer.trip_limit
            item.trip_cost, item.truck_cost, item.spare = trip_cost, truck_cost, spare
            item.margin, item.rate = margin, rate
            least_rate = items[count - 1].rate if count == TUNING.max_items else 0.0
    return count


@step
def _search(work: Work, n_items: int, wanted: float, urgent: float, discount: float) -> int:
    """Leave the best choice in `work.branches`, and return how many items it has."""
    branches = work.branches
    best, best_depth, depth, nodes = 0.0, 0, 0, 0
    root = branches[0]
    root.item, root.trips, root.trucks, root.load, root.loaded, root.profit = -1, 0, 0, 0, 0, 0
    while depth >= 0:
        branch = branches[depth]
        left, pressing = wanted - branch.loaded, max(urgent - branch.loaded, 0.0)
        if branch.trips:  # Give back what the last try took, and try one trip fewer.
            item = work.items[branch.item]
            work.pools[item.pool].free += branch.trucks
            work.sites[item.origin].room += branch.load
            branch.trips -= 1
        if not branch.trips:
            branch.item += 1
        if branch.item >= n_items or nodes >= TUNING.max_nodes:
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
            needed = math.ceil((useful - DUST_T) / item.payload)
            branch.trips = max(min(needed, item.spare + pool.free * item.trip_limit), 0)
            if not branch.trips:
                continue
        nodes += 1
        branch.load = min(most, branch.trips * item.payload)
        branch.trucks = max(math.ceil((branch.trips - item.spare) / item.trip_limit), 0)
        pool.free -= branch.trucks
        source.room -= branch.load
        profit = branch.profit - discount * max(branch.load - pressing, 0.0)
        ceiling = profit + branch.load * item.rate
        profit += branch.load * item.margin - branch.trips * item.trip_cost
        profit -= branch.trucks * item.truck_cost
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
    work.effort += nodes
    return best_depth


@step
def _bound(rate: float, left: float, pressing: float, discount: float) -> float:
    return pressing * rate + (left - pressing) * max(rate - discount, 0.0)
