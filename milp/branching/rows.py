"""The rows of the tree's models, and what columns put into them and earn at their prices."""

import numpy as np

from milp.branching.cuts import Cuts
from milp.branching.pricing import as_columns, price_sites
from milp.sites.columns import Columns
from milp.sites.knapsack import scratch
from milp.sites.limits import MEASURE, MOST, ROOM, SITE, within
from milp.sites.master import Terms
from milp.sites.pricing import Pricing
from problem.arrays import Bools, Floats


class Rows:
    """The limited RDCs, the pools and service, as in `Pricing`. The DCs' balances lead the cuts."""

    def __init__(self, pricing: Pricing, target_t: float) -> None:
        self.pricing, self.menu, self.network = pricing, pricing.menu, pricing.network
        self.cuts, n_dcs = Cuts(pricing), self.network.n_dcs
        self.allowance = pricing.allowance(target_t)[n_dcs:]
        self.first_pool, self.first_cut = pricing.fleet_rows.start - n_dcs, len(self.allowance)
        self.service = self.first_cut - 1
        self._supply_row = pricing.stock_row[self.menu.origin] - n_dcs
        self._scratch = scratch(pricing.most_items)

    def terms(self, columns: Columns) -> Terms:
        column, row, amount = self.pricing.terms(columns)
        kept = row >= self.network.n_dcs
        plain = Terms(column[kept], row[kept] - self.network.n_dcs, amount[kept])
        return plain.joined(self.cuts.terms(columns), self.first_cut)

    def price(
        self, prices: Floats, site_cost: Floats, limits: Floats, keep: int = 1
    ) -> tuple[Columns, float]:
        """Each site's best columns of a priced cost below its `site_cost`, and the bound.

        That is the Lagrangian one, which rests on the prices alone and not on an LP's tolerances.
        """
        limits = np.vstack([self.pricing.minimums, limits])
        lane_price, steps, first_step = self.cuts.prices(prices[self.first_cut :])
        if self.first_pool:
            lane_price += np.where(self._supply_row >= 0, prices[self._supply_row.clip(min=0)], 0)
        site, moves, profit = price_sites(
            self.menu,
            self.pricing.sites,
            self.network.min_t,
            self.network.site_limit_t,
            steps,
            first_step,
            float(prices[self.service]),
            lane_price,
            self._stock_t(limits),
            prices[self.first_pool : self.service] + self.network.costs.truck,
            limits[np.argsort(limits[:, SITE], kind="stable")],
            -site_cost,
            keep,
            *self._scratch,
        )
        bound = -profit.sum() - prices[: self.first_cut] @ self.allowance
        return as_columns(site, moves), float(bound)

    def within(self, columns: Columns, limits: Floats) -> Bools:
        limits = np.vstack([self.pricing.minimums, limits])
        return within(self.menu, columns, limits, self._stock_t(limits))

    def _stock_t(self, limits: Floats) -> Floats:
        """The most that each origin can have within the limits."""
        stock_t = self.network.origin_limit_t.copy()
        on_dc = (limits[:, MEASURE] == ROOM) & (limits[:, SITE] < len(stock_t))
        np.minimum.at(stock_t, limits[on_dc, SITE].astype(np.int64), limits[on_dc, MOST])
        return stock_t
