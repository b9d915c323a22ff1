"""What each site can order: the useful lanes, the trucks that can work them, and at what cost."""

from typing import NamedTuple, Self

import numpy as np

from problem.arrays import Bools, Floats, Ints
from problem.network import Network
from problem.offers import Offers
from problem.presolve import useful_lanes


class Menu(NamedTuple):
    """Site `s` has entries `first[s]` up to `first[s + 1]`, nearest first.

    An entry is the network's `lane`, with the offers from `first_offer` up to `last_offer`. A trip
    costs `trip_cost[cost_shift[entry] + offer]`. An entry that `can_be_dominated` is no better than
    a nearer one with as many `lane_trips` and no more `shift_drive_h`, which is 0 with no shifts.
    """

    first: Ints
    lane: Ints
    origin: Ints
    lane_trips: Ints
    shift_drive_h: Floats
    can_be_dominated: Bools
    cost_shift: Ints
    trip_cost: Floats
    first_offer: Ints
    last_offer: Ints
    # By offer.
    kind: Ints
    pool: Ints
    trip_limit: Ints
    capacity_t: Floats

    @classmethod
    def of(cls, network: Network) -> Self:
        lanes = useful_lanes(network)
        offers, origin = Offers.of(network, lanes), network.lane_from[lanes]
        return cls(
            np.searchsorted(network.lane_to[lanes], np.arange(network.n_sites + 1)),
            lanes,
            origin,
            network.lane_trips[lanes],
            network.lane_drive_h[lanes] * np.isfinite(network.type_shift_h).any(),
            ~np.isin(origin, network.pools.site) & network.costs.follow_distance,
            *offers.trip_costs(network, lanes),
            *offers,
            network.type_capacity_t[offers.kind],
        )

    def cost_of(self, entry: Ints, offer: Ints) -> Floats:
        return np.asarray(self.trip_cost[self.cost_shift[entry] + offer])
