"""A better plan from a small MILP, which takes one column for each site from a few hundred."""

import math

import highspy
import numpy as np
from numpy.random import Generator

from milp.branching.columns import Columns
from milp.branching.master import SiteMaster
from milp.branching.rows import Rows
from milp.highs import new_highs, run
from problem.arrays import Floats
from problem.search import Request

NEXT_BEST, SHAKES, SHAKE_RANGE = 6, 8, (0.05, 0.6)
# Each try draws how many new columns it takes, and the share of the points that may get them.
COLUMNS_RANGE, POINT_SHARE_RANGE = (100, 350), (0.3, 1.2)
PIVOTS, SIZE_RANGE = 2500, (0.25, 2.0)
# The nodes end a solve in about a second. The clock is for the rare one in which HiGHS stalls.
NODES, MOST_SECONDS = 30, 5.0


class Selector:
    """`size` scales the MILP, and follows how hard HiGHS found the last one."""

    def __init__(self, master: SiteMaster, rng: Generator, request: Request) -> None:
        self.master, self.rng, self.request, self.size = master, rng, request, 1.0

    def select(self, limits: Floats, best: Columns, best_l: float) -> Columns | None:
        """The columns come from `best` and from near the LP's solution within the limits."""
        master, request = self.master, self.request
        rows = master.rows
        master.tidy()
        master.add(best)
        gap_l = best_l - master.bound(limits, 1e-4 * min(best_l, 10 * master.value), best_l)
        if gap_l <= 0 or request.expired():
            return None
        columns = _candidates(master, limits, best, gap_l, self.rng, self.size)
        fuel, terms = rows.terms(columns)
        count, (lower, upper) = len(fuel), rows.sides()
        # Cuts with no price would only slow HiGHS down. The DCs' balances come first, and stay.
        extra = rows.first_cut + len(rows.pricing.dcs)
        upper[extra:][master.prices[extra:] == 0] = math.inf
        # The solve is short, and a callback to stop it would keep it waiting for other threads.
        highs = new_highs(
            time_limit=min(request.remaining(), MOST_SECONDS),
            mip_rel_gap=min(gap_l / best_l / 10, 1e-3),
            mip_max_nodes=NODES,
        )
        none, each = np.empty(0, np.int32), np.arange(count, dtype=np.int32)
        highs.addRows(len(lower), lower, upper, 0, none, none, np.empty(0))
        highs.addCols(count, fuel, np.zeros(count), np.ones(count), *terms.compressed(count))
        highs.changeColsIntegrality(count, each, np.ones(count, np.uint8))
        _allow_shortfalls(highs, rows, master.shortfall_price)
        highs.setSolution(count, each, (each < rows.sites).astype(float))
        run(highs)
        ease = PIVOTS / max(highs.getInfo().simplex_iteration_count, 1)
        self.size = float(np.clip(self.size * np.clip(ease, 0.6, 1.2), *SIZE_RANGE))
        if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return None
        chosen = np.flatnonzero(np.array(highs.getSolution().col_value[:count]) > 0.5)
        return None if chosen.max() < rows.sites else columns.take(chosen)


def _candidates(
    master: SiteMaster, limits: Floats, best: Columns, gap_l: float, rng: Generator, size: float
) -> Columns:
    """`best` and the LP's columns, and then the cheapest others, spread over the sites."""
    rows, prices, menu = master.rows, master.prices, master.rows.menu
    is_site = np.arange(len(prices)) < rows.sites
    sure = best.joined(master.mix().columns)
    pool = sure.joined(rows.price(prices - 0.7 * gap_l * is_site, limits, NEXT_BEST)[0])
    pool = pool.joined(master.columns.take(np.flatnonzero(rows.within(master.columns, limits))))
    for spread in np.geomspace(*SHAKE_RANGE, SHAKES):
        shaken = np.where(is_site, -1e15, prices * rng.lognormal(0, spread, len(prices)))
        shaken[rows.service] = max(shaken[rows.service], 0.9 * prices[rows.service])
        pool = pool.joined(rows.price(shaken, limits)[0])
    n_sure = len(sure.to_patterns(menu).distinct())
    pool = Columns.of(menu, pool.to_patterns(menu).distinct())
    fuel, terms = rows.terms(pool)
    cost = (fuel + np.bincount(terms.column, terms.amount * prices[terms.row])).clip(min=0)
    order, rank = np.lexsort((cost, pool.site)), np.empty(len(cost))
    rank[order] = 1 + np.arange(len(cost)) - np.searchsorted(pool.site[order], pool.site[order])
    is_free = rng.random(rows.network.n_sites) < rng.uniform(*POINT_SHARE_RANGE)
    is_free[: rows.network.n_origins] = True
    others = n_sure + np.flatnonzero(((cost < gap_l) & is_free[pool.site])[n_sure:])
    key = (cost[others] + 0.003 * gap_l) * rank[others] * rng.lognormal(0, 0.5, len(others))
    return pool.take(
        np.append(
            np.arange(n_sure), others[np.argsort(key)[: round(size * rng.integers(*COLUMNS_RANGE))]]
        )
    )


def _allow_shortfalls(highs: highspy.Highs, rows: Rows, shortfall_price: float) -> None:
    """An origin may leave tonnes undelivered, and service may be missed at a price."""
    eased = [rows.first_cut + np.flatnonzero(rows.cuts.dc == dc) for dc in rows.pricing.dcs]
    for own in (*eased, *np.arange(rows.sites, rows.first_pool)[:, None]):
        index, amount = np.append(rows.service, own), np.append(1.0, -np.ones(len(own)))
        highs.addCol(0, 0, math.inf, len(index), index.astype(np.int32), amount)
    highs.addCol(shortfall_price, 0, math.inf, 1, np.array([rows.service], np.int32), -np.ones(1))
