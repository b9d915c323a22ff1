"""Arcs: the pairs of a lane and a pool that can work it."""

from typing import NamedTuple, Self

import numpy as np

from problem.arrays import Bools, Floats, Ints
from problem.network import Network
from problem.offers import Offers
from problem.presolve import useful_lanes
from problem.tonnes import HALF_GRAM_T, nearest_gram, tonnage_unit


class Arcs(NamedTuple):
    """In the order of their lanes. `load_t` is the most that one trip can carry there."""

    lane: Ints
    origin: Ints
    site: Ints
    kind: Ints
    pool: Ints
    trip_limit: Ints
    load_t: Floats
    cost: Floats

    @classmethod
    def useful(cls, network: Network) -> Self:
        lanes = useful_lanes(network)
        offers = Offers.of(network, lanes)
        place, row = offers.pairs()
        return cls.of(network, lanes[place], offers.kind[row])

    @classmethod
    def of(cls, network: Network, lane: Ints, kind: Ints) -> Self:
        load_t = np.minimum(network.type_capacity_t[kind], lane_limit_t(network, lane))
        ends = (network.lane_from[lane], network.lane_to[lane])
        trucks = (kind, network.pool(lane, kind), network.trip_limit(lane, kind))
        return cls(lane, *ends, *trucks, load_t, network.costs.trip(lane, kind))

    def take(self, chosen: Ints | Bools) -> "Arcs":
        return Arcs._make(field[chosen] for field in self)


def lane_limit_t(network: Network, lane: Ints) -> Floats:
    """The most that a lane can carry, by the limits at its two ends."""
    origin_t = network.origin_limit_t[network.lane_from[lane]]
    return np.asarray(np.minimum(origin_t, network.site_limit_t[network.lane_to[lane]]))


def spare_t(network: Network, arcs: Arcs, target_t: float) -> float:
    """How much of the demand that the arcs reach may go unserved."""
    points = np.unique(arcs.site[arcs.site >= network.n_origins])
    return nearest_gram(network.site_limit_t[points].sum() - target_t)


def is_single_sourced(network: Network, arcs: Arcs, target_t: float) -> bool:
    """Whether no order can be split: all must be served, by as many trucks as there are points."""
    deliveries = arcs.take(arcs.site >= network.n_origins)
    trucks = network.pools.count[np.unique(deliveries.pool)].sum()
    return bool(
        spare_t(network, arcs, target_t) <= 0
        and trucks == len(np.unique(deliveries.site))
        and (
            network.type_capacity_t[deliveries.kind] >= network.site_limit_t[deliveries.site]
        ).all()
    )


def most_trips(network: Network, arcs: Arcs) -> Floats:
    """More would leave one empty, or need more trucks than the pool has."""
    by_tonnes = np.ceil((lane_limit_t(network, arcs.lane) - HALF_GRAM_T) / arcs.load_t)
    return np.asarray(np.minimum(by_tonnes, arcs.trip_limit * network.pools.count[arcs.pool]))


def binding_pools(network: Network, arcs: Arcs) -> Bools:
    """The pools that a plan with no needless trip could run out of."""
    keys, group = np.unique(arcs.pool * network.n_sites + arcs.site, return_inverse=True)
    pool, site = np.divmod(keys, network.n_sites)
    on_lanes = np.bincount(group, np.ceil(most_trips(network, arcs) / arcs.trip_limit), len(keys))
    # One trip on each lane may be part-loaded, but none carries less than a unit.
    limit_t, payload_t = (
        network.site_limit_t[site],
        network.type_capacity_t[network.pools.kind[pool]],
    )
    by_tonnes = np.minimum(
        np.ceil(limit_t / payload_t) + np.bincount(group, minlength=len(keys)) - 1,
        (limit_t / tonnage_unit(network)).round(),
    )
    used = np.bincount(pool, np.minimum(on_lanes, by_tonnes), len(network.pools))
    return np.asarray(used > network.pools.count)
