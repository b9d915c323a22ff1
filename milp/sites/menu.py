"""What each site can order: the useful lanes, and the trucks that can work them."""

from typing import NamedTuple, Self

import numpy as np

from problem.arrays import Bools, Floats, Ints
from problem.network import Network
from problem.offers import Offers
from problem.presolve import useful_lanes


class Menu(NamedTuple):
    """Site `s` has entries `first[s]` up to `first[s + 1]`, nearest first.

    An entry is the network's `lane`, with the offers from `first_offer` up to `last_offer`. One
    that `has_no_base` at its origin can use no trucks but those of another entry with as many
    `lane_trips` and no more `shift_drive_h`, which is 0 where there are no shifts.
    """

    first: Ints
    lane: Ints
    origin: Ints
    km: Floats
    lane_trips: Ints
    shift_drive_h: Floats
    has_no_base: Bools
    first_offer: Ints
    last_offer: Ints
    # By offer.
    kind: Ints
    pool: Ints
    trip_limit: Ints
    capacity_t: Floats
    fuel_l_per_km: Floats

    @classmethod
    def of(cls, network: Network) -> Self:
        lanes = useful_lanes(network)
        offers, origin = Offers.of(network, lanes), network.lane_from[lanes]
        return cls(
            np.searchsorted(network.lane_to[lanes], np.arange(network.n_sites + 1)),
            lanes,
            origin,
            network.lane_km[lanes],
            network.lane_trips[lanes],
            network.lane_drive_h[lanes] * np.isfinite(network.type_shift_h).any(),
            ~np.isin(origin, network.pools.site),
            *offers,
            network.type_capacity_t[offers.kind],
            network.type_fuel_l_per_km[offers.kind],
        )
