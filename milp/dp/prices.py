"""The decomposition's prices for any tonnage, from one master LP that keeps its columns."""

from threading import Lock
from typing import NamedTuple

import numpy as np

from milp.sites.estimate import Estimate
from milp.sites.master import Master
from problem.arrays import Floats
from problem.tonnes import tonnage_unit

MOST_ROUNDS = 300


class Line(NamedTuple):
    """Fuel is at least `at(units)` plus what each site's trips earn less than its `profit`."""

    prices: Floats
    profit: Floats
    intercept: float
    slope: float
    fuel_weight: float

    def at(self, units: Floats | float) -> Floats:
        return np.asarray(self.intercept + self.slope * units)

    def reaching(self, litres: Floats) -> Floats:
        """The units from which the line is above the litres."""
        if self.slope > 0:
            return np.asarray((litres - self.intercept) / self.slope)
        return np.where(litres >= self.intercept, np.inf, -np.inf)


class Prices:
    """With a `fuel_weight` of 0 the lines bound service: where one is above 0, no plan is."""

    def __init__(self, estimate: Estimate, fuel_weight: float) -> None:
        self.pricing, self.fuel_weight = estimate.pricing, fuel_weight
        self.dearest = estimate.dearest(estimate.shortfall_price if fuel_weight else 1.0)
        self.master = Master(self.pricing.allowance(0), len(self.pricing.sites))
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
            self.master.aim(units * self.unit_t * (1 - 1e-6))
            for _ in range(MOST_ROUNDS):
                solved = self.master.solve(np.zeros(len(self.dearest)), self.dearest)
                line, added = self._price(solved[1] if solved else self.dearest)
                if not added or not solved:
                    break
            self._lines[units] = line
            return line

    def _price(self, prices: Floats) -> tuple[Line, int]:
        pricing, sites = self.pricing, len(self.pricing.sites)
        # Stock is worth no more than service, and cuts can express no other prices.
        prices = prices.copy()
        prices[pricing.stock_rows] = prices[pricing.stock_rows].clip(max=prices[-1])
        patterns, profit = pricing.best(pricing.sites, prices, fuel_weight=self.fuel_weight)
        cost = self.fuel_weight * pricing.fuel_l(patterns)
        added = self.master.add(cost, pricing.use(patterns, np.arange(sites), sites), 0)
        intercept = float(-profit.sum() - prices @ pricing.allowance(0))
        return Line(prices, profit, intercept, prices[-1] * self.unit_t, self.fuel_weight), added
