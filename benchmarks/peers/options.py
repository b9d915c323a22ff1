"""The choices open to the peers that count trips: an option is a useful row of `lanes`."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fleetfront import Evaluator
from problem.jit import step

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Genes = NDArray[np.int32]

NONE = -1
DUST_T = 1e-8  # What a running total may be off by.


class Options(NamedTuple):
    """Those into site `s` are `first[s]` up to `first[s + 1]`, shortest lane first.

    `column` is an option's row of `lanes`, and `of_column` the way back. `supplying` lists each
    DC's options again, in the same places, by rising litres a tonne. The rest are `arrays`.
    """

    first: Ints
    column: Ints
    of_column: Ints
    supplying: Ints
    lane: Ints
    origin: Ints
    site: Ints
    pool: Ints
    trip_limit: Ints
    capacity_t: Floats
    fuel_l: Floats
    pool_count: Ints
    supply_t: Floats
    limit_t: Floats
    n_origins: int

    @classmethod
    def of(cls, evaluator: Evaluator) -> Self:
        arrays = evaluator.arrays
        column, n_origins = np.flatnonzero(arrays.is_useful), len(arrays.supply_t)
        site, capacity_t = arrays.destination[column], arrays.payload_t[column]
        fuel_l = arrays.fuel_l[column]
        first = np.searchsorted(site, np.arange(len(arrays.limit_t) + 1))
        trunk = slice(first[n_origins])
        return cls(
            first=first,
            column=column,
            of_column=arrays.is_useful.cumsum() - 1,
            supplying=np.lexsort(((fuel_l / capacity_t)[trunk], site[trunk])),
            lane=arrays.lane[column],
            origin=arrays.origin[column],
            site=site,
            pool=arrays.pool[column],
            trip_limit=arrays.trip_limit[column],
            capacity_t=capacity_t,
            fuel_l=fuel_l,
            pool_count=arrays.pool_count,
            supply_t=arrays.supply_t,
            limit_t=arrays.limit_t,
            n_origins=n_origins,
        )

    def row(self, option: Ints, trips: Ints) -> Any:
        """One solution, as `Evaluator` takes it."""
        entries = trips, self.column[option], [0, len(option)]
        return sparse.csr_array(entries, (1, len(self.of_column)))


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
