"""Which plans a child is crossed with."""

from dataclasses import replace

from numpy.random import Generator

from mag.compiled import Table
from mag.plus import crossover
from mag.plus.archive import Archive
from mag.plus.child import Individual
from mag.plus.model import Model

# A mate's service differs by about this share of the highest, or less among many sites.
SPREAD = 0.1


class Mating:
    """Parents come from the archive. With `crosses` off, every child is returned as it is."""

    def __init__(self, model: Model, archive: Archive, crosses: bool, rng: Generator) -> None:
        self.model, self.archive, self.crosses, self.rng = model, archive, crosses, rng

    def by_price(self, child: Individual, mates: int, *known: Table) -> Individual:
        """With the best regions of the `known` plans, and of so many of about the same service."""
        if not self.crosses:
            return child
        best = self._parent(child, child.genes)
        for genes in (*known, *(self._mate(child) for _ in range(mates))):
            best = crossover.by_price(self.model, best, self._parent(child, genes))
        return replace(child, genes=best.genes)

    def at_random(self, child: Individual) -> Individual:
        """Half of the time, crossed by lot with a plan of about the same service."""
        if not self.crosses or self.rng.random() < 0.5:
            return child
        first, second = (self._parent(child, genes) for genes in (child.genes, self._mate(child)))
        return replace(child, genes=crossover.at_random(self.model, first, second, self.rng))

    def between(self, child: Individual, below_t: float, above_t: float) -> Individual:
        """With a plan on the way between those that serve so many tonnes."""
        below, above = (self._parent(child, self.archive.reaching(t)) for t in (below_t, above_t))
        return replace(child, genes=crossover.on_the_way(self.model, below, above, child.target_t))

    def _parent(self, child: Individual, genes: Table) -> crossover.Parent:
        return crossover.priced(self.model, genes, child.prices)

    def _mate(self, child: Individual) -> Table:
        highest = self.archive.highest_t
        spread = SPREAD * highest * min(10 / len(self.model.destinations), 1) ** 0.5
        return self.archive.reaching(self.rng.normal(min(child.target_t, highest), spread))
