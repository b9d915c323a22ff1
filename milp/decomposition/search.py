"""The whole method: bound every level, then improve the plans until they are close enough."""

import math
from dataclasses import replace

import numpy as np

from milp.decomposition.curve import Line, lines_between, upper_envelope
from milp.decomposition.estimate import Estimate
from milp.decomposition.level import LevelSearch, Trial, stop_after
from milp.decomposition.pricing import Pricing
from milp.decomposition.relaxation import Relaxation
from milp.exact import state_by_type
from milp.incumbents import Incumbents
from milp.program import NO_LIMIT, Program
from milp.size import by_type_variables
from milp.sweep import Sweep
from problem.allocation import Allocation
from problem.network import Network
from problem.presolve import reachable_demand_t, round_down_t, target_t, tonnage_unit
from problem.search import Outcome, Request

# With few points the LP's bound is weak and candidates are few, but HiGHS can take the whole model.
# Unless that is small, it is worth its time only on levels with a wide gap.
SMALL_MODEL_VARIABLES, WHOLE_MODEL_VARIABLES = 1500, 12_000
WIDE_GAP = 0.05
WHOLE_MODEL_NODES = 50


class Search:
    def __init__(self, network: Network, request: Request, gap: float, patience: int) -> None:
        self.network, self.request, self.gap, self.patience = network, request, gap, patience
        self.estimate = Estimate(Pricing(network))
        self.found = Incumbents(network, request)
        self.most_t = reachable_demand_t(network)
        self.targets = {level: target_t(network, level) for level in request.levels}
        self.top = LevelSearch(self.estimate, self.most_t, request)
        self.levels = [self.top]
        self.lines: list[Line] = []
        self.branched: dict[float, float] = {}

    def run(self) -> Outcome:
        request, rounding = self.request, self.found.rounding_t
        self._start(self.top, request.remaining() / 4)
        self._bound_service(request.remaining() / 8)
        wanted = {each for each in self.targets.values() if 0 < each <= self.most_t + rounding}
        lower = [
            LevelSearch(self.estimate, each, request)
            for each in sorted(wanted)
            if each < self.top.target_t - rounding
        ]
        self.levels = [*lower, self.top]
        request.share_time(self._start, lower)
        request.share_time(self._resume, self.levels)
        self._bound_service(request.remaining() / 2)
        prices = [level.relaxation.prices for level in self.levels]
        self.lines = lines_between(self.estimate.pricing, prices, request)
        self._improve(self.patience)
        self._branch_and_bound()
        if request.time_limit is not None:
            self._improve(math.inf)
        return self._outcome()

    def _start(self, level: LevelSearch, seconds: float) -> None:
        if level is self.top or not self.request.expired():
            level.tighten(0.7 * seconds)
            self._keep(level, level.trial(0))

    def _resume(self, level: LevelSearch, seconds: float) -> None:
        if not self.request.expired():  # A level that was never started would still price once.
            level.tighten(seconds)

    def _bound_service(self, seconds: float) -> None:
        """With fuel ignored, the same relaxation bounds the tonnes that must go unserved."""
        if self._service_is_close(0):
            return
        start = self.top.relaxation.prices / self.estimate.shortfall_price
        unserved = Relaxation(self.estimate, self.top.target_t, start, 1.0, fuel_weight=0.0)
        unserved.converge(1e-6, stop_after(self.request, seconds))
        most, unit = self.top.target_t * (1 + 1e-9) - unserved.bound, tonnage_unit(self.network)
        self.most_t = min(self.most_t, round_down_t(most, unit))

    def _improve(self, patience: float) -> None:
        def run(task: tuple[LevelSearch, int]) -> Trial | None:
            return None if self.request.expired() else task[0].trial(task[1])

        while not self.request.expired():
            levels = [each for each in self._open_levels(self.gap) if each.stalls < patience]
            if not levels:
                return
            tries = math.ceil(self.request.jobs / len(levels))
            tasks = [(level, level.trials + extra) for level in levels for extra in range(tries)]
            for (level, _), found in zip(tasks, self.request.map(run, tasks), strict=True):
                if found is not None:
                    self._keep(level, found)

    def _keep(self, level: LevelSearch, found: Trial) -> None:
        if level.keep(found):
            self.found.add(found.plan, f"level {level.target_t / self.network.total_demand_t:.2f}")

    def _branch_and_bound(self) -> None:
        variables = by_type_variables(self.network)
        gap = self.gap if variables <= SMALL_MODEL_VARIABLES else max(self.gap, WIDE_GAP)
        if (
            variables > WHOLE_MODEL_VARIABLES
            or self.request.expired()
            or not self._open_levels(gap)
        ):
            return
        request = replace(self.request, start=tuple(self.found.plans()))
        nodes = WHOLE_MODEL_NODES if request.time_limit is None else NO_LIMIT
        sweep = Sweep(Program(state_by_type(self.network), request, gap / 2, nodes))
        sweep.most_t = self.most_t
        targets = (*self.targets.values(), self.found.highest_t())
        sweep.proven = {target for target in targets if self._fuel_is_close(target, gap)}
        sweep.settle_levels()
        self.found, self.most_t, self.branched = sweep.found, sweep.most_t, sweep.bounds

    def _open_levels(self, gap: float) -> list[LevelSearch]:
        def is_settled(level: LevelSearch) -> bool:
            if level.target_t > self.most_t + self.found.rounding_t:
                return level is not self.top or self._service_is_close(gap)
            return self._fuel_is_close(level.target_t, gap)

        return [level for level in self.levels if not is_settled(level)]

    def _fuel_is_close(self, target: float, gap: float) -> bool:
        return self.found.fuel_l(target) <= (1 + gap + 1e-8) * self._bound_l(target)

    def _service_is_close(self, gap: float) -> bool:
        return self.found.highest_t() * (1 + gap) >= self.most_t - self.found.rounding_t

    def _bound_l(self, target: float) -> float:
        intercept, slope = np.array([(0.0, 0.0), *self._all_lines()]).T
        branched = [bound for each, bound in self.branched.items() if each <= target + 1e-9]
        return max([float((intercept + slope * target).max()), *branched])

    def _all_lines(self) -> list[Line]:
        return self.lines + [line for level in self.levels for line in level.relaxation.lines]

    def _best_plans(self) -> list[Allocation]:
        """Near misses that a later trial made good would only clutter the front."""
        targets = (*self.targets.values(), self.found.highest_t())
        cheapest = [self.found.cheapest(target) for target in targets]
        tried = [level.best for level in self.levels]
        return [best.plan for best in cheapest if best] + [best.plan for best in tried if best]

    def _outcome(self) -> Outcome:
        demand, rounding = self.network.total_demand_t, self.found.rounding_t
        corners = upper_envelope(self._all_lines(), self.most_t)
        return Outcome(
            plans=self._best_plans(),
            bounds={level: self._bound_l(target) for level, target in self.targets.items()},
            level_seconds={
                level: search.seconds
                for level, target in self.targets.items()
                for search in self.levels
                if abs(search.target_t - target) <= 4 * rounding
            },
            max_service_bound=min(self.most_t / demand, 1.0),
            top_bound_l=self._bound_l(self.found.highest_t()),
            bound_curve=[(tonnes / demand, litres) for tonnes, litres in corners],
        )
