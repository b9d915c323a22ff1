"""The bound: column generation by site, with shares of a truck in place of duties.

A column is a choice of trips and loads into one site. The rows are one column a site, each RDC's
supply, each DC's balance, the target, and the `Shares` that have been broken. At any duals, with
none negative, the Lagrangian

    service * target - the sites' best profits - the RDCs' supplies at their prices
    + the sum over pools of count * min(0, day rate - the duals of its rows)

is a lower bound, and a line in the target. Without the costs it bounds the tonnes served instead.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from fleetfront.solving.duties import tables
from fleetfront.solving.duties.knapsack import best_trips
from fleetfront.solving.duties.model import Duals, Model
from fleetfront.solving.duties.shares import Shares
from fleetfront.solving.duties.tuning import TUNING
from mag.compiled import Entry, Table, filled
from milp.highs import Status, new_highs, run
from milp.proofs import Proofs
from problem.arrays import Floats
from problem.jit import kernel
from problem.search import Request

PRIMAL_SIMPLEX, DUAL_SIMPLEX = 4, 1
# What a sum of many profits may be off by, as a share of them. It is taken off every bound.
ROUNDING = 1e-11


class Priced(NamedTuple):
    """The Lagrangian at a target of 0, and each site's best trips, their profit and its bound."""

    intercept: float
    picks: Table
    profit: Floats
    ceiling: Floats


