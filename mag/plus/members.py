"""The lasting individuals, which learn the prices along the front."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from mag.plus.archive import Archive
from mag.plus.child import Individual
from mag.plus.costs import Costs
from mag.plus.model import Model
from problem.arrays import Floats
from problem.tonnes import HALF_GRAM_T

# Shares of the highest service that get a member unless a level is near. They close up toward
# the top, where prices rise fastest.
RUNGS = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.87, 0.92, 0.955, 0.98])
NEAR = 0.4  # Of the way to the next rung.


@dataclass(eq=False)
class Member:
    """`age` counts the searches that its prices have been through."""

    individual: Individual
    age: int = 0

    @property
    def target_t(self) -> float:
        return self.individual.target_t


class Members:
    """One for each level asked for, one for the highest service, and one for each free rung."""

    def __init__(self, model: Model, costs: Costs, levels: Iterable[float]) -> None:
        self.model, self.costs = model, costs
        targets = np.array([*levels, 1.0]) * model.network.total_demand_t
        targets = np.unique(targets[targets > 0].clip(max=model.reachable_t))
        *self.levels, self.top = (self._founder(target) for target in targets.tolist())
        self.rungs: dict[int, Member] = {}
        self.active = [*self.levels, self.top]

    def follow(self, archive: Archive) -> None:
        """Move the rungs with the highest service, and rest the levels that are far above it."""
        highest = archive.highest_t
        if not highest:
            return
        targets = np.array([each.target_t for each in self.levels])
        reached = int(np.searchsorted(targets, highest + HALF_GRAM_T))
        is_hopeful = (targets <= 1.05 * highest) | (self.top.age < 2)
        active = self.levels[: reached + int(is_hopeful[reached : reached + 1].sum())]
        for rung, step in enumerate(np.diff(RUNGS, append=1) * highest):
            target = float(RUNGS[rung] * highest)
            if (np.abs(targets[:reached] - target) > NEAR * step).all():
                member = self.rungs.setdefault(rung, self._newcomer(target, archive))
                member.individual = replace(member.individual, target_t=target)
                active.append(member)
        self.active = [*sorted(active, key=lambda each: each.target_t), self.top]

    def prices_at(self, target_t: float, highest_t: float) -> Floats:
        """Between those of the nearest members, in tonnes served, since litres soar at the top."""
        known = [each for each in self.active[:-1] if each.target_t < highest_t] + [self.top]
        targets = np.minimum([each.target_t for each in known], highest_t)
        place, share = divmod(np.interp(target_t, targets, range(len(known))), 1)
        sides = [each.individual.prices for each in known[int(place) : int(place) + 2]]
        weights = np.array([(1 - share) / sides[0][0], share / sides[-1][0]])
        return np.asarray((weights[0] * sides[0] + weights[1] * sides[-1]) / weights.sum())

    def _founder(self, target_t: float) -> Member:
        prices = self.model.service_price(self.costs.marginal(target_t))
        return Member(Individual(target_t, self.model.no_genes, prices))

    def _newcomer(self, target_t: float, archive: Archive) -> Member:
        if target_t < self.active[0].target_t:
            return self._founder(target_t)
        prices = self.prices_at(target_t, archive.highest_t)
        return Member(Individual(target_t, archive.reaching(target_t), prices), 1)
