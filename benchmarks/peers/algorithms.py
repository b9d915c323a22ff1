"""NSGA-II, SMS-EMOA and MOEA/D. docs/benchmarks.md says how their settings were chosen."""

from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field
from pymoo.algorithms.moo.moead import ParallelMOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.crossover import Crossover
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.ux import UniformCrossover

from benchmarks.budget import Budget
from benchmarks.peers.encoding import Assignment, PartlyIdle, Reassign
from fleetfront import Instance, Plan, generate
from problem.network import Network
from problem.records import Record

CROSSOVERS = {"uniform": UniformCrossover, "two-point": TwoPointCrossover}
# Favouring short lanes doubles the hypervolume at scale, and costs a little on small networks.
NEAR_FROM_LANES = 200


class Settings(Record):
    population: Annotated[int, Field(ge=4)] = 100
    crossover: Literal["uniform", "two-point"] = "uniform"
    changes: Annotated[float, Field(ge=1)] = 2.0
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


@cache
def warm_up() -> None:
    for solver in (nsga2, sms_emoa, moead):
        solver(generate("figure2-34"), 0, Budget(evaluations=8), population=4)


def _genetic(algorithm: Any) -> Callable[..., Any]:
    # Comparing all pairs of long gene arrays costs far more than evaluating a duplicate.
    return lambda size, **operators: algorithm(size, eliminate_duplicates=False, **operators)


def _run(
    build: Callable[..., Any], instance: Instance, seed: int, budget: Budget, settings: Settings
) -> list[Plan]:
    if budget.seconds is None and budget.evaluations is None:
        raise ValueError("a peer never stops by itself: give it seconds or evaluations")
    network = Network.of(instance)
    if not network.n_lanes or not network.type_count.sum():
        return []
    problem = Assignment(network, budget)
    near = network.n_lanes >= NEAR_FROM_LANES if settings.near is None else settings.near
    algorithm = build(
        settings.population,
        sampling=PartlyIdle(near),
        crossover=CROSSOVERS[settings.crossover](),
        mutation=Reassign(settings.changes, near),
    )
    algorithm.setup(problem, termination=NoTermination(), seed=seed)
    while not budget.spent(problem.evaluations):
        algorithm.next()
    return [allocation.to_plan(network) for allocation in problem.archive()]
