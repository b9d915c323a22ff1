"""`exact-paper`: section 3.1 of Lau, Agussurja, Cheng and Tan (2013), with its symbols."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from milp.exact import Parameters, warm_up
from milp.size import ModelSize, per_vehicle_variables, require_buildable
from milp.statement import Statement
from milp.sweep import sweep
from problem.lanes import all_lanes
from problem.limits import MAX_TRIPS
from problem.network import Network
from problem.search import Outcome, Request

__all__ = ["Parameters", "solve", "state_per_vehicle", "warm_up"]

# The variables for tonnes, by site.
Flows = dict[int, list[Any]]


def solve(network: Network, request: Request, parameters: ModelSize) -> Outcome:
    instead = "exact (the same optimum) or decomposition"
    require_buildable("exact-paper", per_vehicle_variables(network), parameters, instead)
    return sweep(state_per_vehicle(network), request)


def state_per_vehicle(network: Network) -> Statement:
    """E is the lanes that allow a trip.

    Constraints 7 and 8 also cover lanes into a DC, whose window is the horizon, and 8 allows
    for handling time between trips. Without handling time they read as in the paper. A
    vehicle has variables only on the lanes that its base and the site's access open to it.
    """
    instance, model = network.instance, Statement(network)
    sites, handling = instance.sites, instance.handling_h
    pool_of = np.repeat(np.arange(len(network.pools)), network.pools.count)
    kind_of = network.pools.kind[pool_of]
    origins, destinations, _, caps, _ = all_lanes(instance)
    lanes = network.find_lanes(origins, destinations)
    assignments, inflow, outflow = defaultdict(list), defaultdict(list), defaultdict(list)
    for lane, cap in zip(lanes[lanes >= 0].tolist(), caps[lanes >= 0].tolist(), strict=True):
        i, j = int(network.lane_from[lane]), int(network.lane_to[lane])
        drive = float(network.lane_drive_h[lane])
        opens, closes = instance.window(sites[j])
        # With no cap given, the trip limit stands in for N and for the large number M.
        most_trips = int(network.lane_trips[lane]) if cap == MAX_TRIPS else cap
        is_open = (network.pool(lane, kind_of) == pool_of) & (network.trip_limit(lane, kind_of) > 0)
        for k in np.flatnonzero(is_open).tolist():
            kind = int(kind_of[k])
            ijk = f"{i}_{j}_{k}"
            # constraint_10_domains
            delta, n = model.integer(f"delta_{ijk}", 1), model.integer(f"n_{ijk}")
            beta, t = model.real(f"beta_{ijk}"), model.real(f"t_{ijk}")
            last_arrival = t + (2 * n - 1) * drive + (n - 1) * handling
            capacity = float(network.type_capacity_t[kind])
            model.require(f"constraint_1_assigned_{ijk}", n <= most_trips * delta)
            model.require(f"constraint_3_load_{ijk}", beta <= capacity * n)
            model.require(f"constraint_4_trips_{ijk}", n <= most_trips)
            model.require(f"constraint_7_earliest_{ijk}", opens * delta <= t + drive)
            model.require(f"constraint_8_latest_{ijk}", last_arrival <= closes * delta)
            if ready := instance.ready_h(sites[i]):
                model.require(f"cutoff_{ijk}", ready * delta <= t)
            if (shift := instance.vehicle_types[kind].shift_h) and drive + handling > 0:
                model.require(f"shift_{ijk}", (2 * drive + handling) * n <= shift)
            assignments[k].append(delta)
            model.trips.append((n, lane, kind))
            model.cost.append((n, float(network.lane_km[lane] * network.type_fuel_l_per_km[kind])))
            outflow[i].append(beta)
            inflow[j].append(beta)
    for k, deltas in assignments.items():
        model.limit_sum(f"constraint_2_one_link_{k}", deltas, 1)
    _add_site_constraints(model, inflow, outflow)
    return model


def _add_site_constraints(model: Statement, inflow: Flows, outflow: Flows) -> None:
    network = model.network
    limit = network.site_limit_t.tolist()
    for rdc, supply_t in enumerate(network.rdc_supply_t.tolist()):
        if supply_t < math.inf:
            model.limit_sum(f"rdc_supply_{rdc}", outflow[rdc], supply_t)
    for dc in range(network.n_rdcs, network.n_origins):
        net_outflow = outflow[dc] + [-tonnes for tonnes in inflow[dc]]
        model.limit_sum(f"constraint_5_dc_balance_{dc}", net_outflow, 0)
        model.limit_sum(f"constraint_6_dc_capacity_{dc}", inflow[dc], limit[dc])
    for point in range(network.n_origins, network.n_sites):
        model.limit_sum(f"constraint_9_demand_{point}", inflow[point], limit[point])
        model.served += [(tonnes, 1.0) for tonnes in inflow[point]]
