"""Scoring many choices of trips at once, for a solver's inner loop."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fleetfront.api.trips import lane_table, loaded_allocation, workable
from problem.arrays import Bools, Floats, Ints
from problem.errors import InputError
from problem.instance import Instance
from problem.limits import MAX_TRIPS
from problem.network import Network
from problem.plan import Plan
from problem.presolve import useful_lanes
from problem.tonnes import in_whole_grams

if TYPE_CHECKING:
    from pandas import DataFrame


class Scores(NamedTuple):
    """An entry for each solution. One is feasible if its last two are 0."""

    served_t: Floats
    value: Floats
    excess_trucks: Ints
    short_t: Floats


class Arrays(NamedTuple):
    """The instance as numbers, which a numba kernel can take. docs/python.md defines each.

    All but the last three have an entry for each row of `lanes`. Tonnes are in whole grams.
    """

    lane: Ints
    origin: Ints
    destination: Ints
    type: Ints
    pool: Ints
    distance_km: Floats
    trip_limit: Ints
    fuel_l: Floats
    payload_t: Floats
    is_useful: Bools
    pool_count: Ints
    supply_t: Floats
    limit_t: Floats


class Evaluator:
    """`evaluate` for arrays. A solution is a count of trips for each row of `lanes`.

    Each truck works one lane, which is feasible with mixed duties too. Threads may share one.
    """

    def __init__(self, instance: Instance) -> None:
        from fleetfront.api.scoring import Tables  # Loads numba.

        self._network = network = Network.of(instance)
        self._lane, self._kind = workable(network)
        self._tables = Tables.of(network, self._lane, self._kind)
        self._lanes: DataFrame | None = None
        self._arrays: Arrays | None = None

    @property
    def lanes(self) -> "DataFrame":
        if self._lanes is None:
            self._lanes = lane_table(self._network, self._lane, self._kind)
        return self._lanes

    @property
    def arrays(self) -> Arrays:
        if self._arrays is None:
            self._arrays = _arrays(self._network, self._lane, self._kind)
        return self._arrays

    def score(self, trips: Any) -> Scores:
        """`trips` has a row for each solution, and is dense or scipy-sparse.

        `value` is in the objective's unit. `excess_trucks` are those beyond the fleet and its
        bases, and `short_t` is what the sites' minimums lack.
        """
        return self._score(trips, trims=False)[0]

    def trim(self, trips: Any) -> tuple[Any, Scores]:
        """The solutions without the trips that run empty, as a `csr_array`, and their scores."""
        from scipy import sparse

        scores, (starts, column, count) = self._score(trips, trims=True)
        return sparse.csr_array((count, column, starts), (len(starts) - 1, len(self._lane))), scores

    def plan(self, row: Any) -> Plan:
        """Of one solution."""
        starts, column, count = compressed_rows(row, len(self._lane))
        if len(starts) != 2:
            raise InputError(f"row: it holds {len(starts) - 1} solutions: give one")
        network = self._network
        loaded = loaded_allocation(network, self._lane[column], self._kind[column], count)
        return loaded.to_plan(network)

    def _score(self, trips: Any, trims: bool) -> tuple[Scores, list[Ints]]:
        from fleetfront.api.scoring import score

        totals, *rows = score(self._tables, *compressed_rows(trips, len(self._lane)), trims)
        served_t, value, excess, short_t = totals
        return Scores(served_t, value, excess.astype(np.int64), short_t), rows


def compressed_rows(trips: Any, width: int) -> tuple[Ints, Ints, Ints]:
    """A checked copy: where each solution's entries start, and each one's column and trips."""
    from scipy import sparse

    wanted = f"give a column for each of the {width:,} rows of lanes"
    try:
        table = trips if sparse.issparse(trips) else np.asarray(trips, np.float64)
        rows = sparse.csr_array(table.reshape(1, -1) if table.ndim == 1 else table)
        rows.check_format()  # Compiled code checks no index.
    except (TypeError, ValueError) as error:
        raise InputError(f"trips: it is not a table of numbers ({error}): {wanted}") from None
    if rows.ndim != 2 or rows.shape[1] != width:
        raise InputError(f"trips: its shape is {rows.shape}: {wanted}")
    count = rows.data
    is_good = (count >= 0) & (count <= MAX_TRIPS)
    if count.dtype.kind not in "biu":
        is_good &= count == count.round()
    if not is_good.all():
        at = is_good.argmin()
        place = f"trips[{np.searchsorted(rows.indptr, at, 'right') - 1}, {rows.indices[at]}]"
        raise InputError(f"{place} is {count[at]:g}: give a whole number, 0 to {MAX_TRIPS:,}")
    return rows.indptr.astype(np.int64), rows.indices.astype(np.int64), count.astype(np.int64)


def _arrays(network: Network, lane: Ints, kind: Ints) -> Arrays:
    rounded = in_whole_grams(network)
    return Arrays(
        lane=lane.copy(),
        origin=network.lane_from[lane],
        destination=network.lane_to[lane],
        type=kind.copy(),
        pool=network.pool(lane, kind),
        distance_km=network.lane_km[lane],
        trip_limit=network.trip_limit(lane, kind),
        fuel_l=network.trip_fuel_l(lane, kind),
        payload_t=rounded.type_capacity_t[kind],
        is_useful=np.isin(lane, useful_lanes(rounded), kind="table"),
        pool_count=network.pools.count.copy(),
        supply_t=np.append(rounded.rdc_supply_t, np.zeros(network.n_dcs)),
        limit_t=rounded.site_limit_t,
    )
