"""What can be ruled out before any search."""

import numpy as np

from problem.arrays import Ints
from problem.network import Network
from problem.offers import Offers
from problem.tonnes import nearest_gram


def useful_lanes(network: Network) -> Ints:
    """The lanes that some optimal plan may need, in the network's order.

    A lane is needless when a nearer one from an RDC with unlimited supply lets the same trucks make
    as many trips for no more. So is a lane that no truck can work, one from an origin that can get
    no stock, and one to a site that can take nothing or to a DC that has nowhere to deliver.
    """
    lanes, origin, destination = np.arange(network.n_lanes), network.lane_from, network.lane_to
    supply_t = network.origin_limit_t[origin]
    from_unlimited = lanes[np.isinf(supply_t)]
    nearest = np.full(network.n_sites, network.n_lanes)
    np.minimum.at(nearest, destination[from_unlimited], from_unlimited)
    rival = np.minimum(nearest[destination], lanes)
    keep = (rival == lanes) | (network.lane_trips > network.lane_trips[rival])
    keep |= np.isin(origin, network.pools.site) | (not network.costs.follow_distance)
    keep |= network.instance.mixed_duties  # A truck's other trips tie it to their origin.
    if np.isfinite(network.type_shift_h).any():
        keep |= network.lane_drive_h < network.lane_drive_h[rival]
    offers = Offers.of(network, lanes[keep])
    keep[keep.copy()] = offers.last > offers.first
    keep &= supply_t > 0
    keep &= network.site_limit_t[destination] > 0
    keep &= (origin < network.n_rdcs) | np.isin(origin, destination[keep])
    keep &= (destination >= network.n_origins) | np.isin(destination, origin[keep])
    return np.flatnonzero(keep)


def reachable_demand_t(network: Network) -> float:
    """The demand of the points that some vehicle can supply in time: a bound on tonnes served."""
    reached = np.unique(network.lane_to[useful_lanes(network)])
    return nearest_gram(network.site_limit_t[reached[reached >= network.n_origins]].sum())
