"""Algorithm 1 of the paper. Comments give its line numbers."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from mag.duties import NA
from mag.evaluation import Evaluator, Genes
from mag.paper import operators
from mag.paper.archive import Archive
from mag.paper.lanes import LaneSet
from mag.paper.parameters import Parameters
from problem import handover
from problem.allocation import Allocation
from problem.arrays import Floats, Ints
from problem.errors import InputError
from problem.front import non_dominated
from problem.network import Network
from problem.search import Draft, Outcome, Request

MAX_GENES = 250_000_000  # A gigabyte.
# Vehicles, lanes and sites visited between two looks at the clock.
BATCH_WORK = 4_000_000


class OutOfTimeError(Exception):
    """Leaves the generation in hand unfinished; the population is whole at all times."""


def solve(network: Network, request: Request, parameters: Parameters) -> Outcome:
    """Run MAG and return the non-dominated plans of its last population, or of its archive."""
    vehicles, solutions = (
        int(network.type_count.sum()),
        parameters.population + parameters.offspring,
    )
    if vehicles * solutions > MAX_GENES:
        raise InputError(
            f"method mag would hold {solutions:,} solutions of {vehicles:,} vehicles, and the "
            f"limit is {MAX_GENES:,} genes: lower population and offspring, or use mag-plus"
        )
    if not vehicles:
        return Outcome([])
    run = Run(network, request, parameters)
    with suppress(OutOfTimeError):
        run.init()  # Line 1.
        run.report(0)
        run.local_search()  # Line 4, for P_0.
        for generation in range(1, parameters.generations + 1):  # Lines 2, 3 and 16.
            run.select(*run.breed())  # Lines 5 to 15.
            run.local_search()  # Line 4.
            run.report(generation)
    return run.outcome()  # Line 18.


class Run:
    """The population P_t, and the steps that change it."""

    def __init__(self, network: Network, request: Request, parameters: Parameters) -> None:
        self.request, self.parameters = request, parameters
        self.lanes = LaneSet(network, parameters, request.start)
        network = self.lanes.network
        self.evaluator = Evaluator(network)
        self.rng = np.random.default_rng(request.seed)
        self.n_vehicles, self.duties = self.evaluator.n_vehicles, self.evaluator.duties
        self.batch = max(BATCH_WORK // (self.n_vehicles + network.n_lanes + network.n_sites), 1)
        self.genes: Genes = np.empty((0, self.n_vehicles), np.int32)
        self.fitness: Floats = np.empty((0, 2))
        self.archive = Archive(self.n_vehicles, request.levels) if parameters.archive else None
        self.moves = 0

    def init(self) -> None:
        """Plans to start from take the place of random solutions."""
        size, start = self.parameters.population, self.request.start
        given = np.linspace(len(start) - 1, 0, min(len(start), size)).round().astype(np.int64)
        genes = np.empty((size, self.n_vehicles), np.int32)
        for first in range(0, size, self.batch):
            rows = genes[first : first + self.batch]
            rows[:] = operators.init(self.rng, len(rows), self.duties)
            for row, index in zip(rows, given[first:], strict=False):
                row[:] = self.evaluator.genes(self.lanes.from_whole(start[index]))
            fitness = self.evaluator.evaluate(rows)
            unchanged = np.full(len(rows), -1)
            self._remember(
                fitness, partial(_neighbour, rows, np.arange(len(rows)), unchanged, unchanged)
            )
            self.fitness = np.vstack([self.fitness, fitness])
            self.genes = genes[: len(self.fitness)]
            self._watch_clock()

    def local_search(self) -> None:
        """LOCALSEARCH, section 4.4, on each non-dominated solution."""
        elite = np.flatnonzero(operators.is_non_dominated(self.fitness))
        factor, width = operators.normalising_factor(self.fitness), self.parameters.neighbours
        rows = np.repeat(elite, width)
        for _ in range(self.parameters.local_iterations):
            vehicle, lane = operators.random_changes(self.rng, len(rows), self.duties)
            fitness = self._evaluate(self.genes, rows, vehicle, lane)
            best = operators.best_neighbours(
                self.fitness[elite], fitness.reshape(-1, width, 2), factor
            )
            taken = (np.arange(len(elite)) * width + best)[best >= 0]
            self.genes[rows[taken], vehicle[taken]] = lane[taken]
            self.fitness[rows[taken]] = fitness[taken]

    def breed(self) -> tuple[Genes, Floats]:
        """Lines 5 to 14: the offspring, and their fitness."""
        given, rng = self.parameters, self.rng
        pairs = -(-given.offspring // 2)
        first = operators.sample(rng, self.fitness, given.elite_probability, pairs)  # Line 7.
        second = operators.sample(rng, self.fitness, given.elite_probability, pairs)  # Line 8.
        offspring = np.empty((2 * pairs, self.n_vehicles), np.int32)
        for at in range(0, pairs, self.batch):
            self._watch_clock()
            p1, p2 = (self.genes[rows[at : at + self.batch]] for rows in (first, second))
            children = operators.crossover(p1, p2, given.first_cut, given.second_cut)  # Line 9.
            operators.mutate(rng, children, given.mutation_probability, self.duties)  # 10 and 11.
            offspring[2 * at : 2 * at + len(children)] = children  # Line 12.
        unchanged = np.full(len(offspring), -1)
        return offspring, self._evaluate(offspring, np.arange(len(offspring)), unchanged, unchanged)

    def select(self, offspring: Genes, fitness: Floats) -> None:
        """Line 15. As in the paper, no parent survives."""
        chosen = operators.selection(self.rng, fitness, self.parameters.population)
        self.genes, self.fitness = offspring[chosen], fitness[chosen]

    def report(self, generation: int) -> None:
        front, points = self._front()
        at_levels = handover.level_plans(points, self.request.levels)
        self.moves = int(_sizes([front[at] for at in at_levels]).sum())
        done = generation / max(self.parameters.generations, 1)
        if self.request.time_limit is not None:
            done = min(max(done, self.request.elapsed() / self.request.time_limit), 1)
        genes = self.genes.copy()  # The local search changes them in place.

        def draft_at(at: int) -> Draft:
            return partial(self._plan, genes[at].copy())

        self.request.report(f"generation {generation}", self.fitness, done, generation, draft_at)

    def outcome(self) -> Outcome:
        front, points = self._front()
        room = handover.affordable_moves(self.request)
        kept = handover.thin(points, _sizes(front), self.request.levels, room)
        return Outcome([self._plan(front[at]) for at in kept])

    def _plan(self, genes: Genes) -> Allocation:
        return self.lanes.to_whole(self.evaluator.allocation(genes))

    def _front(self) -> tuple[list[Genes], Floats]:
        """The solutions to return, and their fitness."""
        if self.archive:
            return self.archive.genes, self.archive.fitness
        front = non_dominated(*self.fitness.T)
        return list(self.genes[front]), self.fitness[front]

    def _remember(self, fitness: Floats, genes_at: Callable[[int], Genes]) -> None:
        if self.archive is None:
            return
        new = self.archive.add(fitness, genes_at)
        if len(new) and self.request.on_drafts:
            found = [self.archive.genes[at] for at in new]
            self.request.on_drafts(
                self.archive.fitness[new], lambda at: partial(self._plan, found[at])
            )

    def _evaluate(self, genes: Genes, rows: Ints, vehicle: Ints, lane: Ints) -> Floats:
        def evaluate(first: int) -> Floats:
            self._watch_clock()
            part = slice(first, first + self.batch)
            return self.evaluator.evaluate_neighbours(genes, rows[part], vehicle[part], lane[part])

        batches = range(0, len(rows), self.batch)
        # Threads would cost more than one batch of a small network does.
        fitness = (
            np.vstack(self.request.map(evaluate, batches)) if len(batches) > 1 else evaluate(0)
        )
        self._remember(fitness, partial(_neighbour, genes, rows, vehicle, lane))
        return fitness

    def _watch_clock(self) -> None:
        if handover.must_stop(self.request, self.moves):
            raise OutOfTimeError


def _neighbour(genes: Genes, rows: Ints, vehicle: Ints, lane: Ints, at: int) -> Genes:
    """A copy of the solution that `evaluate_neighbours` scores in this place."""
    solution: Genes = genes[rows[at]].copy()
    if vehicle[at] >= 0:
        solution[vehicle[at]] = lane[at]
    return solution


def _sizes(solutions: Sequence[Genes]) -> Ints:
    """At most how many moves each has."""
    return np.array([np.count_nonzero(genes != NA) for genes in solutions], np.int64)
