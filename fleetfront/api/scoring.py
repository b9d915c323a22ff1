"""The compiled loop of `Evaluator`: load each solution's trips by a maximum flow, and add up."""

import math
from typing import NamedTuple, Self

import numpy as np

from problem.arrays import Floats, Ints
from problem.jit import kernel
from problem.max_flow import NONE, Graph, maximum_flow
from problem.network import Network
from problem.tonnes import DUST_T, HALF_GRAM_T

# One record for each row of `lanes`, so that reading an entry costs one cache miss and not five.
COLUMN = np.dtype(
    [("lane", "i4"), ("pool", "i4"), ("trip_limit", "i8"), ("payload_t", "f8"), ("cost", "f8")]
)


class Tables(NamedTuple):
    graph: Graph
    columns: np.ndarray
    truck_cost: Floats
    pool_count: Ints
    min_t: Floats

    @classmethod
    def of(cls, network: Network, lane: Ints, kind: Ints) -> Self:
        columns = np.empty(len(lane), COLUMN)
        columns["lane"], columns["pool"] = lane, network.pool(lane, kind)
        columns["trip_limit"] = network.trip_limit(lane, kind)
        columns["payload_t"] = network.type_capacity_t[kind]
        columns["cost"] = network.costs.trip(lane, kind)
        pools = network.costs.truck, network.pools.count
        return cls(Graph.of(network), columns, *pools, network.min_t)


@kernel
def score(
    tables: Tables, starts: Ints, all_column: Ints, all_count: Ints, trims: bool
) -> tuple[Floats, Ints, Ints, Ints]:
    """A row for each of `Scores`; then the trips scored, in the compressed rows that they came in.

    With `trims`, those that the flow leaves empty are dropped first. `all_count` is overwritten.
    """
    graph, columns, n_lanes = tables.graph, tables.columns, len(tables.graph.lane_to)
    totals, kept_starts = np.zeros((4, len(starts) - 1)), np.zeros_like(starts)
    kept_column, kept_count, kept = np.empty_like(all_column), np.empty_like(all_count), 0
    # The flow sees only the lanes in use, side by side, which keeps it in the processor's cache.
    size = 1
    for row in range(len(starts) - 1):
        size = max(size, starts[row + 1] - starts[row] + 1)
    entries = np.empty(size, columns.dtype)
    used, origin, site = (
        np.empty(size, np.int64),
        np.empty(size, np.int64),
        np.empty(size, np.int64),
    )
    room, flow, places = np.empty(size), np.empty(size), np.arange(size)
    in_use = Graph(graph.n_origins, graph.supply_t, graph.limit_t, origin, site, graph.first_t)
    lane_room = np.zeros(n_lanes)
    # A lane's entries are a linked list in the order of loading: least cost for a tonne first.
    first, following = np.full(n_lanes, NONE), np.empty(size, np.int64)
    free, short_t = np.empty_like(tables.pool_count), np.empty_like(tables.min_t)
    has_minimums = len(graph.first_t) > 0
    for row in range(len(starts) - 1):
        part = slice(starts[row], starts[row + 1])
        column, count = all_column[part], all_count[part]
        for entry in range(len(column)):  # In a loop of their own, these cache misses overlap.
            entries[entry] = columns[column[entry]]
        for entry in range(len(column)):
            if count[entry] == 0:
                continue
            own = entries[entry]
            lane_room[own.lane] += count[entry] * own.payload_t
            before, after = NONE, first[own.lane]
            while after != NONE and column[after] != column[entry]:
                other = entries[after]
                if other.cost * own.payload_t > own.cost * other.payload_t:
                    break
                before, after = after, following[after]
            if after != NONE and column[after] == column[entry]:
                count[after] += count[entry]
            elif before == NONE:
                first[own.lane], following[entry] = entry, after
            else:
                following[before], following[entry] = entry, after
        n_used = 0
        for lane in range(n_lanes):
            used[n_used] = lane
            n_used += first[lane] != NONE
        for at, lane in enumerate(used[:n_used]):
            origin[at], site[at] = graph.lane_from[lane], graph.lane_to[lane]
            room[at], lane_room[lane] = lane_room[lane], 0.0
        totals[0, row] = maximum_flow(in_use, places[:n_used], room, flow)
        for pool in range(len(free)):
            free[pool] = tables.pool_count[pool]
        if has_minimums:
            for at in range(len(short_t)):
                short_t[at] = tables.min_t[at]
            for at in range(n_used):
                short_t[site[at]] -= flow[at]
            for lack_t in short_t:
                totals[3, row] += lack_t if lack_t > HALF_GRAM_T else 0.0
        for at, lane in enumerate(used[:n_used]):
            entry, left_t, first[lane] = first[lane], flow[at], NONE
            while entry != NONE and (left_t > DUST_T or not trims):
                own, trips = entries[entry], count[entry]
                if trims:
                    trips = min(trips, math.ceil((left_t - DUST_T) / own.payload_t))
                    left_t -= trips * own.payload_t
                trucks = 1 if trips <= own.trip_limit else -(-trips // own.trip_limit)
                totals[1, row] += trips * own.cost + trucks * tables.truck_cost[own.pool]
                free[own.pool] -= trucks
                kept_column[kept], kept_count[kept] = column[entry], trips
                kept, entry = kept + 1, following[entry]
        for left in free:
            totals[2, row] += max(-left, 0)
        kept_starts[row + 1] = kept
    return totals, kept_starts, kept_column[:kept], kept_count[:kept]
