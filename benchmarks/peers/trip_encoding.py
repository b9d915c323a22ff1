"""Genes that count trips, as a pymoo problem with its operators."""

from typing import Any

import numpy as np
from numpy.random import Generator
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling
from scipy import sparse

from benchmarks import Budget
from benchmarks.peers import trip_genes
from benchmarks.peers.archive import LEAST_ARCHIVE, Archived
from benchmarks.peers.construction import Greedy
from benchmarks.peers.fronts import cheapest
from benchmarks.peers.options import Genes, Ints, Options
from fleetfront import Evaluator

# The first generation is so many times as large, to keep more of the greedy's dense front.
FIRST_GENERATION = 3


class Trips(Archived):
    """Evaluating a solution repairs it, and pymoo keeps the repaired genes."""

    def __init__(self, evaluator: Evaluator, budget: Budget, options: Options) -> None:
        super().__init__(evaluator, budget, genes_a_vehicle=2)
        self.room = max(self.room, FIRST_GENERATION * LEAST_ARCHIVE)
        self.options = options

    def rows(self, genes: Genes) -> Genes:
        """pymoo's flat genes as the kernels take them; the same memory, if that can be."""
        return np.require(genes, np.int32, ["C", "W"]).reshape(-1, self.n_vehicles, 2)

    def decode(self, genes: Genes) -> tuple[Ints, Ints, Ints]:
        return trip_genes.decode(self.options, self.rows(genes))

    def encode(self, table: Any) -> Genes:
        rows = np.zeros((table.shape[0], self.n_vehicles, 2), np.int32)
        column, starts = table.indices.astype(np.int64), table.indptr.astype(np.int64)
        trip_genes.encode(self.options, table.data, column, starts, rows)
        return rows.reshape(len(rows), -1)


class GreedyStart(Sampling):  # type: ignore[misc]
    """The greedy's plans for evenly spaced services, and for the levels."""

    def _do(self, problem: Trips, count: int, **_: Any) -> Genes:
        options, greedy = problem.options, Greedy(problem.options, problem.budget)
        count *= FIRST_GENERATION
        highest, levels = greedy.points[-1, 0], problem.budget.levels[: count // 2]
        wanted = [*levels, *np.linspace(highest, 0, count - len(levels), endpoint=False)]
        rows = [options.row(*greedy.solution(at)) for at in cheapest(greedy.points, wanted)]
        return problem.encode(sparse.vstack(rows, "csr"))


class BySite(Crossover):  # type: ignore[misc]
    """A child takes all the trucks into a site from one parent: most sites from the first."""

    def __init__(self) -> None:
        super().__init__(n_parents=2, n_offsprings=2)

    def _do(self, problem: Trips, parents: Genes, random_state: Generator, **_: Any) -> Genes:
        first, second = map(problem.rows, parents)
        sites = len(problem.options.limit_t)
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
        rows = problem.rows(genes).copy()
        counts = random_state.geometric(1 / self.changes, len(genes))
        trip_genes.mutate(problem.options, rows, counts, random_state)
        return rows.reshape(genes.shape)


class Mend(Repair):  # type: ignore[misc]
    def _do(self, problem: Trips, genes: Genes, **_: Any) -> Genes:
        return problem.encode(problem.trimmed(genes)[0])
