"""The pricing problem: each site's best pattern at given prices for the linking rows."""

import numpy as np

from milp.sites.knapsack import LANE, OFFER, TONNES, TRIPS, best_trips, scratch
from milp.sites.menu import Menu
from milp.sites.patterns import Patterns
from problem.allocation import Allocation
from problem.arrays import Floats, Ints, find_sorted
from problem.jit import kernel
from problem.network import Network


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
        fuel_weight: float = 1.0,
        limit_t: Floats | None = None,
    ) -> tuple[Patterns, Floats]:
        """A pattern for each site at its row of `prices`, and an upper bound on its profit."""
        network = self.network
        moves, tonnes, profit = _price_sites(
            self.menu,
            self.stock_row,
            len(self.stocked),
            sites,
            network.site_limit_t[sites] if limit_t is None else limit_t,
            np.ascontiguousarray(np.atleast_2d(prices)),
            np.zeros(len(sites), np.int64) if price_row is None else price_row,
            float(fuel_weight),
            *scratch(self.menu),
        )
        owner, lane, kind, trips = moves.T
        return Patterns(sites, owner, lane, kind, trips, tonnes), profit

    def patterns_of(self, plan: Allocation) -> Patterns:
        """A pattern for each site, less the plan's moves on needless lanes."""
        kept = (find_sorted(self.menu.lane, plan.lane) >= 0) & (plan.trips > 0)
        owner = np.searchsorted(self.sites, self.network.lane_to[plan.lane[kept]])
        moves = (plan.lane[kept], plan.kind[kept], plan.trips[kept])
        return Patterns(self.sites, owner, *moves, plan.tonnes[kept])

    def fuel_l(self, patterns: Patterns) -> Floats:
        per_trip = self.network.trip_fuel_l(patterns.lane, patterns.kind)
        return np.bincount(patterns.owner, per_trip * patterns.trips, len(patterns)).astype(float)

    def use(self, patterns: Patterns, group: Ints, groups: int) -> Floats:
        """What each group of patterns uses of each row."""
        owner, row, amount = self.terms(patterns)
        total = np.bincount(group[owner] * self.n_rows + row, amount, groups * self.n_rows)
        return total.astype(float).reshape(groups, self.n_rows)

    def total_use(self, patterns: Patterns) -> Floats:
        return np.asarray(self.use(patterns, np.zeros(len(patterns), np.int64), 1)[0])

    def cost(self, patterns: Patterns, prices: Floats) -> Floats:
        """Each pattern's fuel plus the price of what it uses."""
        owner, row, amount = self.terms(patterns)
        return self.fuel_l(patterns) + np.bincount(owner, amount * prices[row], len(patterns))

    def terms(self, patterns: Patterns) -> tuple[Ints, Ints, Floats]:
        """Pattern, row and amount of everything that the patterns use."""
        network, lane, kind = self.network, patterns.lane, patterns.kind
        source, end = self.stock_row[network.lane_from[lane]], network.lane_to[lane]
        from_stock = source >= 0
        receiver = np.where(end < network.n_origins, end - network.n_rdcs, self.n_rows - 1)
        pool = self.fleet_rows.start + network.pool(lane, kind)
        vehicles = network.vehicles_for(lane, kind, patterns.trips)
        return (
            np.concatenate([patterns.owner, patterns.owner, patterns.owner[from_stock]]),
            np.concatenate([receiver, pool, source[from_stock]]),
            np.concatenate([-patterns.tonnes, vehicles, patterns.tonnes[from_stock]]),
        )


@kernel
def _price_sites(
    menu: Menu,
    stock_row: Ints,
    n_stocks: int,
    sites: Ints,
    limit_t: Floats,
    prices: Floats,
    price_row: Ints,
    fuel_weight: float,
    ints: Ints,
    reals: Floats,
) -> tuple[Ints, Floats, Floats]:
    moves, tonnes = np.empty((2 * len(sites), 4), np.int64), np.empty(2 * len(sites))
    profit, value = np.empty(len(sites)), np.empty(len(stock_row))
    size = 0
    for index, site in enumerate(sites):
        price = prices[price_row[index]]
        earned = price[stock_row[site]] if site < len(stock_row) else price[-1]
        for lane in range(menu.first[site], menu.first[site + 1]):
            origin = menu.origin[lane]
            value[origin] = earned - (price[stock_row[origin]] if stock_row[origin] >= 0 else 0.0)
        count, _, profit[index] = best_trips(
            menu, site, limit_t[index], value, price[n_stocks:-1], fuel_weight, ints, reals
        )
        while size + count > len(tonnes):
            moves, tonnes = np.concatenate((moves, moves)), np.concatenate((tonnes, tonnes))
        for move in range(count):
            moves[size, 0], moves[size, 1] = index, menu.lane[ints[LANE, move]]
            moves[size, 2], moves[size, 3] = menu.kind[ints[OFFER, move]], ints[TRIPS, move]
            tonnes[size] = reals[TONNES, move]
            size += 1
    return moves[:size], tonnes[:size], profit
