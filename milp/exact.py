"""`exact`: the paper's model with vehicles counted by type, which removes its symmetry."""

import math
from collections import defaultdict

import numpy as np
import pulp

from milp.size import ModelSize, by_type_variables, require_buildable
from milp.statement import Statement
from milp.sweep import sweep
from problem import loading
from problem.network import Network
from problem.offers import Offers
from problem.presolve import useful_lanes
from problem.search import Outcome, Request

Parameters = ModelSize


def warm_up() -> None:
    loading.warm_up()


def solve(network: Network, request: Request, parameters: ModelSize) -> Outcome:
    require_buildable("exact", by_type_variables(network), parameters, "decomposition")
    return sweep(state_by_type(network), request)


def state_by_type(network: Network) -> Statement:
    """For each lane and type, `x` vehicles make `n` trips; each lane has one flow `f`.

    The paper's time variables, and its constraints 7 and 8, are folded into the trip limit.
    """
    model = Statement(network)
    fleet = defaultdict(list)
    lanes = useful_lanes(network)
    offers = Offers.of(network, lanes)
    rows = np.column_stack([offers.kind, offers.pool, offers.trip_limit]).tolist()
    for lane, first, last in np.column_stack([lanes, offers.first, offers.last]).tolist():
        origin, destination = int(network.lane_from[lane]), int(network.lane_to[lane])
        most_t = float(min(network.site_limit_t[destination], network.origin_limit_t[origin]))
        room = []
        for kind, pool, trip_limit in rows[first:last]:
            load_t = min(float(network.type_capacity_t[kind]), most_t)
            count = int(network.pools.count[pool])
            most_trips = min(math.ceil(most_t / load_t), trip_limit * count)
            trips = vehicles = model.integer(f"n_{lane}_{kind}", most_trips)
            if trip_limit > 1 and most_trips > 1:
                vehicles = model.integer(f"x_{lane}_{kind}", math.ceil(most_trips / trip_limit))
                each = min(trip_limit, most_trips)
                model.require(f"trip_limit_{lane}_{kind}", trips <= each * vehicles)
            model.trips.append((trips, lane, kind))
            fleet[pool].append(vehicles)
            room.append(load_t * trips)
        tonnes = model.real(f"f_{lane}", most_t)
        model.require(f"constraint_3_load_{lane}", tonnes <= pulp.lpSum(room))
        model.flows.append((tonnes, origin, destination))
    for pool, used in fleet.items():
        model.limit_sum(f"constraint_2_fleet_{pool}", used, int(network.pools.count[pool]))
    model.add_site_constraints()
    return model
