"""Changing a plan's trips, with its totals kept up to date and a way back.

Any trips that the fleet can make are a feasible plan, and no RDC is loaded beyond its supply.
A DC may promise more than it receives: the excess is not counted as served, and is taken off its
deliveries when the plan is exported. A plan counts only while it lacks none of the minimums.
"""

import math

from mag.plus.tables import Work
from problem.jit import step
from problem.tonnes import DUST_T


@step
def touch(work: Work, site: int) -> None:
    """Remember the site as it is, unless the change in hand has touched it already."""
    place = work.sites[site]
    if not place.is_touched:
        place.is_touched, place.old_last_row, place.old_shipped = 1, place.last_row, place.shipped
        for at in range(place.first_row, place.last_row):
            work.old_rows[at] = work.rows[at]
        work.touched[work.n_touched] = site
        work.n_touched += 1


@step
def add_to_totals(work: Work, site: int, sign: int) -> None:
    """Enter the site's rows in the totals (sign 1), or take them out (sign -1)."""
    place = work.sites[site]
    had = place.received
    work.n_rows += sign * (place.last_row - place.first_row)
    work.effort += 1 + place.last_row - place.first_row
    for at in range(place.first_row, place.last_row):
        row = work.rows[at]
        lane, pool, tonnes = work.lanes[row.lane], work.pools[row.pool], sign * row.tonnes
        source = work.sites[lane.origin]
        touch(work, lane.origin)
        work.cost += sign * (row.trips * row.trip_cost + row.trucks * pool.truck_cost)
        pool.free -= sign * row.trucks
        is_direct = lane.origin < work.n_rdcs and site >= work.n_origins
        dc = place if site < work.n_origins else source
        before = min(dc.shipped, dc.received)
        place.stock += sign * row.trips * pool.payload
        place.received += tonnes
        source.shipped += tonnes
        work.served += tonnes if is_direct else min(dc.shipped, dc.received) - before
    if work.has_minimums and site < work.n_origins:
        work.lacking += min(had, place.least) - min(place.received, place.least)
    elif work.has_minimums and place.least > 0:
        _draw_minimum(work, site, sign)


@step
def _draw_minimum(work: Work, site: int, sign: int) -> None:
    """What RDCs do not bring of a point's minimum is passed on to the DCs that serve it."""
    place = work.sites[site]
    left = place.least
    for from_dcs in range(2):
        for at in range(place.first_row, place.last_row):
            origin = work.lanes[work.rows[at].lane].origin
            if (origin >= work.n_rdcs) == from_dcs:
                source, part = work.sites[origin], min(left, work.rows[at].tonnes)
                left -= part
                work.lacking -= sign * part
                if from_dcs:
                    before = max(source.least - source.received, 0.0)
                    source.least += sign * part
                    work.lacking += max(source.least - source.received, 0.0) - before


@step
def open_site(work: Work, site: int) -> None:
    """Call before editing a site's rows, and `close_site` after."""
    touch(work, site)
    add_to_totals(work, site, -1)


@step
def close_site(work: Work, site: int) -> None:
    """Load the site's trips, drop those that it could never fill, and add up the rest."""
    place = work.sites[site]
    wanted = place.limit
    for at in range(place.first_row, place.last_row):
        work.rows[at].tonnes = 0.0
        source = work.sites[work.lanes[work.rows[at].lane].origin]
        source.room = min(source.stock, source.limit) - source.shipped
    # RDCs load first, since they need no trunk trip; then DCs from stock; then DCs on promise.
    for turn in range(3):
        for at in range(place.first_row, place.last_row):
            row = work.rows[at]
            origin = work.lanes[row.lane].origin
            if (turn == 0) == (origin < work.n_rdcs):
                load = min(wanted, row.trips * work.pools[row.pool].payload - row.tonnes)
                source = work.sites[origin]
                load = min(load, max(source.room if turn < 2 else source.limit - row.tonnes, 0.0))
                source.room -= load
                row.tonnes += load
                wanted -= load
    kept = place.first_row
    # A DC draws no more of an RDC's supply than it ships.
    wanted = max(place.shipped, 0.0) if site < work.n_origins else place.limit
    for at in range(place.first_row, place.last_row):
        row = work.rows[at]
        if row.tonnes > DUST_T:
            needed = math.ceil((row.tonnes - DUST_T) / work.pools[row.pool].payload)
            row.trips = min(row.trips, needed)
            row.trucks = math.ceil(row.trips / row.trip_limit)
            row.tonnes = min(row.tonnes, wanted)
            wanted -= row.tonnes
            work.rows[kept] = row
            kept += 1
    place.last_row = kept
    add_to_totals(work, site, 1)


@step
def add_trips(work: Work, lane: int, offer: int, trips: int) -> None:
    """Add to an open site. A site that has no room for another row goes without."""
    place, pool = work.sites[work.lanes[lane].site], work.offers[offer].pool
    for at in range(place.first_row, place.last_row):
        row = work.rows[at]
        if row.lane == lane and row.pool == pool:
            row.trips += trips
            return
    if place.last_row < place.end_row:
        row = work.rows[place.last_row]
        row.lane, row.pool, row.trips = lane, pool, trips
        row.trip_limit = work.offers[offer].trip_limit
        row.trip_cost = work.trip_costs[work.lanes[lane].cost_shift + offer]
        place.last_row += 1


@step
def undo_change(work: Work) -> None:
    """Put back every site that the change in hand has touched."""
    for index in range(work.n_touched):
        site = work.touched[index]
        place = work.sites[site]
        add_to_totals(work, site, -1)
        place.last_row = place.old_last_row
        for at in range(place.first_row, place.last_row):
            work.rows[at] = work.old_rows[at]
        add_to_totals(work, site, 1)


@step
def finish_change(work: Work) -> None:
    for index in range(work.n_touched):
        work.sites[work.touched[index]].is_touched = 0
    work.n_touched = 0
