"""The limits that a branch or a minimum puts on the columns of a site."""

import numpy as np

from milp.sites.columns import Columns
from milp.sites.menu import Menu
from problem.arrays import Bools, Floats
from problem.jit import kernel, step
from problem.tonnes import DUST_T

# A limit is a row of these: it holds a site's ROOM (in tonnes), TRIPS or VEHICLES between LEAST and
# MOST, counting one ENTRY of the menu or any, one POOL or any, and payloads from PAYLOAD up.
SITE, MEASURE, ENTRY, POOL, PAYLOAD, LEAST, MOST = range(7)
ROOM, TRIPS, VEHICLES = range(3)
ANY = -1
NO_LIMITS = np.empty((0, 7))


def minimum_limits(min_t: Floats) -> Floats:
    sites = np.flatnonzero(min_t)
    what = np.tile([ROOM, ANY, ANY, 0], (len(sites), 1))
    return np.column_stack([sites, what, min_t[sites] - DUST_T, np.full(len(sites), np.inf)])


@step
def counts(menu: Menu, limits: Floats, at: int, entry: int, offer: int) -> bool:
    return bool(
        (limits[at, ENTRY] == ANY or limits[at, ENTRY] == entry)
        and (limits[at, POOL] == ANY or limits[at, POOL] == menu.pool[offer])
        and menu.capacity_t[offer] >= limits[at, PAYLOAD]
    )


@step
def measured(measure: float, trips: int, capacity_t: float, trip_limit: int) -> float:
    if measure == VEHICLES:
        return float((trips + trip_limit - 1) // trip_limit)
    return trips * capacity_t if measure == ROOM else float(trips)


@kernel
def within(menu: Menu, columns: Columns, limits: Floats, stock_t: Floats) -> Bools:
    """Which columns keep to all the limits, and take no more from an origin than it can have."""
    keeps = np.ones(len(columns.site), np.bool_)
    for column in range(len(keeps)):
        for move in range(columns.first[column], columns.first[column + 1]):
            entry, taken_t = columns.entry[move], 0.0
            for other in range(move, columns.first[column + 1]):
                taken_t += columns.tonnes[other] * (columns.entry[other] == entry)
            keeps[column] &= taken_t <= stock_t[menu.origin[entry]] + 1e-9
    for at in range(len(limits)):
        for column in range(len(keeps)):
            if columns.site[column] == limits[at, SITE]:
                total = 0.0
                for move in range(columns.first[column], columns.first[column + 1]):
                    offer, trips = columns.offer[move], columns.trips[move]
                    if counts(menu, limits, at, columns.entry[move], offer):
                        load = (menu.capacity_t[offer], menu.trip_limit[offer])
                        total += measured(limits[at, MEASURE], trips, *load)
                keeps[column] &= limits[at, LEAST] <= total <= limits[at, MOST]
    return keeps
