"""What the network could serve with any number of trucks, and where it is cut."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from problem.arrays import Ints
from problem.network import Network

# scipy's maximum flow takes 32-bit whole numbers.
FLOW_UNITS = 2**29


@dataclass(frozen=True)
class Reach:
    """All are site numbers.

    No truck can supply `unreachable` in time. Only `cut_dcs` can supply `cut_points`, and they
    cannot take in all that those need: they are the DCs of a minimum cut.
    """

    unreachable: Ints
    cut_dcs: Ints
    cut_points: Ints

    @classmethod
    def of(cls, network: Network) -> Self:
        origin, destination = network.lane_from, network.lane_to
        sites = np.arange(network.n_sites)
        wants = (sites >= network.n_origins) & (network.site_limit_t > 0)
        direct = np.isin(sites, destination[origin < network.n_rdcs])
        # An RDC's supply is unlimited, so a point that it reaches needs no DC.
        needed = direct[origin] & wants[destination] & ~direct[destination]
        unreachable = wants & ~direct & ~np.isin(sites, destination[needed])
        cut = _beyond_cut(network, origin[needed], destination[needed])
        is_dc = cut < network.n_origins
        return cls(np.flatnonzero(unreachable), cut[is_dc], cut[~is_dc])


def _beyond_cut(network: Network, dcs: Ints, points: Ints) -> Ints:
    """The sites on the sink's side of the minimum cut nearest to it, given DC-to-point lanes."""
    limit = network.site_limit_t
    if (np.bincount(dcs, limit[points], network.n_sites) <= limit).all():
        return np.empty(0, np.int64)  # Each DC could serve all of its points alone.
    from scipy.sparse import csgraph, csr_array  # Far quicker than networkx at this size.

    source, sink = network.n_sites, network.n_sites + 1
    heads, tails = np.unique(dcs), np.unique(points)
    units = (limit * (FLOW_UNITS / limit[tails].sum())).clip(max=FLOW_UNITS)
    # Rounding favours the flow, so a cut that is found is real.
    capacity = np.r_[np.ceil(units[heads]), np.full(len(dcs), 2 * FLOW_UNITS), units[tails] // 1]
    starts = np.r_[np.full(len(heads), source), dcs, tails].astype(np.int32)
    ends = np.r_[heads, points, np.full(len(tails), sink)].astype(np.int32)
    graph = csr_array((capacity.astype(np.int32), (starts, ends)), shape=(sink + 1, sink + 1))
    has_room = (graph - csgraph.maximum_flow(graph, source, sink).flow) > 0
    beyond = csgraph.breadth_first_order(has_room.T, sink, return_predecessors=False)
    return np.sort(beyond[beyond < source]).astype(np.int64)
