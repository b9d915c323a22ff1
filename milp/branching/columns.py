"""Patterns as the tree keeps them, and the limits that a branch puts on them."""

from typing import NamedTuple, Self

import numpy as np

from milp.sites.menu import Menu
from milp.sites.patterns import Patterns
from problem.arrays import Bools, Floats, Ints, spans
from problem.jit import kernel, step

# A limit is a row of these: it holds a site's ROOM (in tonnes), TRIPS or VEHICLES between LEAST and
# MOST, counting one ENTRY of the menu or any, one POOL or any, and payloads from PAYLOAD up.
SITE, MEASURE, ENTRY, POOL, PAYLOAD, LEAST, MOST = range(7)
ROOM, TRIPS, VEHICLES = range(3)
ANY = -1
NO_LIMITS = np.empty((0, 7))


class Columns(NamedTuple):
    """Column `c` brings `site[c]` the moves `first[c]` up to `first[c + 1]`."""

    site: Ints
    first: Ints
    entry: Ints
    offer: Ints
    trips: Ints
    tonnes: Floats

    @classmethod
    def idle(cls, sites: Ints) -> Self:
        nothing = np.empty(0, np.int64)
        return cls(
            sites, np.zeros(len(sites) + 1, np.int64), nothing, nothing, nothing, np.empty(0)
        )

    @classmethod
    def of(cls, menu: Menu, patterns: Patterns) -> Self:
        entry = np.searchsorted(menu.lane, patterns.lane)
        move, offer = spans(menu.first_offer[entry], (menu.last_offer - menu.first_offer)[entry])
        found = menu.kind[offer] == patterns.kind[move]
        order = np.argsort(patterns.owner[move[found]], kind="stable")
        move, offer = move[found][order], offer[found][order]
        first = np.searchsorted(patterns.owner[move], np.arange(len(patterns) + 1))
        moves = (entry[move], offer, patterns.trips[move], patterns.tonnes[move])
        return cls(patterns.site, first, *moves)

    @property
    def owner(self) -> Ints:
        return np.repeat(np.arange(len(self.site)), self.first[1:] - self.first[:-1])

    def to_patterns(self, menu: Menu) -> Patterns:
        lane, kind = menu.lane[self.entry], menu.kind[self.offer]
        return Patterns(self.site, self.owner, lane, kind, self.trips, self.tonnes)

    def joined(self, more: "Columns") -> "Columns":
        more = more._replace(first=more.first[1:] + self.first[-1])
        return Columns(*(np.concatenate(pair) for pair in zip(self, more, strict=True)))

    def take(self, chosen: Ints) -> "Columns":
        sizes = self.first[chosen + 1] - self.first[chosen]
        moves = spans(self.first[chosen], sizes)[1]
        first = np.append(0, sizes.cumsum())
        counts = (self.entry[moves], self.offer[moves], self.trips[moves])
        return Columns(self.site[chosen], first, *counts, self.tonnes[moves])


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
