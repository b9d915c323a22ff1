"""From one pattern for each site to a feasible plan."""

import numpy as np

from milp.decomposition.patterns import Patterns
from problem.allocation import Allocation
from problem.arrays import fill_in_turn
from problem.network import Network


def to_plan(network: Network, patterns: Patterns) -> Allocation:
    """Drop whatever the fleet cannot drive or the DCs cannot supply, poorest moves first."""
    capacity, trip_limit = network.type_capacity_t[patterns.kind], network.lane_trips[patterns.lane]
    vehicles = np.ceil(patterns.trips / trip_limit)
    carried = patterns.tonnes / vehicles
    vehicles = fill_in_turn(patterns.kind, vehicles, network.type_count.astype(float), -carried)
    tonnes = np.minimum(patterns.tonnes, vehicles * trip_limit * capacity)

    origin, end = network.lane_from[patterns.lane], network.lane_to[patterns.lane]
    litres = network.lane_km[patterns.lane] * network.type_fuel_l_per_km[patterns.kind] / capacity
    trunk, relayed = end < network.n_origins, origin >= network.n_rdcs
    for moves, dc, others, their_dc in (
        (relayed, origin, trunk, end),
        (trunk, end, relayed, origin),
    ):
        allowed = np.bincount(their_dc[others], tonnes[others], network.n_origins).astype(float)
        tonnes[moves] = fill_in_turn(dc[moves], tonnes[moves], allowed, litres[moves])
    trips = np.ceil((tonnes - 1e-9) / capacity).clip(0, patterns.trips)
    return Allocation.of_trips(network, patterns.lane, patterns.kind, trips, tonnes)
