"""Giving a generated instance the rules of a real fleet."""

import math
from typing import Any

import numpy as np
from numpy.random import RandomState

from problem.instance import Instance
from problem.lanes import all_lanes
from problem.network import Network
from problem.presolve import useful_lanes

# An RDC keeps this many times the trucks of a DC.
RDC_WEIGHT = 3
HANDLING_H = 0.5
# The heavy trucks do the trunk runs, and work the longer day.
HEAVY_T, SHIFT_H, HEAVY_SHIFT_H = 12, 9, 13
EMPTY_FUEL_SHARE = 0.75
FIRST_CUTOFF_H, LAST_CUTOFF_H = 5, 7
NARROW_SHARE = 0.15
# Together the RDCs hold this many times the demand.
SUPPLY_SHARE = 1.5
REGION = {"speed_kmh": 62, "detour": 1.25, "handling_h": 0.75}
REGION_WINDOWS = ((6, 14), (7, 12), (8, 13), (8, 16), (9, 15), (12, 17))
REGION_CUTOFF_H, REGION_NARROW_SHARE = 6, 0.22
# A battery of this range, charged from a grid that emits this much for each litre replaced.
ELECTRIC_RANGE_KM, ELECTRIC_KG_PER_L = 200, 0.7
# This share of the points must get one of these parts of its demand.
PROTECTED_SHARE, PROTECTED_PARTS = 0.05, (0.3, 0.3, 1.0)
# A km costs the diesel and some upkeep; a day costs a sum plus another for each tonne of payload.
DIESEL_PRICE, UPKEEP_A_KM, DRIVER_AN_HOUR, DAY_RATE, DAY_RATE_A_TONNE = 1.3, 0.07, 22, 80, 4.6


def with_bases(instance: Instance, rng: RandomState) -> Instance:
    """Every truck stands at an RDC or a DC, drawn at random."""
    sites = (*instance.rdcs, *instance.dcs)
    weight = np.array([RDC_WEIGHT] * len(instance.rdcs) + [1] * len(instance.dcs))
    bases = [
        {"site": site.id, "type": kind.id, "count": int(count)}
        for kind in instance.vehicle_types
        for site, count in zip(
            sites, rng.multinomial(kind.count, weight / weight.sum()), strict=True
        )
        if count
    ]
    return Instance.from_dict(instance.to_dict() | {"bases": bases})


def with_day(instance: Instance, rng: RandomState) -> Instance:
    """Handling, shifts, empty returns, cut-offs, narrow streets and limited supply."""
    data: dict[str, Any] = instance.to_dict() | {"handling_h": HANDLING_H}
    for kind in data["vehicle_types"]:
        kind["shift_h"] = HEAVY_SHIFT_H if kind["capacity_t"] >= HEAVY_T else SHIFT_H
        kind["empty_fuel_l_per_km"] = round(EMPTY_FUEL_SHARE * kind["fuel_l_per_km"], 3)
    lanes = all_lanes(instance)
    for site, dc in enumerate(data["dcs"], len(instance.rdcs)):
        first_stock_h = math.ceil(lanes.drive_h[lanes.destination == site].min())
        dc["cutoff_h"] = max(int(rng.randint(FIRST_CUTOFF_H, LAST_CUTOFF_H + 1)), first_stock_h)
    _narrow_streets(data, NARROW_SHARE, rng)
    supply_t = math.ceil(SUPPLY_SHARE * instance.total_demand_t / len(instance.rdcs))
    for rdc in data["rdcs"]:
        rdc.setdefault("supply_t", supply_t)
    return Instance.from_dict(data)


def as_region(instance: Instance, rng: RandomState) -> Instance:
    """One short shift for all, a few usual windows, and stock at the DCs by the early morning."""
    data: dict[str, Any] = instance.to_dict() | REGION
    for kind in data["vehicle_types"]:
        kind["shift_h"] = SHIFT_H
        kind["empty_fuel_l_per_km"] = round(EMPTY_FUEL_SHARE * kind["fuel_l_per_km"], 3)
    for dc in data["dcs"]:
        dc["cutoff_h"] = REGION_CUTOFF_H
    for point in data["demand_points"]:
        point["earliest_h"], point["latest_h"] = REGION_WINDOWS[rng.randint(len(REGION_WINDOWS))]
    _narrow_streets(data, REGION_NARROW_SHARE, rng)
    return Instance.from_dict(data)


def with_minimums(instance: Instance, rng: RandomState) -> Instance:
    """Only points that some truck can reach get one."""
    data, network = instance.to_dict(), Network.of(instance)
    reached = np.unique(network.lane_to[useful_lanes(network)]) - network.n_origins
    count = math.ceil(PROTECTED_SHARE * network.n_points)
    for at in rng.permutation(reached[reached >= 0])[:count]:
        point = data["demand_points"][at]
        point["min_t"] = round(float(rng.choice(PROTECTED_PARTS)) * point["demand_t"], 3)
    return Instance.from_dict(data)


def with_electric(instance: Instance) -> Instance:
    """The smaller half of the types run on batteries."""
    data = instance.to_dict()
    for kind in _smaller_half(data):
        kind["co2e_kg_per_km"] = round(ELECTRIC_KG_PER_L * kind["fuel_l_per_km"], 3)
        kind |= {"fuel_l_per_km": 0, "empty_fuel_l_per_km": None, "range_km": ELECTRIC_RANGE_KM}
    return Instance.from_dict(data)


def with_rates(instance: Instance) -> Instance:
    data = instance.to_dict()
    for kind in data["vehicle_types"]:
        kind["cost_per_km"] = round(DIESEL_PRICE * kind["fuel_l_per_km"] + UPKEEP_A_KM, 2)
        kind["cost_per_hour"] = DRIVER_AN_HOUR
        kind["cost_per_day"] = round(DAY_RATE + DAY_RATE_A_TONNE * kind["capacity_t"])
    return Instance.from_dict(data)


def _smaller_half(data: dict[str, Any]) -> list[dict[str, Any]]:
    by_size = sorted(data["vehicle_types"], key=lambda kind: kind["capacity_t"])
    return by_size[: math.ceil(len(by_size) / 2)]


def _narrow_streets(data: dict[str, Any], share: float, rng: RandomState) -> None:
    for point in data["demand_points"]:
        if len(data["vehicle_types"]) > 1 and rng.random_sample() < share:
            point["allowed_types"] = [kind["id"] for kind in _smaller_half(data)]
