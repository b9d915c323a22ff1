"""The non-dominated solutions among all that a run evaluated. The paper keeps none."""

from collections.abc import Callable

import numpy as np

from mag.evaluation import Genes
from problem.arrays import Floats, Ints
from problem.front import non_dominated
from problem.handover import thin

# The peers' limits: so many vehicles in all, unless that is fewer than so many solutions.
MOST_VEHICLES, LEAST_SOLUTIONS = 500_000, 100


class Archive:
    """`genes` and `fitness` are in the order of rising service."""

    def __init__(self, n_vehicles: int, levels: tuple[float, ...]) -> None:
        self._levels, self._room = levels, max(MOST_VEHICLES // n_vehicles, LEAST_SOLUTIONS)
        self.genes: list[Genes] = []
        self.fitness: Floats = np.empty((0, 2))

    def add(self, fitness: Floats, genes_at: Callable[[int], Genes]) -> Ints:
        """`genes_at` copies the solution of a row of `fitness`. Returns the newcomers' places."""
        rival = np.searchsorted(self.fitness[:, 0], fitness[:, 0])
        better = np.flatnonzero(fitness[:, 1] < np.append(self.fitness[:, 1], np.inf)[rival])
        if not len(better):
            return better
        known, pooled = len(self.genes), np.vstack([self.fitness, fitness[better]])
        best = non_dominated(*pooled.T)
        best = best[thin(pooled[best], np.ones_like(best), self._levels, self._room)]
        self.genes = [
            self.genes[at] if at < known else genes_at(better[at - known]) for at in best.tolist()
        ]
        self.fitness = pooled[best]
        return np.flatnonzero(best >= known)
