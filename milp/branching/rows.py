"""The rows of the tree's models, and what columns put into them and earn at their prices."""

from typing import NamedTuple

import numpy as np

from milp.branching.columns import MEASURE, MOST, ROOM, SITE, Columns, within
from milp.branching.cuts import Cuts
from milp.branching.pricing import as_columns, price_sites
from milp.sites.knapsack import scratch
from milp.sites.pricing import Pricing
from problem.arrays import Bools, Floats, Ints


class Terms(NamedTuple):
    """Entries of a sparse matrix; repeats add up."""

    column: Ints
    row: Ints
    amount: Floats

    def compressed(self, columns: int) -> tuple[object, ...]:
        """Column by column, as HiGHS takes them."""
        keys, term = np.unique((self.column << 32) + self.row, return_inverse=True)
        starts = np.searchsorted(keys, np.arange(columns) << 32).astype(np.int32)
        rows = (keys & 0xFFFFFFFF).astype(np.int32)
        return len(keys), starts, rows, np.bincount(term, self.amount, len(keys)).astype(float)


class Rows:
    """Each site takes one column. Then come the limited RDCs, the pools, service and the cuts."""

    def __init__(self, pricing: Pricing, target_t: float) -> None:
        self.pricing, self.menu, self.network = pricing, pricing.menu, pricing.network
        self.cuts, self.sites, n_dcs = Cuts(pricing), len(pricing.sites), self.network.n_dcs
        self.allowance = pricing.allowance(target_t)[n_dcs:]
        self.first_pool = self.sites + pricing.fleet_rows.start - n_dcs
        self.first_cut = self.sites + len(self.allowance)
        self.service = self.first_cut - 1
        self.site_row = np.searchsorted(pricing.sites, np.arange(self.network.n_sites))
        supply = pricing.stock_row[self.menu.origin] - n_dcs
        self._supply_row = np.where(supply >= 0, self.sites + supply, -1)
        self._scratch = scratch(self.menu)

    def sides(self) -> tuple[Floats, Floats]:
        upper = np.concatenate([np.ones(self.sites), self.allowance, np.zeros(len(self.cuts))])
        return np.where(np.arange(len(upper)) < self.sites, 1, -np.inf), upper

    def terms(self, columns: Columns) -> tuple[Floats, Terms]:
        """Each column's litres, and its use of the rows."""
        menu, owner, count = self.menu, columns.owner, len(columns.site)
        site, _, entry, offer, trips, tonnes = columns
        limited = np.flatnonzero(self._supply_row[entry] >= 0)
        served = np.bincount(owner, tonnes, count) * (site >= self.network.n_origins)
        column, cut, amount = self.cuts.terms(columns, owner)
        parts = (
            (np.arange(count), self.site_row[site], np.ones(count)),
            (np.arange(count), np.full(count, self.service), -served),
            (owner[limited], self._supply_row[entry[limited]], tonnes[limited]),
            (owner, self.first_pool + menu.pool[offer], -(-trips // menu.trip_limit[offer])),
            (column, self.first_cut + cut, amount),
        )
        fuel = np.bincount(owner, trips * menu.km[entry] * menu.fuel_l_per_km[offer], count)
        owners, row, amounts = map(np.concatenate, zip(*parts, strict=True))
        return fuel.astype(float), Terms(
            owners.astype(np.int64), row.astype(np.int64), amounts.astype(float)
        )

    def price(self, prices: Floats, limits: Floats, keep: int = 1) -> tuple[Columns, Floats]:
        """Each site's best columns that earn more than its own row's price, and the most it can."""
        lane_price, steps, first_step = self.cuts.prices(prices[self.first_cut :])
        if self.first_pool > self.sites:
            lane_price += np.where(self._supply_row >= 0, prices[self._supply_row], 0)
        site, moves, profit = price_sites(
            self.menu,
            self.pricing.sites,
            self.network.site_limit_t,
            steps,
            first_step,
            float(prices[self.service]),
            lane_price,
            self._stock_t(limits),
            prices[self.first_pool : self.service],
            limits[np.argsort(limits[:, SITE], kind="stable")],
            prices[: self.sites],
            keep,
            *self._scratch,
        )
        return as_columns(site, moves), profit

    def within(self, columns: Columns, limits: Floats) -> Bools:
        return within(self.menu, columns, limits, self._stock_t(limits))

    def _stock_t(self, limits: Floats) -> Floats:
        """The most that each origin can have within the limits."""
        stock_t = self.network.origin_limit_t.copy()
        on_dc = (limits[:, MEASURE] == ROOM) & (limits[:, SITE] < len(stock_t))
        np.minimum.at(stock_t, limits[on_dc, SITE].astype(np.int64), limits[on_dc, MOST])
        return stock_t

    def bound_l(self, prices: Floats, profit: Floats) -> float:
        """Lagrange's bound, which rests on the prices alone and not on an LP's tolerances."""
        return float(-profit.sum() - prices[self.sites : self.first_cut] @ self.allowance)
