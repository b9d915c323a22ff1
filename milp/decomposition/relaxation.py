"""Column generation for one service level: its prices, its lower bound and its LP solution."""

import math
from collections.abc import Callable

import numpy as np

from milp.sites.estimate import Estimate
from milp.sites.master import Master
from milp.sites.patterns import Patterns
from problem.arrays import Floats

MAX_ITERATIONS = 1500
# Half-widths of the box around the best prices, as shares of each price's scale.
SMALLEST_BOX, USUAL_BOX, FIRST_BOX, LARGEST_BOX = 1e-3, 0.05, 0.3, 4.0


class Relaxation:
    """Minimises `fuel_weight` x fuel + `shortfall_price` x tonnes short of the target.

    Pricing is exact, so every price vector tried proves a bound, for any target. `lines` holds
    each as (intercept, slope): fuel >= intercept + slope x tonnes served. With `settled`
    patterns for some DCs, the bounds hold only for plans that use them.
    """

    def __init__(
        self,
        estimate: Estimate,
        target_t: float,
        start: Floats,
        shortfall_price: float,
        fuel_weight: float = 1.0,
        settled: Patterns | None = None,
    ) -> None:
        self.estimate, self.pricing = estimate, estimate.pricing
        self.target_t, self.shortfall_price = target_t, shortfall_price
        self.fuel_weight = fuel_weight
        self.settled = settled or Patterns.none()
        self.allowance = self.pricing.allowance(target_t)
        self.master = Master(self.allowance, estimate.n_blocks)
        self.tried: list[Floats] = []
        self.lines: list[tuple[float, float]] = []
        self.prices, self.bound = start, -math.inf
        self.error = math.inf
        self._box = FIRST_BOX
        # Without a cap, prices would grow without end when settled supplies need too many trucks.
        self._dearest = estimate.dearest(shortfall_price)

    def settling(self, supplies: Patterns) -> "Relaxation":
        settled = Patterns.join([self.settled, supplies])
        return Relaxation(
            self.estimate, self.target_t, self.prices, self.shortfall_price, 1.0, settled
        )

    def converge(self, tolerance: float, should_stop: Callable[[], bool]) -> None:
        """Iterate until the bound is within `tolerance` of the LP's value, and at least once."""
        if not self.tried:
            self._try(self.prices)
            self._step(tolerance)
        while self.error > tolerance and not should_stop():
            self._step(tolerance)

    def _step(self, tolerance: float) -> None:
        # In the service bound's units, a price is a share of a tonne.
        unit = self.estimate.shortfall_price / self.shortfall_price
        reach = self._box * self.estimate.scale(self.prices * unit) / unit
        highest = np.minimum(self.prices + reach, self._dearest)
        lowest = (self.prices - reach).clip(0, highest)
        solved = self.master.solve(lowest, highest) if len(self.tried) < MAX_ITERATIONS else None
        if solved is None:
            self.error = 0.0  # Give up; the bound so far still holds.
            return
        value, prices = solved
        before = self.bound
        promised = value - before
        added = self._try(prices)
        # The LP's value is concave in the box's size, so this caps what the usual box promises.
        self.error = promised / min(self._box / USUAL_BOX, 1) / max(abs(value), 1e-9)
        if self.bound - before > promised / 2 or not added:
            self._box = min(self._box * 2, LARGEST_BOX)
        elif self.bound <= before:
            self._box = max(self._box * 0.7, SMALLEST_BOX)

    def _try(self, prices: Floats) -> int:
        pricing, block, blocks = self.pricing, self.estimate.block, self.estimate.n_blocks
        patterns, profit = pricing.best(pricing.sites, prices, fuel_weight=self.fuel_weight)
        if len(self.settled):
            patterns = patterns.replacing(self.settled)
            places = np.searchsorted(pricing.sites, self.settled.site)
            profit[places] = -pricing.cost(self.settled, prices)
        bound = float(-profit.sum() - prices @ self.allowance)
        self.lines.append((bound - prices[-1] * self.target_t, float(prices[-1])))
        if bound > self.bound:
            self.prices, self.bound = prices, bound
        self.tried.append(prices)
        cost = self.fuel_weight * np.bincount(block, pricing.fuel_l(patterns), blocks).astype(float)
        return self.master.add(cost, pricing.use(patterns, block, blocks), len(self.tried) - 1)
