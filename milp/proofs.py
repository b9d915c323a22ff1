"""What is known of a front so far. One method can go on from where another stopped."""

import math
from collections import defaultdict
from copy import copy
from threading import Lock

import numpy as np

from milp.envelope import Line, upper_envelope
from milp.incumbents import Incumbents
from problem.front import OPTIMALITY_GAP
from problem.network import Network
from problem.presolve import reachable_demand_t
from problem.search import Outcome, Request
from problem.tonnes import (
    HALF_GRAM_T,
    nearest_gram,
    round_down_t,
    service_of,
    target_t,
    tonnage_unit,
)

Stretch = tuple[float, float]


class Proofs:
    """All in tonnes served.

    No plan serves more than `most_t`, or reaches a target on less than `bound`. The best plan
    for a target in `settled` is beaten by none. From the start to the end of each of `stretches`,
    every non-dominated point has been found.
    """

    def __init__(self, network: Network, request: Request) -> None:
        self.network, self.request = network, request
        self.found = Incumbents(network, request)
        self.unit_t, self.most_t = tonnage_unit(network), reachable_demand_t(network)
        self.targets = {level: self._target(level) for level in request.levels}
        self.bounds: dict[float, float] = {}
        self._lines, self._lock = np.zeros((1, 2)), Lock()
        self._inherited_lines = 1
        self.settled: set[float] = set()
        self.stretches: list[Stretch] = []
        self.seconds: dict[float, float] = defaultdict(float)

    def _target(self, level: float) -> float:
        return max(target_t(self.network, level), nearest_gram(float(self.network.min_t.sum())))

    def top_t(self) -> float:
        """The target of the highest service found. From 1,000 t, it can be some grams less."""
        highest_t = round_down_t(self.found.highest_t(), self.unit_t)
        return highest_t and self._target(service_of(self.network, highest_t))

    def prove(self, target: float, bound: float) -> None:
        with self._lock:
            self.bounds[target] = max(self.bounds.get(target, 0.0), bound)

    def cap_service(self, tonnes: float) -> None:
        """No plan that has not been found serves more than this."""
        most_t = round_down_t(min(tonnes, self.most_t), self.unit_t)
        self.most_t = max(most_t, self.found.highest_t())

    def add_lines(self, lines: list[Line]) -> None:
        """Each says that cost is at least its intercept plus its slope times the tonnes served."""
        with self._lock:
            self._lines = np.vstack([self._lines, *lines])

    def part(self, target: float) -> "Proofs":
        """A copy for work on one target, which sees nothing that others add meanwhile."""
        part = copy(self)
        part.found, part.bounds = self.found.fork(), {target: self.bound(target)}
        part._inherited_lines = len(self._lines)
        return part

    def absorb(self, part: "Proofs", message: str) -> None:
        self.found.add_all(part.found.news(), message)
        self.add_lines(
            [
                (intercept, slope)
                for intercept, slope in part._lines[part._inherited_lines :].tolist()
            ]
        )
        for target, bound in part.bounds.items():
            self.prove(target, bound)
        self.cap_service(part.most_t)

    def bound(self, target: float) -> float:
        """A bound on one target holds for every higher one."""
        reach = target + HALF_GRAM_T
        below = [bound for each, bound in self.bounds.copy().items() if each <= reach]
        return max([self.line_bound(target), *below])

    def line_bound(self, target: float) -> float:
        intercept, slope = self._lines.T
        return float((intercept + slope * target).max())

    def is_within(self, target: float, gap: float = OPTIMALITY_GAP / 2) -> bool:
        return self.found.cost(target) <= (1 + gap) * self.bound(target)

    def highest_is_proven(self, gap: float = 0) -> bool:
        return self.found.highest_t() * (1 + gap) >= self.most_t - HALF_GRAM_T

    def levels_are_settled(self) -> bool:
        return self.highest_is_proven() and self.settled.issuperset(self.wanted())

    def is_complete(self) -> bool:
        return self.highest_is_proven() and not self.uncovered()

    def wanted(self) -> list[float]:
        """The levels' targets that may be in reach, and the highest service found, rising."""
        wanted = {*self.targets.values(), self.top_t()}
        return sorted(each for each in wanted if 0 < each <= self.most_t + HALF_GRAM_T)

    def covered(self) -> list[Stretch]:
        """The `stretches` that touch, joined."""
        joined: list[Stretch] = []
        for start, end in sorted(self.stretches):
            if joined and start <= joined[-1][1] + 1.5 * self.unit_t:
                start, end = joined[-1][0], max(end, joined.pop()[1])
            joined.append((start, end))
        return joined

    def uncovered(self) -> list[Stretch]:
        """Each runs from above its start to its end, up to the highest service found."""
        starts, ends = [0.0], []
        for start, end in self.covered():
            ends.append(start - self.unit_t)
            starts.append(end)
        gaps = zip(starts, [*ends, self.found.highest_t()], strict=True)
        return [(start, end) for start, end in gaps if end > start + self.unit_t - HALF_GRAM_T]

    def outcome(self) -> Outcome:
        levels, demand_t = self.targets.items(), self.network.total_demand_t
        is_complete = self.is_complete()
        shares = [(start / demand_t, min(end / demand_t, 1.0)) for start, end in self.covered()]
        lines = [(intercept, slope) for intercept, slope in self._lines[1:].tolist()]
        corners = upper_envelope(lines, self.most_t) if lines else []
        bounds = {level: bound for level, each in levels if (bound := self.bound(each))}
        bounds |= {level: math.inf for level, each in levels if each > self.most_t + HALF_GRAM_T}
        return Outcome(
            plans=self.found.plans(),
            bound_curve=[(tonnes / demand_t, cost) for tonnes, cost in corners],
            bounds=bounds,
            level_seconds={level: self.seconds[each] for level, each in levels},
            max_service_bound=min(self.most_t / demand_t, 1.0),
            top_bound_l=self.bound(self.top_t()),
            complete=is_complete,
            complete_between=[] if is_complete else shares,
        )
