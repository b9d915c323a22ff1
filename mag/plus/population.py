"""The population, one individual for each target service, and the children that it has."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mag.compiled import Table
from mag.plus import crossover
from mag.plus.archive import Archive
from mag.plus.child import Individual
from mag.plus.costs import Costs
from mag.plus.gaps import Gaps
from mag.plus.model import Model
from mag.plus.parameters import Parameters
from mag.plus.schedule import Schedule, Scheduler

# Prices are learnt here too, unless a level is near, so that the whole front has some.
SPREAD = (0.1, 0.3, 0.5, 0.7, 0.9)
# In a generation: members that have a child, further children where the front is steep, and
# children with a target between the members', which get a share of the effort.
MOST_PARENTS, STEEP_CHILDREN = 16, 12
BETWEEN_CHILDREN, MOST_BETWEEN, BETWEEN_EFFORT = 6, 60, 0.07
# Up to this many destinations, whole trucks decide more than prices do.
SMALL = 20
# The chances that a child starts from its parent's last plan and not the archive's best, that it
# trades once its prices are past their youth, and, where trucks decide, that it ignores prices.
OWN_PLAN, TRADES, YOUTH, UNPRICED = 0.3, 0.6, 5, 0.7


class Birth(NamedTuple):
    member: int | None  # Whose place the child takes.
    child: Individual
    schedule: Schedule


class Population:
    """Targets are the levels asked for and the highest service, by rising tonnes."""

    def __init__(
        self, model: Model, levels: Iterable[float], parameters: Parameters, seed: int
    ) -> None:
        self.model, self.parameters = model, parameters
        self.costs, self.rng = Costs(model), np.random.default_rng(seed)
        self.size = len(model.destinations)
        self.smallness = min(SMALL / self.size, 1)
        self.lumpiness = max(self.smallness, self.costs.dc_lumpiness)
        self.scheduler = Scheduler(parameters, self.size, self.costs, self.rng)
        asked = np.array([*levels, 1.0])
        spread = [at for at in SPREAD if np.abs(asked - at).min() > 0.05]
        targets = np.append(asked, spread) * model.network.total_demand_t
        self.targets = np.unique(targets[targets > 0].clip(max=model.reachable_t))
        self.members = [
            Individual(target, model.no_genes, model.service_price(self.costs.marginal(target)))
            for target in self.targets
        ]
        self.ages = np.zeros(len(self.members), np.int64)

    def births(self, archive: Archive) -> Iterator[Birth]:
        """The children of one generation."""
        for index in [*self._parents(archive), *self._where_steep(archive)]:
            yield self._child_of(index, archive)
        front = archive.front()
        if len(front) > 1:
            gaps = Gaps(archive.served[front], archive.fuel[front])
            # The older the members, the less they gain, and the better the prices that they lend.
            more = min(BETWEEN_CHILDREN * self.ages.max(), MOST_BETWEEN, archive.top / 6)
            for _ in range(BETWEEN_CHILDREN + int(more * (1 - self.lumpiness))):
                yield self._child_between(archive, gaps)

    def succeed(self, birth: Birth, grown: Individual) -> None:
        """The child takes its parent's place, and passes on any prices that it has learnt."""
        if birth.member is not None:
            if not birth.schedule.trading:
                grown = replace(grown, prices=self.members[birth.member].prices)
            self.members[birth.member] = grown
            self.ages[birth.member] += 1

    def _parents(self, archive: Archive) -> list[int]:
        """The highest target and the youngest others, of those reached or next to be reached."""
        last = within = len(self.members) - 1
        if self.ages[last] > 1:
            within = int(np.searchsorted(self.targets, archive.highest_t + archive.slack_t)) + 1
        others = self.rng.permutation(min(within, last))
        youngest = others[np.argsort(self.ages[others], kind="stable")]
        return [last, *youngest[: MOST_PARENTS - 1].tolist()]

    def _where_steep(self, archive: Archive) -> list[int]:
        """Members drawn by what a little less service saves: a better plan may well hide there."""
        count, highest = int(STEEP_CHILDREN * self.smallness), archive.highest_t
        reached = np.minimum(self.targets, highest)
        fuel, fuel_below = (archive.fuel[archive.bands(share * reached)] for share in (1, 0.97))
        if not count or fuel.min() <= 0:
            return []
        weight = np.where(self.targets <= 1.02 * highest, (1.01 - fuel_below / fuel) ** 2, 0)
        weight[-1] = max(weight[-1], weight.max() / 4, 1e-9)
        return [*self.rng.choice(len(weight), count, p=weight / weight.sum())]

    def _child_of(self, index: int, archive: Archive) -> Birth:
        rng, child, age = self.rng, self.members[index], int(self.ages[index])
        if rng.random() >= OWN_PLAN:
            start = min(child.target_t, archive.highest_t)
            if rng.random() < self.smallness / 2:  # A plan that just falls short may be mended.
                start *= 1 - rng.exponential(0.03)
            child = replace(child, genes=archive.reaching(start))
        is_priced = self._is_priced()
        trades = is_priced and (age < YOUTH or rng.random() < TRADES)
        if not is_priced:
            child = self._crossed(self._unpriced(child), archive, by_price=False)
        elif not trades:
            best = replace(child, genes=archive.reaching(child.target_t))
            child = self._crossed(best, archive, self.members[index].genes)
        return Birth(index, child, self.scheduler.draw(age, trades))

    def _child_between(self, archive: Archive, gaps: Gaps) -> Birth:
        """A child with a target of its own, and prices between those of the nearest members."""
        if self.rng.random() < self.lumpiness:  # Gaps are to be expected, so they tell nothing.
            target, mate = archive.highest_t * (1 - self.rng.random()), None
            genes = archive.reaching(target)
        else:
            below, target, above = gaps.draw(self.rng)
            genes, mate = archive.reaching(above), archive.reaching(below)
        place, share = divmod(np.interp(target, self.targets, range(len(self.targets))), 1)
        sides = self.members[int(place) : int(place) + 2]
        child = Individual(target, genes, sides[0].prices * (1 - share) + sides[-1].prices * share)
        is_priced = self._is_priced()
        child = child if is_priced else self._unpriced(child)
        child = self._crossed(child, archive, mate, by_price=is_priced)
        return Birth(None, child, self.scheduler.draw(self.ages.max(), False, BETWEEN_EFFORT))

    def _is_priced(self) -> bool:
        return self.parameters.prices and self.rng.random() >= UNPRICED * self.lumpiness

    def _unpriced(self, child: Individual) -> Individual:
        """Vehicles and DCs are free; service is worth between its rough and its learnt price."""
        rough = self.costs.marginal(child.target_t)
        price = rough * (child.prices[0] / rough) ** (self.rng.random() ** 2)
        return replace(child, prices=self.model.service_price(price * self.rng.lognormal(0, 0.7)))

    def _crossed(
        self,
        first: Individual,
        archive: Archive,
        mate: Table | None = None,
        by_price: bool = True,
    ) -> Individual:
        """Recombine with the mate, or else with an archived plan of about the same service."""
        rng, highest = self.rng, archive.highest_t
        if not self.parameters.crossover or (not by_price and rng.random() < 0.5):
            return first
        if mate is None or np.array_equal(mate, first.genes):
            spread = 0.1 * highest * min(10 / self.size, 1) ** 0.5
            second = archive.reaching(rng.normal(min(first.target_t, highest), spread))
        else:
            second = mate
        if by_price:
            genes = crossover.by_price(self.model, first.genes, second, first.prices)
        else:
            genes = crossover.at_random(self.model, first.genes, second, rng)
        return replace(first, genes=genes)
