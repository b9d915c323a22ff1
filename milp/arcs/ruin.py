"""Ruin and recreate on arc flows (Schrimpf, Schneider, Stamm-Wilbrandt and Dueck 2000).

A small ruin takes a few deliveries off neighbouring origins. A large one closes a DC, opens one,
or does both, which no series of small ones could afford to do.
"""

import math
from typing import Any

import numpy as np

from milp.arcs.flows import NONE, Flows, change, deliver, extra_cost, room
from problem.jit import step

MEAN_REMOVED, MOST_ORIGINS = 5, 4
# The chance that an insertion overlooks an arc (Christiaens and Vanden Berghe's "blinks", 2020).
BLINK = 0.1


@step
def below(count: int) -> int:
    return int(np.random.random() * count)


@step
def _cheap_arc(flows: Flows, site: int, spread: float) -> int:
    """An arc into the site, whose rank by cost is exponential with this mean."""
    first, last = flows.sites[site].first, flows.sites[site].last
    return int(first + int(-spread * math.log(1 - np.random.random())) % (last - first))


@step
def _source(flows: Flows, origin: int, by_rdc: bool) -> int:
    trunk = flows.sites[origin].trunk
    return int(flows.arcs[trunk].origin if by_rdc and trunk != NONE else origin)


@step
def ruin_nearby(flows: Flows, waiting: Any, count: int) -> int:
    """Add the points that lose a delivery to the `count` that are `waiting`; return the count."""
    totals, arcs, sites = flows.totals[0], flows.arcs, flows.sites
    if not totals.n_used:
        return count
    totals.stamp += 1
    seed = arcs[flows.used[below(totals.n_used)]]
    point = waiting[below(count)] if count and below(2) else seed.site
    by_rdc, spread = below(3) == 0, 1.0 + below(4)
    for turn in range(2 + below(MOST_ORIGINS - 1)):
        origin = arcs[_cheap_arc(flows, point, spread)].origin if turn else seed.origin
        for _ in range(6):
            if sites[_source(flows, origin, by_rdc)].flow == 0:
                origin = arcs[_cheap_arc(flows, point, 3 * spread)].origin
        sites[_source(flows, origin, by_rdc)].mark = totals.stamp
    near = 0
    for place in range(totals.n_used):
        near += sites[_source(flows, arcs[flows.used[place]].origin, by_rdc)].mark == totals.stamp
    chance, by_point = (1 + below(2 * MEAN_REMOVED)) / max(near, 1), below(2) == 0
    for place in range(totals.n_used - 1, -1, -1):
        at = flows.used[place]
        is_near = sites[_source(flows, arcs[at].origin, by_rdc)].mark == totals.stamp
        if is_near and (place == seed.place or np.random.random() < chance):
            count = _remove(flows, at, waiting, count)
    return _remove_marked(flows, NONE, waiting, count) if by_point else count


@step
def ruin_dcs(flows: Flows, waiting: Any, count: int) -> tuple[int, int, int]:
    """Return the count of waiting points, the origin that is closed, and the DC that is opened."""
    totals, arcs, sites = flows.totals[0], flows.arcs, flows.sites
    totals.stamp += 1
    seed, draw = arcs[flows.used[below(totals.n_used)]], below(4)
    closed, opened = seed.origin if draw else NONE, NONE
    for _ in range(10 if draw != 1 else 0):
        dc = arcs[_cheap_arc(flows, seed.site, 2.0 ** below(7))].origin
        if sites[dc].trunk != NONE and (
            sites[dc].flow == 0 or sites[dc].last > sites[dc].first + 1
        ):
            opened = dc
            break
    if opened != NONE:
        _change_trunk(flows, opened, _cheap_arc(flows, opened, 3.0))
        for at in flows.leaving[sites[opened].first_out : sites[opened].last_out]:
            if arcs[at].rate < sites[arcs[at].site].rate:
                sites[arcs[at].site].mark = totals.stamp
    return _remove_marked(flows, closed, waiting, count), closed, opened


@step
def _change_trunk(flows: Flows, dc: int, trunk: int) -> None:
    site = flows.sites[dc]
    old = site.trunk
    if site.flow:
        change(flows, old, -site.flow)
        change(flows, trunk if room(flows, flows.arcs[trunk]) >= site.flow else old, site.flow)
    else:
        site.trunk = trunk


