"""The true front of a tiny instance of version 3, from the definitions and every truck's every day.

It shares only the lanes with the product. Loads come from networkx.
"""

import math
from collections import Counter
from functools import cache
from itertools import combinations_with_replacement, product

import networkx as nx
import numpy as np

from fleetfront import Instance
from problem.lanes import all_lanes
from tests.instances import tiny_with_rules


def tiny_day(seed, mixed_duties=True):
    """Each key of version 3 is there about half the time."""
    rng, data = np.random.default_rng([seed, 3]), tiny_with_rules(seed, 2, 2).to_dict()
    for kind in data["vehicle_types"]:
        for key, most in {"cost_per_km": 1, "cost_per_hour": 30, "cost_per_day": 200}.items():
            kind[key] = round(rng.uniform(0, most), 2) * int(rng.random() < 0.7)
        if rng.random() < 0.4:
            kind |= {"range_km": round(rng.uniform(100, 400)), "co2e_kg_per_km": 0.1}
    for lane in data.get("lanes", []):
        lane |= {"cost_per_trip": int(rng.integers(30)), "max_trips": int(rng.integers(1, 4))}
    for point in data["demand_points"]:
        point["latest_h"] += 3
        if rng.random() < 0.3:
            point["min_t"] = round(rng.uniform(0, 0.6) * point["demand_t"], 2)
    objective = str(rng.choice(["fuel", "cost", "co2e"]))
    settings = {"mixed_duties": mixed_duties, "objective": objective, "max_trips": 3}
    return Instance.from_dict(data | settings)


@cache
def true_front(instance):
    """(service, value) of each non-dominated point, by rising service."""
    homes = {kind.id: [(None, kind.count)] for kind in instance.vehicle_types}
    for name in {base.type for base in instance.bases or ()}:
        homes[name] = [(base.site, base.count) for base in instance.bases if base.type == name]
    fleets = [
        combinations_with_replacement(_days(instance, kind, home), count)
        for kind in instance.vehicle_types
        for home, count in homes[kind.id]
    ]
    served_by = cache(lambda room: _served_t(instance, dict(room)))
    found = set()
    for fleet in product(*fleets):
        days, room = [day for trucks in fleet for day in trucks], Counter()
        for ends, payload_t, _ in days:
            for lane in ends:
                room[lane] += payload_t
        if (served_t := served_by(frozenset(room.items()))) is not None:
            found.add((round(sum(day[2] for day in days), 9), -served_t))
    front = []
    for value, unserved in sorted(found):
        if not front or -unserved / instance.total_demand_t > front[-1][0] + 1e-9:
            front.append((-unserved / instance.total_demand_t, value))
    return front


def least_value(instance, level):
    reaching = (value for service, value in true_front(instance) if service >= level - 1e-9)
    return min(reaching, default=math.inf)


def _days(instance, kind, home):
    """(lanes, payload, value) of each set of trips that one truck can make, or of none."""
    sites, days = instance.sites, {(): 0.0}
    tolls = [lane.cost_per_trip or 0 for lane in instance.lanes or ()]
    lanes = []
    for at, (start, end, km, cap, drive_h) in enumerate(zip(*all_lanes(instance), strict=True)):
        allowed = sites[end].allowed_types
        if home in (None, sites[start].id) and (allowed is None or kind.id in allowed):
            cycle_h = 2 * drive_h + instance.handling_h
            value = _trip_value(instance, kind, km, cycle_h, tolls[at] if tolls else 0)
            lanes.append((start, end, km, cap, drive_h, cycle_h, value))
    for trips in (each for count in (1, 2, 3) for each in product(lanes, repeat=count)):
        ends = tuple(sorted(trip[:2] for trip in trips))
        shared = 0 if instance.mixed_duties else slice(2)
        if len({trip[shared] for trip in trips}) == 1 and _can_drive(instance, kind, trips):
            day_rate = (kind.cost_per_day or 0) * (instance.objective == "cost")
            days[ends] = day_rate + sum(trip[6] for trip in trips)
    return [(ends, kind.capacity_t, value) for ends, value in days.items()]


def _trip_value(instance, kind, km, cycle_h, toll):
    litres = km * (kind.fuel_l_per_km + (kind.empty_fuel_l_per_km or 0))
    return {
        "fuel": litres,
        "cost": 2 * km * kind.cost_per_km + cycle_h * kind.cost_per_hour + toll,
        "co2e": 2 * km * kind.co2e_kg_per_km if kind.co2e_kg_per_km else 2.57082 * litres,
    }[instance.objective]


def _can_drive(instance, kind, trips):
    """Some best start has a trip arrive just as its window closes, with no waiting before it."""
    too_far = sum(2 * trip[2] for trip in trips) > (kind.range_km or math.inf)
    if too_far or sum(1 / trip[3] for trip in trips) > 1 + 1e-9:
        return False
    sites, before = instance.sites, np.cumsum([0, *(trip[5] for trip in trips)])
    for at, last in enumerate(trips):
        start = now = instance.window(sites[last[1]])[1] - last[4] - before[at]
        for origin, end, _, _, drive_h, cycle_h, _ in trips:
            opens, closes = instance.window(sites[end])
            now = max(now, instance.ready_h(sites[origin]), opens - drive_h)
            now = now + cycle_h if now + drive_h <= closes + 1e-9 else math.inf
        if now < math.inf and now - start <= (kind.shift_h or math.inf) + 1e-9:
            return True
    return False


def _served_t(instance, room):
    """None if the minimums cannot be met. If they can, meeting them costs no tonnes."""

    def flow_t(wanted):
        graph = nx.DiGraph()
        graph.add_nodes_from(["source", "sink"])
        for at, site in enumerate(instance.sites):
            if site in instance.rdcs:
                graph.add_edge("source", ("out", at), capacity=site.supply_t or 1e6)
            elif site in instance.dcs:
                graph.add_edge(at, ("out", at), capacity=site.capacity_t)
            else:
                graph.add_edge(at, "sink", capacity=getattr(site, wanted) or 0)
        for (start, end), tonnes in room.items():
            graph.add_edge(("out", int(start)), int(end), capacity=tonnes)
        return nx.maximum_flow_value(graph, "source", "sink", flow_func=nx.flow.edmonds_karp)

    least_t = sum(point.min_t or 0 for point in instance.demand_points)
    return None if least_t and flow_t("min_t") < least_t - 1e-9 else round(flow_t("demand_t"), 9)
