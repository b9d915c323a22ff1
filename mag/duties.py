"""Which lanes each vehicle can work, so that a random gene is seldom a wasted one."""

from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from problem.arrays import Ints
from problem.fleet import ANYWHERE
from problem.network import Network

NA = -1
REDRAWS = 8


class Duties:
    """Vehicles are numbered in the order of their pools: by type, and then by base."""

    def __init__(self, network: Network) -> None:
        self.network, pools = network, network.pools
        self.pool = np.repeat(np.arange(len(pools)), pools.count)
        self.kind = pools.kind[self.pool]
        self.has_rules = network.instance.version > 1

    def trip_limit(self, vehicle: Ints, lane: Ints) -> Ints:
        """0 where the rules keep the vehicle off the lane."""
        kind = self.kind[vehicle]
        is_at_home = self.network.pool(lane, kind) == self.pool[vehicle]
        return np.where(is_at_home, self.network.trip_limit(lane, kind), 0)

    def redraw(
        self, rng: Generator, vehicle: Ints, lane: NDArray[np.integer], skew: float = 1
    ) -> None:
        """Change each `lane` that its vehicle cannot work to a random one that it can, or `NA`.

        The draw is even; a `skew` above 1 favours short lanes.
        """
        if not self.has_rules:
            return
        lanes, first, count = self._choices
        wrong = np.flatnonzero(lane != NA)
        for attempt in range(REDRAWS + 1):
            wrong = wrong[self.trip_limit(vehicle[wrong], lane[wrong].astype(np.int64)) == 0]
            lane[wrong] = NA
            wrong = wrong[count[vehicle[wrong]] > 0]
            if attempt == REDRAWS or not len(wrong):
                return
            rank = rng.random(len(wrong)) ** skew * count[vehicle[wrong]]
            lane[wrong] = lanes[first[vehicle[wrong]] + rank.astype(np.int64)]

    def redraw_rows(self, rng: Generator, genes: NDArray[np.int32], skew: float = 1) -> None:
        """`redraw` for whole solutions."""
        for row in genes if self.has_rules else ():
            self.redraw(rng, np.arange(len(row)), row, skew)

    @cached_property
    def _choices(self) -> tuple[Ints, Ints, Ints]:
        """All lanes by length, then each origin's; and each vehicle's stretch of that list."""
        network = self.network
        home = np.append(np.full(network.n_lanes, ANYWHERE), network.lane_from)
        order = np.lexsort((np.tile(network.lane_km, 2), home))
        base = network.pools.site[self.pool]
        first, last = (np.searchsorted(home[order], base, side) for side in ("left", "right"))
        return order % max(network.n_lanes, 1), first, last - first
