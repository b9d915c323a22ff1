"""From one pattern for each site to a feasible plan."""

import numpy as np

from milp.sites.patterns import Patterns
from problem.allocation import Allocation
from problem.arrays import Bools, Ints, fill_in_turn
from problem.network import Network
from problem.tonnes import DUST_T


def to_plan(network: Network, patterns: Patterns) -> Allocation:
    """Drop whatever the fleet cannot drive or the origins cannot supply, poorest moves first."""
    lane, kind = patterns.lane, patterns.kind
    capacity, trip_limit = network.type_capacity_t[kind], network.trip_limit(lane, kind)
    vehicles = np.ceil(patterns.trips / trip_limit)
    carried, trucks = patterns.tonnes / vehicles, network.pools.count.astype(float)
    vehicles = fill_in_turn(network.pool(lane, kind), vehicles, trucks, -carried)
    tonnes = np.minimum(patterns.tonnes, vehicles * trip_limit * capacity)

    origin, end = network.lane_from[lane], network.lane_to[lane]
    litres = network.trip_fuel_l(lane, kind) / capacity
    trunk, relayed = end < network.n_origins, origin >= network.n_rdcs

    def match(moves: Bools, dc: Ints, others: Bools, their_dc: Ints) -> None:
        allowed = np.bincount(their_dc[others], tonnes[others], network.n_origins).astype(float)
        tonnes[moves] = fill_in_turn(dc[moves], tonnes[moves], allowed, litres[moves])

    if np.isfinite(supply_t := network.rdc_supply_t).any():
        match(trunk, end, relayed, origin)
        tonnes[~relayed] = fill_in_turn(
            origin[~relayed], tonnes[~relayed], supply_t, litres[~relayed]
        )
    match(relayed, origin, trunk, end)
    match(trunk, end, relayed, origin)
    trips = np.ceil((tonnes - DUST_T) / capacity).clip(0, patterns.trips)
    return Allocation.of_trips(network, patterns.lane, patterns.kind, trips, tonnes)
