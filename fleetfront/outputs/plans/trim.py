"""Cutting a plan back, to estimate the fuel for a service between two plans of a front."""

import numpy as np

from problem.allocation import Allocation
from problem.network import Network
from problem.plan import Plan


def cut_back(network: Network, plan: Plan, served_t: float) -> Plan:
    """A feasible plan that still serves `served_t`: the dearest trips are dropped, greedily."""
    rows = Allocation.of_moves(network, plan.moves)
    capacity = network.type_capacity_t[rows.kind]
    litres = network.lane_km[rows.lane] * network.type_fuel_l_per_km[rows.kind]
    origin, destination = network.lane_from[rows.lane], network.lane_to[rows.lane]
    trips, tonnes = rows.trips.copy(), rows.tonnes.copy()

    def drop(among: list[int], spare_t: float) -> None:
        last_load = (tonnes - (trips - 1) * capacity).clip(min=1e-9)
        # A move's last trip may be part loaded, so it is dearer a tonne than the others.
        offers = [(litres[row] / last_load[row], row, 1, last_load[row]) for row in among]
        offers += [(litres[r] / capacity[r], r, trips[r] - 1, capacity[r]) for r in among]
        for _, row, most, load in sorted(offers, reverse=True):
            count = int(min(most, max(spare_t, 0) // load))
            trips[row] -= count
            tonnes[row] = max(tonnes[row] - count * load, 0)
            spare_t -= count * load

    drop(np.flatnonzero(destination >= network.n_origins).tolist(), plan.served_t - served_t)
    for dc in np.unique(destination[destination < network.n_origins]):
        spare_t = tonnes[destination == dc].sum() - tonnes[origin == dc].sum()
        drop(np.flatnonzero(destination == dc).tolist(), spare_t + 1e-8)
    return Allocation.of_trips(network, rows.lane, rows.kind, trips, tonnes).to_plan(network)
