"""The neighbourhood: take trips away at a few sites, rebuild them, and refit the trunk trips."""

from mag.plus.draws import below, uniform
from mag.plus.duals import penalty
from mag.plus.editing import add_trips, close_site, open_site, touch
from mag.plus.knapsack import fill
from mag.plus.tables import Work
from mag.plus.tuning import TUNING
from problem.jit import step
from problem.tonnes import DUST_T


@step
def change(work: Work, site: int, ruins: bool, from_stock: bool) -> None:
    """Give one site its best trips at the current duals, or ruin and recreate around it."""
    work.proposal_weight, work.noise, refits = work.weight, 0.0, True
    if ruins:
        if uniform(work) < TUNING.random_weight_chance:
            work.proposal_weight = max(uniform(work), TUNING.last_weight)
        if uniform(work) < TUNING.noise_chance:
            work.noise = TUNING.max_noise * uniform(work)
        _disturb(work, site)
        from_stock = site < work.n_origins or uniform(work) < 0.5
        refits = uniform(work) < TUNING.refit_chance
    else:
        open_site(work, site)
        work.sites[site].last_row = work.sites[site].first_row
    count, high = work.n_touched, penalty(work, work.proposal_weight)
    first, must = below(work, count), TUNING.minimum_worth * work.mean_cost
    for at in range(count):
        point = work.touched[(first + at) % count]
        if point >= work.n_origins:
            place, low = work.sites[point], work.dual * work.proposal_weight
            urgent, worth = work.target - work.served, high
            if place.least > place.received + DUST_T:
                low = high if urgent > place.least - place.received else low
                urgent, worth = place.least - place.received, high + must
            fill(work, point, place.limit, urgent, worth, low, from_stock)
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
                # In the Lagrangian phase a tonne's way here is paid for, however small the load.
                worth = high if work.weight < 1 else 100 * high
                worth += must * (place.least > DUST_T)
                fill(work, dc, wanted, wanted, worth, high, not refits)
            else:
                close_site(work, dc)


@step
def _disturb(work: Work, site: int) -> None:
    """Ruin a few sites that share an origin, any few points, or a DC and some of its customers."""
    is_dc, place = site < work.n_origins, work.sites[site]
    _ruin(work, site)
    related_chance = TUNING.related_chance * (1 - TUNING.small_sites / work.n_sites)
    if not is_dc and uniform(work) < related_chance:
        origin = _some_origin(work, site)
        for _ in range(1 + below(work, TUNING.min_ruin)):
            _ruin(work, _customer(work, origin, True))
        return
    for _ in range(1 + below(work, work.ruin_size) if is_dc else below(work, TUNING.min_ruin)):
        is_overdrawn = place.shipped > place.stock + DUST_T
        _ruin(work, _customer(work, site, is_overdrawn) if is_dc else _any_point(work))
    if uniform(work) < (TUNING.force_at_dc if is_dc else TUNING.force_at_point):
        _force_truck(work, site)


@step
def _ruin(work: Work, site: int) -> None:
    """Take away all of a site's trips, one row, one truck's worth, one trip, or none."""
    place, draw = work.sites[site], uniform(work)
    nothing, everything, one_row, one_truck = TUNING.ruin_extents
    if place.last_row == place.first_row or draw < nothing:
        touch(work, site)
        return
    open_site(work, site)
    row = work.rows[place.first_row + below(work, place.last_row - place.first_row)]
    if draw < everything:
        place.last_row = place.first_row
    elif draw < one_row:
        row.trips = 0
    elif draw < one_truck:
        row.trips = (row.trucks - 1) * row.trip_limit
    else:
        row.trips -= 1
    close_site(work, site)


@step
def _force_truck(work: Work, site: int) -> None:
    """Send a random truck to the site, taking it from another site if none is free."""
    place = work.sites[site]
    lane = place.first_lane + below(work, place.last_lane - place.first_lane)
    first, last = work.lanes[lane].first_offer, work.lanes[lane].last_offer
    offer_at = first + below(work, last - first)
    offer = work.offers[offer_at]
    for _ in range(TUNING.sampling_tries):
        if work.pools[offer.pool].free > 0:
            most = offer.trip_limit
            trips = most if uniform(work) < 0.5 else 1 + below(work, most)
            open_site(work, site)
            add_trips(work, lane, offer_at, trips)
            close_site(work, site)
            return
        holder = work.n_rdcs + below(work, work.n_sites - work.n_rdcs)
        for at in range(work.sites[holder].first_row, work.sites[holder].last_row):
            row = work.rows[at]
            if row.pool == offer.pool:
                open_site(work, holder)
                row.trips = (row.trucks - 1) * row.trip_limit
                close_site(work, holder)
                break


@step
def _some_origin(work: Work, site: int) -> int:
    """One that serves the site, or else one that could, more often a near one."""
    place = work.sites[site]
    lane = place.first_lane + int(uniform(work) ** 2 * (place.last_lane - place.first_lane))
    if place.last_row > place.first_row and uniform(work) < 0.5:
        lane = work.rows[place.first_row + below(work, place.last_row - place.first_row)].lane
    return int(work.lanes[lane].origin)


@step
def _customer(work: Work, origin: int, is_served: bool) -> int:
    """A site that the origin can serve, more often a near one; if asked, one that it does serve."""
    place = work.sites[origin]
    site = -1
    for _ in range(TUNING.sampling_tries):
        rank = int(uniform(work) ** 3 * (place.last_customer - place.first_customer))
        site = int(work.customers[place.first_customer + rank])
        if not is_served:
            break
        for at in range(work.sites[site].first_row, work.sites[site].last_row):
            if work.lanes[work.rows[at].lane].origin == origin:
                return site
    return site


@step
def _any_point(work: Work) -> int:
    """A random point, more often one that is served."""
    point: int = work.n_origins + below(work, work.n_sites - work.n_origins)
    if work.sites[point].last_row == work.sites[point].first_row:
        point = work.n_origins + below(work, work.n_sites - work.n_origins)
    return point
