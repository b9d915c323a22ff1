"""The local search alone, from a plan and dual prices that another method supplies."""

import math
from collections.abc import Callable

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


def polish(
    population: Population,
    plan: Allocation,
    target_t: float,
    duals: Floats,
    rng: Generator,
    must_stop: Callable[[], bool],
) -> list[Allocation]:
    """The cheapest plan met that reaches the target, if any does, the highest, and the last."""

    def draw(within: tuple[float, float]) -> float:
        return math.exp(rng.uniform(*np.log(within)))

    model, estimates, size = population.model, population.estimates, len(population.model.visits)
    evaluations = int(size * np.clip(draw(TUNING.guided_evaluations) / size, *TUNING.guided_rounds))
    schedule = Schedule(
        random=int(rng.integers(2**63)),
        evaluations=evaluations + size,
        repair=size,
        ruin_chance=population.scheduler.ruin_chance,
    )
    if rng.random() < TUNING.lagrangian_chance:
        lagrangian = int(TUNING.filler_lagrangian_share * evaluations)
        schedule = schedule._replace(lagrangian=lagrangian, step_size=draw(TUNING.guided_step))
    else:
        schedule = schedule._replace(first_weight=1 - draw(TUNING.guided_discount))
        duals = duals * draw(TUNING.guided_scale)
    least, most = TUNING.min_dual * estimates.mean, TUNING.max_dual * estimates.highest
    duals = np.append(np.clip(duals[0], least, most), duals[1:])
    # The bands below the target and from it up, then the highest plan and the last.
    bands = np.zeros(4, tables.INCUMBENT)
    bands["floor"][1], bands["cost"][1:], bands["n_rows"] = target_t - HALF_GRAM_T, np.inf, -1
    child = Individual(target_t, model.genes(plan), duals)
    last, better = improve(model, estimates, bands, child, schedule, must_stop)
    return [model.allocation(genes) for genes in (*(each.genes for each in better), last.genes)]
