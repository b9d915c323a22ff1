"""Putting tonnes on given trips, by a maximum flow."""

from dataclasses import replace

import numpy as np

from problem.allocation import Allocation
from problem.arrays import Floats, Ints, fill_in_turn
from problem.max_flow import Graph, maximum_flow
from problem.network import Network
from problem.tonnes import DUST_T, HALF_GRAM_T


def load_trips(network: Network, lane: Ints, kind: Ints, trips: Ints) -> Allocation:
    """Load the given trips as fully as can be, minimums first. Leave out those that run empty."""
    tonnes = _loads_t(network, Graph.of(network), lane, kind, trips)
    needed = np.ceil((tonnes - DUST_T) / network.type_capacity_t[kind]).clip(0, trips)
    return Allocation.of_trips(network, lane, kind, needed, tonnes)


def reload(network: Network, plan: Allocation) -> Allocation:
    return load_trips(network, plan.lane, plan.kind, plan.trips).driven_by(plan.duties)


def unrounded(network: Network, rounded: Network, plan: Allocation) -> Allocation:
    """A plan of the `rounded` network, with loads that keep to the tonnages as they were given."""
    got_t = np.bincount(network.lane_to[plan.lane], plan.tonnes, network.n_sites)
    is_short = got_t < rounded.site_limit_t - HALF_GRAM_T
    is_short[: network.n_origins] = False
    graph, limit_t = Graph.of(network), np.where(is_short, got_t, network.site_limit_t)
    first_t = np.minimum(graph.first_t, limit_t[: len(graph.first_t)])
    graph = graph._replace(limit_t=limit_t, first_t=first_t)
    return replace(plan, tonnes=_loads_t(network, graph, plan.lane, plan.kind, plan.trips))


def warm_up() -> None:
    ints, floats = np.empty(0, np.int64), np.empty(0)
    maximum_flow(Graph(0, floats, floats, ints, ints), ints, floats, floats)


def _loads_t(network: Network, graph: Graph, lane: Ints, kind: Ints, trips: Ints) -> Floats:
    """On each lane, the trips that cost the least for a tonne are loaded first."""
    if not len(lane):
        return np.empty(0)
    payload_t = network.type_capacity_t[kind]
    used, place = np.unique(lane, return_inverse=True)
    graph = graph._replace(lane_from=graph.lane_from[used], lane_to=graph.lane_to[used])
    room_t = np.bincount(place, trips * payload_t, len(used)).astype(np.float64)
    flow_t = np.zeros(len(used))
    maximum_flow(graph, np.arange(len(used)), room_t, flow_t)
    rate = network.costs.trip(lane, kind) / payload_t
    return fill_in_turn(place, trips * payload_t, flow_t, rate)
