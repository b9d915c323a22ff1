"""The true front of a tiny instance, by trying every lane and trip count for every vehicle."""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np

from problem.flow import maximum_flow
from problem.network import Costs, Network
from problem.tonnes import in_whole_grams


@cache
def true_front(instance):
    """(service, litres) of each non-dominated point, by rising service."""
    network = in_whole_grams(Network.of(instance))
    rates = [k.fuel_l_per_km + (k.empty_fuel_l_per_km or 0) for k in instance.vehicle_types]
    litres = Costs(lambda lane, kind: network.lane_km[lane] * rates[kind], 0 * network.pools.count)
    return cheapest_front(replace(network, costs=litres))


def cheapest_front(network):
    """The same for the network's own costs."""
    costs, pools, lanes = network.costs, network.pools, np.arange(network.n_lanes)

    def duties(pool):
        kind = np.full(len(lanes), pools.kind[pool])
        limit = network.trip_limit(lanes, kind) * (network.pool(lanes, kind) == pool)
        each = [(lane, trips) for lane in lanes.tolist() for trips in range(1, limit[lane] + 1)]
        return combinations_with_replacement([None, *each], pools.count[pool])

    served_by = cache(lambda room: maximum_flow(network, np.array(room))[0])
    found = set()
    for fleet in product(*map(duties, range(len(pools)))):
        room, cost = [0.0] * network.n_lanes, 0.0
        for pool, (kind, chosen) in enumerate(zip(pools.kind, fleet, strict=True)):
            for lane, trips in filter(None, chosen):
                room[lane] += trips * network.type_capacity_t[kind]
                cost += trips * costs.trip(lane, kind) + costs.truck[pool]
        found.add((round(cost, 9), -round(served_by(tuple(room)), 9)))
    front = []
    for cost, unserved in sorted(found):
        service = -unserved / network.total_demand_t
        if not front or service > front[-1][0]:
            front.append((service, cost))
    return front


def least_fuel(instance, level):
    """Infinite where the level cannot be reached."""
    reaching = (fuel for service, fuel in true_front(instance) if service >= level - 1e-9)
    return min(reaching, default=math.inf)
