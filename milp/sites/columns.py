"""Columns: each is a set of loaded trips into one site."""

from typing import NamedTuple, Self

import numpy as np

from milp.sites.menu import Menu
from problem.allocation import Allocation
from problem.arrays import Floats, Ints, find_sorted, spans
from problem.network import Network
from problem.tonnes import GRAMS_A_TONNE


class Columns(NamedTuple):
    """Column `c` brings `site[c]` the moves `first[c]` up to `first[c + 1]`.

    A move is some trips of an entry and an offer of the `Menu`.
    """

    site: Ints
    first: Ints
    entry: Ints
    offer: Ints
    trips: Ints
    tonnes: Floats

    @classmethod
    def idle(cls, sites: Ints) -> Self:
        nothing = np.empty(0, np.int64)
        return cls.of_moves(sites, nothing, nothing, nothing, nothing, np.empty(0))

    @classmethod
    def of_moves(
        cls, sites: Ints, owner: Ints, entry: Ints, offer: Ints, trips: Ints, tonnes: Floats
    ) -> Self:
        """The moves must be sorted by `owner`, which is the number of their column."""
        first = np.searchsorted(owner, np.arange(len(sites) + 1))
        entry, offer, trips = (np.ascontiguousarray(n, np.int64) for n in (entry, offer, trips))
        return cls(sites, first, entry, offer, trips, np.ascontiguousarray(tonnes))

    @classmethod
    def of_plan(cls, network: Network, menu: Menu, plan: Allocation) -> Self:
        """A column for each site of the menu, less the plan's moves on needless lanes."""
        entry = find_sorted(menu.lane, plan.lane)
        rows = np.flatnonzero((entry >= 0) & (plan.trips > 0))
        rows = rows[np.argsort(entry[rows], kind="stable")]
        first, last = menu.first_offer[entry[rows]], menu.last_offer[entry[rows]]
        place, offer = spans(first, last - first)
        is_match = menu.kind[offer] == plan.kind[rows[place]]
        rows, sites = rows[place[is_match]], np.flatnonzero(np.diff(menu.first))
        owner = np.searchsorted(sites, network.lane_to[plan.lane[rows]])
        moves = (entry[rows], offer[is_match], plan.trips[rows], plan.tonnes[rows])
        return cls.of_moves(sites, owner, *moves)

    @property
    def size(self) -> int:
        return len(self.site)

    @property
    def owner(self) -> Ints:
        return np.repeat(np.arange(self.size), self.first[1:] - self.first[:-1])

    def total(self, by_move: Floats | Ints) -> Floats:
        return np.bincount(self.owner, by_move, self.size).astype(np.float64)

    def joined(self, more: "Columns") -> "Columns":
        more = more._replace(first=more.first[1:] + self.first[-1])
        return Columns(*(np.concatenate(pair) for pair in zip(self, more, strict=True)))

    def take(self, chosen: Ints) -> "Columns":
        sizes = self.first[chosen + 1] - self.first[chosen]
        moves = spans(self.first[chosen], sizes)[1]
        counts = (self.entry[moves], self.offer[moves], self.trips[moves])
        return Columns(self.site[chosen], np.append(0, sizes.cumsum()), *counts, self.tonnes[moves])

    def heaviest(self, weight: Floats) -> Ints:
        """Each site's column of the greatest weight."""
        order = np.lexsort((-weight, self.site))
        return np.asarray(order[np.unique(self.site[order], return_index=True)[1]])

    def distinct(self) -> "Columns":
        """Drop repeats, keeping the order. A clash of hashes would only lose one candidate."""
        grams = (self.tonnes * GRAMS_A_TONNE).round().astype(np.int64)
        mixed = (
            (self.entry * 100_003 + self.offer) * 1_000_003 + self.trips
        ) * 2_000_000_011 + grams
        key = self.site * 0x2545F4914F6CDD1D
        np.add.at(key, self.owner, mixed * (mixed ^ 0x5851F42D4C957F2D))
        return self.take(np.sort(np.unique(key, return_index=True)[1]))
