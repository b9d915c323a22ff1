"""The epsilon-constraint sweep: least fuel at each service level, for either formulation."""

import math
import time
from collections import defaultdict
from itertools import pairwise

import numpy as np

from milp.incumbents import Incumbents
from milp.program import Answer, Program
from milp.statement import Statement
from problem.allocation import Allocation
from problem.front import OPTIMALITY_GAP
from problem.presolve import FINEST_UNIT_T, reachable_demand_t, round_down_t, target_t
from problem.search import Outcome, Request

# The complete front is cut into this many stretches however many jobs there are, so that the
# jobs stay evenly busy.
STRETCHES = 16


def sweep(statement: Statement, request: Request) -> Outcome:
    return Sweep(Program(statement, request)).run()


class Sweep:
    def __init__(self, program: Program) -> None:
        self.program, self.network, self.request = program, program.network, program.request
        self.found = Incumbents(self.network, self.request)
        self.targets = {level: target_t(self.network, level) for level in self.request.levels}
        self.most_t = reachable_demand_t(self.network)
        self.bounds: dict[float, float] = {}
        self.seconds: dict[float, float] = defaultdict(float)
        self.proven: set[float] = set()
        self.untying = False
        self.undominated: list[Allocation | None] = []
        self.complete = False

    def run(self) -> Outcome:
        self.untying = not self.request.complete
        self.settle_levels()
        if self.request.complete:
            self._fill_in()
        else:
            self.request.share_time(self._break_ties, sorted(self.proven))
        return self.outcome()

    def settle_levels(self) -> None:
        """Under a time limit every step gets a share first, and what is left goes round again."""
        self.raise_highest_service(self.request.remaining() / 5)
        self.request.share_time(self.minimise_fuel, self._open_targets())
        if self.request.time_limit is not None:
            self.raise_highest_service(self.request.remaining() / (1 + len(self._open_targets())))
            self.request.share_time(self.minimise_fuel, self._open_targets())

    def raise_highest_service(self, seconds: float) -> None:
        if self._highest_is_proven():
            return
        answer = self.program.most_served(seconds, above_t=self.found.highest_t())
        self.found.add(answer.plan, "highest service")
        unit = self.program.unit_t
        # Service comes in whole units. A quarter of one allows for the solver's tolerances.
        most = round_down_t(min(answer.bound, self.most_t) + unit / 4, unit)
        self.most_t = min(self.most_t, most)
        if self.most_t < self.found.highest_t() + 0.9 * unit and unit == FINEST_UNIT_T:
            self.most_t = self.found.highest_t()

    def minimise_fuel(self, target: float, seconds: float) -> None:
        began = time.monotonic()
        if not (self.untying and self._minimise_untied(target, seconds)):
            left = seconds - (time.monotonic() - began)
            answer = self.program.least_fuel(target, left, self.found.fuel_l(target))
            self._record(target, answer)
            if answer.finished:
                self.proven.add(target)
        self.seconds[target] += time.monotonic() - began

    def _minimise_untied(self, target: float, seconds: float) -> bool:
        """Whether one solve proved the level, which spares a second that takes as long."""
        known = self.found.cheapest(target)
        answer = self.program.least_fuel_untied(target, seconds, known)
        self._record(target, answer)
        if not answer.finished:
            return False
        # A plan that HiGHS returns from beyond the cutoff is never the cheapest, so it is harmless.
        self.undominated.append(answer.plan or (known.plan if known else None))
        if self.found.fuel_l(target) <= answer.bound * (1 + OPTIMALITY_GAP / 2):
            self.proven.add(target)
        return target in self.proven

    def _record(self, target: float, answer: Answer) -> None:
        self.bounds[target] = max(self.bounds.get(target, 0.0), answer.bound)
        if answer.plan is not None:
            done = None if self.request.complete else len(self.proven) / (len(self.targets) + 1)
            self.found.add(answer.plan, f"level {target / self.network.total_demand_t:.2f}", done)

    def _break_ties(self, target: float, seconds: float) -> None:
        """Serve as much as the same fuel allows, so that no point is weakly dominated."""
        best = self.found.cheapest(target)
        if best is None or best.plan in self.undominated:
            return
        if best.served_t < self.most_t - self.found.rounding_t:
            began = time.monotonic()
            answer = self.program.most_served(seconds, best.fuel_l, best.served_t)
            self.seconds[target] += time.monotonic() - began
            self.found.add(answer.plan, "breaking ties")

    def _fill_in(self) -> None:
        edges = np.linspace(0, self.found.highest_t(), STRETCHES + 1).tolist()
        stretches = pairwise(edges)
        covered: list[float] = []
        finished = self.request.map(lambda stretch: self._walk(*stretch, covered), stretches)
        self.complete = all(finished) and self._highest_is_proven()

    def _walk(self, served: float, end: float, covered: list[float]) -> bool:
        """Step from each plan to the cheapest that serves more; a tie replaces the one before."""
        unit = self.program.unit_t
        while (served := round_down_t(served, unit)) + unit / 2 < end:
            target = min(served + unit, self.found.highest_t())
            answer = self.program.least_fuel(target, math.inf, self.found.fuel_l(target))
            done = sum(covered) / self.most_t
            self.found.add(answer.plan, f"{len(covered)} points of the complete front", done)
            best = self.found.cheapest(target)
            if not answer.finished or best is None or best.fuel_l > answer.bound * (1 + 1e-7):
                return False
            covered.append(min(best.served_t, end) - served)
            served = best.served_t
        return True

    def _highest_is_proven(self) -> bool:
        return self.found.highest_t() >= self.most_t - self.found.rounding_t

    def _open_targets(self) -> list[float]:
        highest, rounding = self.found.highest_t(), self.found.rounding_t
        wanted = {each for each in self.targets.values() if each <= self.most_t + rounding}
        if not any(abs(each - highest) <= 4 * rounding for each in wanted):
            wanted.add(highest)
        # High levels are the hardest. With time to share they go last, to get what the others
        # leave; without, first, so that no job ends up working alone.
        hardest_first = self.request.time_limit is None and self.request.jobs > 1
        return sorted((each for each in wanted - self.proven if each > 0), reverse=hardest_first)

    def outcome(self) -> Outcome:
        levels, top = self.targets.items(), self.found.highest_t() + self.found.rounding_t
        below_top = [bound for target, bound in self.bounds.items() if target <= top]
        return Outcome(
            plans=self.found.plans(),
            bounds={level: self.bounds[each] for level, each in levels if each in self.bounds},
            level_seconds={level: self.seconds[each] for level, each in levels},
            max_service_bound=min(self.most_t / self.network.total_demand_t, 1.0),
            top_bound_l=max([0.0, *below_top]),
            complete=self.complete,
        )
