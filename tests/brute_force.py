"""The true front of a tiny instance, by trying every lane and trip count for every vehicle."""

import math
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np

from problem.flow import maximum_flow
from problem.network import Network
from problem.tonnes import in_whole_grams


@cache
def true_front(instance):
    """(service, litres) of each non-dominated point, by rising service."""
    network = in_whole_grams(Network.of(instance))
    kinds, pools, lanes = instance.vehicle_types, network.pools, np.arange(network.n_lanes)

    def duties(pool):
        kind = np.full(len(lanes), pools.kind[pool])
        limit = network.trip_limit(lanes, kind) * (network.pool(lanes, kind) == pool)
        each = [(lane, trips) for lane in lanes.tolist() for trips in range(1, limit[lane] + 1)]
        return combinations_with_replacement([None, *each], pools.count[pool])

    served_by = cache(lambda room: maximum_flow(network, np.array(room))[0])
    found = set()
    for fleet in product(*map(duties, range(len(pools)))):
        room, fuel = [0.0] * network.n_lanes, 0.0
        for kind, chosen in zip([kinds[at] for at in pools.kind], fleet, strict=True):
            rate = kind.fuel_l_per_km + (kind.empty_fuel_l_per_km or 0)
            for lane, trips in filter(None, chosen):
                room[lane] += trips * network.type_capacity_t[network.type_index[kind.id]]
                fuel += trips * network.lane_km[lane] * rate
        found.add((round(fuel, 9), -round(served_by(tuple(room)), 9)))
    front = []
    for fuel, unserved in sorted(found):
        service = -unserved / network.total_demand_t
        if not front or service > front[-1][0]:
            front.append((service, fuel))
    return front


def least_fuel(instance, level):
    """Infinite where the level cannot be reached."""
    reaching = (fuel for service, fuel in true_front(instance) if service >= level - 1e-9)
    return min(reaching, default=math.inf)
