"""A better plan from a small MILP, which takes one column for each site from a few hundred."""

import math

import highspy
import numpy as np
from numpy.random import Generator

from milp.branching.master import NodeLp
from milp.branching.rows import Rows
from milp.highs import Status, new_highs, run
from milp.matrix import Matrix
from milp.sites.columns import Columns
from milp.sites.limits import ANY, ROOM
from problem.arrays import Floats, rank_in_group

NEXT_BEST, SHAKES, SHAKE_RANGE = 6, 8, (0.05, 0.6)
# Each try draws how many new columns it takes, and the share of the points that may get them.
COLUMNS_RANGE, POINT_SHARE_RANGE = (100, 350), (0.3, 1.2)
PIVOTS, SIZE_RANGE = 2500, (0.25, 2.0)
# These end a solve in about a second.
NODES = 30
# Near the incumbent, so many DCs at most are free, and the others may change by these tonnes and
# this share.
MOST_FREE_DCS, LEEWAY_T, LEEWAY = 4, 0.3, 0.02


class Selector:
    """`size` scales the MILP, and follows how hard HiGHS found the last one."""

    def __init__(self, lp: NodeLp, rng: Generator) -> None:
        self.lp, self.rows, self.rng, self.size = lp, lp.rows, rng, 1.0

    def near(self, best: Columns) -> Floats:
        """Limits that hold most DCs to about their supply in the incumbent."""
        rows, dcs = self.rows, self.rows.pricing.dcs
        most_t = rows.network.site_limit_t[dcs]
        room_t = best.total(best.trips * rows.menu.capacity_t[best.offer])[: len(dcs)].clip(
            max=most_t
        )
        leeway_t = LEEWAY_T + LEEWAY * room_t
        highest_t = np.where(room_t < most_t, room_t + leeway_t, math.inf)
        what = np.tile([ROOM, ANY, ANY, 0], (len(dcs), 1))
        limits = np.column_stack([dcs, what, room_t - leeway_t, highest_t])
        return self.rng.permutation(limits)[self.rng.integers(MOST_FREE_DCS + 1) :]

    def select(
        self, limits: Floats, best: Columns, incumbent: float, seconds: float
    ) -> Columns | None:
        """The columns come from `best` and from near the LP's solution within the limits."""
        lp, request = self.lp, self.lp.request
        lp.tidy()
        lp.add(best)
        gap = incumbent - lp.bound(limits, 1e-4 * incumbent, incumbent)
        if not 0 < gap < math.inf or request.expired():
            return None
        columns = self._candidates(limits, best, gap)
        # The solve is short, and a callback to stop it would keep it waiting for other threads.
        highs = new_highs(
            time_limit=min(request.remaining(), seconds),
            mip_rel_gap=min(gap / incumbent / 10, 1e-3),
            mip_max_nodes=NODES,
        )
        matrix, cost = _model(self.rows, columns, lp.master.prices, lp.shortfall_price)
        matrix.pass_to(highs, cost)
        each = np.arange(columns.size, dtype=np.int32)
        highs.setSolution(columns.size, each, (each < best.size).astype(float))
        status = run(highs)
        ease = PIVOTS / max(highs.getInfo().simplex_iteration_count, 1)
        ease = 0 if status == Status.kTimeLimit else ease
        self.size = float(np.clip(self.size * np.clip(ease, 0.6, 1.2), *SIZE_RANGE))
        if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return None
        return columns.take(np.flatnonzero(np.array(highs.getSolution().col_value)[each] > 0.5))

    def _candidates(self, limits: Floats, best: Columns, gap: float) -> Columns:
        """`best` and the LP's columns, then others of low reduced cost, spread over the sites."""
        lp, rows, rng, pricing = self.lp, self.rows, self.rng, self.rows.pricing
        prices, site_cost = lp.master.prices, lp.master.block_cost
        sure = best.joined(lp.mix().columns).distinct()
        pool = sure.joined(rows.price(prices, site_cost + 0.7 * gap, limits, NEXT_BEST)[0])
        pool = pool.joined(lp.columns.take(np.flatnonzero(lp.master.is_open)))
        for spread in np.geomspace(*SHAKE_RANGE, SHAKES):
            shaken = prices * rng.lognormal(0, spread, len(prices))
            shaken[rows.service] = max(shaken[rows.service], 0.9 * prices[rows.service])
            pool = pool.joined(rows.price(shaken, np.full(len(site_cost), 1e15), limits)[0])
        pool = pool.distinct()
        column, row, amount = rows.terms(pool)
        cost = pricing.cost(pool) + np.bincount(column, amount * prices[row], pool.size)
        cost = (cost - site_cost[np.searchsorted(pricing.sites, pool.site)]).clip(min=0)
        is_free = rng.random(rows.network.n_sites) < rng.uniform(*POINT_SHARE_RANGE)
        is_free[: rows.network.n_origins] = True
        others = sure.size + np.flatnonzero(((cost < gap) & is_free[pool.site])[sure.size :])
        key = (cost + 0.003 * gap) * (1 + rank_in_group(pool.site, cost))
        order = np.argsort(key[others] * rng.lognormal(0, 0.5, len(others)))
        count = round(self.size * rng.integers(*COLUMNS_RANGE))
        return pool.take(np.append(np.arange(sure.size), others[order[:count]]))


def _model(
    rows: Rows, columns: Columns, prices: Floats, shortfall_price: float
) -> tuple[Matrix, Floats]:
    """An origin may leave tonnes undelivered, and service may be missed at a price."""
    matrix, sites, dcs = Matrix(), rows.pricing.sites, rows.pricing.dcs
    chosen = matrix.variables("column", np.arange(columns.size), 1, is_integer=True)
    undelivered = matrix.variables("undelivered", np.arange(len(dcs) + rows.first_pool), math.inf)
    short = matrix.variables("short", np.arange(1), math.inf)
    matrix.rows("site", sites, (columns.site, chosen, 1), lower=1, upper=1)
    # Cuts with no price would only slow HiGHS down. The DCs' balances come first, and stay.
    kept = np.flatnonzero((prices > 0) | (np.arange(len(prices)) < rows.first_cut + len(dcs)))
    column, row, amount = rows.terms(columns)
    matrix.rows(
        "linking",
        kept,
        (row, column, amount),
        (
            rows.first_cut + np.arange(len(rows.cuts)),
            np.searchsorted(dcs, rows.cuts.dc) + columns.size,
            -1,
        ),
        (np.arange(rows.first_pool), undelivered[len(dcs) :], -1),
        (rows.service, undelivered, 1),
        (rows.service, short, -1),
        upper=np.append(rows.allowance, np.zeros(len(rows.cuts)))[kept],
    )
    return matrix, matrix.dense((chosen, rows.pricing.cost(columns)), (short, shortfall_price))
