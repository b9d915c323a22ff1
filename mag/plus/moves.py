"""The neighbourhood: take trips away at a few sites, rebuild them, and refit the trunk trips."""

from mag.plus.compiled import DUST_T, below, step, uniform
from mag.plus.knapsack import fill
from mag.plus.ledger import add_trips, close_site, open_site, touch
from mag.plus.tables import Work

SEARCH_TRIES = 12  # Random looks for a site with some property, before doing without.
MOST_NOISE = 0.4  # The spread of the disturbance to a cost, as a share of it.


@step
def rebuild(work: Work, site: int, from_stock: bool) -> None:
    """Give one site its best trips at today's prices."""
    run = work.run[0]
    run.bid, run.noise = run.trust, 0.0
    if site < run.n_origins:
        refit_trunk(work, site)
        return
    _clear(work, site)
    _serve(work, site, from_stock)
    _refit_trunks(work)


@step
def explore(work: Work, site: int) -> None:
    """Change a few points at once, or a DC and some of its customers, at disturbed prices."""
    run = work.run[0]
    run.bid = run.trust if uniform(run) < 0.7 else max(uniform(run), 0.01)
    run.noise = MOST_NOISE * uniform(run) if uniform(run) < 0.5 else 0.0
    is_dc = site < run.n_origins
    _ruin(work, site)
    for _ in range(1 + below(run, run.points_a_trip) if is_dc else below(run, 3)):
        _ruin(work, _customer(work, site) if is_dc else _any_point(work))
    if uniform(run) < (0.6 if is_dc else 0.2):
        _force_vehicle(work, site)
    from_stock = is_dc or uniform(run) < 0.5
    count = run.n_touched
    first = below(run, count)
    for at in range(count):
        other = work.touched[(first + at) % count].site
        if other >= run.n_origins:
            _serve(work, other, from_stock)
    run.noise = 0.0
    if uniform(run) < 0.8:  # Otherwise the trunk trips stand, full or not.
        _refit_trunks(work)


@step
def refit_trunk(work: Work, dc: int) -> None:
    """Choose the DC's trunk trips afresh for what it ships."""
    run, place = work.run[0], work.sites[dc]
    _clear(work, dc)
    wanted, worth = min(place.shipped, place.limit), run.price / run.bid
    # While prices are trusted, a tonne's haul is paid for already, however small the load.
    fill(work, dc, wanted, wanted, worth if run.trust < 1 else 100 * worth, worth, False)


@step
def _refit_trunks(work: Work) -> None:
    run = work.run[0]
    for at in range(run.n_touched):
        entry = work.touched[at]
        place = work.sites[entry.site]
        if entry.site < run.n_origins and (
            abs(place.shipped - entry.shipped) > DUST_T or place.shipped > place.received + DUST_T
        ):
            refit_trunk(work, entry.site)


@step
def _serve(work: Work, point: int, from_stock: bool) -> None:
    run, place = work.run[0], work.sites[point]
    high, low = run.price / run.bid, run.price * run.bid
    fill(work, point, place.limit - place.received, run.target - run.served, high, low, from_stock)


@step
def _clear(work: Work, site: int) -> None:
    open_site(work, site)
    work.sites[site].n_rows = 0


@step
def _ruin(work: Work, site: int) -> None:
    """Take away all of a site's trips, one row, one vehicle's worth, one trip, or none."""
    run, place = work.run[0], work.sites[site]
    draw = uniform(run)
    if not place.n_rows or draw < 0.1:
        touch(work, site)
    elif draw < 0.45:
        _clear(work, site)
    else:
        open_site(work, site)
        row = work.rows[site, below(run, place.n_rows)]
        draw = uniform(run)
        if draw < 0.2:
            row.trips = 0
        elif draw < 0.6:
            row.trips = (row.vehicles - 1) * work.lanes[row.lane].trips
        else:
            row.trips -= 1
        close_site(work, site)


@step
def _force_vehicle(work: Work, site: int) -> None:
    """Send a random vehicle to the site, taking it from another site if none is free."""
    run, place = work.run[0], work.sites[site]
    lane = place.first_lane + below(run, place.last_lane - place.first_lane)
    kind = below(run, len(work.kinds))
    for _ in range(SEARCH_TRIES):
        if work.kinds[kind].free > 0:
            most = work.lanes[lane].trips
            open_site(work, site)
            add_trips(work, lane, kind, most if uniform(run) < 0.5 else 1 + below(run, most))
            close_site(work, site)
            return
        holder = run.n_rdcs + below(run, len(work.sites) - run.n_rdcs)
        for slot in range(work.sites[holder].n_rows):
            row = work.rows[holder, slot]
            if row.kind == kind:
                open_site(work, holder)
                row.trips = (row.vehicles - 1) * work.lanes[row.lane].trips
                close_site(work, holder)
                break


@step
def _customer(work: Work, dc: int) -> int:
    """A point that the DC can serve, more often a near one; if overdrawn, one that it serves."""
    run, place = work.run[0], work.sites[dc]
    point = -1
    for _ in range(SEARCH_TRIES):
        rank = int(uniform(run) ** 3 * (place.last_customer - place.first_customer))
        point = int(work.customers[place.first_customer + rank])
        if place.shipped <= place.received + DUST_T:
            break
        for slot in range(work.sites[point].n_rows):
            if work.lanes[work.rows[point, slot].lane].origin == dc:
                return point
    return point


@step
def _any_point(work: Work) -> int:
    """A random point, more often one that is served."""
    run, first = work.run[0], int(work.run[0].n_origins)
    point = first + below(run, len(work.sites) - first)
    if not work.sites[point].n_rows:
        point = first + below(run, len(work.sites) - first)
    return point
