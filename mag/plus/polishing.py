"""The local search alone, from a plan and dual prices that another method supplies."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mag.plus import tables
from mag.plus.child import Individual, improve
from mag.plus.population import Population
from mag.plus.schedule import Schedule
from mag.plus.tuning import TUNING
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.tonnes import HALF_GRAM_T


class Aim(NamedTuple):
    """A tonne short of the target costs up to `penalty`. If it `must_reach`, repair follows."""

    target_t: float
    duals: Floats
    penalty: float
    must_reach: bool


def polish(
    population: Population,
    plan: Allocation,
    aim: Aim,
    rng: Generator,
    must_stop: Callable[[], bool],
) -> list[Allocation]:
    """Anneal. Return the cheapest plans met at and under the target, the highest, and the last."""

    def draw(within: tuple[float, float]) -> float:
        return math.exp(rng.uniform(*np.log(within)))

    model, estimates, size = population.model, population.estimates, len(population.model.visits)
    evaluations = int(size * np.clip(draw(TUNING.guided_evaluations) / size, *TUNING.guided_rounds))
    least, most = TUNING.min_dual * estimates.mean, TUNING.max_dual * estimates.highest
    duals = np.append(np.clip(aim.duals[0], least, most), aim.duals[1:]) * draw(TUNING.guided_scale)
    schedule = Schedule(
        random=int(rng.integers(2**63)),
        evaluations=evaluations + size,
        repair=size * aim.must_reach,
        first_weight=1 - draw(TUNING.guided_discount),
        ruin_chance=TUNING.ruin_chance,
        temperature=draw(TUNING.guided_temperature) * plan.cost(model.network) / size,
        max_penalty=max(aim.penalty, duals[0]),
    )
    floors_t = aim.target_t * (1 - np.array(TUNING.guided_shortfalls)) - HALF_GRAM_T
    bands = np.zeros(len(floors_t) + 2, tables.INCUMBENT)  # And the highest plan, and the last.
    bands["floor"][:-2], bands["cost"][1:], bands["n_rows"] = floors_t, np.inf, -1
    child = Individual(aim.target_t, model.genes(plan), duals)
    last, better = improve(model, estimates, bands, child, schedule, must_stop)
    return [model.allocation(genes) for genes in (*(each.genes for each in better), last.genes)]
