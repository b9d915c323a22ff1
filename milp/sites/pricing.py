"""The pricing problem: each site's best column at given dual prices of the linking rows."""

import numpy as np

from milp.envelope import Line
from milp.sites.columns import Columns
from milp.sites.knapsack import LANE, OFFER, TONNES, TRIPS, best_trips, most_items, scratch
from milp.sites.limited import best_limited, minimum_steps
from milp.sites.limits import LEAST, SITE, minimum_limits
from milp.sites.master import Terms
from milp.sites.menu import Menu
from problem.arrays import Bools, Floats, Ints
from problem.jit import kernel
from problem.network import Network
from problem.tonnes import HALF_GRAM_T

# The nodes of one site's knapsack: when only a good column is wanted, and when its bound is.
QUICK_NODES, THOROUGH_NODES = 1500, 20_000


class Pricing:
    """The rows that tie sites together, all of the form `use <= allowance`.

    They are each DC's outflow less its inflow, the outflow of each RDC that has a limit, each
    pool's vehicles, and last the tonnes served, negated. A price vector has the same layout and is
    never negative. `stock_row` is each origin's row, or -1 for an RDC with no limit.
    """

    def __init__(self, network: Network) -> None:
        self.network, self.menu = network, Menu.of(network)
        limited = np.flatnonzero(np.isfinite(network.rdc_supply_t))
        self.stocked = np.append(np.arange(network.n_rdcs, network.n_origins), limited)
        self.stock_row = np.full(network.n_origins, -1)
        self.stock_row[self.stocked] = np.arange(len(self.stocked))
        self.dc_rows, self.stock_rows = slice(0, network.n_dcs), slice(0, len(self.stocked))
        self.fleet_rows = slice(len(self.stocked), len(self.stocked) + len(network.pools))
        self.n_rows = self.fleet_rows.stop + 1
        self.minimums = minimum_limits(network.min_t)
        self.most_items = most_items(self.menu)
        self.sites = np.flatnonzero(np.diff(self.menu.first))
        self.dcs = self.sites[self.sites < network.n_origins]
        self.points = self.sites[self.sites >= network.n_origins]

    def allowance(self, target_t: float) -> Floats:
        network = self.network
        supply_t = network.rdc_supply_t[self.stocked[network.n_dcs :]]
        return np.concatenate([np.zeros(network.n_dcs), supply_t, network.pools.count, [-target_t]])

    def best(
        self,
        sites: Ints,
        prices: Floats,
        price_row: Ints | None = None,
        cost_weight: float = 1.0,
        limit_t: Floats | None = None,
        nodes: int = QUICK_NODES,
    ) -> tuple[Columns, Floats]:
        """A column for each site at its row of `prices`, and an upper bound on its profit."""
        prices = np.array(prices, ndmin=2)
        prices[:, self.fleet_rows] += cost_weight * self.network.costs.truck
        moves, tonnes, profit = _price_sites(
            self.menu,
            self.stock_row,
            len(self.stocked),
            sites,
            self.network.site_limit_t[sites] if limit_t is None else limit_t,
            self.minimums if cost_weight else self.minimums[:0],
            self.network.origin_limit_t,
            prices,
            np.zeros(len(sites), np.int64) if price_row is None else price_row,
            float(cost_weight),
            nodes,
            *scratch(self.most_items),
        )
        owner, entry, offer, trips = moves.T
        return Columns.of_moves(sites, owner, entry, offer, trips, tonnes), profit

    def line(self, prices: Floats, profit: Floats) -> Line:
        """The Lagrangian bound, as a function of the tonnes served."""
        return float(-profit.sum() - prices @ self.allowance(0)), float(prices[-1])

    def meets_minimum(self, columns: Columns) -> Bools:
        return columns.total(columns.tonnes) >= self.network.min_t[columns.site] - HALF_GRAM_T

    def trucks(self, columns: Columns) -> Ints:
        """By move."""
        return np.asarray(-(-columns.trips // self.menu.trip_limit[columns.offer]))

    def cost(self, columns: Columns) -> Floats:
        truck_cost = self.network.costs.truck[self.menu.pool[columns.offer]]
        trip_cost = self.menu.cost_of(columns.entry, columns.offer)
        return columns.total(columns.trips * trip_cost + self.trucks(columns) * truck_cost)

    def priced_cost(self, columns: Columns, prices: Floats) -> Floats:
        """Each column's cost plus the price of what it uses."""
        column, row, amount = self.terms(columns)
        return self.cost(columns) + np.bincount(column, amount * prices[row], columns.size)

    def total_use(self, columns: Columns) -> Floats:
        _, row, amount = self.terms(columns)
        return np.bincount(row, amount, self.n_rows).astype(np.float64)

    def terms(self, columns: Columns) -> Terms:
        """What the columns use of the rows."""
        network, owner = self.network, columns.owner
        source, end = self.stock_row[self.menu.origin[columns.entry]], columns.site[owner]
        from_stock = source >= 0
        receiver = np.where(end < network.n_origins, end - network.n_rdcs, self.n_rows - 1)
        pool = self.fleet_rows.start + self.menu.pool[columns.offer]
        return Terms(
            np.concatenate([owner, owner, owner[from_stock]]),
            np.concatenate([receiver, pool, source[from_stock]]),
            np.concatenate([-columns.tonnes, self.trucks(columns), columns.tonnes[from_stock]]),
        )


@kernel
def _price_sites(
    menu: Menu,
    stock_row: Ints,
    n_stocks: int,
    sites: Ints,
    limit_t: Floats,
    minimums: Floats,
    stock_t: Floats,
    prices: Floats,
    price_row: Ints,
    cost_weight: float,
    nodes: int,
    ints: Ints,
    reals: Floats,
) -> tuple[Ints, Floats, Floats]:
    moves, tonnes = np.empty((2 * len(sites), 4), np.int64), np.empty(2 * len(sites))
    profit, value = np.empty(len(sites)), np.empty(len(stock_row))
    lane_price, found = np.empty(len(menu.lane)), np.empty((ints.shape[1], 5))
    size = 0
    for index, site in enumerate(sites):
        price = prices[price_row[index]]
        earned = price[stock_row[site]] if site < len(stock_row) else price[-1]
        for lane in range(menu.first[site], menu.first[site + 1]):
            origin = menu.origin[lane]
            lane_price[lane] = price[stock_row[origin]] if stock_row[origin] >= 0 else 0.0
            value[origin] = earned - lane_price[lane]
        count, _, profit[index] = best_trips(
            menu, site, limit_t[index], value, price[n_stocks:-1], cost_weight, nodes, ints, reals
        )
        at = np.searchsorted(minimums[:, SITE], site)
        least_t = minimums[at, LEAST] if at < len(minimums) and minimums[at, SITE] == site else 0.0
        if reals[TONNES, :count].sum() < least_t - HALF_GRAM_T:
            own = lane_price[menu.first[site] : menu.first[site + 1]]
            steps, rule = minimum_steps(least_t, limit_t[index], earned, own), minimums[at : at + 1]
            is_met, made, bound = best_limited(
                menu, site, steps, lane_price, stock_t, price[n_stocks:-1], rule, -np.inf, 1, found
            )
            if is_met:  # Or else the best without the minimum is still a bound.
                count, profit[index] = made, bound - least_t * (steps[0, 1] - earned)
                for move in range(count):
                    _, ints[LANE, move], ints[OFFER, move], ints[TRIPS, move] = found[move, :4]
                    reals[TONNES, move] = found[move, 4]
        while size + count > len(tonnes):
            moves, tonnes = np.concatenate((moves, moves)), np.concatenate((tonnes, tonnes))
        for move in range(count):
            moves[size, 0], moves[size, 1] = index, ints[LANE, move]
            moves[size, 2], moves[size, 3] = ints[OFFER, move], ints[TRIPS, move]
            tonnes[size] = reals[TONNES, move]
            size += 1
    return moves[:size], tonnes[:size], profit
