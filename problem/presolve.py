"""What can be ruled out before any search."""

import numpy as np

from problem.arrays import Ints
from problem.network import Network


def useful_lanes(network: Network) -> Ints:
    """The lanes that some optimal plan may need, in the network's order.

    An RDC has unlimited supply, so a lane is needless when the destination's nearest RDC is no
    further and allows as many trips. So is a lane from a DC that can get no stock, and one to a
    site that can take nothing or to a DC that has nowhere to deliver.
    """
    if not network.type_count.any():
        return np.empty(0, np.int64)
    lanes, origin, destination = np.arange(network.n_lanes), network.lane_from, network.lane_to
    from_rdc = lanes[origin < network.n_rdcs]
    nearest = np.full(network.n_sites, network.n_lanes)
    np.minimum.at(nearest, destination[from_rdc], from_rdc)
    nearest_trips = np.append(network.lane_trips, 0)[nearest]
    keep = (lanes <= nearest[destination]) | (network.lane_trips > nearest_trips[destination])
    keep &= network.site_limit_t[destination] > 0
    keep &= (origin < network.n_rdcs) | np.isin(origin, destination[keep])
    keep &= (destination >= network.n_origins) | np.isin(destination, origin[keep])
    return np.flatnonzero(keep)


def reachable_demand_t(network: Network) -> float:
    """The demand of the points that some vehicle can supply in time: a bound on tonnes served."""
    reached = np.unique(network.lane_to[useful_lanes(network)])
    return float(network.site_limit_t[reached[reached >= network.n_origins]].sum())
