"""The paper's encoding as a pymoo problem, with operators that suit unordered genes."""

from typing import Any

import numpy as np
from numpy.random import Generator
from pymoo.core.mutation import Mutation
from pymoo.core.sampling import Sampling

from benchmarks.budget import Budget
from benchmarks.peers.archive import Archived
from mag.duties import NA
from mag.evaluation import Evaluator, Genes
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.network import Network

IDLE_SHARE = 0.3
NEAR_SHARE = 0.9
TRUNK_SHARE = 0.25
NEAR_SKEW = 3


class Assignment(Archived):
    def __init__(self, network: Network, budget: Budget) -> None:
        super().__init__(network, budget)
        self.evaluator = Evaluator(network)

    def fitness(self, genes: Genes) -> Floats:
        return self.evaluator.evaluate(genes)

    def allocation(self, genes: Genes) -> Allocation:
        return self.evaluator.allocation(genes)

    def draw_lanes(self, rng: Generator, count: int, near: bool) -> Genes:
        """Even over the lanes; or with `near`, mostly one of the shortest into a random site.

        A short lane often starts at a DC, so `near` also sends a share of vehicles to supply DCs.
        """
        lanes = rng.integers(self.network.n_lanes, size=count)
        if near:
            first = self.network.first_lane
            if trunks := first[self.network.n_origins]:
                supplying = rng.random(count) < TRUNK_SHARE
                lanes = np.where(supplying, rng.integers(trunks, size=count), lanes)
            site = self.network.lane_to[lanes]
            short = np.minimum(first[site] + rng.geometric(0.6, count), first[site + 1]) - 1
            lanes = np.where(rng.random(count) < NEAR_SHARE, short, lanes)
        return lanes.astype(np.int32)


class PartlyIdle(Sampling):  # type: ignore[misc]
    """Section 4.3: each solution draws its own share of working vehicles."""

    def __init__(self, near: bool) -> None:
        super().__init__()
        self.near = near

    def _do(self, problem: Assignment, count: int, random_state: Generator, **_: Any) -> Genes:
        genes = problem.draw_lanes(random_state, count * problem.n_var, self.near)
        genes = genes.reshape(count, -1)
        genes[random_state.random(genes.shape) >= random_state.random((count, 1))] = NA
        problem.evaluator.duties.redraw_rows(random_state, genes, NEAR_SKEW if self.near else 1)
        return genes


class Reassign(Mutation):  # type: ignore[misc]
    """Send at least one vehicle, and `changes` on average, to a new lane or off the road."""

    def __init__(self, changes: float, near: bool) -> None:
        super().__init__()
        self.changes, self.near = changes, near

    def _do(self, problem: Assignment, genes: Genes, random_state: Generator, **_: Any) -> Genes:
        counts = random_state.geometric(1 / self.changes, len(genes))
        rows = np.repeat(np.arange(len(genes)), counts)
        lanes = problem.draw_lanes(random_state, len(rows), self.near)
        lanes[random_state.random(len(rows)) < IDLE_SHARE] = NA
        vehicles = random_state.integers(problem.n_var, size=len(rows))
        problem.evaluator.duties.redraw(
            random_state, vehicles, lanes, NEAR_SKEW if self.near else 1
        )
        changed = genes.copy()
        changed[rows, vehicles] = lanes
        return changed
