"""The paper's encoding as a pymoo problem, with operators that suit unordered genes."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from pymoo.core.mutation import Mutation
from pymoo.core.sampling import Sampling

from benchmarks import Budget
from benchmarks.peers.archive import Archived
from benchmarks.peers.options import NONE, Genes, Ints
from fleetfront import Evaluator
from problem.jit import kernel

IDLE_SHARE = 0.3
NEAR_SHARE = 0.9
TRUNK_SHARE = 0.25
NEAR_SKEW = 3
# Favouring short lanes doubles the hypervolume at scale, and costs a little on small networks.
NEAR_FROM_LANES = 200


class Assignment(Archived):
    """A vehicle's gene is the row of `lanes` that it works, or `NONE`. Vehicles are by pool."""

    def __init__(self, evaluator: Evaluator, budget: Budget, near: bool | None) -> None:
        super().__init__(evaluator, budget)
        self._arrays = arrays = evaluator.arrays
        _, firsts, lane = np.unique(arrays.lane, return_index=True, return_inverse=True)
        self._near = len(firsts) >= NEAR_FROM_LANES if near is None else near
        self._lane_to = arrays.destination[firsts]
        self._first_lane = np.searchsorted(self._lane_to, np.arange(len(arrays.limit_t) + 1))
        self._columns = np.full((len(firsts), arrays.type.max() + 1), NONE)
        self._columns[lane, arrays.type] = np.arange(len(lane))
        self._pool = np.repeat(np.arange(len(arrays.pool_count)), arrays.pool_count)
        self._pool_type = np.zeros_like(arrays.pool_count)
        self._pool_type[arrays.pool] = arrays.type

    def decode(self, genes: Genes) -> tuple[Ints, Ints, Ints]:
        return _every_trip(np.require(genes, np.int32, ["C", "W"]), self._arrays.trip_limit)

    def draw(self, rng: Generator, vehicles: Ints) -> Ints:
        """A gene for each. If a vehicle cannot work the lane drawn, it gets one that it can."""
        pool = self._pool[vehicles]
        genes: Ints = self._columns[self._draw_lanes(rng, len(pool)), self._pool_type[pool]]
        wrong = np.flatnonzero((genes == NONE) | (self._arrays.pool[genes] != pool))
        if len(wrong):
            columns, edges = self._by_pool
            first, count = edges[pool[wrong]], np.diff(edges)[pool[wrong]]
            rank = rng.random(len(wrong)) ** (NEAR_SKEW if self._near else 1) * count
            genes[wrong] = columns[np.where(count > 0, first + rank.astype(np.int64), -1)]
        return genes

    def _draw_lanes(self, rng: Generator, count: int) -> Ints:
        """Even over the lanes; or with `near`, mostly one of the shortest into a random site.

        A short lane often starts at a DC, so `near` also sends a share of vehicles to supply DCs.
        """
        lanes, first = rng.integers(len(self._lane_to), size=count), self._first_lane
        if self._near:
            if trunks := first[len(self._arrays.supply_t)]:
                supplying = rng.random(count) < TRUNK_SHARE
                lanes = np.where(supplying, rng.integers(trunks, size=count), lanes)
            site = self._lane_to[lanes]
            short = np.minimum(first[site] + rng.geometric(0.6, count), first[site + 1]) - 1
            lanes = np.where(rng.random(count) < NEAR_SHARE, short, lanes)
        return lanes

    @cached_property
    def _by_pool(self) -> tuple[Ints, Ints]:
        """Each pool's genes by rising length, and last `NONE`; and where each pool's start."""
        arrays = self._arrays
        order = np.lexsort((arrays.distance_km, arrays.pool))
        edges = np.searchsorted(arrays.pool[order], np.arange(len(arrays.pool_count) + 1))
        return np.append(order, NONE), edges


@kernel
def _every_trip(genes: Genes, trip_limit: Ints) -> tuple[Ints, Ints, Ints]:
    trips, column = np.empty(genes.size, np.int64), np.empty(genes.size, np.int64)
    starts, count = np.zeros(len(genes) + 1, np.int64), 0
    for solution in range(len(genes)):
        for gene in genes[solution]:
            trips[count], column[count] = trip_limit[gene], gene
            count += gene != NONE
        starts[solution + 1] = count
    return trips[:count], column[:count], starts


class PartlyIdle(Sampling):  # type: ignore[misc]
    """Section 4.3: each solution draws its own share of working vehicles."""

    def _do(self, problem: Assignment, count: int, random_state: Generator, **_: Any) -> Genes:
        genes = np.full((count, problem.n_var), NONE, np.int32)
        works = random_state.random(genes.shape) < random_state.random((count, 1))
        genes[works] = problem.draw(random_state, works.nonzero()[1])
        return genes


class Reassign(Mutation):  # type: ignore[misc]
    """Send at least one vehicle, and `changes` on average, to a new lane or off the road."""

    def __init__(self, changes: float) -> None:
        super().__init__()
        self.changes = changes

    def _do(self, problem: Assignment, genes: Genes, random_state: Generator, **_: Any) -> Genes:
        counts = random_state.geometric(1 / self.changes, len(genes))
        rows = np.repeat(np.arange(len(genes)), counts)
        vehicles = random_state.integers(problem.n_var, size=len(rows))
        lanes = problem.draw(random_state, vehicles)
        lanes[random_state.random(len(rows)) < IDLE_SHARE] = NONE
        changed = genes.copy()
        changed[rows, vehicles] = lanes
        return changed
