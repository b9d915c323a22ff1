"""The peers. docs/peers.md says how their settings were chosen."""

from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, Field
from pymoo.algorithms.moo.moead import ParallelMOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.crossover import Crossover
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.ux import UniformCrossover

from benchmarks import Budget
from benchmarks.peers.archive import Archived
from benchmarks.peers.construction import Greedy
from benchmarks.peers.encoding import Assignment, PartlyIdle, Reassign
from benchmarks.peers.fronts import thin
from benchmarks.peers.options import Options
from benchmarks.peers.trip_encoding import BySite, ChangeTrucks, GreedyStart, Mend, Trips
from fleetfront import Evaluator, Instance, Plan, generate

CROSSOVERS = {"uniform": UniformCrossover, "two-point": TwoPointCrossover}
GREEDY_TRIPS = 500_000  # In all the plans that it returns.


class Breeding(BaseModel, extra="forbid"):
    population: Annotated[int, Field(ge=4)] = 100
    changes: Annotated[float, Field(ge=1)] = 2.0


class Settings(Breeding):
    crossover: Literal["uniform", "two-point"] = "uniform"
    near: bool | None = None


class OneChild(Crossover):  # type: ignore[misc]
    """pymoo lists all first children and then all second ones, but its `ParallelMOEAD` reads
    them as pairs, and so hands most to an unrelated subproblem. One child has only one order.
    """

    def __init__(self, crossover: Crossover) -> None:
        super().__init__(n_parents=2, n_offsprings=1)
        self.crossover = crossover

    def _do(self, *arguments: Any, **options: Any) -> Any:
        return self.crossover._do(*arguments, **options)[:1]


def nsga2(instance: Instance, seed: int, budget: Budget, **settings: Any) -> list[Plan]:
    return _run(_genetic(NSGA2), instance, seed, budget, Settings(**settings))


def sms_emoa(instance: Instance, seed: int, budget: Budget, **settings: Any) -> list[Plan]:
    return _run(_genetic(SMSEMOA), instance, seed, budget, Settings(**settings))


def moead(instance: Instance, seed: int, budget: Budget, **settings: Any) -> list[Plan]:
    def build(size: int, crossover: Crossover, **operators: Any) -> Any:
        weight = np.linspace(0, 1, size).clip(1e-4, 1 - 1e-4)
        # The generational form: one call of the evaluator for all offspring, not one for each.
        return ParallelMOEAD(
            np.column_stack([weight, 1 - weight]), crossover=OneChild(crossover), **operators
        )

    return _run(build, instance, seed, budget, Settings(**settings))


def greedy(instance: Instance, seed: int, budget: Budget) -> list[Plan]:
    evaluator = Evaluator(instance)
    if not len((options := Options.of(evaluator)).lane):
        return []
    found = Greedy(options, budget)
    kept = thin(found.points, found.trip_counts, budget.levels, GREEDY_TRIPS)
    return [evaluator.plan(options.row(*found.solution(at))) for at in kept]


def nsga2_trips(instance: Instance, seed: int, budget: Budget, **settings: Any) -> list[Plan]:
    given, evaluator = Breeding(**settings), _evaluator(instance, budget)
    if not len((options := Options.of(evaluator)).lane):
        return []
    algorithm = _genetic(NSGA2)(
        given.population,
        sampling=GreedyStart(),
        crossover=BySite(),
        mutation=ChangeTrucks(given.changes),
        repair=Mend(),
    )
    return _evolve(algorithm, Trips(evaluator, budget, options), seed)


@cache
def warm_up() -> None:
    for solver in (nsga2, sms_emoa, moead, nsga2_trips):
        # Enough to get past the largest first generation, and so to breed.
        solver(generate("figure2-34"), 0, Budget(evaluations=20), population=4)


def _genetic(algorithm: Any) -> Callable[..., Any]:
    # Comparing all pairs of long gene arrays costs far more than evaluating a duplicate.
    return lambda size, **operators: algorithm(size, eliminate_duplicates=False, **operators)


def _run(
    build: Callable[..., Any], instance: Instance, seed: int, budget: Budget, settings: Settings
) -> list[Plan]:
    evaluator = _evaluator(instance, budget)
    if not len(evaluator.arrays.lane):
        return []
    algorithm = build(
        settings.population,
        sampling=PartlyIdle(),
        crossover=CROSSOVERS[settings.crossover](),
        mutation=Reassign(settings.changes),
    )
    return _evolve(algorithm, Assignment(evaluator, budget, settings.near), seed)


def _evaluator(instance: Instance, budget: Budget) -> Evaluator:
    if budget.seconds is None and budget.evaluations is None:
        raise ValueError("this peer never stops by itself: give it seconds or evaluations")
    return Evaluator(instance)


def _evolve(algorithm: Any, problem: Archived, seed: int) -> list[Plan]:
    algorithm.setup(problem, termination=NoTermination(), seed=seed)
    while not problem.budget.spent(problem.evaluations):
        algorithm.next()
    return problem.plans()
