"""The model as a textbook would state it for a MILP solver. docs/peers.md has the formulation."""

from dataclasses import dataclass
from typing import Any, Self

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from benchmarks.peers.options import DUST_T, Bools, Floats, Ints, Options

GRAMS_A_TONNE = 1_000_000
HALF_GRAM_T = 0.5 / GRAMS_A_TONNE


@dataclass(frozen=True)
class Trips:
    """The trip variables: one for each option.

    `limit_t` is each site's limit, cut to what its lanes out can use. `payload_t` is cut to what
    the lane can carry, and `most` is the trips that would carry that.
    """

    options: Options
    n_rdcs: int
    limit_t: Floats
    payload_t: Floats
    most: Floats

    @classmethod
    def of(cls, options: Options, n_rdcs: int) -> Self:
        _, firsts = np.unique(options.lane, return_index=True)
        origin, destination = options.origin[firsts], options.site[firsts]
        limit_t = np.append(options.supply_t[:n_rdcs], options.limit_t[n_rdcs:])
        for tier in slice(n_rdcs, options.n_origins), slice(n_rdcs):
            usable_t = np.bincount(origin, limit_t[destination], len(limit_t))
            limit_t[tier] = np.minimum(limit_t, usable_t)[tier]
        room_t = np.minimum(limit_t[options.origin], limit_t[options.site])
        payload_t = np.minimum(options.capacity_t, room_t)
        filling = np.ceil((room_t - DUST_T) / payload_t)
        most = np.minimum(filling, options.trip_limit * options.pool_count[options.pool])
        return cls(options, n_rdcs, limit_t, payload_t, most)


