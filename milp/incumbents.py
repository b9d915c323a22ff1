"""The plans found so far, shared between levels and threads."""

import math
from dataclasses import dataclass

from problem.allocation import Allocation
from problem.network import Network
from problem.presolve import rounding_t
from problem.search import Request


@dataclass(frozen=True)
class Found:
    plan: Allocation
    served_t: float
    fuel_l: float


class Incumbents:
    def __init__(self, network: Network, request: Request) -> None:
        self.network, self.request = network, request
        self.rounding_t = rounding_t(network)
        self._found = [Found(Allocation.empty(), 0.0, 0.0)]
        for plan in request.start:
            self.add(plan, "starting plans")

    def add(self, plan: Allocation | None, message: str, done: float | None = None) -> None:
        points = []
        if plan is not None:
            found = Found(plan, plan.served_t(self.network), plan.fuel_l(self.network))
            self._found.append(found)
            points.append((found.served_t / self.network.total_demand_t, found.fuel_l))
        self.request.report(message, points, done)

    def cheapest(self, target_t: float) -> Found | None:
        least_t = target_t - self.rounding_t
        reaching = [found for found in self._found if found.served_t >= least_t]
        return min(reaching, key=lambda found: (found.fuel_l, -found.served_t), default=None)

    def fuel_l(self, target_t: float) -> float:
        found = self.cheapest(target_t)
        return math.inf if found is None else found.fuel_l

    def highest_t(self) -> float:
        return max(found.served_t for found in self._found)

    def plans(self) -> list[Allocation]:
        return [found.plan for found in self._found]
