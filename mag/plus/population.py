"""The children of a generation: those of the members, and those that fill the front between."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mag.plus.archive import Archive
from mag.plus.child import Individual
from mag.plus.costs import Costs
from mag.plus.gaps import Gaps
from mag.plus.mating import Mating
from mag.plus.members import Member, Members
from mag.plus.model import Model
from mag.plus.parameters import Parameters
from mag.plus.schedule import Schedule, Scheduler

# In a generation: members that have a child, and further children where the front is steep.
MOST_PARENTS, STEEP_CHILDREN = 20, 12
# Children with a target between the members': the fewest, and how many more a generation, at most.
BETWEEN_CHILDREN, MORE_BETWEEN, MOST_BETWEEN = 6, 10, 80
# Up to this many destinations, whole trucks decide more than prices do.
SMALL = 20
# The chances that a child starts from its parent's last plan and not the archive's best, that it
# trades once its prices are past their youth, and, where trucks decide, that it ignores prices.
OWN_PLAN, TRADES, YOUTH, UNPRICED = 0.3, 0.4, 5, 0.7
# Crossing needs good parents, so its share between the members grows from their youth on.
CROSSING_GROWTH, MOST_CROSSING = 0.15, 0.9
MATES = 4
# Near the top of a scarce fleet the price of service tends to run away. On a convex front it is
# below the slope further up, so it is held to this multiple of that.
SLOPE_MARGIN = 1.2


class Birth(NamedTuple):
    member: Member | None  # Whose place the child takes.
    child: Individual
    schedule: Schedule


class Population:
    def __init__(
        self,
        model: Model,
        archive: Archive,
        levels: Iterable[float],
        parameters: Parameters,
        seed: int,
    ) -> None:
        self.model, self.archive, self.parameters = model, archive, parameters
        self.costs, self.rng = Costs(model), np.random.default_rng(seed)
        self.smallness = min(SMALL / len(model.destinations), 1)
        self.lumpiness = max(self.smallness, self.costs.dc_lumpiness)
        self.scheduler = Scheduler(parameters, len(model.visits), self.costs, self.rng)
        self.mating = Mating(model, archive, parameters.crossover, self.rng)
        self.members = Members(model, self.costs, levels)

    def births(self) -> Iterator[Birth]:
        """The children of one generation."""
        archive, front = self.archive, self.archive.front()
        self.members.follow(archive)
        gaps = Gaps(archive.served[front], archive.fuel[front])
        for member in [*self._parents(), *self._where_steep()]:
            yield self._child_of(member, gaps)
        # The older the members, the less they gain, and the better the prices that they lend.
        more = min(MORE_BETWEEN * self.members.top.age, MOST_BETWEEN) * (1 - self.lumpiness)
        for target in gaps.draw(self.rng, archive.floors_t, BETWEEN_CHILDREN + int(more)):
            yield self._child_between(target, gaps)

    def succeed(self, birth: Birth, grown: Individual) -> None:
        """The child takes its parent's place, and passes on any prices that it has learnt."""
        if member := birth.member:
            prices = grown.prices if birth.schedule.trading else member.individual.prices
            member.individual = replace(grown, prices=prices)
            member.age += 1

    def _parents(self) -> list[Member]:
        """The member of the highest service, and the youngest others."""
        *others, top = self.members.active
        others = [others[at] for at in self.rng.permutation(len(others))]
        return [top, *sorted(others, key=lambda each: each.age)[: MOST_PARENTS - 1]]

    def _where_steep(self) -> list[Member]:
        """Members drawn by what a little less service saves: a better plan may well hide there."""
        archive, members = self.archive, [*self.members.levels, self.members.top]
        count, highest = int(STEEP_CHILDREN * self.smallness), archive.highest_t
        targets = np.array([each.target_t for each in members])
        reached = np.minimum(targets, highest)
        fuel, fuel_below = (archive.fuel[archive.bands(share * reached)] for share in (1, 0.97))
        if not count or fuel.min() <= 0:
            return []
        weight = np.where(targets <= 1.02 * highest, (1.01 - fuel_below / fuel) ** 2, 0)
        weight[-1] = max(weight[-1], weight.max() / 4, 1e-9)
        return [members[at] for at in self.rng.choice(len(weight), count, p=weight / weight.sum())]

    def _child_of(self, member: Member, gaps: Gaps) -> Birth:
        rng, archive, child = self.rng, self.archive, member.individual
        most = SLOPE_MARGIN * gaps.slope_above(child.target_t)
        most = max(most, self.costs.marginal(child.target_t))
        child = replace(
            child, prices=child.prices * min(most / child.prices[0], 1), most_price=most
        )
        if rng.random() >= OWN_PLAN:
            start = min(child.target_t, archive.highest_t)
            if rng.random() < self.smallness / 2:  # A plan that just falls short may be mended.
                start *= 1 - rng.exponential(0.03)
            child = replace(child, genes=archive.reaching(start))
        is_priced = self._is_priced()
        trades = is_priced and (member.age < YOUTH or rng.random() < TRADES)
        if not is_priced:
            child = self.mating.at_random(self._unpriced(child))
        elif not trades:
            best = replace(child, genes=archive.reaching(child.target_t))
            mates = round(MATES * (1 - self.smallness))
            child = self.mating.by_price(best, mates, member.individual.genes)
        return Birth(member, child, self.scheduler.for_member(member.age, trades))

    def _child_between(self, target: float, gaps: Gaps) -> Birth:
        """A child with a target of its own, and prices between those of the nearest members."""
        archive, age, trades = self.archive, self.members.top.age, False
        if is_lumpy := self.rng.random() < self.lumpiness:  # Gaps are usual, and tell nothing.
            target = archive.highest_t * (1 - self.rng.random())
        prices = self.members.prices_at(target, archive.highest_t)
        child = Individual(target, archive.reaching(target), prices)
        crossing = min(CROSSING_GROWTH * (age + 1 - YOUTH), MOST_CROSSING)
        if not self._is_priced():
            child = self.mating.at_random(self._unpriced(child))
        elif is_lumpy:
            child = self.mating.by_price(child, 1)
        elif self.parameters.crossover and self.rng.random() < crossing:
            child = self.mating.between(child, *gaps.around(target))
            child = self.mating.by_price(child, MATES - 1)
        else:
            trades = True
        return Birth(None, child, self.scheduler.between(age, trades))

    def _is_priced(self) -> bool:
        return self.parameters.prices and self.rng.random() >= UNPRICED * self.lumpiness

    def _unpriced(self, child: Individual) -> Individual:
        """Vehicles and DCs are free; service is worth between its rough and its learnt price."""
        rough = self.costs.marginal(child.target_t)
        price = rough * (child.prices[0] / rough) ** (self.rng.random() ** 2)
        return replace(child, prices=self.model.service_price(price * self.rng.lognormal(0, 0.7)))