@step
def _remove_marked(flows: Flows, origin: int, waiting: Any, count: int) -> int:
    """Take away all deliveries to the marked points, and all from the origin."""
    for place in range(flows.totals[0].n_used - 1, -1, -1):
        arc = flows.arcs[flows.used[place]]
        if arc.origin == origin or flows.sites[arc.site].mark == flows.totals[0].stamp:
            count = _remove(flows, flows.used[place], waiting, count)
    return count


@step
def _remove(flows: Flows, at: int, waiting: Any, count: int) -> int:
    arc = flows.arcs[at]
    waiting[count], flows.sites[arc.site].mark = arc.site, flows.totals[0].stamp
    deliver(flows, at, -arc.flow)
    return count + 1


@step
def recreate(
    flows: Flows, waiting: Any, count: int, target: float, closed: int, opened: int, whole: bool
) -> None:
    """Serve the waiting points until the target is met, at random or the largest first.

    The `opened` DC's first trunk trip is taken as paid. With `whole`, no order is split.
    """
    by_size = below(2) == 0
    for turn in range(count):
        pick = turn + below(count - turn)
        for other in range(turn, count if by_size and count < 40 else 0):
            if flows.sites[waiting[other]].limit > flows.sites[waiting[pick]].limit:
                pick = other
        waiting[turn], waiting[pick] = waiting[pick], waiting[turn]
        blink = BLINK if count < 40 else 0.0
        while _insert(flows, waiting[turn], target, closed, opened, whole, blink):
            pass


@step
def _insert(
    flows: Flows, point: int, target: float, closed: int, opened: int, whole: bool, blink: float
) -> bool:
    """Make the delivery that adds the least cost for a gram, and say whether there was one."""
    site = flows.sites[point]
    wanted = min(site.limit - site.flow, target - flows.totals[0].served)
    best, best_rate, best_grams, skipped, skipped_grams = NONE, math.inf, 0.0, NONE, 0.0
    for at in range(site.first, site.last if wanted > 0 else 0):
        arc = flows.arcs[at]
        if arc.rate >= best_rate and site.flow == 0:
            break
        grams, origin = min(wanted, room(flows, arc)), flows.sites[arc.origin]
        if origin.trunk != NONE and grams > 0:
            trunk = flows.arcs[origin.trunk]
            grams = min(grams, _room_beside(flows, trunk, arc))
        if grams <= 0 or arc.origin == closed or (whole and grams < wanted):
            continue
        for is_rounded in (False, True):
            if is_rounded:  # To full trips.
                grams -= (arc.flow + grams) % arc.load
                if grams <= 0:
                    break
            cost = extra_cost(arc, grams)
            if origin.trunk != NONE and not (arc.origin == opened and origin.flow == 0):
                cost += extra_cost(flows.arcs[origin.trunk], grams)
            if cost < best_rate * grams:
                if np.random.random() < blink:
                    skipped, skipped_grams = at, grams
                    break
                best, best_rate, best_grams = at, cost / grams, grams
            if whole or arc.flow + grams <= arc.load:
                break
    if best == NONE:
        best, best_grams = skipped, skipped_grams
    if best != NONE:
        deliver(flows, best, best_grams)
    return best != NONE


@step
def _room_beside(flows: Flows, trunk: Any, delivery: Any) -> float:
    """The trunk's room. Where the two share a pool, each may count on half its free trucks."""
    most = room(flows, trunk)
    if trunk.pool == delivery.pool:
        half = flows.pools[trunk.pool].free // 2
        for arc in (trunk, delivery):
            most = min(most, (arc.trucks + half) * arc.trip_limit * arc.load - arc.flow)
    return most


@step
def adopt(flows: Flows, chosen: Any, grams: Any, target: float, whole: bool) -> None:
    """Start afresh from these deliveries, in turn and as far as they fit."""
    totals = flows.totals[0]
    while totals.n_used:
        deliver(flows, flows.used[0], -flows.arcs[flows.used[0]].flow)
        totals.n_journal = 0
    totals.cost = 0.0
    for place, at in enumerate(chosen):
        arc = flows.arcs[at]
        site, trunk = flows.sites[arc.site], flows.sites[arc.origin].trunk
        fitting = min(
            grams[place], site.limit - site.flow, target - totals.served, room(flows, arc)
        )
        if trunk != NONE:
            fitting = min(fitting, _room_beside(flows, flows.arcs[trunk], arc))
        if fitting > 0 and not (whole and fitting < site.limit):
            deliver(flows, at, fitting)
            totals.n_journal = 0
