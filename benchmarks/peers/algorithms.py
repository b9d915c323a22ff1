"""The peers. docs/peers.md says how their settings were chosen."""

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
from benchmarks.peers.archive import Archived
from benchmarks.peers.construction import Greedy
from benchmarks.peers.encoding import Assignment, PartlyIdle, Reassign
from benchmarks.peers.options import Options
from benchmarks.peers.trip_encoding import BySite, ChangeTrucks, GreedyStart, Mend, Trips
from fleetfront import Instance, Plan, generate
from problem import loading
from problem.handover import thin
from problem.network import Network
from problem.records import Record

CROSSOVERS = {"uniform": UniformCrossover, "two-point": TwoPointCrossover}
# Favouring short lanes doubles the hypervolume at scale, and costs a little on small networks.
NEAR_FROM_LANES = 200
GREEDY_TRIPS = 500_000  # In all the plans that it returns.


class Breeding(Record):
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
    network = Network.of(instance)
    if not len((options := Options.of(network)).lane):
        return []
    found = Greedy(network, options, budget)
    passes = map(found.plan, thin(found.points, found.trip_counts, budget.levels, GREEDY_TRIPS))
    return [
        options.allocation(network, option, np.ones_like(option), tonnes).to_plan(network)
        for option, tonnes in passes
    ]


def nsga2_trips(instance: Instance, seed: int, budget: Budget, **settings: Any) -> list[Plan]:
    given, network = Breeding(**settings), _network(instance, budget)
    if not len((options := Options.of(network)).lane):
        return []
    algorithm = _genetic(NSGA2)(
        given.population,
        sampling=GreedyStart(),
        crossover=BySite(),
        mutation=ChangeTrucks(given.changes),
        repair=Mend(),
    )
    return _evolve(algorithm, Trips(network, budget, options), seed)


@cache
def warm_up() -> None:
    loading.warm_up()
    for solver in (nsga2, sms_emoa, moead, nsga2_trips):
        # Enough to get past the largest first generation, and so to breed.
        solver(generate("figure2-34"), 0, Budget(evaluations=20), population=4)


def _genetic(algorithm: Any) -> Callable[..., Any]:
    # Comparing all pairs of long gene arrays costs far more than evaluating a duplicate.
    return lambda size, **operators: algorithm(size, eliminate_duplicates=False, **operators)


def _run(
    build: Callable[..., Any], instance: Instance, seed: int, budget: Budget, settings: Settings
) -> list[Plan]:
    network = _network(instance, budget)
    if not network.n_lanes or not network.type_count.sum():
        return []
    near = network.n_lanes >= NEAR_FROM_LANES if settings.near is None else settings.near
    algorithm = build(
        settings.population,
        sampling=PartlyIdle(near),
        crossover=CROSSOVERS[settings.crossover](),
        mutation=Reassign(settings.changes, near),
    )
    return _evolve(algorithm, Assignment(network, budget), seed)


def _network(instance: Instance, budget: Budget) -> Network:
    if budget.seconds is None and budget.evaluations is None:
        raise ValueError("this peer never stops by itself: give it seconds or evaluations")
    return Network.of(instance)


def _evolve(algorithm: Any, problem: Archived, seed: int) -> list[Plan]:
    algorithm.setup(problem, termination=NoTermination(), seed=seed)
    while not problem.budget.spent(problem.evaluations):
        algorithm.next()
    return [allocation.to_plan(problem.network) for allocation in problem.archive()]
