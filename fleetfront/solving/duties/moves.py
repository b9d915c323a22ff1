"""Ruin and recreate: take trips off a few trucks and sites, and give those sites their best."""

from fleetfront.solving.duties.editing import remove_trip, set_load, touch
from fleetfront.solving.duties.knapsack import best_trips, room
from fleetfront.solving.duties.packing import place_trip
from fleetfront.solving.duties.tables import NONE, Work
from fleetfront.solving.duties.tuning import TUNING
from mag.plus.draws import below, uniform
from problem.jit import step
from problem.tonnes import DUST_T

SAMPLING_TRIES = 50


@step
def change(work: Work) -> bool:
    """Make one random move. False if the plan that it leaves is not whole."""
    draw, trip = uniform(work), _any_trip(work, NONE)
    least, most = TUNING.proposal_weight
    work.noise = TUNING.noise * max(2 * uniform(work) - 1, 0.0)
    work.weight, work.from_stock = (
        min(least + (most - least) * uniform(work), 1.0),
        uniform(work) < 0.5,
    )
    work.origin_weight = min(2 * uniform(work), 1.0) if work.from_stock else 1.0
    work.may_open, work.evictions = uniform(work) < 0.8, 0
    if work.only_packs or draw < TUNING.repack_chance:
        return trip != NONE and _repack(work, trip)
    work.evictions = below(work, TUNING.max_evictions + 1)
    if draw < TUNING.repack_chance + TUNING.trunk_chance and work.n_origins > work.n_rdcs:
        _drop_trunk(work, work.n_rdcs + below(work, work.n_origins - work.n_rdcs))
    else:
        is_made = trip != NONE and uniform(work) < TUNING.trip_chance
        _ruin_around(work, work.trips[trip].arc if is_made else _choice(work, NONE))
    return recreate(work)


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
                    _ruin_site(work, site)
                _serve(work, site)
        work.may_open = True
        for at in range(done):
            site = work.touched[at]
            if work.n_rdcs <= site < work.n_origins and not _restock(work, site):
                return False
    return True


@step
def _serve(work: Work, site: int) -> None:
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
        trip = _lightest(work, site)
        load = work.trips[trip].load - (dc.received - dc.shipped)
        if load > DUST_T and uniform(work) < 0.9:
            set_load(work, trip, load)
        else:  # A smaller truck may do for what is left.
            remove_trip(work, trip)
    is_short = dc.shipped > dc.stock + DUST_T
    if is_short and dc.first_trip != NONE and uniform(work) < TUNING.merge_chance:
        remove_trip(work, _lightest(work, site))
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
def _lightest(work: Work, site: int) -> int:
    lightest = trip = int(work.sites[site].first_trip)
    while trip != NONE:
        if work.trips[trip].load < work.trips[lightest].load:
            lightest = trip
        trip = work.trips[trip].next_at_site
    return lightest


@step
def _ruin_around(work: Work, index: int) -> None:
    """The arc's site, some trucks of its pool, and some sites that its origin serves well."""
    arc = work.arcs[index]
    pool = work.pools[arc.pool]
    _ruin_site(work, arc.site)
    for _ in range(below(work, TUNING.max_trucks + 1)):
        truck = _any_truck(work, index)
        is_whole = uniform(work) < 0.5
        while truck != NONE and work.trucks[truck].first_trip != NONE:
            trip = work.trucks[truck].first_trip
            while not is_whole and work.trips[trip].next != NONE and uniform(work) < 0.6:
                trip = work.trips[trip].next
            site = work.arcs[work.trips[trip].arc].site
            remove_trip(work, trip)
            _ruin_site(work, site)
            truck = truck if is_whole else NONE
    origin = arc.site if arc.site < work.n_origins else arc.origin
    for _ in range(below(work, TUNING.max_sites + 1) + 2 * (arc.site < work.n_origins)):
        near = origin if uniform(work) < 0.7 else NONE
        _ruin_site(work, work.arcs[_choice(work, near)].site)
    if pool.count and uniform(work) < TUNING.force_chance:
        site = work.sites[arc.site]
        load = min(arc.load, site.limit - site.received, room(work, arc.origin))
        if load > DUST_T:
            place_trip(work, index, load)


@step
def _ruin_site(work: Work, site: int) -> None:
    """Take away a point's part loads and some of its full ones, or at times a DC's lightest."""
    touch(work, site)
    place = work.sites[site]
    if site < work.n_origins:
        if place.first_trip != NONE and uniform(work) < 0.5:
            remove_trip(work, _lightest(work, site))
        return
    trip, tonnes = place.first_trip, 4 * uniform(work) / (place.received + DUST_T)
    while trip != NONE:
        made, following = work.trips[trip], work.trips[trip].next_at_site
        if made.load < work.arcs[made.arc].load - DUST_T or uniform(work) < tonnes * made.load:
            remove_trip(work, trip)
        trip = following


@step
def _drop_trunk(work: Work, site: int) -> None:
    """Take a trunk trip from the DC, and as many of its deliveries as that trip brought."""
    dc, work.from_stock = work.sites[site], True
    if dc.first_trip != NONE:
        remove_trip(work, _lightest(work, site))
    for _ in range(SAMPLING_TRIES):
        trip = _any_trip(work, site)
        if trip == NONE or (dc.shipped <= dc.stock + DUST_T and uniform(work) < 0.5):
            break
        point = work.arcs[work.trips[trip].arc].site
        remove_trip(work, trip)
        _ruin_site(work, point)
    for _ in range(below(work, TUNING.max_sites + 1)):
        _ruin_site(work, work.arcs[_choice(work, site if uniform(work) < 0.5 else NONE)].site)


@step
def _repack(work: Work, trip: int) -> bool:
    """Empty a few trucks, and place the same trips again."""
    arc, truck = work.trips[trip].arc, work.trips[trip].truck
    for _ in range(1 + below(work, TUNING.max_trucks + 2)):
        while truck != NONE and work.trucks[truck].first_trip != NONE:
            remove_trip(work, work.trucks[truck].first_trip)
        truck = _any_truck(work, arc)
    count, work.may_open = work.n_edits, True
    first, pace = below(work, count), 1 if uniform(work) < 0.5 else count - 1
    for at in range(count):
        edit = work.edits[(first + pace * at) % count]
        if not place_trip(work, edit.arc, edit.load):
            return False
    return True


@step
def _any_trip(work: Work, origin: int) -> int:
    """A random trip, from this origin unless that is `NONE`; or `NONE`."""
    for _ in range(min(work.n_trips * 4, SAMPLING_TRIES * work.n_origins)):
        trip = below(work, work.n_trips)
        arc = work.trips[trip].arc
        if arc != NONE and origin in (NONE, work.arcs[arc].origin):
            return trip
    return NONE


@step
def _any_truck(work: Work, arc: int) -> int:
    """A random truck in use of the arc's pool, from its origin if one is soon found; or `NONE`."""
    pool, truck = work.pools[work.arcs[arc].pool], NONE
    for _ in range(min(pool.used, SAMPLING_TRIES)):
        truck = work.roster[pool.first + below(work, pool.used)]
        if work.trucks[truck].origin == work.arcs[arc].origin:
            break
    return truck


@step
def _choice(work: Work, origin: int) -> int:
    """One of the arcs of least reduced cost, from this origin if it has any."""
    first, last = 0, work.sites[work.n_origins - 1].last_choice
    if origin != NONE and work.sites[origin].last_choice > work.sites[origin].first_choice:
        first, last = work.sites[origin].first_choice, work.sites[origin].last_choice
    return int(work.choices[first + below(work, last - first)])
