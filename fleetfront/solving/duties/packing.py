"""Finding a truck for a trip: best fit, or in the place of a trip that fits elsewhere."""

import math

from fleetfront.solving.duties.editing import add_trip, remove_trip
from fleetfront.solving.duties.tables import NONE, Work
from fleetfront.solving.duties.tuning import TUNING
from mag.plus.draws import below, uniform
from problem.jit import step
from problem.lanes import TIME_TOLERANCE

# Half of what the check forgives.
SLACK = TIME_TOLERANCE / 2
# Of a pool with no base, only so many trucks are looked at for each that might take the trip.
LOOKS_A_TRY = 16


@step
def place_trip(work: Work, arc: int, load: float) -> bool:
    """False if no truck can take it."""
    pool = work.pools[work.arcs[arc].pool]
    if not has_space(work):
        return False
    truck, after = _best_fit(work, arc, NONE)
    if truck == NONE:
        can_open = work.may_open and pool.used < pool.count
        may_evict = work.evictions > 0 and not can_open
        if (pool.day > 0 or work.only_packs or not can_open) and _eject(work, arc, load, may_evict):
            return True
        if not can_open:
            return False
        truck = work.roster[pool.first + pool.used]
    add_trip(work, arc, truck, after, load)
    return True


@step
def has_space(work: Work) -> bool:
    """Whether the tables can hold another trip."""
    return bool(work.free_trip < work.max_trips and work.n_edits < 2 * work.max_trips)


@step
def _best_fit(work: Work, arc: int, but: int) -> tuple[int, int]:
    """The fullest truck in use that can take the trip with little waiting, and after which trip."""
    wanted = work.arcs[arc]
    pool = work.pools[wanted.pool]
    best, best_truck, best_after, tries = -math.inf, NONE, NONE, 0
    at = below(work, pool.used)
    for _ in range(min(pool.used, LOOKS_A_TRY * TUNING.max_tries)):
        at = at + 1 if at + 1 < pool.used else 0
        truck = work.roster[pool.first + at]
        driver = work.trucks[truck]
        is_free = driver.hours + wanted.cycle <= pool.shift + 1e-6
        if is_free and driver.origin == wanted.origin and truck != but:
            waiting, after = _best_place(work, arc, truck, NONE)
            fit = driver.size - waiting / pool.shift + work.noise * uniform(work)
            if fit > best:
                best, best_truck, best_after = fit, truck, after
            tries += 1
            if tries == TUNING.max_tries:
                break
    return best_truck, best_after


@step
def _eject(work: Work, arc: int, load: float, may_evict: bool) -> bool:
    """Failing a trip that fits elsewhere, evict about the shortest, for its site to replace."""
    least, evicted, place = math.inf, NONE, NONE
    wanted = work.arcs[arc]
    pool = work.pools[wanted.pool]
    first, tries = below(work, pool.used), 0
    for at in range(min(pool.used, LOOKS_A_TRY * TUNING.max_ejections)):
        truck = work.roster[pool.first + (first + at) % pool.used]
        driver = work.trucks[truck]
        trip = driver.first_trip if driver.origin == wanted.origin else NONE
        tries += trip != NONE
        while trip != NONE:
            old, old_load = work.trips[trip].arc, work.trips[trip].load
            hours = driver.hours - work.arcs[old].cycle + wanted.cycle
            if old != arc and hours <= pool.shift + 1e-6:
                waiting, after = _best_place(work, arc, truck, trip)
                other, behind = _best_fit(work, old, truck) if waiting < math.inf else (NONE, NONE)
                if other != NONE:
                    remove_trip(work, trip)
                    add_trip(work, old, other, behind, old_load)
                    add_trip(work, arc, truck, after, load)
                    return True
                size = work.arcs[old].size + 0.1 * uniform(work)
                if waiting < math.inf and size < least and work.arcs[old].site != wanted.site:
                    least, evicted, place = size, trip, after
            trip = work.trips[trip].next
        if tries == TUNING.max_ejections:
            break
    if not may_evict or evicted == NONE:
        return False
    truck, site = work.trips[evicted].truck, work.arcs[work.trips[evicted].arc].site
    work.evictions, work.sites[site].stamp = work.evictions - 1, NONE
    remove_trip(work, evicted)
    add_trip(work, arc, truck, place, load)
    return True


@step
def _best_place(work: Work, arc: int, truck: int, skip: int) -> tuple[float, int]:
    """The least waiting in the truck's day with the trip and without `skip`, and after which."""
    least, best = _waiting(work, arc, truck, NONE, skip), NONE
    after = work.trucks[truck].first_trip
    while after != NONE and least > 0:
        waiting = math.inf if after == skip else _waiting(work, arc, truck, after, skip)
        if waiting < least:
            least, best = waiting, after
        after = work.trips[after].next
    return least, best


@step
def _waiting(work: Work, arc: int, truck: int, after: int, skip: int) -> float:
    """Infinite if the duty cannot be driven.

    With no waiting, each trip's window is one for the start of the day. A later trip's may open
    after an earlier one's has closed, and the truck then waits; the other way round is too late.
    """
    pool, trip = work.pools[work.arcs[arc].pool], work.trucks[truck].first_trip
    opens, closes, hours, km, quota = -math.inf, math.inf, 0.0, 0.0, 0.0
    is_next = after == NONE
    while is_next or trip != NONE:
        leg = work.arcs[arc if is_next else work.trips[trip].arc]
        is_skipped = not is_next and trip == skip
        if is_next:
            is_next = False
        else:
            is_next, trip = trip == after, work.trips[trip].next
        if not is_skipped:
            opens, closes = max(opens, leg.earliest - hours), min(closes, leg.latest - hours)
            if opens > leg.latest - hours + SLACK:
                return math.inf
            hours, km, quota = hours + leg.cycle, km + leg.km, quota + leg.quota
    waiting = max(opens - closes, 0.0)
    excess = max(hours + waiting - pool.shift, km - pool.range, quota - 1)
    return waiting if excess <= SLACK else math.inf
