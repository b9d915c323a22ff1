"""What the peers' encodings share as pymoo problems."""

from abc import abstractmethod
from typing import Any

import numpy as np
from pymoo.core.problem import Problem
from scipy import sparse

from benchmarks import Budget
from benchmarks.peers.fronts import non_dominated, thin
from benchmarks.peers.options import Floats, Genes, Ints
from fleetfront import Evaluator, Plan

# The archive holds about this many vehicles at most, and never fewer than a population's worth.
ARCHIVE_VEHICLES, LEAST_ARCHIVE = 500_000, 100


class Archived(Problem):  # type: ignore[misc]
    """Minimise unserved demand and scaled fuel, and keep the best of all that is evaluated."""

    def __init__(self, evaluator: Evaluator, budget: Budget, genes_a_vehicle: int = 1) -> None:
        self.evaluator, self.budget, arrays = evaluator, budget, evaluator.arrays
        self.n_vehicles, self.n_columns = int(arrays.pool_count.sum()), len(arrays.lane)
        super().__init__(n_var=genes_a_vehicle * self.n_vehicles, n_obj=2, vtype=int)
        self.room = max(ARCHIVE_VEHICLES // self.n_vehicles, LEAST_ARCHIVE)
        self.evaluations = 0
        self._demand_t, self._fuel_scale = arrays.limit_t[len(arrays.supply_t) :].sum(), 0.0
        self._solutions: list[Ints] = []  # Each is a row of columns above a row of their trips.
        self._fitness = np.empty((0, 2))

    @abstractmethod
    def decode(self, genes: Genes) -> tuple[Ints, Ints, Ints]:
        """The trips of each row of genes, as the (data, indices, indptr) of a `csr_array`."""

    def trimmed(self, genes: Genes) -> tuple[Any, Floats]:
        """The trips that carry something, and a row of (service, litres), for each row of genes."""
        table = sparse.csr_array(self.decode(genes), (len(genes), self.n_columns))
        trips, scores = self.evaluator.trim(table)
        return trips, np.column_stack([scores.served_t / self._demand_t, scores.value])

    def plans(self) -> list[Plan]:
        return [self.evaluator.plan(self._table([each])) for each in self._solutions]

    def _evaluate(self, genes: Genes, out: dict[str, Floats], *_: Any, **__: Any) -> None:
        trips, fitness = self.trimmed(genes)
        self.evaluations += len(genes)
        self._remember(trips, fitness)
        # MOEA/D needs like scales: take the first population's litres for each unit of service.
        service, fuel = fitness.T
        self._fuel_scale = self._fuel_scale or (fuel.sum() or 1.0) / (service.sum() or 1.0)
        out["F"] = np.column_stack([1 - service, fuel / self._fuel_scale])

    def _remember(self, trips: Any, fitness: Floats) -> None:
        known = len(self._fitness)
        pooled = np.vstack([self._fitness, fitness])
        best = non_dominated(pooled)
        best = best[thin(pooled[best], np.ones_like(best), self.budget.levels, self.room)]
        new, found = best[best >= known], {}
        for at in new.tolist():
            part = slice(*trips.indptr[at - known : at - known + 2])
            found[at] = np.array([trips.indices[part], trips.data[part]])
        self._solutions = [self._solutions[at] if at < known else found[at] for at in best.tolist()]
        self._fitness = pooled[best]
        self.budget.report(pooled[new])
        if found:
            self.budget.draft(self._table(list(found.values())), pooled[new])

    def _table(self, solutions: list[Ints]) -> Any:
        column, trips = np.hstack(solutions)
        starts = np.cumsum([0, *(each.shape[1] for each in solutions)])
        return sparse.csr_array((trips, column, starts), (len(solutions), self.n_columns))
