"""The generations of `mag-plus`, and when they end."""

import math

import numpy as np

from mag import handover
from mag.plus.archive import Archive, Find
from mag.plus.child import Individual, Schedule, improve
from mag.plus.model import Model
from mag.plus.parameters import Parameters
from mag.plus.population import Population
from problem.arrays import Floats
from problem.network import Network
from problem.presolve import useful_lanes
from problem.search import Outcome, Request

# With no other limit, the search ends once so many evaluations and generations have gone by
# without the front gaining this share.
IDLE_GENERATIONS, IDLE_EVALUATIONS, IDLE_EVALUATIONS_A_SITE, LEAST_GAIN = 3, 1_000_000, 50_000, 3e-4
# What front.json may take, and what a move takes in it besides its three ids.
FILE_BYTES, MOVE_BYTES = 27_000_000, 76


def solve(network: Network, request: Request, parameters: Parameters) -> Outcome:
    """Evolve until the time limit or the evaluation budget, or without either, stagnation."""
    lanes = useful_lanes(network)
    if not len(lanes):
        return Outcome([])
    evolution = Evolution(Model(network, lanes), request, parameters)
    evolution.take_in_start()
    while not evolution.is_over():
        evolution.next_generation()
    return evolution.outcome()


class Evolution:
    def __init__(self, model: Model, request: Request, parameters: Parameters) -> None:
        self.model, self.request = model, request
        self.archive = Archive(model, request.levels)
        self.population = Population(model, request.levels, parameters, request.seed)
        self.budget = parameters.evaluations or math.inf
        self.spent = self.generation = self.level_moves = 0
        self.last_gain = (0, 0)  # The generation and evaluations at which
        self.best = (0.0, math.inf)  # the front had this highest service and mean fuel.

    def take_in_start(self) -> None:
        network = self.model.network
        for given in self.request.start:
            genes = self.model.genes(given)
            plan = self.model.allocation(genes)  # Without the moves on needless lanes.
            self.archive.add_plan(plan.served_t(network), plan.fuel_l(network), genes)

    def is_over(self) -> bool:
        if self.budget < math.inf or self.request.time_limit is not None:
            return self.spent >= self.budget or self._must_stop()
        generation, spent = self.last_gain
        patience = min(IDLE_EVALUATIONS, IDLE_EVALUATIONS_A_SITE * self.population.size)
        is_stagnant = (
            self.generation - generation >= IDLE_GENERATIONS and self.spent - spent >= patience
        )
        return is_stagnant or self._must_stop()

    def next_generation(self) -> None:
        """Children see only the archive of their birth, so the order of their work is free."""
        brood = []
        for index, child, schedule in self.population.children(self.archive):
            if evaluations := int(min(schedule.evaluations, self.budget - self.spent)):
                brood.append((index, child, schedule._replace(evaluations=evaluations)))
                self.spent += evaluations
        grown = self.request.map(self._improve, [each[1:] for each in brood])
        for (index, _, _), (child, finds) in zip(brood, grown, strict=True):
            if index is not None:
                self.population.succeed(index, child)
            for find in finds:
                self.archive.add(find)
        self.generation += 1
        self._take_stock(any(finds for _, finds in grown))

    def outcome(self) -> Outcome:
        archive, network = self.archive, self.model.network
        front = archive.front()
        sizes = np.array([len(archive.genes[band]) for band in front]) + handover.MOVES_A_PLAN
        ids = (
            network.site_ids[: network.n_origins],
            network.site_ids[network.n_origins :],
            network.type_index,
        )
        move_bytes = MOVE_BYTES + sum(np.mean([len(id_.encode()) for id_ in each]) for each in ids)
        room = min(
            max(FILE_BYTES / move_bytes, self.level_moves), handover.affordable_moves(self.request)
        )
        kept = front[handover.thin(archive.points(front), sizes, self.request.levels, room)]
        return Outcome([self.model.allocation(archive.genes[band]) for band in kept])

    def _improve(self, task: tuple[Individual, Schedule]) -> tuple[Individual, list[Find]]:
        if self._must_stop():
            return task[0], []
        return improve(
            self.model, self.population.costs, self.archive.finds, *task, self._must_stop
        )

    def _must_stop(self) -> bool:
        return handover.must_stop(self.request, self.level_moves)

    def _take_stock(self, has_changed: bool) -> None:
        archive, request = self.archive, self.request
        points: Floats = np.empty((0, 2))
        if has_changed:
            front = archive.front()
            points = archive.points(front)
            at_levels = front[handover.level_plans(points, request.levels)]
            self.level_moves = sum(
                len(archive.genes[band]) + handover.MOVES_A_PLAN for band in at_levels
            )
            highest = float(points[-1, 0])
            fuel = float(np.diff(points[:, 0], prepend=0) @ points[:, 1])
            if highest > self.best[0] * (1 + LEAST_GAIN) or fuel < self.best[1] * (1 - LEAST_GAIN):
                self.best, self.last_gain = (highest, fuel), (self.generation, self.spent)
        done = max(self.spent / self.budget, request.elapsed() / (request.time_limit or math.inf))
        request.report(
            f"generation {self.generation}", points, min(done, 1) or None, self.generation
        )
