"""Adding trips to trucks and taking them off, with the totals kept up to date and a way back."""

from fleetfront.solving.duties.tables import ADDED, LOADED, NONE, REMOVED, Work
from problem.jit import step


@step
def add_trip(work: Work, arc: int, truck: int, after: int, load: float) -> None:
    """Put a trip after another of the truck's, or first."""
    _note(work, ADDED, _link(work, arc, truck, after, load), after)


@step
def remove_trip(work: Work, trip: int) -> None:
    _note(work, REMOVED, trip, _before(work, trip))
    _unlink(work, trip)


@step
def set_load(work: Work, trip: int, load: float) -> None:
    _note(work, LOADED, trip, NONE)
    _carry(work, trip, load)


@step
def undo(work: Work) -> None:
    """Free trips are a stack, so in reverse order each gets its old number back."""
    for at in range(work.n_edits - 1, -1, -1):
        edit = work.edits[at]
        if edit.action == ADDED:
            _unlink(work, edit.trip)
        elif edit.action == REMOVED:
            _link(work, edit.arc, edit.truck, edit.after, edit.load)
        else:
            _carry(work, edit.trip, edit.load)


@step
def touch(work: Work, site: int) -> None:
    """List the site among those that the move in hand has to see to."""
    if work.sites[site].stamp != work.move + 1:
        work.sites[site].stamp = work.move + 1
        work.touched[work.n_touched] = site
        work.n_touched += 1


@step
def _note(work: Work, action: int, trip: int, after: int) -> None:
    edit, made = work.edits[work.n_edits], work.trips[trip]
    edit.action, edit.trip, edit.after = action, trip, after
    edit.arc, edit.truck, edit.load = made.arc, made.truck, made.load
    work.n_edits += 1
    touch(work, work.arcs[made.arc].origin)
    touch(work, work.arcs[made.arc].site)


@step
def _before(work: Work, trip: int) -> int:
    before, at = NONE, work.trucks[work.trips[trip].truck].first_trip
    while at != trip:
        before, at = at, work.trips[at].next
    return before


@step
def _link(work: Work, arc: int, truck: int, after: int, load: float) -> int:
    trip: int = work.free_trip
    made, driver, site = work.trips[trip], work.trucks[truck], work.sites[work.arcs[arc].site]
    work.free_trip, work.n_trips = made.next, max(work.n_trips, trip + 1)
    if driver.first_trip == NONE:
        _count_truck(work, truck, arc, 1)
    made.arc, made.truck, made.load = arc, truck, 0.0
    if after == NONE:
        made.next, driver.first_trip = driver.first_trip, trip
    else:
        made.next, work.trips[after].next = work.trips[after].next, trip
    made.next_at_site, site.first_trip = site.first_trip, trip
    _count_trip(work, trip, 1)
    _carry(work, trip, load)
    return trip


@step
def _unlink(work: Work, trip: int) -> None:
    made, before = work.trips[trip], _before(work, trip)
    driver, site = work.trucks[made.truck], work.sites[work.arcs[made.arc].site]
    _carry(work, trip, 0.0)
    _count_trip(work, trip, -1)
    if before == NONE:
        driver.first_trip = made.next
    else:
        work.trips[before].next = made.next
    if driver.first_trip == NONE:
        _count_truck(work, made.truck, made.arc, -1)
    if site.first_trip == trip:
        site.first_trip = made.next_at_site
    else:
        at = site.first_trip
        while work.trips[at].next_at_site != trip:
            at = work.trips[at].next_at_site
        work.trips[at].next_at_site = made.next_at_site
    made.arc, made.next, work.free_trip = NONE, work.free_trip, trip


@step
def _count_truck(work: Work, truck: int, arc: int, sign: int) -> None:
    """Swap the truck to the edge of its pool's used ones, and move that edge over it."""
    driver, pool = work.trucks[truck], work.pools[work.arcs[arc].pool]
    edge = pool.first + pool.used - (sign < 0)
    other = work.roster[edge]
    work.roster[driver.place], work.trucks[other].place = other, driver.place
    work.roster[edge], driver.place, driver.origin = truck, edge, work.arcs[arc].origin
    pool.used += sign
    work.n_trucks += sign
    work.cost += sign * pool.day
    work.priced -= sign * pool.day


@step
def _count_trip(work: Work, trip: int, sign: int) -> None:
    made = work.trips[trip]
    arc, driver = work.arcs[made.arc], work.trucks[made.truck]
    before = driver.size * (1 - driver.size)
    driver.size += sign * arc.size
    driver.hours += sign * arc.cycle
    work.scatter += work.pools[arc.pool].worth * (driver.size * (1 - driver.size) - before)
    work.cost += sign * arc.cost
    work.priced += sign * work.prices[made.arc]
    work.sites[arc.site].stock += sign * arc.load


@step
def _carry(work: Work, trip: int, load: float) -> None:
    made = work.trips[trip]
    arc, more = work.arcs[made.arc], load - made.load
    site, made.load = work.sites[arc.site], load
    work.sites[arc.origin].shipped += more
    if arc.site >= work.n_origins:
        work.served += more
        work.lacking += min(site.received, site.least) - min(site.received + more, site.least)
    site.received += more
