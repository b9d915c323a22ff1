"""The elitist archive: the cheapest plan in each narrow band of service, and the highest."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mag.compiled import Table
from mag.plus import tables
from mag.plus.model import Model
from problem.arrays import Floats, Ints
from problem.tonnes import DUST_T, HALF_GRAM_T, target_t

# Bands are as many as hold about this many moves in all, within these limits.
MOVES, FEWEST_BANDS, MOST_BANDS = 600_000, 20, 1000


class Find(NamedTuple):
    band: int
    served: float
    fuel: float
    genes: Table


class Archive:
    """Each level starts a band, so the cheapest plan that reaches a level is never lost."""

    def __init__(self, model: Model, levels: Iterable[float]) -> None:
        self.total_t = model.network.total_demand_t
        count = int(np.clip(MOVES // len(model.destinations), FEWEST_BANDS, MOST_BANDS))
        even = np.linspace(0, model.reachable_t, count + 1)
        targets = [target_t(model.network, level) for level in levels]
        floors = np.unique(np.append(even, targets).round(6)) - HALF_GRAM_T
        self.floors_t, self.top = floors, len(floors)
        self.finds: Table = np.zeros(self.top + 2, tables.FIND)
        self.finds["floor"][: self.top] = floors
        self.finds["fuel"][1:] = np.inf
        self.finds["n_rows"] = -1  # A search marks the bands that it has improved.
        self.genes: dict[int, Table] = {0: model.no_genes}
        self.served, self.fuel = self.finds["served"], self.finds["fuel"]
        self._front: Ints | None = None

    def add(self, find: Find) -> None:
        more, saved = find.served - self.served[find.band], self.fuel[find.band] - find.fuel
        if find.band == self.top:
            is_better = more > DUST_T or (more >= -DUST_T and saved > 0)
        else:
            is_better = saved > 1e-10 * find.fuel or (saved >= -1e-10 * find.fuel and more > 0)
        if is_better:
            self.served[find.band], self.fuel[find.band] = find.served, find.fuel
            self.genes[find.band] = find.genes
            self._front = None

    def add_plan(self, served: float, fuel: float, genes: Table) -> None:
        band = int(np.searchsorted(self.finds["floor"][: self.top], served, "right")) - 1
        self.add(Find(band, served, fuel, genes))
        self.add(Find(self.top, served, fuel, genes))

    def front(self) -> Ints:
        """The bands whose plans are non-dominated, by rising service."""
        if self._front is None:
            fuel = self.fuel[: self.top + 1]
            cheapest_above = np.minimum.accumulate(np.append(fuel[1:], np.inf)[::-1])[::-1]
            self._front = np.flatnonzero(fuel < cheapest_above)
        return self._front

    @property
    def highest_t(self) -> float:
        return float(self.served[self.top])

    def bands(self, served: ArrayLike) -> Ints:
        """The band of the cheapest plan that serves each tonnage, or else of the highest."""
        front = self.front()
        at = np.searchsorted(self.served[front], np.subtract(served, HALF_GRAM_T))
        return front[np.minimum(at, len(front) - 1)]

    def reaching(self, served: float) -> Table:
        return self.genes[int(self.bands(served))]

    def points(self, bands: Ints) -> Floats:
        """(service, litres) of each band's plan."""
        service = (self.served[bands] / self.total_t).clip(0, 1)
        return np.column_stack([service, self.fuel[bands].clip(0)])
