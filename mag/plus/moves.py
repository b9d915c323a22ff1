"""The neighbourhood: take trips away at a few sites, rebuild them, and refit the trunk trips."""

from mag.plus.chance import below, uniform
from mag.plus.knapsack import fill
from mag.plus.ledger import add_trips, close_site, open_site, touch
from mag.plus.tables import Work
from problem.jit import step
from problem.tonnes import DUST_T

SEARCH_TRIES = 12  # Random looks for a site with some property, before doing without.
MOST_NOISE = 0.4  # The spread of the disturbance to a cost, as a share of it.


@step
def change(work: Work, site: int, explores: bool, from_stock: bool) -> None:
    """Give one site its best trips at today's prices, or explore around it at disturbed ones."""
    work.bid, work.noise, refits = work.trust, 0.0, True
    if explores:
        if uniform(work) < 0.3:
            work.bid = max(uniform(work), 0.01)
        if uniform(work) < 0.5:
            work.noise = MOST_NOISE * uniform(work)
        _disturb(work, site)
        from_stock = site < work.n_origins or uniform(work) < 0.5
        refits = uniform(work) < 0.8  # Otherwise the trunk trips stand, full or not.
    else:
        open_site(work, site)
        work.sites[site].last_row = work.sites[site].first_row
    count, high = work.n_touched, work.price / work.bid
    first = below(work, count)
    for at in range(count):
        point = work.touched[(first + at) % count]
        if point >= work.n_origins:
            wanted, urgent = work.sites[point].limit, work.target - work.served
            fill(work, point, wanted, urgent, high, work.price * work.bid, from_stock)
    work.noise = 0.0
    for at in range(work.n_touched):
        dc = work.touched[at]
        place = work.sites[dc]
        is_stale = abs(place.shipped - place.old_shipped) > DUST_T
        if work.n_rdcs <= dc < work.n_origins and (
            is_stale or place.shipped > place.received + DUST_T
        ):
            open_site(work, dc)
            if refits:
                place.last_row = place.first_row
                wanted = min(place.shipped, place.limit)
                # While prices are trusted, a tonne's haul is paid for, however small the load.
                fill(
                    work,
                    dc,
                    wanted,
                    wanted,
                    high if work.trust < 1 else 100 * high,
                    high,
                    not refits,
                )
            else:
                close_site(work, dc)


@step
def _disturb(work: Work, site: int) -> None:
    """Ruin a few points, or a DC and some of its customers, and at times force a vehicle in."""
    is_dc = site < work.n_origins
    other = site
    for _ in range(2 + below(work, work.points_a_trip) if is_dc else 1 + below(work, 3)):
        _ruin(work, other)
        other = _customer(work, site) if is_dc else _any_point(work)
    if uniform(work) < (0.6 if is_dc else 0.2):
        _force_vehicle(work, site)


@step
def _ruin(work: Work, site: int) -> None:
    """Take away all of a site's trips, one row, one vehicle's worth, one trip, or none."""
    place, draw = work.sites[site], uniform(work)
    if place.last_row == place.first_row or draw < 0.1:
        touch(work, site)
        return
    open_site(work, site)
    row = work.rows[place.first_row + below(work, place.last_row - place.first_row)]
    if draw < 0.45:
        place.last_row = place.first_row
    elif draw < 0.56:
        row.trips = 0
    elif draw < 0.78:
        row.trips = (row.vehicles - 1) * row.most
    else:
        row.trips -= 1
    close_site(work, site)


@step
def _force_vehicle(work: Work, site: int) -> None:
    """Send a random vehicle to the site, taking it from another site if none is free."""
    place = work.sites[site]
    lane = place.first_lane + below(work, place.last_lane - place.first_lane)
    first, last = work.lanes[lane].first_offer, work.lanes[lane].last_offer
    offer = work.offers[first + below(work, last - first)]
    for _ in range(SEARCH_TRIES):
        if work.pools[offer.pool].free > 0:
            trips = offer.most if uniform(work) < 0.5 else 1 + below(work, offer.most)
            open_site(work, site)
            add_trips(work, lane, offer.pool, offer.most, trips)
            close_site(work, site)
            return
        holder = work.n_rdcs + below(work, work.n_sites - work.n_rdcs)
        for at in range(work.sites[holder].first_row, work.sites[holder].last_row):
            row = work.rows[at]
            if row.pool == offer.pool:
                open_site(work, holder)
                row.trips = (row.vehicles - 1) * row.most
                close_site(work, holder)
                break


@step
def _customer(work: Work, dc: int) -> int:
    """A point that the DC can serve, more often a near one; if overdrawn, one that it serves."""
    place = work.sites[dc]
    point = -1
    for _ in range(SEARCH_TRIES):
        draw = uniform(work)
        rank = int(draw * draw * draw * (place.last_customer - place.first_customer))
        point = int(work.customers[place.first_customer + rank])
        if place.shipped <= place.hold + DUST_T:
            break
        for at in range(work.sites[point].first_row, work.sites[point].last_row):
            if work.lanes[work.rows[at].lane].origin == dc:
                return point
    return point


@step
def _any_point(work: Work) -> int:
    """A random point, more often one that is served."""
    point: int = work.n_origins + below(work, work.n_sites - work.n_origins)
    if work.sites[point].last_row == work.sites[point].first_row:
        point = work.n_origins + below(work, work.n_sites - work.n_origins)
    return point
