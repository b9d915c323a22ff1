"""Proving the front over a stretch of service, by passes with a growing budget.

A plan's cost is at least the line plus its reduced costs. So a pass that lists every plan within a
budget of the line proves the front wherever the best plan known is within that budget.
"""

from bisect import bisect
from dataclasses import dataclass, replace

import numpy as np

from milp.dp.labels import Allowance, Labels
from milp.dp.listing import list_plans
from milp.dp.model import Model
from milp.dp.prices import Line, Prices
from milp.dp.surrogates import Surrogates
from milp.incumbents import Found, Incumbents
from problem.arrays import Floats
from problem.front import non_dominated

# A pass costs a power of its budget, so the budget grows slowly once passes take some time.
# These are the growths after a pass of under 20,000 labels, of under 300,000, and of more.
WORK_STEPS, GROWTHS = (20_000, 300_000), (2.5, 1.4, 1.2)
FIRST_BUDGET = 1e-3  # Of the line.
# A stretch is halved when its line is this share of the budget below the LP's bound at an end.
MOST_SHORTFALL = 0.3


@dataclass
class Stretch:
    """The units served that are still open: from each of `low` to its `high`.

    Only the `counted` pools are held to their size, until a best plan breaks another.
    """

    low: Floats
    high: Floats
    budget: float = 0.0
    counted: frozenset[int] = frozenset()
    bound: float = 0.0  # At `low[0]`.

    @classmethod
    def between(cls, low: float, high: float) -> "Stretch":
        return cls(np.array([low], np.float64), np.array([high], np.float64))

    def halves(self) -> list["Stretch"]:
        middle = (self.low[0] + self.high[-1]) // 2
        lower, upper = self.low <= middle, self.high > middle
        return [
            replace(self, low=self.low[lower], high=self.high[lower].clip(max=middle)),
            replace(self, low=self.low[upper].clip(min=middle + 1), high=self.high[upper]),
        ]


class Prover:
    def __init__(self, model: Model, prices: Prices, found: Incumbents) -> None:
        self.model, self.prices, self.found = model, prices, found

    def choose_line(self, stretch: Stretch) -> Line:
        """The highest in the middle of the stretch, which gets a budget if it has none."""
        line = self.prices.line((stretch.low[0] + stretch.high[-1]) / 2)
        stretch.budget = stretch.budget or self._first_budget(stretch, line)
        return line

    def is_too_low(self, stretch: Stretch, line: Line) -> bool:
        """Whether the line is too far below the LP's bound at an end of the stretch."""
        first, last = stretch.low[0], stretch.high[-1]
        most = max(MOST_SHORTFALL * stretch.budget, self._first_budget(stretch, line))
        shortfalls = (self.prices.line(end).at(end) - line.at(end) for end in (first, last))
        return first < last and any(shortfall > most for shortfall in shortfalls)

    def advance(self, stretch: Stretch, line: Line, allowance: Allowance) -> list[list[float]]:
        """Make one pass, and return the (first, last) units of the pieces that it proved."""
        budget, allowance = stretch.budget, replace(allowance, work=0)
        low, high, incumbent = self._steps(stretch)
        units = np.append(low, line.reaching(incumbent - budget).clip(low, high))
        cost = np.minimum(np.tile(incumbent, 2), line.at(units) + budget)
        corners = np.column_stack([units, cost])
        stretch.counted = self.collect(line, stretch.counted, corners, allowance)

        low, high, incumbent = self._steps(stretch)
        stretch.bound = max(stretch.bound, min(incumbent[0], float(line.at(low[0])) + budget))
        needed = incumbent - line.at(low)
        is_open = needed > budget
        last_open = np.ceil(line.reaching(incumbent - budget)).clip(low, high)
        last_open = np.where(is_open, last_open, low - 1)
        stretch.low, stretch.high = low[is_open], last_open[is_open]
        growth = GROWTHS[bisect(WORK_STEPS, allowance.work)]
        stretch.budget = min(needed.max() * (1 + 1e-9) + 1e-9, growth * budget)
        proven: list[list[float]] = np.column_stack([last_open + 1, high])[
            last_open < high
        ].tolist()
        return proven

    def collect(
        self, line: Line, counted: frozenset[int], corners: Floats, allowance: Allowance
    ) -> frozenset[int]:
        """Find the best plans that are wanted, as `Surrogates` has it; return the pools counted."""
        model, priced = self.model, line.prices[self.model.pricing.fleet_rows] > 0
        counted = counted.union(np.flatnonzero(priced).tolist())
        while True:
            pools = np.array(sorted(counted), np.int64)
            surrogates = Surrogates(model, line, pools, corners)
            broken = set[int]()
            for labels in list_plans(model, line, surrogates, allowance):
                broken.update(self._keep(labels, line))
            if not broken:
                return counted
            counted = counted.union(broken)

    def _first_budget(self, stretch: Stretch, line: Line) -> float:
        return FIRST_BUDGET * max(float(line.at(stretch.high[-1])), self.model.least_cost)

    def _keep(self, labels: Labels, line: Line) -> list[int]:
        """Keep the plans that are news, and return the pools whose size some of those break."""
        model, (known, known_cost) = self.model, self._known()
        cost, served = labels.rows[:, 0], -labels.rows[:, 1]
        is_news = cost < known_cost[np.searchsorted(known, served)] * (1 - 1e-12)
        news = np.flatnonzero(is_news if line.cost_weight else served > known[-1])
        news = news[non_dominated(served[news] / served.max(initial=1), cost[news])]
        trips = np.zeros((len(news), len(model.lane)), np.int64)
        labels.trace(labels.made[news], trips)
        is_over = model.vehicles(trips) > model.network.pools.count
        if len(trips := trips[~is_over.any(axis=1)]):
            finds = [Found(*each) for each in zip(*model.plans(trips), strict=True)]
            self.found.add_all(finds, f"{len(self.found.front) + len(finds)} points of the front")
        return list(np.flatnonzero(is_over.any(axis=0)).tolist())

    def _known(self) -> tuple[Floats, Floats]:
        """The units that the best plans serve, and their costs with infinity after the last."""
        front = self.found.front
        served = self.model.units(np.array([found.served_t for found in front]))
        return served, np.array([*(found.cost for found in front), np.inf])

    def _steps(self, stretch: Stretch) -> tuple[Floats, Floats, Floats]:
        """The open units, cut wherever the best known plan changes, and that plan's cost."""
        served, cost = self._known()
        low = np.union1d(stretch.low, np.floor(served) + 1)
        piece = np.searchsorted(stretch.low, low, "right") - 1
        inside = (piece >= 0) & (low <= stretch.high[piece])
        low, piece = low[inside], piece[inside]
        best = np.searchsorted(served, low)
        high = np.minimum(stretch.high[piece], np.append(np.floor(served), np.inf)[best])
        return low, np.maximum(low, high), cost[best]
