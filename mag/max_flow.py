"""The maximum flow of section 4.2, compiled for the three-echelon shape of its network.

RDCs have unlimited supply, so what they can send straight to a demand point is never taken back,
and a DC is a source of as much as its trunk lanes and its capacity let in. What remains is
Ford and Fulkerson's method between the DCs and the demand points.
"""

from typing import NamedTuple

import numpy as np

from problem.arrays import Floats, Ints
from problem.jit import kernel

# Less than a milligram is rounding, not freight.
DUST_T = 1e-9


class Graph(NamedTuple):
    """The arrays of a `Network` that a flow depends on."""

    n_rdcs: int
    n_origins: int
    limit_t: Floats
    lane_from: Ints
    lane_to: Ints


@kernel
def maximum_flow(graph: Graph, lanes: Ints, room: Floats, flow: Floats) -> float:
    """Tonnes served by the `lanes`, given in rising order, with capacities `room`.

    `room` and `flow` are indexed by lane; the flow on each of the `lanes` is written to `flow`.
    """
    origin, destination = graph.lane_from, graph.lane_to
    spare = graph.limit_t.copy()  # What a point still wants; for a DC, what it can still ship.
    stock = np.zeros(graph.n_origins)
    first = np.full(graph.n_origins, -1)
    following = np.empty(len(lanes), np.int64)
    served = 0.0
    for lane in lanes:
        if origin[lane] < graph.n_rdcs:
            site = destination[lane]
            flow[lane] = min(room[lane], spare[site])
            spare[site] -= flow[lane]
            if site < graph.n_origins:
                stock[site] += flow[lane]
            else:
                served += flow[lane]
    for at, lane in enumerate(lanes):
        dc, point = origin[lane], destination[lane]
        if dc >= graph.n_rdcs:
            flow[lane] = min(room[lane], spare[point], stock[dc])
            spare[point] -= flow[lane]
            stock[dc] -= flow[lane]
            served += flow[lane]
            following[at] = first[dc]
            first[dc] = at
    served += _augment(graph, lanes, room, flow, spare, stock, first, following)
    for lane in lanes[::-1]:  # Stock that found no customer was never sent.
        dc = destination[lane]
        if dc < graph.n_origins:
            unsent = min(flow[lane], stock[dc])
            flow[lane] -= unsent
            stock[dc] -= unsent
    return served


@kernel
def _augment(
    graph: Graph,
    lanes: Ints,
    room: Floats,
    flow: Floats,
    spare: Floats,
    stock: Floats,
    first: Ints,
    following: Ints,
) -> float:
    """Push along shortest augmenting paths, on which one DC takes a point over from another."""
    origin, destination = graph.lane_from, graph.lane_to
    queue = np.empty(graph.n_origins, np.int64)
    gains = np.empty(graph.n_origins, np.int64)  # The lane that takes over, and
    yields = np.empty(graph.n_origins, np.int64)  # this DC's lane that gives way: -1 at a root.
    pushed = 0.0
    while True:
        head, tail, last = 0, 0, -1
        for dc in range(graph.n_origins):
            yields[dc] = -2
            if stock[dc] > DUST_T:
                queue[tail], yields[dc] = dc, -1
                tail += 1
        while head < tail and last < 0:
            at = first[queue[head]]
            head += 1
            while at >= 0 and last < 0:
                lane = lanes[at]
                if room[lane] - flow[lane] > DUST_T:
                    point, other = destination[lane], at
                    if spare[point] > DUST_T:
                        last = lane
                    while other > 0 and destination[lanes[other - 1]] == point:
                        other -= 1
                    while other < len(lanes) and destination[lanes[other]] == point:
                        dc = origin[lanes[other]]
                        if dc >= graph.n_rdcs and yields[dc] == -2 and flow[lanes[other]] > DUST_T:
                            queue[tail], gains[dc], yields[dc] = dc, lane, lanes[other]
                            tail += 1
                        other += 1
                at = following[at]
        if last < 0:
            return pushed
        dc, amount = origin[last], min(room[last] - flow[last], spare[destination[last]])
        while yields[dc] >= 0:
            amount = min(amount, flow[yields[dc]], room[gains[dc]] - flow[gains[dc]])
            dc = origin[gains[dc]]
        amount = min(amount, stock[dc])
        stock[dc] -= amount
        spare[destination[last]] -= amount
        flow[last] += amount
        pushed += amount
        dc = origin[last]
        while yields[dc] >= 0:
            flow[yields[dc]] -= amount
            flow[gains[dc]] += amount
            dc = origin[gains[dc]]
