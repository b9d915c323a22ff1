"""Giving a generated instance the rules of a real fleet."""

import math
from typing import Any

import numpy as np
from numpy.random import RandomState

from problem.instance import Instance
from problem.lanes import all_lanes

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
    by_size = [kind.id for kind in sorted(instance.vehicle_types, key=lambda k: k.capacity_t)]
    for point in data["demand_points"]:
        if len(by_size) > 1 and rng.random_sample() < NARROW_SHARE:
            point["allowed_types"] = by_size[: math.ceil(len(by_size) / 2)]
    supply_t = math.ceil(SUPPLY_SHARE * instance.total_demand_t / len(instance.rdcs))
    for rdc in data["rdcs"]:
        rdc.setdefault("supply_t", supply_t)
    return Instance.from_dict(data)
