"""The decomposition's prices for any tonnage, from one master LP that keeps its columns."""

import math
from threading import Lock
from typing import NamedTuple

import numpy as np

from milp.sites.estimate import Estimate
from milp.sites.master import Master
from milp.sites.pricing import THOROUGH_NODES
from problem.arrays import Floats
from problem.tonnes import tonnage_unit

MOST_ROUNDS = 300


class Line(NamedTuple):
    """Fuel is at least `at(units)` plus what each site's trips earn less than its `profit`."""

    prices: Floats
    profit: Floats
    intercept: float
    slope: float
    cost_weight: float

    def at(self, units: Floats | float) -> Floats:
        return np.asarray(self.intercept + self.slope * units)

    def reaching(self, cost: Floats) -> Floats:
        """The units from which the line is above the cost."""
        if self.slope > 0:
            return np.asarray((cost - self.intercept) / self.slope)
        return np.where(cost >= self.intercept, np.inf, -np.inf)


class Prices:
    """With a `cost_weight` of 0 the lines bound service: where one is above 0, no plan is."""

    def __init__(self, estimate: Estimate, cost_weight: float) -> None:
        self.pricing, self.cost_weight = estimate.pricing, cost_weight
        self.dearest = estimate.dearest(estimate.shortfall_price if cost_weight else 1.0)
        self.master = Master(len(self.pricing.sites), self.pricing.allowance(0))
        self.master.set_box(np.zeros(len(self.dearest)), self.dearest)
        self.unit_t = tonnage_unit(self.pricing.network)
        self._lines: dict[float, Line] = {}
        self._lock = Lock()
        self._price(np.zeros(self.pricing.n_rows))

    def line(self, units: float) -> Line:
        """The highest at these units served."""
        with self._lock:
            if units in self._lines:
                return self._lines[units]
            # Exactly at the most that can be served, any high price would do.
            self.master.set_allowance(len(self.dearest) - 1, -units * self.unit_t * (1 - 1e-6))
            last = None
            for _ in range(MOST_ROUNDS):
                solved = self.master.solve(math.inf)
                line, added = self._price(self.master.prices if solved else self.dearest)
                # HiGHS ignores a column that gains less than its tolerance, so it would come again.
                duals = [*self.master.prices, *self.master.block_cost]
                if not added or not solved or duals == last:
                    break
                last = duals
            self._lines[units] = line
            return line

    def _price(self, prices: Floats) -> tuple[Line, int]:
        pricing, master, weight = self.pricing, self.master, self.cost_weight
        # Stock is worth no more than service, and cuts can express no other prices.
        prices = prices.copy()
        prices[pricing.stock_rows] = prices[pricing.stock_rows].clip(max=prices[-1])
        columns, profit = pricing.best(pricing.sites, prices, None, weight, nodes=THOROUGH_NODES)
        cost, use = weight * pricing.cost(columns), pricing.terms(columns)
        added = master.add_improving(cost, use)
        intercept, slope = pricing.line(prices, profit)
        return Line(prices, profit, intercept, slope * self.unit_t, weight), len(added)
