"""Cutting a plan back, for a service between two plans of a front."""

import numpy as np

from problem.allocation import Allocation
from problem.arrays import Floats, Ints
from problem.network import Network
from problem.plan import Plan

# A dropped delivery saves its share of a trunk trip only if enough others go too, so try both.
TRUNK_SHARES = (0.0, 1.0)


def cut_back(network: Network, plan: Plan, served_t: float) -> Plan:
    """A feasible plan that still serves `served_t`: the dearest trips are dropped, greedily."""
    rows = Allocation.of_moves(network, plan.moves)
    tries = (_cut(network, rows, plan.served_t - served_t, share) for share in TRUNK_SHARES)
    return min(tries, key=lambda each: each.fuel_l(network)).to_plan(network)


def _cut(network: Network, rows: Allocation, excess_t: float, trunk_share: float) -> Allocation:
    capacity, litres = network.type_capacity_t[rows.kind], network.trip_fuel_l(rows.lane, rows.kind)
    origin, destination = network.lane_from[rows.lane], network.lane_to[rows.lane]
    trips, tonnes = rows.trips.copy(), rows.tonnes.copy()

    def into(values: Floats) -> Floats:
        return np.bincount(destination, values, network.n_sites).astype(np.float64)

    trunk_l_per_t = trunk_share * (into(trips * litres) / into(tonnes).clip(min=1e-9))[origin]

    def drop(among: Ints, spare_t: float) -> float:
        """Return the tonnes that are still to spare."""
        last_load = (tonnes - (trips - 1) * capacity).clip(min=1e-9)
        # A move's last trip may be part loaded, so it is dearer a tonne than the others.
        offers = [
            (litres[row] / load + trunk_l_per_t[row], row, most, load)
            for row in among.tolist()
            for most, load in ((1, last_load[row]), (trips[row] - 1, capacity[row]))
        ]
        for saved, row, most, load in sorted(offers, reverse=True):
            count = int(min(most, (max(spare_t, 0) + slack_t) // load)) if saved else 0
            trips[row] -= count
            tonnes[row] = max(tonnes[row] - count * load, 0)
            spare_t -= count * load
        return spare_t

    # Sums of tonnes are a little off, and that must not keep a trip that is not needed.
    slack_t = min(1e-8, 1e-10 * network.total_demand_t)
    drop(np.flatnonzero(destination >= network.n_origins), excess_t)
    for dc in np.unique(destination[destination < network.n_origins]):
        trunks = np.flatnonzero(destination == dc)
        spare_t = drop(trunks, tonnes[trunks].sum() - tonnes[origin == dc].sum())
        heaviest = trunks[tonnes[trunks].argmax()]
        tonnes[heaviest] -= np.clip(spare_t, 0, tonnes[heaviest])
    return Allocation.of_trips(network, rows.lane, rows.kind, trips, tonnes)
