"""Scoring many choices of trips at once, for a solver's inner loop."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fleetfront.api.trips import lane_table, loaded_plan, workable
from problem.arrays import Floats, Ints
from problem.errors import InputError
from problem.instance import Instance
from problem.limits import MAX_TRIPS
from problem.network import Network
from problem.plan import Plan
from problem.tonnes import HALF_GRAM_T


class Scores(NamedTuple):
    """An entry for each solution. One is feasible if its last two are 0."""

    served_t: Floats
    value: Floats
    excess_trucks: Ints
    short_t: Floats


class Evaluator:
    """`evaluate` for arrays. A solution is a count of trips for each row of `lanes`.

    Each truck works one lane, which is feasible with mixed duties too.
    """

    def __init__(self, instance: Instance) -> None:
        from problem.max_flow import Graph  # Loads numba.

        self._network = network = Network.of(instance)
        self._graph = Graph.of(network)
        self._lane, self._kind = workable(network)
        self.lanes = lane_table(network, self._lane, self._kind)

    def score(self, trips: Any) -> Scores:
        """`trips` has a row for each solution, and is dense or scipy-sparse.

        `value` is in the objective's unit. `excess_trucks` are those beyond the fleet and its
        bases, and `short_t` is what the sites' minimums lack.
        """
        network = self._network
        starts, lane, kind, count = self._entries(trips)
        size, pools, pool = len(starts) - 1, len(network.pools), network.pool(lane, kind)
        owner, trucks = (
            np.repeat(np.arange(size), np.diff(starts)),
            network.vehicles_for(lane, kind, count),
        )
        costs = count * network.costs.trip(lane, kind) + trucks * network.costs.truck[pool]
        used = np.bincount(owner * pools + pool, trucks, size * pools).reshape(size, pools)
        excess = (used - network.pools.count).clip(min=0).sum(axis=1).astype(np.int64)
        room_t = count * network.type_capacity_t[kind]
        loads = [self._load(lane[a:b], room_t[a:b]) for a, b in pairwise(starts.tolist())]
        served_t, short_t = np.array(loads, np.float64).reshape(-1, 2).T
        return Scores(served_t, np.bincount(owner, costs, size).astype(np.float64), excess, short_t)

    def plan(self, row: Any) -> Plan:
        """Of one solution."""
        starts, lane, kind, count = self._entries(row)
        if len(starts) != 2:
            raise InputError(f"row: it holds {len(starts) - 1} solutions: give one")
        return loaded_plan(self._network, lane, kind, count)

    def _entries(self, trips: Any) -> tuple[Ints, Ints, Ints, Ints]:
        """Where each solution's entries start; and the lane, type and trips of each entry."""
        from scipy import sparse

        wanted = f"give a column for each of the {len(self._lane):,} rows of lanes"
        try:
            table = trips if sparse.issparse(trips) else np.asarray(trips, np.float64)
            rows = sparse.csr_array(table.reshape(1, -1) if table.ndim == 1 else table, copy=True)
        except (TypeError, ValueError):
            raise InputError(f"trips: it is not a table of numbers: {wanted}") from None
        if rows.ndim != 2 or rows.shape[1] != len(self._lane):
            raise InputError(f"trips: its shape is {rows.shape}: {wanted}")
        rows.sum_duplicates()
        count = rows.data.astype(np.float64)
        if not (is_good := (count >= 0) & (count <= MAX_TRIPS) & (count == count.round())).all():
            at = is_good.argmin()
            place = f"trips[{np.searchsorted(rows.indptr, at, 'right') - 1}, {rows.indices[at]}]"
            raise InputError(f"{place} is {count[at]:g}: give a whole number, 0 to {MAX_TRIPS:,}")
        columns = rows.indices
        return rows.indptr, self._lane[columns], self._kind[columns], count.astype(np.int64)

    def _load(self, lane: Ints, room_t: Floats) -> tuple[float, float]:
        """Tonnes served, and tonnes short of the minimums."""
        from problem.max_flow import maximum_flow

        network, (used, place) = self._network, np.unique(lane, return_inverse=True)
        ends = network.lane_to[used]
        graph = self._graph._replace(lane_from=network.lane_from[used], lane_to=ends)
        capacity_t, flow_t = np.bincount(place, room_t).astype(np.float64), np.zeros(len(used))
        served_t = maximum_flow(graph, np.arange(len(used)), capacity_t, flow_t)
        short_t = network.min_t - np.bincount(ends, flow_t, network.n_sites)
        return served_t, float(short_t[short_t > HALF_GRAM_T].sum())
