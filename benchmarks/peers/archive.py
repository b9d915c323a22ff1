"""What the peers' encodings share as pymoo problems."""

from abc import abstractmethod
from functools import partial
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from benchmarks.budget import Budget
from mag.evaluation import Genes
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.front import non_dominated
from problem.handover import thin
from problem.network import Network

# The archive holds about this many vehicles at most, and never fewer than a population's worth.
ARCHIVE_VEHICLES, LEAST_ARCHIVE = 500_000, 100


class Archived(Problem):  # type: ignore[misc]
    """Minimise unserved demand and scaled fuel, and keep the best of all that is evaluated."""

    def __init__(self, network: Network, budget: Budget, genes_a_vehicle: int = 1) -> None:
        self.network, self.budget = network, budget
        self.n_vehicles = int(network.type_count.sum())
        super().__init__(n_var=genes_a_vehicle * self.n_vehicles, n_obj=2, vtype=int)
        self.room = max(ARCHIVE_VEHICLES // self.n_vehicles, LEAST_ARCHIVE)
        self.evaluations = 0
        self._fuel_scale = 0.0
        self._genes: list[Genes] = []
        self._fitness = np.empty((0, 2))

    @abstractmethod
    def fitness(self, genes: Genes) -> Floats:
        """A row of (service, litres) for each row of genes."""

    @abstractmethod
    def allocation(self, genes: Genes) -> Allocation:
        """The plan of one solution."""

    def archive(self) -> list[Allocation]:
        return [self.allocation(row) for row in self._genes]

    def _evaluate(self, genes: Genes, out: dict[str, Floats], *_: Any, **__: Any) -> None:
        fitness = self.fitness(genes)
        self.evaluations += len(genes)
        self._remember(genes, fitness)
        # MOEA/D needs like scales: take the first population's litres for each unit of service.
        service, fuel = fitness.T
        self._fuel_scale = self._fuel_scale or (fuel.sum() or 1.0) / (service.sum() or 1.0)
        out["F"] = np.column_stack([1 - service, fuel / self._fuel_scale])

    def _remember(self, genes: Genes, fitness: Floats) -> None:
        known = len(self._fitness)
        pooled = np.vstack([self._fitness, fitness])
        best = non_dominated(pooled[:, 0], pooled[:, 1])
        best = best[thin(pooled[best], np.ones(len(best), np.int64), self.budget.levels, self.room)]
        self._genes = [
            self._genes[at] if at < known else genes[at - known].astype(np.int32)
            for at in best.tolist()
        ]
        self._fitness = pooled[best]
        new = np.flatnonzero(best >= known)
        self.budget.report(self._fitness[new])
        found = [self._genes[at] for at in new]
        self.budget._on_drafts(self._fitness[new], lambda at: partial(self.allocation, found[at]))