class Model:
    """Least fuel for `target_t`, or with None the most tonnes. The trips are the first columns."""

    def __init__(self, trips: Trips, target_t: float | None) -> None:
        self.trips, self.target_t = trips, target_t
        self.options = options = trips.options
        self._n_sites, self._n_dcs = len(trips.limit_t), options.n_origins - trips.n_rdcs
        self._rows: list[tuple[Any, Floats, Floats]] = []
        lanes, firsts, place = np.unique(options.lane, return_index=True, return_inverse=True)
        self._origin, self._destination = options.origin[firsts], options.site[firsts]
        self._is_delivery = options.site >= options.n_origins
        self._points = np.unique(options.site[self._is_delivery])
        demand_t = trips.limit_t[self._points].sum()
        self._serves_all = target_t is not None and abs(target_t - demand_t) < HALF_GRAM_T

        is_whole = self._is_delivery & self._is_single_source()
        is_too_small = trips.payload_t < trips.limit_t[options.site] - DUST_T
        most = np.where(is_whole & is_too_small, 0, trips.most)
        is_unit = self._carries_one_unit()
        self._is_roomy = self._uncapacitated_dcs()
        is_opening = self._is_roomy[options.site]
        has_flow = np.bincount(place, ~(is_whole | is_unit | is_opening), len(lanes)) > 0
        is_scarce = self._scarce_pools(most, is_whole, is_unit)
        has_trucks = is_scarce[options.pool] & (options.trip_limit > 1) & (most > 1)
        # With the other trips fixed, those of one unit are the flows of a transshipment problem.
        is_integer = ~is_unit | is_opening | has_flow[place] | is_scarce[options.pool]

        sizes = (len(most), int(has_trucks.sum()), int(has_flow.sum()), self._n_dcs)
        self.upper = np.concatenate([most, np.full(sum(sizes[1:]), np.inf)])
        self.is_integer = np.append(is_integer, np.repeat([True, False, False], sizes[1:]))
        columns, edges = sparse.eye_array(sum(sizes), format="csr"), np.cumsum(sizes)
        x, trucks, flows, inbound = (
            columns[end - n : end] for n, end in zip(sizes, edges, strict=True)
        )

        room = _sums(place, len(lanes), trips.payload_t) @ x
        self._add(flows - room[has_flow], -np.inf, 0)
        tonnes = _scaled(~has_flow, room) + _sums(np.flatnonzero(has_flow), len(lanes)) @ flows
        served = self._add_site_rows(tonnes)
        self._add_linking_rows(x, tonnes, inbound)
        self._add(x[has_trucks] - _scaled(options.trip_limit[has_trucks], trucks), -np.inf, 0)
        used = _sums(options.pool, len(is_scarce), ~has_trucks) @ x
        used += _sums(options.pool[has_trucks], len(is_scarce)) @ trucks
        self._add(used[is_scarce], -np.inf, options.pool_count[is_scarce])
        fuel_l = options.fuel_l @ x
        self.objective = -served.toarray()[0] if target_t is None else fuel_l

    def pass_to(self, highs: Any) -> None:
        blocks, lower, upper = zip(*self._rows, strict=True)
        matrix = sparse.vstack(blocks, format="csr")
        matrix.eliminate_zeros()
        highs.passModel(
            *matrix.shape[::-1],
            matrix.nnz,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            self.objective,
            np.zeros(len(self.upper)),
            self.upper,
            np.concatenate(lower),
            np.concatenate(upper),
            matrix.indptr,
            matrix.indices,
            matrix.data,
            self.is_integer.astype(np.int32),
        )

    def _add(self, matrix: Any, lower: ArrayLike, upper: ArrayLike) -> None:
        zeros = np.zeros(matrix.shape[0])
        self._rows.append((matrix, np.add(zeros, lower), np.add(zeros, upper)))

    def _add_site_rows(self, tonnes: Any) -> Any:
        """Supply, DC balance, DC capacity, demand and service. Returns the tonnes served."""
        options, limit_t, n_rdcs = self.options, self.trips.limit_t, self.trips.n_rdcs
        outflow = _sums(self._origin, self._n_sites) @ tonnes
        inflow = _sums(self._destination, self._n_sites) @ tonnes
        limited = np.flatnonzero(np.isfinite(options.supply_t[:n_rdcs]))
        needs_all = limit_t[:n_rdcs].sum() < (self.target_t or 0) + HALF_GRAM_T
        self._add(outflow[limited], limit_t[limited] if needs_all else -np.inf, limit_t[limited])
        dcs = np.arange(n_rdcs, options.n_origins)
        dcs = dcs[~self._is_roomy[dcs]]
        self._add(inflow[dcs] - outflow[dcs], 0, 0)
        self._add(inflow[dcs], -np.inf, limit_t[dcs])
        demand_t = limit_t[self._points]
        self._add(inflow[self._points], demand_t if self._serves_all else -np.inf, demand_t)
        served = sparse.csr_array(np.ones((1, len(self._points)))) @ inflow[self._points]
        if self.target_t is not None and not self._serves_all:
            self._add(served, self.target_t, np.inf)
        return served

    def _add_linking_rows(self, x: Any, tonnes: Any, inbound: Any) -> None:
        """tonnes(DC, point) <= demand x the DC's inbound trips. Payloads imply the other cases."""
        options, trips, is_trunk = self.options, self.trips, ~self._is_delivery
        dc = options.site[is_trunk] - trips.n_rdcs
        self._add(inbound - _sums(dc, self._n_dcs) @ x[is_trunk], 0, 0)
        largest_t = np.zeros(options.n_origins)
        np.maximum.at(largest_t, dc + trips.n_rdcs, trips.payload_t[is_trunk])
        demand_t = trips.limit_t[self._destination]
        linked = np.flatnonzero((demand_t < largest_t[self._origin]) | self._is_roomy[self._origin])
        opened = _scaled(demand_t[linked], inbound[self._origin[linked] - trips.n_rdcs])
        self._add(tonnes[linked] - opened, -np.inf, 0)

    def _uncapacitated_dcs(self) -> Bools:
        """By site: any one trip brings all that the DC could ship, so linking rows are enough."""
        options, trips = self.options, self.trips
        usable_t = np.bincount(self._origin, trips.limit_t[self._destination], self._n_sites)
        is_trunk = ~self._is_delivery
        dc, supply_t = options.site[is_trunk], options.supply_t[options.origin[is_trunk]]
        is_tight = (trips.payload_t[is_trunk] < usable_t[dc]) | np.isfinite(supply_t)
        return np.isin(np.arange(self._n_sites), np.setdiff1d(dc, dc[is_tight]))

    def _is_single_source(self) -> bool:
        """Whether every point must be served, and the fleet has only one trip for each."""
        options, counts = self.options, self.options.pool_count
        per_truck = np.zeros(len(counts), np.int64)
        np.maximum.at(
            per_truck, options.pool[self._is_delivery], options.trip_limit[self._is_delivery]
        )
        return self._serves_all and int(per_truck @ counts) <= len(self._points)

    def _carries_one_unit(self) -> Bools:
        """Trips whose payload divides every tonnage. In some optimal plan they all run full."""
        amounts_t = np.concatenate([self.trips.limit_t, self.trips.payload_t, [self.target_t or 0]])
        grams = (amounts_t * GRAMS_A_TONNE).round().astype(np.int64)
        return np.asarray(grams[len(self.trips.limit_t) : -1] == np.gcd.reduce(grams))

    def _scarce_pools(self, most: Floats, is_whole: Bools, is_unit: Bools) -> Bools:
        """The pools that an optimal plan might overdraw without a row for them."""
        options, trips, counts = self.options, self.trips, self.options.pool_count
        wanted = np.bincount(
            options.pool, np.ceil(most / options.trip_limit) * ~is_whole, len(counts)
        )
        wanted = wanted + len(self._points) * (np.bincount(options.pool, is_whole, len(counts)) > 0)
        if self.target_t is not None:
            # A tonne rides once in each echelon. In a basic flow, part loads form a forest.
            echelons = sum(
                np.bincount(options.pool, works, len(counts)) > 0
                for works in (self._is_delivery, ~self._is_delivery)
            )
            carried_t = echelons * options.limit_t[options.n_origins :].sum()
            payload_t = np.ones(len(counts))
            payload_t[options.pool] = options.capacity_t
            part_loads = np.full(len(counts), self._n_sites + self._n_dcs)
            is_part = ~is_unit | (trips.payload_t < payload_t[options.pool])
            part_loads[np.bincount(options.pool, is_part, len(counts)) == 0] = 0
            wanted = np.minimum(wanted, (carried_t + DUST_T) // payload_t + part_loads)
        return np.asarray(wanted > counts)


def _sums(group: Ints, groups: int, weights: ArrayLike = 1.0) -> Any:
    """The matrix that adds up the weighted rows of each group."""
    values = np.multiply(np.ones(len(group)), weights)
    return sparse.csr_array((values, (group, np.arange(len(group)))), (groups, len(group)))


def _scaled(factors: ArrayLike, rows: Any) -> Any:
    return _sums(np.arange(rows.shape[0]), rows.shape[0], factors) @ rows
