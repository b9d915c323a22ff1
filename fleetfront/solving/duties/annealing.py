"""Simulated annealing on true duties, towards one target.

It minimises cost + what is short of the target and the minimums, at their prices + two terms that
fade: the master's prices for the trucks' time, and a charge on trucks that are part full.
"""

import math

from fleetfront.solving.duties.editing import add_trip, touch, undo
from fleetfront.solving.duties.knapsack import best_trips, room
from fleetfront.solving.duties.moves import change
from fleetfront.solving.duties.packing import has_space, place_trip
from fleetfront.solving.duties.recreating import recreate
from fleetfront.solving.duties.tables import (
    ANY_TRUCK,
    NEW_TRUCK,
    NONE,
    SAME_TRUCK,
    Work,
    open_tables,
)
from mag.compiled import Entry
from mag.plus.draws import uniform
from problem.jit import kernel, step
from problem.tonnes import DUST_T, HALF_GRAM_T

# The best plan is copied no more often than once in as many moves as it has trips over this.
COPY_SPEED = 100


@kernel
def anneal(header: Entry) -> None:
    """Go on until `moves`. The first call takes on the plan in `rows`."""
    work = open_tables(header)
    points = work.n_sites - work.n_origins
    if work.move == 0:
        _adopt(work)
    while work.move < work.moves:
        work.move += 1
        work.n_edits = work.n_touched = 0
        is_short = work.served < work.target - HALF_GRAM_T
        dual = work.dual * work.dual_step if is_short else work.dual / work.dual_step
        work.dual = min(max(dual, 1e-6 * work.max_dual), work.max_dual)
        work.high, work.low = work.dual * work.kink, work.dual / work.kink
        before = _energy(work)
        # The first moves give each point its turn, as a plan to start from may have left it out.
        is_sweep = work.move <= points and not work.only_packs
        if is_sweep:
            touch(work, work.n_origins + work.move - 1)
        is_whole = recreate(work) if is_sweep else change(work)
        if is_whole and work.move >= work.last_copy + work.n_trips // COPY_SPEED:
            _offer(work)
        allowed = -work.heat * math.log(1 - uniform(work))
        if not is_whole or _energy(work) > before + allowed:
            undo(work)
    _offer(work)


@step
def _energy(work: Work) -> float:
    short = work.target - work.served
    penalty = short * (work.high if short > 0 else work.low) + work.minimum_price * work.lacking
    fading = work.price_weight * work.priced + work.gathering * work.scatter
    return float(work.cost + penalty + fading)


@step
def _adopt(work: Work) -> None:
    """Rows from RDCs come first, so a delivery is cut to the stock that has found a truck."""
    truck, after = NONE, NONE
    for site in range(work.n_origins, work.n_sites):
        point = work.sites[site]
        point.profit = best_trips(work, site, point.limit, work.dual, 0.0, 0.0)
    work.from_stock = work.may_open = True
    for at in range(work.n_rows):
        row = work.rows[at]
        arc, work.n_edits = work.arcs[row.arc], 0
        pool, source = work.pools[arc.pool], work.sites[arc.origin]
        stock = source.received - source.shipped if arc.origin >= work.n_rdcs else math.inf
        load = min(row.load, room(work, arc.origin), stock)
        if row.trips == NEW_TRUCK:
            truck, after = work.roster[pool.first + pool.used], NONE
        if load <= DUST_T or not has_space(work):
            continue
        if row.trips == ANY_TRUCK:
            place_trip(work, row.arc, load)
        else:
            trip = work.free_trip
            add_trip(work, row.arc, truck, after, load)
            after = trip
    work.n_rows, work.from_stock = 0, False
    _offer(work)


@step
def _offer(work: Work) -> None:
    """Copy the plan if it is nearer the target than the best, or cheaper, or has fewer trucks."""
    more = min(work.served, work.target) - work.best_served
    saved, rounding = work.best_cost - work.cost, 1e-10 * work.cost
    is_leaner = saved > rounding or (saved >= -rounding and work.n_trucks < work.best_trucks)
    if work.lacking > HALF_GRAM_T or more < -HALF_GRAM_T or not (more > HALF_GRAM_T or is_leaner):
        return
    work.best_served, work.best_cost = min(work.served, work.target), work.cost
    work.best_trucks, work.last_copy, work.n_rows = work.n_trucks, work.move, 0
    for first in range(work.n_trips):
        made = work.trips[first]
        is_first = made.arc != NONE and work.trucks[made.truck].first_trip == first
        trip = first if is_first else NONE
        while trip != NONE:
            row = work.rows[work.n_rows]
            row.arc, row.load = work.trips[trip].arc, work.trips[trip].load
            row.trips = NEW_TRUCK if trip == first else SAME_TRUCK
            work.n_rows += 1
            trip = work.trips[trip].next
