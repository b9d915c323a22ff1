"""Plain HiGHS: the textbook model, with default settings, on one thread for each solve."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import highspy
import numpy as np

from benchmarks.budget import Budget
from benchmarks.peers.textbook import Model, Trips
from fleetfront import Instance, Plan
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.check import check_allocation
from problem.front import OPTIMALITY_GAP, reaches
from problem.loading import load_trips
from problem.network import Network
from problem.search import Request
from problem.tonnes import in_whole_grams, service_of, target_t

# Ten times HiGHS's own tolerance for integers.
FRACTION = 1e-5


def highs(instance: Instance, seed: int, budget: Budget) -> list[Plan]:
    """Several levels are a front, so its top is sought too: the most tonnes, then their fuel."""
    network = Network.of(instance)
    sweep = Sweep(network, in_whole_grams(network), budget)
    steps: list[Callable[[float], None]] = [partial(sweep.least_fuel, at) for at in budget.levels]
    if len(steps) > 1:
        steps = [sweep.most_service, *steps, sweep.least_fuel_at_top]
    if len(sweep.trips.lane):
        clock = Request(time_limit=budget.seconds, jobs=budget.cores, started=budget.started)
        clock.share_time(lambda step, seconds: step(time.monotonic() + seconds), steps)
    return [plan for plan, _ in sweep.found]


@dataclass
class Sweep:
    """Each step is given the time by which it must end. Plans and bounds are delivered at once."""

    network: Network
    rounded: Network
    budget: Budget
    found: list[tuple[Plan, Allocation]] = field(default_factory=list)
    service_bound: float = 1.0
    solved: set[float] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.trips = Trips.of(self.rounded)

    def most_service(self, end: float) -> None:
        bound = self._solve(None, None, end)
        if math.isfinite(bound):
            self.service_bound = max(service_of(self.rounded, -bound), 0.0)
            self.budget.deliver({"max_service_bound": self.service_bound})

    def least_fuel_at_top(self, end: float) -> None:
        self.least_fuel(max((plan.service for plan, _ in self.found), default=0.0), end)

    def least_fuel(self, level: float, end: float) -> None:
        wanted_t = target_t(self.rounded, level)
        if wanted_t in self.solved or not reaches(self.service_bound, level):
            return
        reaching = (each for each in self.found if reaches(each[0].service, level))
        _, start = min(reaching, key=lambda each: each[0].fuel_l, default=(None, None))
        if math.isfinite(bound := self._solve(wanted_t, start, end)):
            self.budget.deliver({"level": level, "bound_l": bound})

    def _solve(self, wanted_t: float | None, start: Allocation | None, end: float) -> float:
        """The bound on the model's objective, which is not finite if there is none."""
        if time.monotonic() >= end:
            return -math.inf
        solver, model = highspy.Highs(), Model(self.rounded, self.trips, wanted_t)
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", 1)
        solver.setOptionValue("mip_rel_gap", OPTIMALITY_GAP)  # By default it stops 0.01% short.
        model.pass_to(solver)
        count = len(self.trips.lane)
        if start is not None:
            solver.setSolution(count, np.arange(count, dtype=np.int32), self._values(start))
        solver.cbMipImprovingSolution.subscribe(
            lambda event: self._keep(np.array(event.data_out.mip_solution[:count]))
        )
        solver.setOptionValue("time_limit", max(end - time.monotonic(), 0.0))
        highspy.Highs.resetGlobalScheduler(True)  # An earlier solve may have had more threads.
        solver.run()
        info, is_solved = (
            solver.getInfo(),
            solver.getModelStatus() == highspy.HighsModelStatus.kOptimal,
        )
        bound = info.objective_function_value if is_solved else -math.inf
        bound = info.mip_dual_bound if model.is_integer.any() else bound
        if is_solved and wanted_t is not None:
            self.solved.add(wanted_t)
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            self._keep(_whole_trips(solver, model))
        return float(bound)

    def _values(self, plan: Allocation) -> Floats:
        width, values = self.network.n_types, np.zeros(len(self.trips.lane))
        keys = self.trips.lane * width + self.trips.kind
        values[np.searchsorted(keys, plan.lane * width + plan.kind)] = plan.trips
        return values

    def _keep(self, values: Floats) -> None:
        """Loads come from a maximum flow, since those of HiGHS are only right to its tolerances."""
        trips = np.ceil(values - FRACTION).astype(np.int64)
        used = np.flatnonzero(trips > 0)
        loaded = load_trips(self.network, self.trips.lane[used], self.trips.kind[used], trips[used])
        # A wasteful incumbent can overdraw a pool whose row no good plan needs.
        if not check_allocation(self.network, loaded):
            self.found.append((plan := loaded.to_plan(self.network), loaded))
            self.budget.deliver(plan)


def _whole_trips(solver: highspy.Highs, model: Model) -> Floats:
    """Trips that were left continuous are whole at a vertex, once the integers are fixed."""
    values, count = np.array(solver.getSolution().col_value), len(model.trips.lane)
    if np.abs(values - values.round())[:count].max() > FRACTION:
        fixed = np.flatnonzero(model.is_integer).astype(np.int32)
        solver.changeColsBounds(len(fixed), fixed, values[fixed].round(), values[fixed].round())
        solver.setOptionValue("solve_relaxation", True)
        solver.setOptionValue("time_limit", math.inf)
        solver.run()
        if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            values = np.array(solver.getSolution().col_value)
    return values[:count]
