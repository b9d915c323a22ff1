"""Cutting a plan back, for a service between two plans of a front."""

import numpy as np

from problem.allocation import Allocation
from problem.arrays import Bools, Floats, Ints
from problem.network import Network
from problem.offers import Offers
from problem.plan import Plan

# A dropped delivery saves its share of a trunk trip only if enough others go too, so try both.
TRUNK_SHARES = (0.0, 1.0)
# Smaller trucks matter only for the last few tonnes, so a few of the dearest trips are enough.
MOST_SWAPS, SWAP_CANDIDATES = 4, 30


def cut_back(network: Network, plan: Plan, served_t: float) -> Plan:
    """A feasible plan that still serves `served_t`, found greedily.

    The dearest trips are dropped, and then a few others go to smaller trucks that are free. No site
    falls below its minimum, and duties only lose trips.
    """
    rows, excess_t = Allocation.of_plan(network, plan), plan.served_t - served_t
    tries = (_cut(network, rows, excess_t, share).driven_by(rows.duties) for share in TRUNK_SHARES)
    return min(tries, key=lambda each: each.cost(network)).to_plan(network)


def _cut(network: Network, rows: Allocation, excess_t: float, trunk_share: float) -> Allocation:
    def total(values: Floats, ends: Ints) -> Floats:
        return np.bincount(ends[rows.lane], values, network.n_sites).astype(np.float64)

    sites, ends = np.arange(network.n_sites), network.lane_to
    costs = rows.trips * network.costs.trip(rows.lane, rows.kind)
    stock_per_t = trunk_share * total(costs, ends) / total(rows.tonnes, ends).clip(min=1e-9)
    rows = _lighten(network, rows, sites >= network.n_origins, excess_t, stock_per_t)
    surplus_t = total(rows.tonnes, ends) - total(rows.tonnes, network.lane_from)
    for dc in np.flatnonzero(surplus_t[: network.n_origins] > 1e-9):
        rows = _lighten(network, rows, sites == dc, surplus_t[dc], stock_per_t)
        trunks = np.flatnonzero(ends[rows.lane] == dc)
        unneeded_t = rows.tonnes[trunks].sum() - total(rows.tonnes, network.lane_from)[dc]
        if len(trunks):
            heaviest = trunks[rows.tonnes[trunks].argmax()]
            rows.tonnes[heaviest] -= np.clip(unneeded_t, 0, rows.tonnes[heaviest])
    return rows


def _lighten(
    network: Network, rows: Allocation, into: Bools, spare_t: float, stock_per_t: Floats
) -> Allocation:
    """Bring up to `spare_t` less into some sites. `stock_per_t` is what supplies an origin."""
    # Sums of tonnes are a little off, and that must not keep a trip that is not needed.
    spare_t = max(spare_t, 0) + min(1e-8, 1e-10 * network.total_demand_t)
    above_t = _above_minimum_t(network, rows)
    capacity, costs = network.type_capacity_t[rows.kind], network.costs.trip(rows.lane, rows.kind)
    trips, tonnes, last_load = rows.trips.copy(), rows.tonnes.copy(), _last_loads(network, rows)
    # A move's last trip may be part loaded, so it is dearer a tonne than the others.
    drops = [
        (costs[row] / load + stock_per_t[network.lane_from[rows.lane[row]]], row, most, load)
        for row in np.flatnonzero(into[network.lane_to[rows.lane]]).tolist()
        for most, load in ((1, last_load[row]), (trips[row] - 1, capacity[row]))
    ]
    for saved, row, most, load in sorted(drops, reverse=True):
        site = network.lane_to[rows.lane[row]]
        count = int(min(most, max(min(spare_t, above_t[site]), 0) // load)) if saved else 0
        above_t[site] -= count * load
        trips[row] -= count
        tonnes[row] = max(tonnes[row] - count * load, 0)
        spare_t -= count * load
    rows = Allocation.of_trips(network, rows.lane, rows.kind, trips, tonnes)
    for _ in range(0 if network.instance.mixed_duties else MOST_SWAPS):
        if (swapped := _swapped(network, rows, into, spare_t)) is None:
            break
        rows, spare_t = swapped, spare_t - (rows.tonnes.sum() - swapped.tonnes.sum())
    return rows


def _swapped(network: Network, rows: Allocation, into: Bools, spare_t: float) -> Allocation | None:
    """With the one last trip that saves the most given to a free truck; None if none saves."""
    costs, last_load = network.costs.trip(rows.lane, rows.kind), _last_loads(network, rows)
    among = np.flatnonzero(into[network.lane_to[rows.lane]])
    among = among[np.argsort(-costs[among], kind="stable")[:SWAP_CANDIDATES]]
    offers = Offers.of(network, rows.lane[among])
    place, offer = offers.pairs()
    row, kind, pool = among[place], offers.kind[offer], offers.pool[offer]
    busy = np.bincount(network.pool(rows.lane, rows.kind), rows.vehicles, len(network.pools))
    load = np.minimum(last_load[row], network.type_capacity_t[kind])
    may_lose_t = _above_minimum_t(network, rows)[network.lane_to[rows.lane[row]]].clip(max=spare_t)
    fits = (busy < network.pools.count)[pool] & (last_load[row] - load <= may_lose_t)
    saved = np.where(
        fits, costs[row] - network.costs.trip(rows.lane[row], kind) - network.costs.truck[pool], 0
    )
    if not (saved > 0).any():
        return None
    best = saved.argmax()
    old = row[best]
    return Allocation.of_trips(
        network,
        np.r_[rows.lane, rows.lane[[old, old]]],
        np.r_[rows.kind, rows.kind[old], kind[best]],
        np.r_[rows.trips, -1, 1],
        np.r_[rows.tonnes, -min(last_load[old], rows.tonnes[old]), load[best]],
    )


def _above_minimum_t(network: Network, rows: Allocation) -> Floats:
    inflow_t = np.bincount(network.lane_to[rows.lane], rows.tonnes, network.n_sites)
    return np.where(network.min_t > 0, inflow_t - network.min_t + 1e-9, np.inf)


def _last_loads(network: Network, rows: Allocation) -> Floats:
    return (rows.tonnes - (rows.trips - 1) * network.type_capacity_t[rows.kind]).clip(min=1e-9)
