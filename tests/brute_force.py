"""The true front of a tiny instance, by trying every lane and trip count for every vehicle."""

import math
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np

from problem.flow import maximum_flow
from problem.network import Network


@cache
def true_front(instance):
    """(service, litres) of each non-dominated point, by rising service."""
    network = Network.of(instance)
    duties = [None] + [
        (lane, trips)
        for lane in range(network.n_lanes)
        for trips in range(1, network.lane_trips[lane] + 1)
    ]
    served_by = cache(lambda room: maximum_flow(network, np.array(room))[0])
    found = set()
    kinds = instance.vehicle_types
    for fleet in product(*(combinations_with_replacement(duties, kind.count) for kind in kinds)):
        room, fuel = [0.0] * network.n_lanes, 0.0
        for kind, chosen in zip(kinds, fleet, strict=True):
            for lane, trips in filter(None, chosen):
                room[lane] += trips * kind.capacity_t
                fuel += trips * network.lane_km[lane] * kind.fuel_l_per_km
        found.add((round(fuel, 9), -round(served_by(tuple(room)), 9)))
    front = []
    for fuel, unserved in sorted(found):
        service = -unserved / instance.total_demand_t
        if not front or service > front[-1][0]:
            front.append((service, fuel))
    return front


def least_fuel(instance, level):
    """Infinite where the level cannot be reached."""
    reaching = (fuel for service, fuel in true_front(instance) if service >= level - 1e-9)
    return min(reaching, default=math.inf)
