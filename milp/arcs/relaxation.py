"""The relaxation by origin at one target: its tables, and its solution at a node of a tree."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from milp.arcs import lagrangian
from milp.arcs.arcs import Arcs, binding_pools, is_single_sourced, lane_limit_t, spare_t
from milp.arcs.knapsack import ITEM
from milp.arcs.lagrangian import ARC, CLOSED, FREE, OPEN, ORIGIN, Subproblems
from problem.arrays import Floats, Ints
from problem.network import Network


class Effort(NamedTuple):
    """The settings of `lagrangian.ascend`."""

    steps: int
    stride: float
    weight: float
    patience: int


@dataclass(order=True)
class Node:
    """`arcs` number the deliveries that are still allowed, and `forced` those that must be made.

    `state` says which origins are open, closed or free.
    """

    bound: float
    arcs: Ints = field(compare=False)
    forced: Ints = field(compare=False)
    state: Ints = field(compare=False)
    prices: Floats = field(compare=False)


class Solution(NamedTuple):
    """A node less what its reduced costs rule out, and an estimate of its LP's solution."""

    node: Node
    flow_t: Floats
    trips: Floats
    reduced_cost: Floats
    openness: Floats


class OriginRelaxation:
    """Row `i` of `table` is arc `source[i]`. Rows past those stand for unserved demand."""

    def __init__(self, network: Network, arcs: Arcs, target_t: float) -> None:
        self.network, self.is_whole = network, is_single_sourced(network, arcs, target_t)
        is_trunk = arcs.site < network.n_origins
        deliveries = np.flatnonzero(~is_trunk)
        self.source = deliveries[np.argsort(arcs.origin[deliveries], kind="stable")]
        self.points = np.unique(arcs.site[deliveries])
        demand_t = network.site_limit_t[self.points]
        self.table, self.trunks = (
            self._table(arcs.take(self.source)),
            self._table(arcs.take(is_trunk)),
        )
        unserved_t = max(spare_t(network, arcs, target_t), 0)
        if unserved_t:
            self.table = np.append(
                self.table, self._unserved(demand_t - network.min_t[self.points])
            )

        self.origins = np.zeros(network.n_origins + 1, ORIGIN)
        edges = np.searchsorted(arcs.site[is_trunk], np.arange(len(self.origins) + 1))
        self.origins["first_trunk"], self.origins["last_trunk"] = edges[:-1], edges[1:]
        reach_t = np.bincount(self.table["origin"], self.table["most"], len(self.origins))
        limit_t = np.append(network.origin_limit_t, unserved_t).clip(max=demand_t.sum())
        self.origins["capacity"] = np.minimum(limit_t, reach_t)
        self.items = np.zeros(len(self.table) + len(self.origins), ITEM)

        # A step is scaled so that each row counts in orders, or in trucks of its pool.
        count, supply_t, order_t = network.pools.count, network.rdc_supply_t, demand_t.mean()
        feeds_dcs = np.isin(np.arange(network.n_rdcs), arcs.origin[is_trunk])
        supply_scale = feeds_dcs / (supply_t + order_t) / order_t
        pool_scale = binding_pools(network, arcs) * 10 / (count + 1)
        if self.is_whole:
            pool_scale[arcs.pool[deliveries]] *= len(np.unique(arcs.pool[deliveries])) > 1
        self.scale = np.concatenate([demand_t**-2.0, pool_scale, supply_scale, [0]])
        self.allowance = np.concatenate([-demand_t, count, np.nan_to_num(supply_t, posinf=0), [0]])

    def root(self) -> Node:
        origins, table = self.origins, self.table[: len(self.source)]
        state = np.where(origins["first_trunk"] < origins["last_trunk"], FREE, OPEN)
        state[origins["capacity"] <= 0] = CLOSED
        prices = np.where(np.arange(len(self.scale)) < len(self.points), np.inf, 0)
        np.minimum.at(prices, table["point_row"], table["cost"] / table["load"])
        return Node(0.0, np.arange(len(self.table)), np.empty(0, np.int64), state, prices)

    def solve(self, node: Node, aim: float, cutoff: float, effort: Effort) -> Solution | None:
        """None if no plan of the node costs less than the cutoff. `aim` is about a plan's cost."""
        arcs, forced = self.table[node.arcs], np.searchsorted(node.arcs, node.forced)
        arcs["forced"][forced] = 1
        demand_t = -float(self.allowance[: len(self.points)].sum())
        given = (self.trunks, self.origins, node.state, forced, self.items, self.allowance)
        problem, prices = Subproblems(arcs, *given, demand_t, self.is_whole), node.prices.copy()
        means = (np.zeros(len(arcs)), np.zeros(len(arcs)), np.zeros(len(self.origins)))
        bound = lagrangian.ascend(problem, prices, self.scale, aim, cutoff, *effort, *means)[0]
        if bound >= cutoff:
            return None
        base, extra = lagrangian.reduced_costs(problem, prices)
        profit, slack = self.origins["profit"], cutoff - base
        is_decided = (node.state == FREE) & (np.abs(profit) >= slack)
        state = np.where(is_decided, np.where(profit > 0, OPEN, CLOSED), node.state)
        kept = ((extra < slack) | (arcs["lane"] < 0)) & (state[arcs["origin"]] != CLOSED)
        node = Node(max(bound, node.bound), node.arcs[kept], node.forced, state, prices)
        return Solution(node, means[0][kept], means[1][kept], extra[kept], means[2])

    def _table(self, arcs: Arcs) -> Any:
        network, table = self.network, np.zeros(len(arcs.lane), ARC)
        table["lane"], table["origin"], table["load"] = arcs.lane, arcs.origin, arcs.load_t
        table["most"] = most_t = lane_limit_t(network, arcs.lane)
        table["single_trip"] = ~np.isin(arcs.lane, arcs.lane[arcs.load_t < most_t])
        table["trucks"] = 1 / np.minimum(arcs.trip_limit, np.ceil(most_t / arcs.load_t))
        table["cost"] = arcs.cost + table["trucks"] * network.costs.truck[arcs.pool]
        table["point_row"] = np.searchsorted(self.points, arcs.site)
        table["pool_row"] = len(self.points) + arcs.pool
        supply_row = len(self.points) + len(network.pools) + arcs.origin
        table["supply_row"] = np.where(arcs.origin < network.n_rdcs, supply_row, -1)
        return table

    def _unserved(self, demand_t: Floats) -> Any:
        table, row = np.zeros(len(demand_t), ARC), np.arange(len(demand_t))
        table["lane"], table["origin"], table["point_row"] = -1 - row, self.network.n_origins, row
        table["pool_row"] = table["supply_row"] = -1
        table["load"] = table["most"] = demand_t
        return table[demand_t > 0]
