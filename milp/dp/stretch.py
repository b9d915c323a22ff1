"""Proving the front over a stretch of service, by passes with a growing budget.

A plan's fuel is at least the line plus its reduced costs. So a pass that lists every plan within a
budget of the line proves the front wherever the best plan known is within that budget.
"""

import os
from dataclasses import dataclass, replace

import numpy as np

from milp.dp.labels import Allowance
from milp.dp.listing import list_plans
from milp.dp.model import Model
from milp.dp.prices import Line, Prices
from milp.dp.views import Views
from milp.incumbents import Found, Incumbents
from problem.arrays import Floats, Ints
from problem.front import non_dominated

# A pass costs a power of its budget, so the budget grows slowly once passes take some time.
LIGHT_WORK, LIGHT_GROWTH, GROWTH = (
    int(os.environ.get("LW", 20000)),
    float(os.environ.get("LG", 2.5)),
    float(os.environ.get("G", 1.4)),
)
FIRST_BUDGET = float(os.environ.get("FB", 1e-3))
# A stretch is halved when its line is this share of the budget below the LP's bound at an end.
MOST_SAG = float(os.environ.get("SAG", 0.3))


@dataclass
class Stretch:
    """The units served that are still open: from each of `low` to its `high`.

    Only the `counted` pools are held to their size, until a best plan breaks another.
    """

    low: Floats
    high: Floats
    budget_l: float = 0.0
    counted: frozenset[int] = frozenset()
    bound_l: float = 0.0  # At `low[0]`.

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
        stretch.budget_l = stretch.budget_l or self._first_budget_l(stretch, line)
        return line

    def sags(self, stretch: Stretch, line: Line) -> bool:
        """Whether the line is too far below the LP's bound at an end of the stretch."""
        first, last = stretch.low[0], stretch.high[-1]
        most_l = max(MOST_SAG * stretch.budget_l, self._first_budget_l(stretch, line))
        sags_l = (self.prices.line(end).at(end) - line.at(end) for end in (first, last))
        return first < last and any(sag_l > most_l for sag_l in sags_l)

    def advance(self, stretch: Stretch, line: Line, allowance: Allowance) -> list[list[float]]:
        """Make one pass, and return the (first, last) units of the pieces that it proved."""
        budget_l, allowance = stretch.budget_l, replace(allowance, work=0)
        low, high, best_l = self._steps(stretch)
        units = np.append(low, line.reaching(best_l - budget_l).clip(low, high))
        litres = np.minimum(np.tile(best_l, 2), line.at(units) + budget_l)
        corners = np.column_stack([units, litres])
        stretch.counted = self.collect(line, stretch.counted, corners, allowance)

        low, high, best_l = self._steps(stretch)
        stretch.bound_l = max(stretch.bound_l, min(best_l[0], float(line.at(low[0])) + budget_l))
        needed_l = best_l - line.at(low)
        is_open = needed_l > budget_l
        last_open = np.ceil(line.reaching(best_l - budget_l)).clip(low, high)
        last_open = np.where(is_open, last_open, low - 1)
        stretch.low, stretch.high = low[is_open], last_open[is_open]
        growth = LIGHT_GROWTH if allowance.work < LIGHT_WORK else GROWTH
        stretch.budget_l = min(needed_l.max() * (1 + 1e-9) + 1e-9, growth * budget_l)
        proven: list[list[float]] = np.column_stack([last_open + 1, high])[
            last_open < high
        ].tolist()
        return proven

    def collect(
        self, line: Line, counted: frozenset[int], corners: Floats, allowance: Allowance
    ) -> frozenset[int]:
        """Find the best plans that are wanted, as `Views` has it; return the pools counted."""
        model, priced = self.model, line.prices[self.model.pricing.fleet_rows] > 0
        counted = counted.union(np.flatnonzero(priced).tolist())
        while True:
            pools = np.array(sorted(counted), np.int64)
            views = Views(model, line, pools, corners)
            if (labels := list_plans(model, line, views, allowance)) is None or not len(labels):
                return counted
            fuel_l, served = labels.rows[:, 0], -labels.rows[:, 1]
            known, known_l = self._known()
            news = np.flatnonzero(fuel_l < known_l[np.searchsorted(known, served)] * (1 - 1e-12))
            news = news[non_dominated(served[news] / served.max(initial=1), fuel_l[news])]
            if not line.fuel_weight:
                news = news[served[news] > known[-1]]
            trips = np.zeros((len(news), len(model.lane)), np.int64)
            labels.trace(labels.made[news], trips)
            is_over = model.vehicles(trips) > model.network.pools.count
            self._keep(trips[~is_over.any(axis=1)])
            if not is_over.any():
                return counted
            counted = counted.union(np.flatnonzero(is_over.any(axis=0)).tolist())

    def _first_budget_l(self, stretch: Stretch, line: Line) -> float:
        return FIRST_BUDGET * max(float(line.at(stretch.high[-1])), self.model.least_fuel_l)

    def _keep(self, trips: Ints) -> None:
        if len(trips):
            finds = [Found(*each) for each in zip(*self.model.plans(trips), strict=True)]
            self.found.add_all(finds, f"{len(self.found.front) + len(finds)} points of the front")

    def _known(self) -> tuple[Floats, Floats]:
        """The units that the best plans serve, and their litres with infinity after the last."""
        front = self.found.front
        served = self.model.served_units(np.array([found.served_t for found in front]))
        return served, np.array([*(found.fuel_l for found in front), np.inf])

    def _steps(self, stretch: Stretch) -> tuple[Floats, Floats, Floats]:
        """The open units, cut wherever the best known plan changes, and that plan's litres."""
        served, fuel_l = self._known()
        low = np.union1d(stretch.low, np.floor(served) + 1)
        piece = np.searchsorted(stretch.low, low, "right") - 1
        inside = (piece >= 0) & (low <= stretch.high[piece])
        low, piece = low[inside], piece[inside]
        best = np.searchsorted(served, low)
        high = np.minimum(stretch.high[piece], np.append(np.floor(served), np.inf)[best])
        return low, np.maximum(low, high), fuel_l[best]
