"""What the network could serve with any number of trucks, and where it is cut."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from problem.arrays import Ints
from problem.instance import DAY_KEYS, RULE_KEYS, Instance
from problem.network import Network
from problem.offers import Offers

# scipy's maximum flow takes 32-bit whole numbers.
FLOW_UNITS = 2**29


@dataclass(frozen=True)
class Reach:
    """With trucks of today's types at today's bases. The arrays hold site numbers.

    No truck can supply `unreachable`. All that reaches `cut_points` passes one of `cut_origins`,
    and those cannot ship all that is needed: they are the RDCs and DCs of a minimum cut. So
    `lost_t` goes unserved.
    """

    unreachable: Ints
    cut_origins: Ints
    cut_points: Ints
    lost_t: float

    @classmethod
    def of(cls, network: Network) -> Self:
        lanes, limit = _open_lanes(network), network.site_limit_t
        origin, destination = network.lane_from[lanes], network.lane_to[lanes]
        sites = np.arange(network.n_sites)
        wants = (sites >= network.n_origins) & (limit > 0)
        stocked = (sites < network.n_rdcs) | np.isin(sites, destination[origin < network.n_rdcs])
        unreachable = wants & ~np.isin(sites, destination[stocked[origin]])
        # A point that an RDC with unlimited supply reaches needs no other lane.
        is_sure = np.isin(sites, destination[np.isinf(network.origin_limit_t[origin])])
        needed = stocked[origin] & ((wants & ~is_sure) | (sites < network.n_origins))[destination]
        origins, points = _minimum_cut(network, origin[needed], destination[needed])
        lost = (
            limit[unreachable].sum() + limit[points].sum() - network.origin_limit_t[origins].sum()
        )
        return cls(np.flatnonzero(unreachable), origins, points, float(lost))


def without(instance: Instance, rules: Collection[str]) -> Instance:
    """The instance with these optional keys unset."""
    changes: dict[str, object] = {"bases": None} if "bases" in rules else {}
    for table, keys in RULE_KEYS.items():
        if unset := dict.fromkeys(k for k in (*keys, *DAY_KEYS.get(table, ())) if k in rules):
            changes[table] = tuple(row.model_copy(update=unset) for row in getattr(instance, table))
    return instance.model_copy(update=changes)


def _open_lanes(network: Network) -> Ints:
    """The lanes that some type could work, if none of its pools were empty."""
    lanes = np.arange(network.n_lanes)
    if network.instance.version == 1 or not network.n_types:
        return lanes
    pools = replace(network.pools, count=network.pools.count.clip(min=1))
    offers = Offers.of(replace(network, pools=pools), lanes)
    return lanes[offers.last > offers.first]


def _minimum_cut(network: Network, origin: Ints, destination: Ints) -> tuple[Ints, Ints]:
    """The full origins of the minimum cut nearest to the sink, and the points beyond it."""
    n_sites, n_origins = network.n_sites, network.n_origins
    points = np.unique(destination[destination >= n_origins])
    if not len(points):
        return points, points
    from scipy.sparse import csgraph, csr_array  # Far quicker than networkx at this size.

    # Goods enter an origin at its site number, and leave it from its outlet.
    origins = np.arange(n_origins)
    outlets, source, sink = origins + n_sites, n_sites + n_origins, n_sites + n_origins + 1
    scale, unlimited = FLOW_UNITS / network.site_limit_t[points].sum(), 2 * FLOW_UNITS
    # Rounding favours the flow, so a cut that is found is real.
    arcs = (
        (source, origins[: network.n_rdcs], unlimited),
        (origins, outlets, np.ceil(scale * network.origin_limit_t).clip(max=unlimited)),
        (outlets[origin], destination, unlimited),
        (points, sink, np.floor(scale * network.site_limit_t[points])),
    )
    starts, ends, units = np.hstack([np.broadcast_arrays(*arc) for arc in arcs]).astype(np.int32)
    graph = csr_array((units, (starts, ends)), shape=(sink + 1, sink + 1))
    has_room = (graph - csgraph.maximum_flow(graph, source, sink).flow) > 0
    beyond = np.zeros(sink + 1, np.bool_)
    beyond[csgraph.breadth_first_order(has_room.T, sink, return_predecessors=False)] = True
    return origins[beyond[outlets] & ~beyond[origins]], points[beyond[points]]
