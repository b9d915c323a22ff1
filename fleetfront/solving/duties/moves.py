"""The neighbourhood: which trips a move takes away, and which it forces in."""

import math

from fleetfront.solving.duties.editing import remove_trip
from fleetfront.solving.duties.knapsack import room
from fleetfront.solving.duties.packing import place_trip
from fleetfront.solving.duties.recreating import lightest_trip, recreate, ruin_site, serve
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
    repacks, drops, mends, tops_up = TUNING.move_chances
    if work.only_packs or draw < repacks:
        return trip != NONE and _repack(work, trip)
    work.evictions = below(work, TUNING.max_evictions + 1)
    if draw < drops and work.n_origins > work.n_rdcs:
        _drop_trunk(work, work.n_rdcs + below(work, work.n_origins - work.n_rdcs))
    elif draw < mends:
        _mend_point(work)
    elif draw < tops_up and trip != NONE:
        _top_up_truck(work, trip)
    else:
        is_made = trip != NONE and uniform(work) < TUNING.trip_chance
        _ruin_around(work, work.trips[trip].arc if is_made else _choice(work, NONE))
    return recreate(work)


@step
def _ruin_around(work: Work, index: int) -> None:
    """The arc's site, some trucks of its pool, and some sites that its origin serves well."""
    arc = work.arcs[index]
    ruin_site(work, arc.site)
    for _ in range(below(work, TUNING.max_trucks + 1)):
        truck = _any_truck(work, index)
        is_whole = uniform(work) < 0.5
        while truck != NONE and work.trucks[truck].first_trip != NONE:
            trip = work.trucks[truck].first_trip
            while not is_whole and work.trips[trip].next != NONE and uniform(work) < 0.6:
                trip = work.trips[trip].next
            site = work.arcs[work.trips[trip].arc].site
            remove_trip(work, trip)
            ruin_site(work, site)
            truck = truck if is_whole else NONE
    origin = arc.site if arc.site < work.n_origins else arc.origin
    for _ in range(below(work, TUNING.max_sites + 1) + 2 * (arc.site < work.n_origins)):
        near = origin if uniform(work) < 0.7 else NONE
        ruin_site(work, work.arcs[_choice(work, near)].site)
    if uniform(work) < TUNING.force_chance:
        _force(work, index)


@step
def _mend_point(work: Work) -> None:
    """Of a few points, serve anew the one whose trips have the highest reduced cost."""
    worst, most = work.n_origins, -math.inf
    for _ in range(1 + below(work, TUNING.tournament)):
        site = work.n_origins + below(work, work.n_sites - work.n_origins)
        loss, trip = work.sites[site].profit, work.sites[site].first_trip
        while trip != NONE:
            made = work.trips[trip]
            arc = work.arcs[made.arc]
            loss += arc.cost + work.prices[made.arc]
            loss -= made.load * (work.first_dual - work.sites[arc.origin].price)
            trip = made.next_at_site
        if loss > most:
            worst, most = site, loss
    work.evictions = TUNING.max_evictions
    ruin_site(work, worst)
    serve(work, worst)


@step
def _top_up_truck(work: Work, trip: int) -> None:
    """Of a few trucks, take the one whose free time is worth most, and find a trip to use it."""
    most = -math.inf
    for _ in range(1 + below(work, TUNING.tournament)):
        other = _any_trip(work, NONE)
        if other != NONE:
            made = work.trips[other]
            idle = work.pools[work.arcs[made.arc].pool].worth * (1 - work.trucks[made.truck].size)
            if idle > most:
                trip, most = other, idle
    arc, truck = work.arcs[work.trips[trip].arc], work.trucks[work.trips[trip].truck]
    while truck.first_trip != NONE and uniform(work) < 0.8:
        site = work.arcs[work.trips[trip].arc].site
        remove_trip(work, trip)
        ruin_site(work, site)
        trip = truck.first_trip
        if uniform(work) < 0.7:
            break
    origin, best, most = work.sites[arc.origin], NONE, -math.inf
    count = origin.last_choice - origin.first_choice
    for _ in range(min(TUNING.samples, count)):
        choice = work.choices[origin.first_choice + below(work, count)]
        if choice.pool == arc.pool and choice.size + truck.size <= 1 and choice.gain > most:
            best, most = choice.arc, choice.gain
    if best != NONE:
        ruin_site(work, work.arcs[best].site)
        _force(work, best)


@step
def _force(work: Work, index: int) -> None:
    arc = work.arcs[index]
    site = work.sites[arc.site]
    load = min(arc.load, site.limit - site.received, room(work, arc.origin))
    if load > DUST_T:
        place_trip(work, index, load)


@step
def _drop_trunk(work: Work, site: int) -> None:
    """Take a trunk trip from the DC, and as many of its deliveries as that trip brought."""
    dc, work.from_stock = work.sites[site], True
    if dc.first_trip != NONE:
        remove_trip(work, lightest_trip(work, site))
    for _ in range(SAMPLING_TRIES):
        trip = _any_trip(work, site)
        if trip == NONE or (dc.shipped <= dc.stock + DUST_T and uniform(work) < 0.5):
            break
        point = work.arcs[work.trips[trip].arc].site
        remove_trip(work, trip)
        ruin_site(work, point)
    for _ in range(below(work, TUNING.max_sites + 1)):
        ruin_site(work, work.arcs[_choice(work, site if uniform(work) < 0.5 else NONE)].site)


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
    return int(work.choices[first + below(work, last - first)].arc)
