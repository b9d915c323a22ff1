"""Column generation for one target: its dual prices, its lower bound and its LP solution."""

import math

import numpy as np

from milp.envelope import Line
from milp.sites.columns import Columns
from milp.sites.estimate import Estimate
from milp.sites.master import Master
from milp.sites.pricing import QUICK_NODES, THOROUGH_NODES
from problem.arrays import Floats, Ints
from problem.search import Request

# Half-widths of the box around the best prices, as shares of each price's scale.
SMALLEST_BOX, USUAL_BOX, FIRST_BOX, LARGEST_BOX = 1e-3, 0.05, 0.3, 4.0
IDLE_SOLVES, MOST_SOLVES = 30, 1000


class Relaxation:
    """Minimises cost + `shortfall_price` x tonnes short of the target; `for_service`, the latter.

    The master has a block for each DC, and a few for all the points. A block's column is kept only
    as its block and the prices that gave it.
    """

    def __init__(
        self,
        estimate: Estimate,
        target_t: float,
        prices: Floats,
        for_service: bool = False,
    ) -> None:
        self.estimate, self.pricing, self.prices = estimate, estimate.pricing, prices
        self.cost_weight = 0.0 if for_service else 1.0
        self.shortfall_price = 1.0 if for_service else estimate.shortfall_price
        # With no costs most trucks tie, and searching on finds little.
        self._nodes = QUICK_NODES // 5 if for_service else QUICK_NODES
        self._columns: list[tuple[int, Floats]] = []
        # Those in use, with their weights. It is replaced whole, as other threads may read it.
        self._mix: list[tuple[int, Floats, float]] = []
        self.master = Master(estimate.n_blocks, self.pricing.allowance(target_t))
        self.aim(target_t)

    @property
    def is_priced(self) -> bool:
        """Whether it has any columns yet, and so a `solution`."""
        return bool(self._mix)

    def aim(self, target_t: float) -> None:
        self.target_t, self.allowance = target_t, self.pricing.allowance(target_t)
        self.master.set_allowance(self.pricing.n_rows - 1, -target_t)
        self.value, self.error, self._box = -math.inf, math.inf, FIRST_BOX

    def converge(self, tolerance: float, iterations: int, request: Request) -> None:
        """Iterate until the `error`, a share of the LP's value, is within the tolerance."""
        if self.value == -math.inf:
            self._price(self.prices)
        for _ in range(iterations):
            if self.error <= tolerance or request.expired():
                break
            self._iterate(request)

    def line(self) -> Line:
        """What the best prices prove, for any target."""
        pricing, weight = self.pricing, self.cost_weight
        profit = pricing.best(pricing.sites, self.prices, None, weight, nodes=THOROUGH_NODES)[1]
        return pricing.line(self.prices, profit)

    def solution(self, sites: Ints) -> tuple[Columns, Floats]:
        """The columns of these sites in the LP's solution, and their weights."""
        pricing, (blocks, prices, weights) = self.pricing, zip(*self._mix, strict=True)
        own_block = self.estimate.block[np.searchsorted(pricing.sites, sites)]
        row, place = np.nonzero(np.array(blocks)[:, None] == own_block)
        given = (sites[place], np.array(prices), np.ascontiguousarray(row), self.cost_weight)
        return pricing.best(*given, nodes=self._nodes)[0], np.array(weights)[row]

    def _iterate(self, request: Request) -> None:
        master, estimate = self.master, self.estimate
        # In the service bound's units, a price is a share of a tonne.
        unit = 1.0 if self.cost_weight else estimate.usual_price
        reach = self._box * estimate.scale(self.prices * unit) / unit
        highest = np.minimum(self.prices + reach, estimate.dearest(self.shortfall_price))
        lowest = (self.prices - reach).clip(0, highest)
        master.set_box(lowest, highest)
        if master.solves >= MOST_SOLVES or not master.solve(request.remaining()):
            self.error = self.error if request.expired() else 0.0  # The bound so far still holds.
            return
        if not master.solves % IDLE_SOLVES:
            self._columns = [self._columns[at] for at in master.drop_idle(IDLE_SOLVES)[0]]
        before, promised = self.value, master.value - self.value
        added = self._price(master.prices.clip(lowest, highest))
        # The LP's value is concave in the box's size, so this caps what the usual box promises.
        size = max(abs(master.value), 1e-9) if self.cost_weight else self.target_t
        self.error = promised / min(self._box / USUAL_BOX, 1) / size
        if self.value - before > promised / 2 or not added:
            self._box = min(self._box * 2, LARGEST_BOX)
        elif self.value <= before:
            self._box = max(self._box * 0.7, SMALLEST_BOX)

    def _price(self, prices: Floats) -> int:
        """Move to these prices if they are the best so far, and count the columns added."""
        pricing, block, blocks = self.pricing, self.estimate.block, self.estimate.n_blocks
        columns = pricing.best(pricing.sites, prices, None, self.cost_weight, nodes=self._nodes)[0]
        cost = self.cost_weight * np.bincount(block, pricing.cost(columns), blocks).astype(
            np.float64
        )
        use = pricing.terms(columns)
        value = float(cost.sum() + use.amount @ prices[use.row] - prices @ self.allowance)
        if value > self.value:
            self.prices, self.value = prices, value
        added = self.master.add_improving(cost, use._replace(column=block[use.column]))
        self._columns += [(each, prices) for each in added.tolist()]
        weight = self.master.weight
        self._mix = [(*self._columns[at], weight[at]) for at in np.flatnonzero(weight > 1e-9)]
        return len(added)
