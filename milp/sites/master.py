"""The master LP: one convexity row for each block of sites, and the linking rows."""

import math

import numpy as np

from milp.highs import new_highs, solves_lp
from problem.arrays import Bools, Floats, Ints

# A column that has been out of the solution for this many solves is dropped.
IDLE_SOLVES = 25


class Master:
    """A column is one block's patterns at one price vector, and remembers only that vector's tag.

    Each linking row can be bought off at an upper price and sold at a lower one. That keeps the
    LP feasible, and its prices inside a box (Marsten, Hogan and Blankenship's boxstep).
    """

    def __init__(self, allowance: Floats, blocks: int) -> None:
        self.rows, self.blocks = len(allowance), blocks
        self.block, self.tag, self._idle = (np.empty(0, np.int64) for _ in range(3))
        self.weight = np.empty(0)
        self._highs = new_highs(presolve="off")
        sides = np.concatenate([allowance, np.ones(blocks)])
        lower = np.concatenate([np.full(self.rows, -math.inf), np.ones(blocks)])
        none = np.empty(0, np.int32)
        self._highs.addRows(len(sides), lower, sides, 0, none, none, np.empty(0))
        trade = np.eye(self.rows, self.rows + blocks)
        self._add_columns(np.zeros(2 * self.rows), np.vstack([-trade, trade]))
        self._prices = np.zeros(self.rows)
        self._block_cost = np.full(blocks, math.inf)

    def aim(self, target_t: float) -> None:
        self._highs.changeRowBounds(self.rows - 1, -math.inf, -target_t)

    def add(self, cost: Floats, use: Floats, tag: int) -> int:
        """Add those of the blocks' columns that would improve the last solution; count them."""
        priced = cost + use @ self._prices
        blocks = np.flatnonzero(priced + 1e-9 * (1 + np.abs(priced)) < self._block_cost)
        convexity = blocks[:, None] == np.arange(self.blocks)
        self._add_columns(cost[blocks], np.hstack([use[blocks], convexity]))
        self.block = np.append(self.block, blocks)
        self.tag = np.append(self.tag, np.full(len(blocks), tag))
        self._idle = np.append(self._idle, np.zeros(len(blocks), np.int64))
        if not len(self.weight):  # The first columns are a solution, should HiGHS find none.
            self.weight = np.ones(len(blocks))
        return len(blocks)

    def solve(self, lowest: Floats, highest: Floats) -> tuple[float, Floats] | None:
        """The LP's value and its prices within the box; None if HiGHS fails twice."""
        highs, traded = self._highs, 2 * self.rows
        highs.changeColsCost(traded, np.arange(traded, dtype=np.int32), np.append(highest, -lowest))
        if not solves_lp(highs):
            return None
        solution, value = highs.getSolution(), highs.getObjectiveValue()
        duals = np.array(solution.row_dual)
        self._prices = np.clip(-duals[: self.rows], lowest, highest)
        self._block_cost = duals[self.rows :]
        self.weight = np.array(solution.col_value[traded:])
        self._drop_idle(np.array(solution.col_dual[traded:]) > 1e-9)
        return value, self._prices

    def mix(self) -> tuple[Ints, Ints, Floats]:
        """Block, tag and weight of the columns in the last solution, by block."""
        used = np.flatnonzero(self.weight > 1e-9)
        used = used[np.argsort(self.block[used], kind="stable")]
        return self.block[used], self.tag[used], self.weight[used]

    def _add_columns(self, cost: Floats, columns: Floats) -> None:
        column, row = np.nonzero(np.abs(columns) > 1e-9)
        count = len(cost)
        starts = np.searchsorted(column, np.arange(count)).astype(np.int32)
        bounds = (np.zeros(count), np.full(count, math.inf))
        matrix = (len(row), starts, row.astype(np.int32), columns[column, row])
        self._highs.addCols(count, cost, *bounds, *matrix)

    def _drop_idle(self, idle: Bools) -> None:
        self._idle = np.where(idle, self._idle + 1, 0)
        if self._idle.max() < 2 * IDLE_SOLVES:
            return
        kept = self._idle < IDLE_SOLVES
        dropped = (np.flatnonzero(~kept) + 2 * self.rows).astype(np.int32)
        self._highs.deleteCols(len(dropped), dropped)
        self.block, self.tag = self.block[kept], self.tag[kept]
        self._idle, self.weight = self._idle[kept], self.weight[kept]
