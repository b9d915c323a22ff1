"""From one column for each site to a feasible plan."""

import numpy as np

from milp.sites.columns import Columns
from milp.sites.menu import Menu
from problem.allocation import Allocation
from problem.arrays import fill_in_turn
from problem.loading import load_trips
from problem.network import Network


def to_plan(network: Network, menu: Menu, columns: Columns) -> Allocation:
    """Drop the trucks that the pools lack, emptiest first, and load what is left."""
    offer, trip_limit = columns.offer, menu.trip_limit[columns.offer]
    wanted, trucks = np.ceil(columns.trips / trip_limit), network.pools.count.astype(float)
    vehicles = fill_in_turn(menu.pool[offer], wanted, trucks, -columns.tonnes / wanted)
    trips = np.minimum(columns.trips, vehicles * trip_limit).astype(np.int64)
    return load_trips(network, menu.lane[columns.entry], menu.kind[offer], trips)
