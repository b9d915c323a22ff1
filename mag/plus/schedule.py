"""How a child is to be improved. Children differ, since no one setting suits every network."""

import math
from typing import NamedTuple

from numpy.random import Generator

from mag.plus.parameters import Parameters
from mag.plus.tuning import TUNING


class Schedule(NamedTuple):
    """The course of a local search. Each field is copied to the same field of `tables.WORK`."""

    random: int
    evaluations: int
    lagrangian: int = 0  # How many of them come first, while the duals move.
    repair: int = 0  # How many come last, to meet the target at any cost.
    step_size: float = 0.0
    first_weight: float = TUNING.first_weight
    ruin_chance: float = 1.0
    temperature: float = 0.0  # At the start of the penalty phase.
    max_penalty: float = math.inf  # For a tonne of shortfall, until repair.
    accepts_all: bool = False


class Scheduler:
    """Draws schedules for a network that takes `size` visits to go round."""

    def __init__(
        self, parameters: Parameters, size: int, coarseness: float, rng: Generator
    ) -> None:
        self.parameters, self.size, self.rng = parameters, size, rng
        chance = TUNING.ruin_chance * max(min(TUNING.ruin_sites / size, 1) ** 0.5, coarseness)
        self.ruin_chance = chance if parameters.exploration else 0.0

    def for_member(self, age: int, learns: bool) -> Schedule:
        """`age` counts the searches that the child's duals have been through."""
        late = TUNING.late_step * self.rng.random() ** 2
        step_size = max(TUNING.first_step * TUNING.step_decay**age, late)
        return self._draw(age, 1.0, TUNING.lagrangian_share * learns, step_size)

    def for_filler(self, age: int, learns: bool) -> Schedule:
        effort = TUNING.filler_effort if learns else TUNING.polishing_effort
        return self._draw(age, effort, TUNING.filler_lagrangian_share * learns, TUNING.filler_step)

    def _draw(self, age: int, effort: float, lagrangian: float, step_size: float) -> Schedule:
        size, random = self.size, int(self.rng.integers(2**63))
        if not self.parameters.local_search:  # Only mutation: a few changes, all of them kept.
            return Schedule(random, max(size // 10, 4), accepts_all=True)
        rounds = min(TUNING.first_rounds * 2 ** min(age, 10), TUNING.max_rounds)
        evaluations = max(int(rounds * effort * size), TUNING.min_evaluations)
        weight = TUNING.first_weight
        if not lagrangian and size <= TUNING.random_weight_sites:
            weight = self.rng.uniform(TUNING.last_weight, weight)
        return Schedule(
            random=random,
            evaluations=evaluations + size,
            lagrangian=int(lagrangian * evaluations),
            repair=size,
            step_size=step_size,
            first_weight=weight,
            ruin_chance=self.ruin_chance,
        )
