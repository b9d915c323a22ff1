"""Plain HiGHS: the textbook model, with default settings, on one thread for each solve."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import highspy
import numpy as np

from benchmarks import Budget
from benchmarks.peers.fronts import SERVICE_TOLERANCE
from benchmarks.peers.options import Floats, Options
from benchmarks.peers.textbook import GRAMS_A_TONNE, Model, Trips
from fleetfront import Evaluator, Instance, Plan

# Ten times HiGHS's own tolerance for integers.
FRACTION = 1e-5
OPTIMALITY_GAP = 1e-6


def highs(instance: Instance, seed: int, budget: Budget) -> list[Plan]:
    """Several levels are a front, so its top is sought too: the most tonnes, then their fuel."""
    sweep = Sweep(instance, budget)
    steps: list[Callable[[float], None]] = [partial(sweep.least_fuel, at) for at in budget.levels]
    if len(steps) > 1:
        steps = [sweep.most_service, *steps, sweep.least_fuel_at_top]
    end = math.inf if budget.seconds is None else budget.started + budget.seconds

    def take_turn(place: int) -> None:
        now, turns = time.monotonic(), math.ceil((len(steps) - place) / budget.cores)
        steps[place](now + (end - now) / turns)

    if len(sweep.options.lane):
        with ThreadPoolExecutor(budget.cores) as pool:
            list(pool.map(take_turn, range(len(steps))))
    return [plan for plan, _ in sweep.found]


class Sweep:
    """Each step is given the time by which it must end. Plans and bounds are delivered at once."""

    def __init__(self, instance: Instance, budget: Budget) -> None:
        self.evaluator, self.budget = Evaluator(instance), budget
        self.options = options = Options.of(self.evaluator)
        self.trips = Trips.of(options, len(instance.rdcs))
        self.found: list[tuple[Plan, Any]] = []  # Each with its row of trips.
        self.service_bound, self.solved = 1.0, set[float]()
        # A maximum flow equals a cut, so the grams served are a multiple of this unit.
        supply_t = options.supply_t[np.isfinite(options.supply_t)]
        amounts_t = np.concatenate([options.limit_t, options.capacity_t, supply_t])
        self._unit_g = max(np.gcd.reduce((amounts_t * GRAMS_A_TONNE).round().astype(np.int64)), 1)
        self._demand_g = round(options.limit_t[options.n_origins :].sum() * GRAMS_A_TONNE)

    def most_service(self, end: float) -> None:
        bound = self._solve(None, None, end)
        if math.isfinite(bound):
            self.service_bound = min(max(round(-bound * GRAMS_A_TONNE) / self._demand_g, 0.0), 1.0)
            self.budget.deliver({"max_service_bound": self.service_bound})

    def least_fuel_at_top(self, end: float) -> None:
        self.least_fuel(max((plan.service for plan, _ in self.found), default=0.0), end)

    def least_fuel(self, level: float, end: float) -> None:
        least = max(level - SERVICE_TOLERANCE, 0)
        wanted_t = math.ceil(least * self._demand_g / self._unit_g) * self._unit_g / GRAMS_A_TONNE
        if wanted_t in self.solved or self.service_bound < least:
            return
        reaching = (each for each in self.found if each[0].service >= least)
        _, start = min(reaching, key=lambda each: each[0].fuel_l, default=(None, None))
        if math.isfinite(bound := self._solve(wanted_t, start, end)):
            self.budget.deliver({"level": level, "bound_l": bound})

    def _solve(self, wanted_t: float | None, start: Any, end: float) -> float:
        """The bound on the model's objective, which is not finite if there is none."""
        if time.monotonic() >= end:
            return -math.inf
        solver, model = highspy.Highs(), Model(self.trips, wanted_t)
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", 1)
        solver.setOptionValue("mip_rel_gap", OPTIMALITY_GAP)  # By default it stops 0.01% short.
        model.pass_to(solver)
        count = len(self.options.lane)
        if start is not None:
            values = start.toarray()[0, self.options.column].astype(np.float64)
            solver.setSolution(count, np.arange(count, dtype=np.int32), values)
        solver.cbMipImprovingSolution.subscribe(
            lambda event: self._keep(np.array(event.data_out.mip_solution[:count]))
        )
        solver.setOptionValue("time_limit", max(end - time.monotonic(), 0.0))
        highspy.Highs.resetGlobalScheduler(True)  # An earlier solve may have had more threads.
        solver.run()
        info = solver.getInfo()
        is_solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        bound = info.objective_function_value if is_solved else -math.inf
        bound = info.mip_dual_bound if model.is_integer.any() else bound
        if is_solved and wanted_t is not None:
            self.solved.add(wanted_t)
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            self._keep(_whole_trips(solver, model))
        return float(bound)

    def _keep(self, values: Floats) -> None:
        """Loads come from a maximum flow, since those of HiGHS are only right to its tolerances."""
        trips = np.ceil(values - FRACTION).astype(np.int64)
        used = np.flatnonzero(trips > 0)
        row, scores = self.evaluator.trim(self.options.row(used, trips[used]))
        # A wasteful incumbent can overdraw a pool whose row no good plan needs.
        if not (scores.excess_trucks[0] or scores.short_t[0]):
            self.found.append((plan := self.evaluator.plan(row), row))
            self.budget.deliver(plan)


def _whole_trips(solver: highspy.Highs, model: Model) -> Floats:
    """Trips that were left continuous are whole at a vertex, once the integers are fixed."""
    values, count = np.array(solver.getSolution().col_value), len(model.options.lane)
    if np.abs(values - values.round())[:count].max() > FRACTION:
        fixed = np.flatnonzero(model.is_integer).astype(np.int32)
        solver.changeColsBounds(len(fixed), fixed, values[fixed].round(), values[fixed].round())
        solver.setOptionValue("solve_relaxation", True)
        solver.setOptionValue("time_limit", math.inf)
        solver.run()
        if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            values = np.array(solver.getSolution().col_value)
    return values[:count]
