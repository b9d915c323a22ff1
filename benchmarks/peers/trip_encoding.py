"""Genes that count trips, as a pymoo problem with its operators."""

from typing import Any

import numpy as np
from numpy.random import Generator
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling

from benchmarks.budget import Budget
from benchmarks.peers import trip_genes
from benchmarks.peers.archive import LEAST_ARCHIVE, Archived
from benchmarks.peers.construction import Greedy
from benchmarks.peers.options import Options
from benchmarks.peers.trip_genes import OPTION, TRIPS
from mag.evaluation import Genes
from problem.allocation import Allocation
from problem.arrays import Floats, spans
from problem.front import SERVICE_TOLERANCE
from problem.max_flow import Graph
from problem.network import Network

# The first generation is so many times as large, to keep more of the greedy's dense front.
FIRST_GENERATION = 3


class Trips(Archived):
    """Evaluating a solution repairs it, and pymoo keeps the repaired genes."""

    def __init__(self, network: Network, budget: Budget, options: Options) -> None:
        super().__init__(network, budget, genes_a_vehicle=2)
        self.room = max(self.room, FIRST_GENERATION * LEAST_ARCHIVE)
        self.graph, self.options = Graph.of(network), options

    def rows(self, genes: Genes) -> Genes:
        """pymoo's flat genes as the kernels take them; the same memory, if that can be."""
        return np.require(genes, np.int32, ["C", "W"]).reshape(-1, self.n_vehicles, 2)

    def fitness(self, genes: Genes) -> Floats:
        totals, _ = trip_genes.repair(self.graph, self.options, self.rows(genes).copy())
        totals[:, 0] /= self.network.total_demand_t
        return totals

    def allocation(self, genes: Genes) -> Allocation:
        rows = self.rows(genes).copy()
        _, tonnes = trip_genes.repair(self.graph, self.options, rows)
        option, trips = rows[0].T.astype(np.int64)
        return self.options.allocation(self.network, option, trips, tonnes * (trips > 0))


class GreedyStart(Sampling):  # type: ignore[misc]
    """The greedy's plans for evenly spaced services, and for the levels."""

    def _do(self, problem: Trips, count: int, **_: Any) -> Genes:
        options, greedy = problem.options, Greedy(problem.network, problem.options, problem.budget)
        count *= FIRST_GENERATION
        services, levels = greedy.points[:, 0], problem.budget.levels[: count // 2]
        wanted = [*levels, *np.linspace(services[-1], 0, count - len(levels), endpoint=False)]
        genes = np.zeros((count, problem.n_vehicles, 2), np.int32)
        cheapest = np.searchsorted(services[:-1], np.array(wanted) - SERVICE_TOLERANCE)
        for rows, at in zip(genes, cheapest, strict=True):
            option, trips = np.unique(greedy.plan(at).option, return_counts=True)
            limit = options.trip_limit[option]
            owner, truck = spans(np.zeros_like(trips), -(-trips // limit))
            rows[: len(owner), OPTION] = option[owner]
            rows[: len(owner), TRIPS] = (trips[owner] - truck * limit[owner]).clip(0, limit[owner])
        return genes.reshape(count, -1)


class BySite(Crossover):  # type: ignore[misc]
    """A child takes all the trucks into a site from one parent: most sites from the first."""

    def __init__(self) -> None:
        super().__init__(n_parents=2, n_offsprings=2)

    def _do(self, problem: Trips, parents: Genes, random_state: Generator, **_: Any) -> Genes:
        first, second = map(problem.rows, parents)
        sites = problem.network.n_sites
        share = (0.5 * sites) ** random_state.random((len(first), 1)) / sites
        kept = random_state.random((len(first), sites)) >= share
        pairs = ((first, second), (second, first))
        children = [trip_genes.cross(problem.options, *pair, kept) for pair in pairs]
        return np.array(children).reshape(parents.shape)


class ChangeTrucks(Mutation):  # type: ignore[misc]
    """Make at least one change, and `changes` on average."""

    def __init__(self, changes: float) -> None:
        super().__init__()
        self.changes = changes

    def _do(self, problem: Trips, genes: Genes, random_state: Generator, **_: Any) -> Genes:
        rows, counts = (
            problem.rows(genes).copy(),
            random_state.geometric(1 / self.changes, len(genes)),
        )
        trip_genes.mutate(problem.graph, problem.options, rows, counts, random_state)
        return rows.reshape(genes.shape)


class Mend(Repair):  # type: ignore[misc]
    def _do(self, problem: Trips, genes: Genes, **_: Any) -> Genes:
        rows = problem.rows(genes)
        trip_genes.repair(problem.graph, problem.options, rows)
        return rows.reshape(genes.shape)
