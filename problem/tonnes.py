"""The one rule for tonnes: solvers count in whole grams. docs/model.md states it for users."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from problem.arrays import Floats
from problem.front import SERVICE_TOLERANCE, reaches
from problem.network import Network

GRAMS_A_TONNE = 1_000_000
GRAM_T = 1 / GRAMS_A_TONNE
# Sums of whole grams that are closer than this are the same amount.
HALF_GRAM_T = GRAM_T / 2
# What the running totals of a search may be off by. It is far below a gram, so never freight.
DUST_T = 1e-8


def in_whole_grams(network: Network) -> Network:
    """The network that solvers work on.

    Demands and minimums are rounded down and every limit up, so rounding never rules a plan out.
    Limits are also cut to what the demand can use, so that a huge one cannot spoil an LP.
    """
    demand_t = _grams_down(network.site_limit_t[network.n_origins :])
    total_t = nearest_gram(float(demand_t.sum()))
    capacity_t = _grams_up(network.site_limit_t[: network.n_origins].clip(max=total_t))
    limit_t = np.append(capacity_t, demand_t)
    payload_t = _grams_up(network.type_capacity_t.clip(max=total_t))
    supply_t = _grams_up(network.rdc_supply_t.clip(max=total_t))
    # A site needs no more trucks than its tonnes fill, and one part-loaded on each lane.
    most_trucks = np.ceil(limit_t.sum() / payload_t).astype(np.int64) + network.n_lanes
    pools = network.pools
    return replace(
        network,
        total_demand_t=total_t,
        site_limit_t=limit_t,
        min_t=_grams_down(network.min_t),
        rdc_supply_t=np.where(supply_t < total_t, supply_t, np.inf),
        type_capacity_t=payload_t,
        pools=replace(pools, count=np.minimum(pools.count, most_trucks[pools.kind])),
    )


def is_in_whole_grams(network: Network) -> bool:
    amounts = _amounts(network)
    return bool((_grams_down(amounts) == _grams_up(amounts)).all())


def nearest_gram(tonnes: float) -> float:
    return round(tonnes * GRAMS_A_TONNE) / GRAMS_A_TONNE


def service_of(network: Network, served_t: float) -> float:
    """The share of the demand, for a network in whole grams."""
    return min(round(nearest_gram(served_t) / network.total_demand_t, 12), 1.0)


def tonnage_unit(network: Network) -> float:
    """The step between the amounts that can be served, for a network in whole grams.

    A maximum flow equals a cut, which is a sum of whole truckloads, supplies and site limits.
    """
    grams = (_amounts(network) * GRAMS_A_TONNE).round().astype(np.int64)
    return max(int(np.gcd.reduce(grams)), 1) / GRAMS_A_TONNE


def target_t(network: Network, level: float) -> float:
    """The least multiple of the unit that reaches the level."""
    unit_t = tonnage_unit(network)
    units = max(math.floor((level - SERVICE_TOLERANCE) * network.total_demand_t / unit_t), 0)
    while not reaches(service_of(network, units * unit_t), level):
        units += 1
    return nearest_gram(units * unit_t)


def round_down_t(tonnes: float, unit_t: float) -> float:
    """The most that can be served without passing `tonnes`."""
    return nearest_gram(math.floor((tonnes + HALF_GRAM_T) / unit_t) * unit_t)


def _amounts(network: Network) -> Floats:
    supplies = network.rdc_supply_t[np.isfinite(network.rdc_supply_t)]
    return np.concatenate([network.site_limit_t, network.min_t, network.type_capacity_t, supplies])


def _grams_down(tonnes: ArrayLike) -> Floats:
    grams = np.multiply(tonnes, GRAMS_A_TONNE)
    # A decimal such as 8.2 is not quite whole as a float.
    return np.asarray(np.floor(grams + 1e-6 + 1e-15 * np.abs(grams)) / GRAMS_A_TONNE + 0.0)


def _grams_up(tonnes: Floats) -> Floats:
    return 0.0 - _grams_down(-tonnes)
