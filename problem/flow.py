"""The flow network of section 3.2 of the paper, in networkx: the reference maximum flow."""

from collections.abc import Hashable

import networkx as nx
import numpy as np

from problem.arrays import Floats
from problem.network import Network

SOURCE, SINK = "source", "sink"


def outlet(network: Network, site: int) -> Hashable:
    """The node that a site's lanes leave from: a DC's duplicate, or the RDC itself."""
    return site if site < network.n_rdcs else ("out", site)


def flow_network(network: Network, lane_capacity_t: Floats) -> "nx.DiGraph[Hashable]":
    """Nodes are site numbers, DC duplicates, `SOURCE` and `SINK`."""
    graph: nx.DiGraph[Hashable] = nx.DiGraph()
    for rdc, supply_t in enumerate(network.rdc_supply_t.tolist()):
        graph.add_edge(SOURCE, rdc, capacity=supply_t)
    for site in range(network.n_rdcs, network.n_sites):
        head = outlet(network, site) if site < network.n_origins else SINK
        graph.add_edge(site, head, capacity=float(network.site_limit_t[site]))
    for lane in np.flatnonzero(lane_capacity_t):
        graph.add_edge(*_ends(network, lane), capacity=float(lane_capacity_t[lane]))
    return graph


def maximum_flow(network: Network, lane_capacity_t: Floats) -> tuple[float, Floats]:
    """Tonnes served, and the flow on each lane."""
    # Augmenting paths are safe with real capacities; networkx's default, preflow-push, is not.
    served, flows = nx.maximum_flow(
        flow_network(network, lane_capacity_t),
        SOURCE,
        SINK,
        flow_func=nx.algorithms.flow.shortest_augmenting_path,
    )
    lane_flow = np.zeros(network.n_lanes)
    for lane in np.flatnonzero(lane_capacity_t):
        tail, head = _ends(network, lane)
        lane_flow[lane] = flows[tail][head]
    return float(served), lane_flow


def _ends(network: Network, lane: int | np.integer) -> tuple[Hashable, int]:
    return outlet(network, int(network.lane_from[lane])), int(network.lane_to[lane])
