"""A plan as flows on arcs, with running totals and a journal by which changes are undone.

Tonnages are whole grams held in floats, so the totals are exact. Each DC is supplied by one arc,
its `trunk`, which always carries what the DC ships.
"""

import math
from typing import Any, NamedTuple, Self

import numpy as np

from milp.arcs.arcs import Arcs
from problem.jit import step
from problem.network import Network
from problem.tonnes import GRAMS_A_TONNE

NONE = -1
JOURNAL_LENGTH = 200_000


def _table(size: int, ints: str, floats: str) -> Any:
    fields = [(name, "i8") for name in ints.split()] + [(name, "f8") for name in floats.split()]
    return np.zeros(size, np.dtype(fields, align=True))


class Flows(NamedTuple):
    """The arcs into a site are `first` up to `last`, by rising `rate`, the least cost of a gram.

    Those out of it are `leaving[first_out:last_out]`. A site's `flow` is what leaves an origin or
    reaches a point, and `used` lists the deliveries that carry something.
    """

    arcs: Any
    sites: Any
    pools: Any
    leaving: Any
    used: Any
    journal: Any
    totals: Any

    @classmethod
    def empty(cls, network: Network, given: Arcs) -> Self:
        """The arcs must be sorted by site, and then by cost for a tonne."""
        arcs = _table(
            len(given.lane),
            "origin site pool place",
            "load trip_limit trip_cost truck_cost rate flow trips trucks",
        )
        arcs["origin"], arcs["site"], arcs["pool"] = given.origin, given.site, given.pool
        arcs["load"], arcs["trip_limit"] = (given.load_t * GRAMS_A_TONNE).round(), given.trip_limit
        arcs["trip_cost"], arcs["truck_cost"] = given.cost, network.costs.truck[given.pool]
        arcs["rate"] = given.cost / arcs["load"]
        sites = _table(
            network.n_sites, "first last first_out last_out trunk mark", "limit flow rate"
        )
        leaving, edges = np.argsort(given.origin, kind="stable"), np.arange(network.n_sites + 1)
        into, out = (
            np.searchsorted(given.site, edges),
            np.searchsorted(given.origin[leaving], edges),
        )
        sites["first"], sites["last"] = into[:-1], into[1:]
        sites["first_out"], sites["last_out"] = out[:-1], out[1:]
        sites["trunk"] = np.where(into[:-1] < into[1:], into[:-1], NONE)
        limit_t = np.append(network.origin_limit_t, network.site_limit_t[network.n_origins :])
        sites["limit"] = (limit_t * GRAMS_A_TONNE).round()
        pools = _table(len(network.pools), "", "free")
        pools["free"] = network.pools.count
        totals = _table(1, "n_origins n_used n_journal stamp", "cost served")
        totals["n_origins"] = network.n_origins
        journal = _table(JOURNAL_LENGTH + 8 * len(arcs), "arc", "grams")
        return cls(arcs, sites, pools, leaving, np.zeros(len(arcs), np.int64), journal, totals)


@step
def room(flows: Flows, arc: Any) -> float:
    """The grams that the arc can take more, by its pool and its origin's limit."""
    origin = flows.sites[arc.origin]
    by_trucks = (arc.trucks + flows.pools[arc.pool].free) * arc.trip_limit * arc.load - arc.flow
    return float(min(by_trucks, origin.limit - origin.flow))


@step
def extra_cost(arc: Any, grams: float) -> float:
    trips = np.ceil((arc.flow + grams) / arc.load)
    cost = (trips - arc.trips) * arc.trip_cost
    if arc.truck_cost:
        cost += (np.ceil(trips / arc.trip_limit) - arc.trucks) * arc.truck_cost
    return float(cost)


@step
def deliver(flows: Flows, at: int, grams: float) -> None:
    """Change a delivery, and with it the trunk flow that it needs."""
    trunk = flows.sites[flows.arcs[at].origin].trunk
    change(flows, at, grams)
    if trunk != NONE:
        change(flows, trunk, grams)


@step
def change(flows: Flows, at: int, grams: float) -> None:
    totals = flows.totals[0]
    entry = flows.journal[totals.n_journal]
    entry.arc, entry.grams = at, grams
    totals.n_journal += 1
    _book(flows, at, grams)


@step
def undo(flows: Flows, length: int) -> None:
    """Go back to when the journal had this length."""
    totals = flows.totals[0]
    while totals.n_journal > length:
        totals.n_journal -= 1
        _book(flows, flows.journal[totals.n_journal].arc, -flows.journal[totals.n_journal].grams)


@step
def _book(flows: Flows, at: int, grams: float) -> None:
    arc, totals = flows.arcs[at], flows.totals[0]
    site, was_empty = flows.sites[arc.site], arc.flow == 0
    totals.cost += extra_cost(arc, grams)
    arc.flow += grams
    arc.trips = np.ceil(arc.flow / arc.load)
    trucks = math.ceil(arc.trips / arc.trip_limit)
    flows.pools[arc.pool].free -= trucks - arc.trucks
    arc.trucks = trucks
    flows.sites[arc.origin].flow += grams
    if arc.site < totals.n_origins:
        site.trunk = at if arc.flow else site.trunk
        return
    site.flow += grams
    totals.served += grams
    if was_empty:
        flows.used[totals.n_used], arc.place, site.rate = at, totals.n_used, arc.rate
        totals.n_used += 1
    elif arc.flow == 0:
        totals.n_used -= 1
        last = flows.used[totals.n_used]
        flows.used[arc.place], flows.arcs[last].place = last, arc.place
