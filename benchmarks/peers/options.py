"""The choices open to the peers that count trips: an option is a lane with a pool of trucks."""

from typing import NamedTuple, Self

import numpy as np

from problem.allocation import Allocation
from problem.arrays import Floats, Ints
from problem.jit import step
from problem.network import Network
from problem.offers import Offers
from problem.presolve import useful_lanes

NONE = -1


class Options(NamedTuple):
    """Those into site `s` are `first[s]` up to `first[s + 1]`, shortest lane first.

    `fuel_l` and `capacity_t` are those of one trip. `supplying` lists each DC's options again,
    in the same places, by rising litres a tonne.
    """

    first: Ints
    lane: Ints
    origin: Ints
    site: Ints
    kind: Ints
    pool: Ints
    trip_limit: Ints
    capacity_t: Floats
    fuel_l: Floats
    supplying: Ints
    pool_count: Ints

    @classmethod
    def of(cls, network: Network) -> Self:
        lanes = useful_lanes(network)
        offers = Offers.of(network, lanes)
        place, row = offers.pairs()
        lane, kind = lanes[place], offers.kind[row]
        site, capacity_t = network.lane_to[lane], network.type_capacity_t[kind]
        fuel_l = network.trip_fuel_l(lane, kind)
        first = np.searchsorted(site, np.arange(network.n_sites + 1))
        trunk = slice(first[network.n_origins])
        return cls(
            first=first,
            lane=lane,
            origin=network.lane_from[lane],
            site=site,
            kind=kind,
            pool=offers.pool[row],
            trip_limit=offers.trip_limit[row],
            capacity_t=capacity_t,
            fuel_l=fuel_l,
            supplying=np.lexsort(((fuel_l / capacity_t)[trunk], site[trunk])),
            pool_count=network.pools.count,
        )

    def allocation(self, network: Network, option: Ints, trips: Ints, tonnes: Floats) -> Allocation:
        return Allocation.of_trips(network, self.lane[option], self.kind[option], trips, tonnes)


@step
def best_supply(options: Options, dc: int, free: Ints, made: Ints, stock_t: Floats) -> int:
    """The cheapest way into the DC that has a truck with a trip to spare, and an RDC with stock."""
    for at in range(options.first[dc], options.first[dc + 1]):
        option = options.supplying[at]
        if has_truck(options, option, free, made) and stock_t[options.origin[option]] > 0:
            return int(option)
    return NONE


@step
def has_truck(options: Options, option: int, free: Ints, made: Ints) -> bool:
    """`free` counts the trucks of each pool, and `made` the trips of each option."""
    return bool(made[option] % options.trip_limit[option] > 0 or free[options.pool[option]] > 0)


@step
def add_trip(options: Options, option: int, free: Ints, made: Ints) -> None:
    free[options.pool[option]] -= made[option] % options.trip_limit[option] == 0
    made[option] += 1
