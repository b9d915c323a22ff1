"""The maximum flow of section 4.2 of the paper, compiled for its three echelons.

What an RDC of unlimited supply can send is never taken back. The other origins then hand out their
stock greedily, and Ford and Fulkerson's method finds a use for what they have left.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from problem.arrays import Floats, Ints
from problem.jit import kernel, step
from problem.network import Network
from problem.tonnes import DUST_T

NONE, UNSEEN = -1, -2


class Graph(NamedTuple):
    """The arrays of a `Network` that a flow depends on. A DC's own `supply_t` is 0.

    `first_t` is what a site may take until every minimum has had its turn; empty with no minimums.
    """

    n_origins: int
    supply_t: Floats
    limit_t: Floats
    lane_from: Ints
    lane_to: Ints
    first_t: Floats = np.empty(0)

    @classmethod
    def of(cls, network: Network) -> Self:
        supply_t = np.append(network.rdc_supply_t, np.zeros(network.n_dcs))
        lanes = network.lane_from, network.lane_to
        first_t = np.append(network.site_limit_t[: len(supply_t)], network.min_t[len(supply_t) :])
        first_t = first_t if network.min_t.any() else np.empty(0)
        return cls(network.n_origins, supply_t, network.site_limit_t, *lanes, first_t)


@kernel
def maximum_flow(graph: Graph, lanes: Ints, room: Floats, flow: Floats) -> float:
    """Tonnes served by the `lanes`, given in rising order, with capacities `room`.

    `room` and `flow` are indexed by lane; the flow on each of the `lanes` is written to `flow`.
    """
    origin, destination = graph.lane_from, graph.lane_to
    has_minimums = len(graph.first_t) > 0
    spare = (graph.first_t if has_minimums else graph.limit_t).copy()  # What a site can still take.
    stock = graph.supply_t.copy()
    first = np.full(graph.n_origins, NONE)
    following = np.empty(len(lanes), np.int64)
    served, trunks = 0.0, 0
    for lane in lanes:
        if stock[origin[lane]] == math.inf:
            site = destination[lane]
            flow[lane] = min(room[lane], spare[site])
            spare[site] -= flow[lane]
            if site < graph.n_origins:
                stock[site] += flow[lane]
            else:
                served += flow[lane]
    for at, lane in enumerate(lanes):
        source, site = origin[lane], destination[lane]
        if stock[source] < math.inf:
            flow[lane] = min(room[lane], spare[site], stock[source])
            spare[site] -= flow[lane]
            stock[source] -= flow[lane]
            if site < graph.n_origins:
                stock[site] += flow[lane]
                trunks = at + 1
            else:
                served += flow[lane]
            following[at] = first[source]
            first[source] = at
    paths = np.empty((4, graph.n_origins), np.int64)
    for turn in range(1 + has_minimums):
        if turn:  # No augmenting path takes tonnes from a point, so the minimums stay met.
            for site in range(graph.n_origins, len(spare)):
                spare[site] += graph.limit_t[site] - graph.first_t[site]
            for lane in lanes:
                if stock[origin[lane]] == math.inf and destination[lane] >= graph.n_origins:
                    more = min(room[lane] - flow[lane], spare[destination[lane]])
                    flow[lane] += more
                    spare[destination[lane]] -= more
                    served += more
        served += _augment(graph, lanes, trunks, room, flow, spare, stock, first, following, paths)
    for lane in lanes[::-1]:  # Stock that found no customer was never sent.
        dc = destination[lane]
        if dc < graph.n_origins:
            unsent = min(flow[lane], stock[dc])
            flow[lane] -= unsent
            stock[dc] -= unsent
    return served


@step
def _augment(
    graph: Graph,
    lanes: Ints,
    trunks: int,
    room: Floats,
    flow: Floats,
    spare: Floats,
    stock: Floats,
    first: Ints,
    following: Ints,
    paths: Ints,
) -> float:
    """Push along shortest augmenting paths, on which each origin frees stock at the next.

    It does so by taking a site over from it, by supplying it, or by taking less from it. Only
    the first `trunks` of the lanes can bring a limited supply to a DC.
    """
    origin, destination = graph.lane_from, graph.lane_to
    # For each origin on a path: the one `before` it, that one's lane that `gains` tonnes, and its
    # own lane that `yields` them.
    queue, before, gains, yields = paths[0], paths[1], paths[2], paths[3]
    pushed = 0.0
    while True:
        head, tail, last = 0, 0, NONE
        for source in range(graph.n_origins):
            before[source] = UNSEEN if stock[source] <= DUST_T else NONE
            queue[tail] = source
            tail += DUST_T < stock[source] < math.inf
        while head < tail and last == NONE:
            source = queue[head]
            at = first[source]
            head += 1
            while at != NONE and last == NONE:
                lane = lanes[at]
                if room[lane] - flow[lane] > DUST_T:
                    site, other = destination[lane], at
                    if spare[site] > DUST_T:
                        if site >= graph.n_origins:
                            last = lane
                        elif before[site] == UNSEEN:
                            before[site], gains[site], yields[site] = source, lane, NONE
                            queue[tail] = site
                            tail += 1
                    while other > 0 and destination[lanes[other - 1]] == site:
                        other -= 1
                    while other < len(lanes) and destination[lanes[other]] == site:
                        rival = origin[lanes[other]]
                        if before[rival] == UNSEEN and flow[lanes[other]] > DUST_T:
                            before[rival], gains[rival], yields[rival] = source, lane, lanes[other]
                            queue[tail] = rival
                            tail += 1
                        other += 1
                at = following[at]
            for at in range(trunks):
                lane, rdc = lanes[at], origin[lanes[at]]
                if destination[lane] == source and before[rdc] == UNSEEN and flow[lane] > DUST_T:
                    before[rdc], gains[rdc], yields[rdc] = source, NONE, lane
                    queue[tail] = rdc
                    tail += 1
        if last == NONE:
            return pushed
        source, amount = origin[last], min(room[last] - flow[last], spare[destination[last]])
        while before[source] != NONE:
            amount = min(amount, spare[source] if yields[source] == NONE else flow[yields[source]])
            if gains[source] != NONE:
                amount = min(amount, room[gains[source]] - flow[gains[source]])
            source = before[source]
        amount = min(amount, stock[source])
        stock[source] -= amount
        spare[destination[last]] -= amount
        flow[last] += amount
        pushed += amount
        source = origin[last]
        while before[source] != NONE:
            if gains[source] == NONE:
                spare[before[source]] += amount
            else:
                flow[gains[source]] += amount
            if yields[source] == NONE:
                spare[source] -= amount
            else:
                flow[yields[source]] -= amount
            source = before[source]
