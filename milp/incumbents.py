"""The plans found so far, shared between levels and threads."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace
from threading import Lock

import numpy as np

from problem.allocation import Allocation
from problem.network import Network
from problem.search import Request
from problem.tonnes import HALF_GRAM_T, nearest_gram

# Sums of the same costs differ by this share.
COST_ROUNDING = 1e-12


@dataclass(frozen=True)
class Found:
    plan: Allocation
    served_t: float
    cost: float

    @classmethod
    def of(cls, network: Network, plan: Allocation) -> "Found":
        return cls(plan, nearest_gram(plan.served_t(network)), plan.cost(network))

    def draft(self) -> Allocation:
        return self.plan


class Incumbents:
    """Only the plans that no other equals or beats are kept, by rising tonnes.

    The first is the empty plan, which is only a placeholder where points have minimums.
    """

    def __init__(self, network: Network, request: Request) -> None:
        self.network, self.request = network, request
        self.front = [Found(Allocation.empty(), 0.0, 0.0)]
        self._has_minimums = network.min_t.any()
        self._lock, self._inherited = Lock(), self.front
        if request.start:
            self.add_all([Found.of(network, plan) for plan in request.start], "starting plans")

    def add(self, plan: Allocation | None, message: str = "", done: float | None = None) -> None:
        self.add_all([] if plan is None else [Found.of(self.network, plan)], message, done)

    def add_all(self, finds: Iterable[Found], message: str, done: float | None = None) -> None:
        with self._lock:
            front = self.front.copy()  # Readers take no lock, and keep the list that they have.
            kept = [found for found in finds if self._insert(front, found)]
            self.front = front
        demand_t = self.network.total_demand_t
        points = [(new.served_t / demand_t, new.cost) for new in kept]
        self.request.report(message, points, done, draft_at=lambda at: kept[at].draft)

    def fork(self) -> "Incumbents":
        """A copy that reports nothing."""
        fork = copy(self)
        fork.request = replace(self.request, on_progress=None, on_drafts=None)
        fork._inherited = fork.front
        return fork

    def news(self) -> list[Found]:
        """What it has gained since it was forked."""
        inherited = {id(found) for found in self._inherited}
        return [found for found in self.front if id(found) not in inherited]

    def cheapest(self, target_t: float) -> Found | None:
        front = self.front
        place = _place(front, target_t - HALF_GRAM_T)
        return front[place] if place < len(front) else None

    def cost(self, target_t: float) -> float:
        found = self.cheapest(target_t)
        return math.inf if found is None else found.cost

    def highest_t(self) -> float:
        return self.front[-1].served_t

    def plans(self) -> list[Allocation]:
        return [found.plan for found in self.front if self._meets_minimums(found.plan)]

    def _insert(self, front: list[Found], new: Found) -> bool:
        least = new.cost * (1 - COST_ROUNDING)
        start = _place(front, new.served_t - HALF_GRAM_T)
        if start < len(front) and front[start].cost <= new.cost * (1 + COST_ROUNDING):
            return False
        if not self._meets_minimums(new.plan):
            return False
        end = _place(front, new.served_t + HALF_GRAM_T)
        while start and front[start - 1].cost >= least:
            start -= 1
        front[start:end] = [new]
        return True

    def _meets_minimums(self, plan: Allocation) -> bool:
        network = self.network
        if not self._has_minimums:
            return True
        got_t = np.bincount(network.lane_to[plan.lane], plan.tonnes, network.n_sites)
        return bool((got_t >= network.min_t - HALF_GRAM_T).all())


def _place(front: list[Found], served_t: float) -> int:
    return bisect_left(front, served_t, key=lambda found: found.served_t)
