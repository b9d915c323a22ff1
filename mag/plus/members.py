"""The lasting individuals, which learn the duals along the front."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from mag.plus.archive import Archive
from mag.plus.child import Individual
from mag.plus.estimates import Estimates
from mag.plus.model import Model
from mag.plus.tuning import TUNING
from problem.arrays import Floats
from problem.tonnes import HALF_GRAM_T


@dataclass(eq=False)
class Member:
    """`age` counts the searches that its duals have been through."""

    individual: Individual
    age: int = 0

    @property
    def target_t(self) -> float:
        return self.individual.target_t


class Members:
    """One for each level asked for, one for the highest service, and a grid between them."""

    def __init__(self, model: Model, estimates: Estimates, levels: Iterable[float]) -> None:
        self.model, self.estimates = model, estimates
        targets = np.array([*levels, 1.0]) * model.network.total_demand_t
        targets = np.unique(targets[targets > 0].clip(max=model.reachable_t))
        *self.levels, self.top = (self._founder(target) for target in targets.tolist())
        self.grid: dict[int, Member] = {}
        self.active = [*self.levels, self.top]

    def follow(self, archive: Archive) -> None:
        """Move the grid with the highest service, and rest the levels that are far above it."""
        highest = archive.highest_t
        if not highest:
            return
        targets = np.array([each.target_t for each in self.levels])
        reached = int(np.searchsorted(targets, highest + HALF_GRAM_T))
        is_hopeful = (targets <= TUNING.level_reach * highest) | (self.top.age < 2)
        active = self.levels[: reached + int(is_hopeful[reached : reached + 1].sum())]
        for at, step in enumerate(np.diff(TUNING.grid, append=1) * highest):
            target = float(TUNING.grid[at] * highest)
            if (np.abs(targets[:reached] - target) > TUNING.grid_clearance * step).all():
                member = self.grid.setdefault(at, self._newcomer(target, archive))
                member.individual = replace(member.individual, target_t=target)
                active.append(member)
        self.active = [*sorted(active, key=lambda each: each.target_t), self.top]

    def duals_at(self, target_t: float, highest_t: float) -> Floats:
        """Between those of the nearest members, in tonnes served, since costs soar at the top."""
        known = [each for each in self.active[:-1] if each.target_t < highest_t] + [self.top]
        targets = np.minimum([each.target_t for each in known], highest_t)
        place, share = divmod(np.interp(target_t, targets, range(len(known))), 1)
        sides = [each.individual.duals for each in known[int(place) : int(place) + 2]]
        weights = np.array([(1 - share) / sides[0][0], share / sides[-1][0]])
        return np.asarray((weights[0] * sides[0] + weights[1] * sides[-1]) / weights.sum())

    def _founder(self, target_t: float) -> Member:
        duals = self.model.service_duals(self.estimates.marginal(target_t))
        return Member(Individual(target_t, self.model.no_genes, duals))

    def _newcomer(self, target_t: float, archive: Archive) -> Member:
        if target_t < self.active[0].target_t:
            return self._founder(target_t)
        duals = self.duals_at(target_t, archive.highest_t)
        return Member(Individual(target_t, archive.reaching(target_t), duals), 1)
