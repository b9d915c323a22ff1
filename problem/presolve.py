"""What can be ruled out before any search."""

import math

import numpy as np

from problem.arrays import Ints
from problem.front import SERVICE_TOLERANCE
from problem.network import Network
from problem.offers import Offers

FINEST_UNIT_T = 1e-5


def useful_lanes(network: Network) -> Ints:
    """The lanes that some optimal plan may need, in the network's order.

    A lane is needless when a nearer one from an RDC with unlimited supply lets the same trucks make
    as many trips. So is a lane that no truck can work, one from an origin that can get no stock,
    and one to a site that can take nothing or to a DC that has nowhere to deliver.
    """
    lanes, origin, destination = np.arange(network.n_lanes), network.lane_from, network.lane_to
    supply_t = network.origin_limit_t[origin]
    from_unlimited = lanes[np.isinf(supply_t)]
    nearest = np.full(network.n_sites, network.n_lanes)
    np.minimum.at(nearest, destination[from_unlimited], from_unlimited)
    rival = np.minimum(nearest[destination], lanes)
    keep = (rival == lanes) | (network.lane_trips > network.lane_trips[rival])
    keep |= np.isin(origin, network.pools.site)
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
    return float(network.site_limit_t[reached[reached >= network.n_origins]].sum())


def tonnage_unit(network: Network) -> float:
    """The step between amounts that can be served, and never less than `FINEST_UNIT_T`.

    A maximum flow equals a cut, which is a sum of whole truckloads, supplies and site limits.
    """
    supplies = network.rdc_supply_t[np.isfinite(network.rdc_supply_t)]
    amounts = np.concatenate([network.site_limit_t, network.type_capacity_t, supplies])
    amounts /= FINEST_UNIT_T
    whole = amounts.round()
    if np.abs(amounts - whole).max() > 1e-6:
        return FINEST_UNIT_T
    return max(int(np.gcd.reduce(whole.astype(np.int64))), 1) * FINEST_UNIT_T


def target_t(network: Network, level: float) -> float:
    """The least tonnage that a fully loaded plan serves when it reaches the level."""
    least = (level - SERVICE_TOLERANCE / 2) * network.total_demand_t
    unit = tonnage_unit(network)
    return max(math.ceil(least / unit) * unit if unit > FINEST_UNIT_T else least, 0.0)


def rounding_t(network: Network) -> float:
    """How far short of `target_t` a plan may fall and still reach the level."""
    return SERVICE_TOLERANCE / 4 * network.total_demand_t


def round_down_t(tonnes: float, unit_t: float) -> float:
    """The most that can be served without passing `tonnes`, rounding noise apart."""
    return math.floor(tonnes / unit_t + 1e-4) * unit_t if unit_t > FINEST_UNIT_T else tonnes
