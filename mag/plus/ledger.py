"""Changing a plan's trips, with its totals kept up to date and a way back.

Any trips that the fleet can make are a feasible plan. A DC may promise more than it receives:
the excess is not counted as served, and is taken off its deliveries when the plan is exported.
"""

import math

from mag.plus.compiled import DUST_T, Entry, step
from mag.plus.tables import Work


@step
def touch(work: Work, site: int) -> None:
    """Remember the site as it is, unless the change in hand has touched it already."""
    run, place = work.run[0], work.sites[site]
    if not place.is_touched:
        place.is_touched = 1
        entry = work.touched[run.n_touched]
        entry.site, entry.n_rows, entry.shipped = site, place.n_rows, place.shipped
        for slot in range(place.n_rows):
            work.saved_rows[run.n_touched, slot] = work.rows[site, slot]
        run.n_touched += 1


@step
def book(work: Work, site: int, sign: int) -> None:
    """Enter the site's rows in the totals (sign 1), or take them out (sign -1)."""
    run, place = work.run[0], work.sites[site]
    for slot in range(place.n_rows):
        row = work.rows[site, slot]
        lane, kind = work.lanes[row.lane], work.kinds[row.kind]
        run.fuel += sign * row.trips * lane.km * kind.fuel
        kind.free -= sign * row.vehicles
        source = place if site < run.n_origins else work.sites[lane.origin]
        before = min(source.shipped, source.received)
        place.received += sign * row.tonnes
        if site >= run.n_origins:
            if lane.origin >= run.n_rdcs:
                touch(work, lane.origin)
            source.shipped += sign * row.tonnes
        run.served += min(source.shipped, source.received) - before


@step
def open_site(work: Work, site: int) -> None:
    """Call before editing a site's rows, and `close_site` after."""
    touch(work, site)
    book(work, site, -1)


@step
def close_site(work: Work, site: int) -> None:
    """Load the site's trips, drop those left empty, and book the rest."""
    place = work.sites[site]
    wanted = place.limit
    for slot in range(place.n_rows):
        work.rows[site, slot].tonnes = 0.0
    # RDCs load first, since their supply is free; then DCs from stock; then DCs on promise.
    for turn in range(3):
        for slot in range(place.n_rows):
            row = work.rows[site, slot]
            origin = work.lanes[row.lane].origin
            if (turn == 0) == (origin < work.run[0].n_rdcs):
                load = min(wanted, row.trips * work.kinds[row.kind].capacity - row.tonnes)
                if turn == 1:
                    source = work.sites[origin]
                    load = min(load, max(source.received - source.shipped, 0.0))
                row.tonnes += load
                wanted -= load
    kept = 0
    for slot in range(place.n_rows):
        row = work.rows[site, slot]
        if row.tonnes > DUST_T:
            needed = math.ceil((row.tonnes - DUST_T) / work.kinds[row.kind].capacity)
            row.trips = min(row.trips, needed)
            row.vehicles = vehicles_for(row.trips, work.lanes[row.lane])
            work.rows[site, kept] = row
            kept += 1
    place.n_rows = kept
    book(work, site, 1)


@step
def add_trips(work: Work, lane: int, kind: int, trips: int) -> None:
    """Add to an open site. A site that has no room for another row goes without."""
    site = work.lanes[lane].site
    place = work.sites[site]
    for slot in range(place.n_rows):
        row = work.rows[site, slot]
        if row.lane == lane and row.kind == kind:
            row.trips += trips
            return
    if place.n_rows < work.rows.shape[1]:
        row = work.rows[site, place.n_rows]
        row.lane, row.kind, row.trips = lane, kind, trips
        place.n_rows += 1


@step
def vehicles_for(trips: int, lane: Entry) -> int:
    return math.ceil(trips / float(lane.trips))


@step
def finish_change(work: Work, keep: bool) -> None:
    """Keep the change in hand, or put every site that it touched back."""
    run = work.run[0]
    for at in range(0 if keep else run.n_touched):
        site = work.touched[at].site
        book(work, site, -1)
        work.sites[site].n_rows = work.touched[at].n_rows
        for slot in range(work.touched[at].n_rows):
            work.rows[site, slot] = work.saved_rows[at, slot]
        book(work, site, 1)
    for at in range(run.n_touched):
        work.sites[work.touched[at].site].is_touched = 0
    run.n_touched = 0
