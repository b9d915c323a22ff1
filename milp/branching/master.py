"""The master LP of the tree: a row for each site, so that a branch can limit one."""

import math
from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np

from milp.branching.columns import Columns
from milp.branching.rows import Rows, Terms
from milp.highs import new_highs, solves_lp
from problem.arrays import Floats

# A column or cut that has had no use in this many solves may be dropped.
IDLE_SOLVES = 100
MOST_ROUNDS = 200


class Mix(NamedTuple):
    """The columns of an LP solution by site, and whether it leaves a row to be bought off."""

    columns: Columns
    weight: Floats
    value: float
    is_short: bool


class SiteMaster:
    """The first columns buy off a site or a tonne of service, so that the LP is always feasible."""

    def __init__(self, rows: Rows, shortfall_price: float, should_stop: Callable[[], bool]) -> None:
        self.shortfall_price, self._should_stop = shortfall_price, should_stop
        self.line = (0.0, 0.0)  # (intercept, slope) of the last bound with no limits, in tonnes.
        self.rows, self.columns = rows, Columns.idle(rows.pricing.sites[:0])
        lower, upper = rows.sides()
        self.value, self.prices, self.solves = math.inf, np.zeros(len(upper)), 0
        self._bought = rows.sites + 1
        self._open, self._used = np.empty(0, np.bool_), np.empty(0, np.int64)
        self._cut_used = np.zeros(len(rows.cuts), np.int64)
        self._tidy_at = 3 * rows.sites + 300
        self._highs = new_highs(presolve="off", simplex_scale_strategy=0, simplex_strategy=0)
        none = np.empty(0, np.int32)
        self._highs.addRows(len(upper), lower, upper, 0, none, none, np.empty(0))
        site_price = 3 * shortfall_price * max(rows.network.site_limit_t.max(), 1)
        row = np.append(np.arange(rows.sites), rows.service)
        self._add_to_highs(
            np.append(np.full(rows.sites, site_price), shortfall_price),
            Terms(np.arange(self._bought), row, np.append(np.ones(rows.sites), -1)),
        )
        self.add(Columns.idle(rows.pricing.sites))

    def add(self, columns: Columns) -> None:
        self._add_to_highs(*self.rows.terms(columns))
        self.columns = self.columns.joined(columns)
        self._open = np.append(self._open, np.ones(len(columns.site), np.bool_))
        self._used = np.append(self._used, np.full(len(columns.site), self.solves))

    def bound(self, limits: Floats, tolerance_l: float, cutoff_l: float = math.inf) -> float:
        """Add columns within the limits until the bound is near the LP's or past the cutoff."""
        self._close_all_but(limits)
        best = -math.inf
        for round_ in range(MOST_ROUNDS):
            if not self._solve():
                break
            columns, profit = self.rows.price(self.prices, limits)
            bound, slope = self.rows.bound_l(self.prices, profit), self.prices[self.rows.service]
            if bound > best and not len(limits):
                self.line = (bound + slope * self.rows.allowance[-1], slope)
            best = max(best, bound)
            is_close = best >= min(cutoff_l, self.value - tolerance_l)
            if (
                is_close
                or self._should_stop()
                or not len(columns.site)
                or round_ == MOST_ROUNDS - 1
            ):
                break
            self.add(columns)
        return best

    def mix(self) -> Mix:
        weight = np.array(self._highs.getSolution().col_value)
        used = np.flatnonzero(weight[self._bought :] > 1e-7)
        used = used[np.argsort(self.columns.site[used], kind="stable")]
        self._used[used] = self.solves
        is_short = not len(used) or bool(weight[: self._bought].max() > 1e-7)
        return Mix(self.columns.take(used), weight[self._bought + used], self.value, is_short)

    def cut_off(self, mix: Mix) -> bool:
        """Add the cuts that the mix breaks, and say whether there were any."""
        cuts = self.rows.cuts
        if sets := cuts.broken(mix.columns, mix.weight):
            known, count = len(cuts), len(sets)
            cuts.add(sets)
            column, cut, amount = cuts.terms(self.columns, self.columns.owner, known)
            by_row = Terms(cut, self._bought + column, amount).compressed(count)
            self._highs.addRows(count, np.full(count, -math.inf), np.zeros(count), *by_row)
            self._cut_used = np.append(self._cut_used, np.full(count, self.solves))
        return bool(sets)

    def tidy(self) -> None:
        """Drop idle columns and cuts once there are many; those that matter come back."""
        if len(self._used) < self._tidy_at:
            return
        rows, basis, basic = self.rows, self._highs.getBasis(), highspy.HighsBasisStatus.kBasic
        recently = self.solves - IDLE_SOLVES
        kept = self._used > max(recently, np.quantile(self._used, 0.3))
        kept |= np.array(basis.col_status[self._bought :]) == basic
        kept[: rows.sites] = True
        dropped = (self._bought + np.flatnonzero(~kept)).astype(np.int32)
        self._highs.deleteCols(len(dropped), dropped)
        self.columns = self.columns.take(np.flatnonzero(kept))
        self._open, self._used = self._open[kept], self._used[kept]
        self._tidy_at = max(len(self._used) * 3 // 2, 2 * rows.sites + 300)
        kept = (self._cut_used > recently) | (np.array(basis.row_status[rows.first_cut :]) != basic)
        kept[: len(rows.pricing.dcs)] = True
        dropped = (rows.first_cut + np.flatnonzero(~kept)).astype(np.int32)
        self._highs.deleteRows(len(dropped), dropped)
        rows.cuts.keep(np.flatnonzero(kept))
        self._cut_used = self._cut_used[kept]

    def _close_all_but(self, limits: Floats) -> None:
        is_open = self.rows.within(self.columns, limits)
        changed = np.flatnonzero(is_open != self._open)
        upper = np.where(is_open[changed], math.inf, 0)
        index = (self._bought + changed).astype(np.int32)
        self._highs.changeColsBounds(len(index), index, np.zeros(len(index)), upper)
        self._open = is_open

    def _solve(self) -> bool:
        highs, rows = self._highs, self.rows
        self.solves += 1
        if not solves_lp(highs):
            return False
        self.value, self.prices = highs.getObjectiveValue(), -np.array(highs.getSolution().row_dual)
        self.prices[rows.sites :] = self.prices[rows.sites :].clip(min=0)
        self._cut_used[self.prices[rows.first_cut :] > 0] = self.solves
        return True

    def _add_to_highs(self, cost: Floats, terms: Terms) -> None:
        count = len(cost)
        bounds = (np.zeros(count), np.full(count, math.inf))
        self._highs.addCols(count, cost, *bounds, *terms.compressed(count))
