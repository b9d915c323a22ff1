"""Giving sites their best trips with the trucks that are free, and DCs the stock for them."""

from fleetfront.solving.duties.editing import remove_trip, set_load, touch
from fleetfront.solving.duties.knapsack import best_trips, room
from fleetfront.solving.duties.packing import place_trip
from fleetfront.solving.duties.tables import NONE, Work
from fleetfront.solving.duties.tuning import TUNING
from mag.plus.draws import below, uniform
from problem.jit import step
from problem.tonnes import DUST_T


@step
def recreate(work: Work) -> bool:
    """Fill the touched points, and then bring each touched DC just what it ships.

    The list grows as trips are evicted, so both are done again until it ends.
    """
    count = work.n_touched
    first, done = below(work, count), 0
    while done < work.n_touched:
        while done < work.n_touched:
            site = work.touched[(first + done) % count if done < count else done]
            done += 1
            if site >= work.n_origins:
                if done > count:
                    ruin_site(work, site)
                serve(work, site)
        work.may_open = True
        for at in range(done):
            site = work.touched[at]
            if work.n_rdcs <= site < work.n_origins and not _restock(work, site):
                return False
    return True


@step
def serve(work: Work, site: int) -> None:
    point = work.sites[site]
    if point.received < point.least - DUST_T:
        _fill(work, site, point.limit, work.dual, point.least, work.minimum_price)
    else:
        firm = min(point.received + work.target - work.served, point.limit)
        _fill(work, site, point.limit, work.low, firm, work.high - work.low)


@step
def _fill(work: Work, site: int, most: float, worth: float, firm: float, bonus: float) -> None:
    """A trip that finds no truck is banned, at times with all longer ones of its pool."""
    place = work.sites[site]
    work.stamp += 1
    for _ in range(TUNING.max_refusals):
        if most - place.received <= DUST_T:
            return
        best_trips(work, site, most - place.received, worth, max(firm - place.received, 0.0), bonus)
        if _place_picks(work):
            return


@step
def _place_picks(work: Work) -> bool:
    for at in range(work.n_picks):
        pick = work.picks[at]
        arc = work.arcs[pick.arc]
        for _ in range(pick.trips):
            if room(work, arc.origin) < pick.load - DUST_T:
                return False
            if not place_trip(work, pick.arc, pick.load):
                work.banned[pick.arc] = work.stamp
                if uniform(work) < 0.5:
                    work.pools[arc.pool].stamp = work.move + 1
                    work.pools[arc.pool].refused = arc.size
                return False
    return True


@step
def _restock(work: Work, site: int) -> bool:
    """Load the DC's trunk trips with what it ships, dropping or adding some as need be."""
    dc = work.sites[site]
    while dc.received > dc.shipped + DUST_T and dc.first_trip != NONE:
        trip = lightest_trip(work, site)
        load = work.trips[trip].load - (dc.received - dc.shipped)
        if load > DUST_T and uniform(work) < 0.9:
            set_load(work, trip, load)
        else:  # A smaller truck may do for what is left.
            remove_trip(work, trip)
    is_short = dc.shipped > dc.stock + DUST_T
    if is_short and dc.first_trip != NONE and uniform(work) < TUNING.merge_chance:
        remove_trip(work, lightest_trip(work, site))
    trip = dc.first_trip
    while trip != NONE and dc.received < dc.shipped - DUST_T:
        made = work.trips[trip]
        arc = work.arcs[made.arc]
        more = min(arc.load - made.load, room(work, arc.origin), dc.shipped - dc.received)
        if more > DUST_T:
            set_load(work, trip, made.load + more)
        trip = made.next_at_site
    _fill(work, site, dc.shipped, 0.0, dc.shipped, work.minimum_price)
    return bool(dc.received >= dc.shipped - DUST_T)


@step
def lightest_trip(work: Work, site: int) -> int:
    lightest = trip = int(work.sites[site].first_trip)
    while trip != NONE:
        if work.trips[trip].load < work.trips[lightest].load:
            lightest = trip
        trip = work.trips[trip].next_at_site
    return lightest


@step
def ruin_site(work: Work, site: int) -> None:
    """Take away a point's part loads and some of its full ones, or at times a DC's lightest."""
    touch(work, site)
    place = work.sites[site]
    if site < work.n_origins:
        if place.first_trip != NONE and uniform(work) < 0.5:
            remove_trip(work, lightest_trip(work, site))
        return
    trip, tonnes = place.first_trip, 4 * uniform(work) / (place.received + DUST_T)
    while trip != NONE:
        made, following = work.trips[trip], work.trips[trip].next_at_site
        if made.load < work.arcs[made.arc].load - DUST_T or uniform(work) < tonnes * made.load:
            remove_trip(work, trip)
        trip = following