class Master:
    """The variables are each pool's trucks in use, the tonnes short, and then the columns."""

    def __init__(self, model: Model, proofs: Proofs) -> None:
        self.model, self.proofs, self.shares = model, proofs, Shares(model)
        network, pools = model.network, model.pools
        self.highs = highs = new_highs(presolve="off")
        self._service = network.n_sites + network.n_origins
        self._supply = np.append(network.rdc_supply_t, np.zeros(network.n_dcs))
        self._add_rows(None, np.concatenate([np.ones(network.n_sites), self._supply, [0]]))
        self._add_variables(
            csr_array((len(pools), self._service + 1)), pools["day"], pools["count"]
        )
        short = csr_array(([-1.0], ([0], [self._service])), (1, self._service + 1))
        self._add_variables(short, np.array([model.max_dual]), np.array([np.inf]))
        self._trips: Any = csr_array((0, len(model.arcs)))
        self._offset = model.minimum_price * network.min_t.sum()
        highs.changeObjectiveOffset(self._offset)

    def solve(self, target_t: float, request: Request) -> tuple[Duals, Floats | None]:
        """Prove what can be about the target. Return the best duals, and each arc's trips.

        If no LP was solved in time, there are no trips, and the duals are rough ones.
        """
        model, highs, first = self.model, self.highs, len(self.model.pools) + 1
        highs.changeRowBounds(self._service, -math.inf, -target_t)
        best, bound, trips = model.rough_duals(target_t), -math.inf, None
        priced = self._price(best)
        self._add_columns(priced.picks, priced.profit > 0)
        # Rough duals pay day rates by size, which is no share, so they prove nothing.
        smoothing, strategy, short_t = 0.0, DUAL_SIMPLEX, 0.0
        while self._run(request, strategy):
            solution, value = highs.getSolution(), highs.getInfo().objective_function_value
            values, prices = np.array(solution.col_value), (-np.array(solution.row_dual)).clip(0)
            trips, short_t = self._trips.T @ values[first:], values[first - 1]
            own = self._duals(prices)
            duals = own.towards(best, smoothing)
            priced = self._price(duals)
            if (here := priced.intercept + duals.service * target_t) > bound:
                best, bound = duals, here
                self.proofs.add_lines([(priced.intercept, duals.service)])
            # What is short at the penalty price says nothing of how near the bound is.
            scale = abs(value - short_t * model.max_dual) + 10 * model.usual_cost * short_t
            is_open = value - bound > TUNING.master_gap * scale
            added = is_open and self._add_columns(priced.picks, None, prices)
            trucks = np.where(model.pools["day"] > 0, values[: first - 1], model.pools["count"])
            cut = self._add_shares(trips, trucks)
            if not (added or cut or (is_open and smoothing)):
                break
            smoothing = TUNING.smoothing if added or cut else 0.0
            strategy = PRIMAL_SIMPLEX
        if short_t > 0:
            self.proofs.cap_service(-self._price(best, 0).intercept / best.service)
        return best, trips

    def reduced_costs(self, duals: Duals, target_t: float) -> tuple[float, Floats]:
        """The Lagrangian, and for each arc how far above it every plan that uses the arc lies.

        A trip with a load of l earns at most its margin on l, and its site the best on the rest.
        """
        arcs, network, steps = self.model.arcs, self.model.network, TUNING.load_steps
        worth = np.append(duals.origin, np.full(network.n_points, duals.service))
        site, limit_t = arcs["site"], network.site_limit_t[arcs["site"]]
        margin, most = (worth[site] - worth[arcs["origin"]]).clip(min=0), np.zeros(len(arcs))
        for at in range(steps):
            rest = self._price(duals, part=1 - at / steps).ceiling[site]
            earned = rest + margin * np.minimum((at + 1) / steps * limit_t, arcs["load"])
            most = np.where(at / steps * limit_t < arcs["load"], np.maximum(most, earned), most)
        priced = self._price(duals)
        best = (priced.ceiling - self.model.minimum_price * network.min_t)[site]
        reduced = best - most + arcs["cost"] + duals.trip
        return priced.intercept + duals.service * target_t, reduced

    def _run(self, request: Request, strategy: int) -> bool:
        highs = self.highs
        highs.setOptionValue("simplex_strategy", strategy)
        # The limit is on all the solves of this object together.
        while not request.expired():
            highs.setOptionValue("time_limit", highs.getRunTime() + min(request.remaining(), 1))
            if (status := run(highs)) != Status.kTimeLimit:
                return bool(status == Status.kOptimal)
        return False

    def _duals(self, prices: Floats) -> Duals:
        origin = prices[self.model.network.n_sites : self._service] * np.isfinite(self._supply)
        rows, pools = prices[self._service + 1 :], len(self.model.pools)
        truck = np.bincount(self.shares.pool, rows, pools).astype(np.float64)
        return Duals(prices[self._service], origin, self.shares.matrix.T @ rows, truck)

    def _price(self, duals: Duals, cost_weight: float = 1, part: float | None = None) -> Priced:
        """With a `part`, each site has only so much of its limit, and no minimum."""
        model, network, pools = self.model, self.model.network, self.model.pools
        arrays, profit = model.work_tables(duals), np.zeros((2, network.n_sites))
        if part is not None:
            arrays["sites"]["limit"] *= part
            arrays["sites"]["least"] = 0
        arrays["rows"] = np.empty(len(model.arcs) + network.n_sites, tables.PICK)
        sizes = {"n_rdcs": network.n_rdcs, "n_origins": network.n_origins, "n_sites": len(profit.T)}
        work = filled(
            tables.WORK,
            arrays,
            **sizes,
            nodes=TUNING.pricing_nodes,
            dual=duals.service,
            minimum_price=model.minimum_price,
            cost_weight=cost_weight,
            weight=1,
            origin_weight=1,
        )
        price_sites(work, profit)
        supplies = duals.origin @ np.nan_to_num(self._supply, posinf=0)
        trucks = pools["count"] @ (duals.truck - cost_weight * pools["day"]).clip(min=0)
        intercept = self._offset - (profit[1].sum() + supplies + trucks) * (1 + ROUNDING)
        return Priced(float(intercept), arrays["rows"][: work["n_rows"]], *profit)

    def _add_columns(self, picks: Table, wanted: Any, prices: Floats | None = None) -> bool:
        """Those of the `wanted` sites, or else those that pay at the master's `prices`."""
        network, arcs = self.model.network, self.model.arcs[picks["arc"]]
        site, tonnes, count = arcs["site"], picks["trips"] * picks["load"], network.n_sites
        got = np.bincount(site, tonnes, count)
        cost = np.bincount(site, picks["trips"] * arcs["cost"], count).astype(np.float64)
        cost -= self.model.minimum_price * np.minimum(got, network.min_t)
        trips = csr_array(
            (picks["trips"] * 1.0, (site, picks["arc"])), (count, len(self.model.arcs))
        )
        sites = np.arange(count)
        entries = (
            np.concatenate([np.ones(count), tonnes, -got]),
            (
                np.concatenate([sites, site, sites]),
                np.concatenate(
                    [sites, count + arcs["origin"], (count + sites).clip(max=self._service)]
                ),
            ),
        )
        columns = hstack([csr_array(entries), trips @ self.shares.matrix.T], format="csr")
        if prices is not None:
            wanted = cost + columns @ prices < -1e-6 * self.model.usual_cost
        chosen = np.flatnonzero(wanted)
        self._add_variables(columns[chosen], cost[chosen], np.full(len(chosen), np.inf))
        self._trips = vstack([self._trips, trips[chosen]], format="csr")
        return len(chosen) > 0

    def _add_shares(self, trips: Floats, trucks: Floats) -> bool:
        shares, width = self.shares, len(self.model.pools) + 1
        rows, pool = shares.broken(trips, trucks)
        if len(pool):
            own = csr_array((-np.ones(len(pool)), (range(len(pool)), pool)), (len(pool), width))
            self._add_rows(hstack([own, rows @ self._trips.T], format="csr"), np.zeros(len(pool)))
            shares.matrix = vstack([shares.matrix, rows], format="csr")
            shares.pool = np.append(shares.pool, pool)
        return len(pool) > 0

    def _add_rows(self, rows: Any, upper: Floats) -> None:
        rows = csr_array((len(upper), 1)) if rows is None else rows
        self.highs.addRows(len(upper), np.full(len(upper), -np.inf), upper, *_entries(rows))

    def _add_variables(self, columns: Any, cost: Floats, upper: Floats) -> None:
        bounds = np.zeros(len(cost)), upper.astype(np.float64)
        self.highs.addCols(len(cost), np.ascontiguousarray(cost), *bounds, *_entries(columns))


def _entries(matrix: Any) -> tuple[Any, ...]:
    starts, places = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    return matrix.nnz, starts, places, matrix.data


@kernel
def price_sites(header: Entry, profit: Floats) -> None:
    """`profit` gets a row for what each site's best trips earn, and one for its bound."""
    work = tables.open_tables(header)
    for site in range(work.n_rdcs, work.n_sites):
        place = work.sites[site]
        worth = place.price if site < work.n_origins else work.dual
        profit[0, site] = best_trips(
            work, site, place.limit, worth, place.least, work.minimum_price
        )
        profit[1, site] = work.bound
        for at in range(work.n_picks):
            work.rows[work.n_rows] = work.picks[at]
            work.n_rows += 1
