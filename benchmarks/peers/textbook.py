"""The model as a textbook would state it for a MILP solver. docs/peers.md has the formulation."""

from dataclasses import dataclass
from typing import Any, Self

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from problem.arrays import Bools, Floats, Ints
from problem.network import Network
from problem.offers import Offers
from problem.presolve import useful_lanes
from problem.tonnes import DUST_T, GRAMS_A_TONNE, HALF_GRAM_T


@dataclass(frozen=True)
class Trips:
    """The trip variables: one for each useful lane and each pool that can work it.

    `limit_t` is each site's limit, cut to what its lanes out can use. `payload_t` is cut to what
    the lane can carry, and `most` is the trips that would carry that.
    """

    limit_t: Floats
    lane: Ints
    kind: Ints
    pool: Ints
    per_truck: Ints
    payload_t: Floats
    most: Floats

    @classmethod
    def of(cls, network: Network) -> Self:
        lanes = useful_lanes(network)
        origin, destination = network.lane_from[lanes], network.lane_to[lanes]
        limit_t = np.append(network.origin_limit_t, network.site_limit_t[network.n_origins :])
        for tier in slice(network.n_rdcs, network.n_origins), slice(network.n_rdcs):
            usable_t = np.bincount(origin, limit_t[destination], network.n_sites)
            limit_t[tier] = np.minimum(limit_t, usable_t)[tier]
        offers = Offers.of(network, lanes)
        place, row = offers.pairs()
        kind, pool, per_truck = offers.kind[row], offers.pool[row], offers.trip_limit[row]
        room_t = np.minimum(limit_t[origin], limit_t[destination])[place]
        payload_t = np.minimum(network.type_capacity_t[kind], room_t)
        filling = np.ceil((room_t - DUST_T) / payload_t)
        most = np.minimum(filling, per_truck * network.pools.count[pool])
        return cls(limit_t, lanes[place], kind, pool, per_truck, payload_t, most)


class Model:
    """Least fuel for `target_t`, or with None the most tonnes. The trips are the first columns."""

    def __init__(self, network: Network, trips: Trips, target_t: float | None) -> None:
        self.network, self.trips, self.target_t = network, trips, target_t
        self._rows: list[tuple[Any, Floats, Floats]] = []
        lanes, place = np.unique(trips.lane, return_inverse=True)
        self._origin, self._destination = network.lane_from[lanes], network.lane_to[lanes]
        self._is_delivery = network.lane_to[trips.lane] >= network.n_origins
        self._points = np.unique(network.lane_to[trips.lane[self._is_delivery]])
        demand_t = trips.limit_t[self._points].sum()
        self._serves_all = target_t is not None and abs(target_t - demand_t) < HALF_GRAM_T

        is_whole = self._is_delivery & self._is_single_source()
        is_too_small = trips.payload_t < trips.limit_t[network.lane_to[trips.lane]] - DUST_T
        most = np.where(is_whole & is_too_small, 0, trips.most)
        is_unit = self._carries_one_unit()
        self._is_roomy = self._uncapacitated_dcs()
        is_opening = self._is_roomy[network.lane_to[trips.lane]]
        has_flow = np.bincount(place, ~(is_whole | is_unit | is_opening), len(lanes)) > 0
        is_scarce = self._scarce_pools(most, is_whole, is_unit)
        has_trucks = is_scarce[trips.pool] & (trips.per_truck > 1) & (most > 1)
        # With the other trips fixed, those of one unit are the flows of a transshipment problem.
        is_integer = ~is_unit | is_opening | has_flow[place] | is_scarce[trips.pool]

        sizes = (len(most), int(has_trucks.sum()), int(has_flow.sum()), network.n_dcs)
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
        self._add(x[has_trucks] - _scaled(trips.per_truck[has_trucks], trucks), -np.inf, 0)
        used = _sums(trips.pool, len(is_scarce), ~has_trucks) @ x
        used += _sums(trips.pool[has_trucks], len(is_scarce)) @ trucks
        self._add(used[is_scarce], -np.inf, network.pools.count[is_scarce])
        fuel_l = network.trip_fuel_l(trips.lane, trips.kind) @ x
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
        network, limit_t = self.network, self.trips.limit_t
        outflow = _sums(self._origin, network.n_sites) @ tonnes
        inflow = _sums(self._destination, network.n_sites) @ tonnes
        limited = np.flatnonzero(np.isfinite(network.rdc_supply_t))
        needs_all = limit_t[: network.n_rdcs].sum() < (self.target_t or 0) + HALF_GRAM_T
        self._add(outflow[limited], limit_t[limited] if needs_all else -np.inf, limit_t[limited])
        dcs = np.arange(network.n_rdcs, network.n_origins)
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
        network, trips, is_trunk = self.network, self.trips, ~self._is_delivery
        dc = network.lane_to[trips.lane[is_trunk]] - network.n_rdcs
        self._add(inbound - _sums(dc, network.n_dcs) @ x[is_trunk], 0, 0)
        largest_t = np.zeros(network.n_origins)
        np.maximum.at(largest_t, dc + network.n_rdcs, trips.payload_t[is_trunk])
        demand_t = trips.limit_t[self._destination]
        linked = np.flatnonzero((demand_t < largest_t[self._origin]) | self._is_roomy[self._origin])
        opened = _scaled(demand_t[linked], inbound[self._origin[linked] - network.n_rdcs])
        self._add(tonnes[linked] - opened, -np.inf, 0)

    def _uncapacitated_dcs(self) -> Bools:
        """By site: any one trip brings all that the DC could ship, so linking rows are enough."""
        network, trips = self.network, self.trips
        usable_t = np.bincount(self._origin, trips.limit_t[self._destination], network.n_sites)
        trunk = trips.lane[~self._is_delivery]
        dc, supply_t = network.lane_to[trunk], network.rdc_supply_t[network.lane_from[trunk]]
        is_tight = (trips.payload_t[~self._is_delivery] < usable_t[dc]) | np.isfinite(supply_t)
        return np.isin(np.arange(network.n_sites), np.setdiff1d(dc, dc[is_tight]))

    def _is_single_source(self) -> bool:
        """Whether every point must be served, and the fleet has only one trip for each."""
        trips, counts = self.trips, self.network.pools.count
        per_truck = np.zeros(len(counts), np.int64)
        np.maximum.at(per_truck, trips.pool[self._is_delivery], trips.per_truck[self._is_delivery])
        return self._serves_all and int(per_truck @ counts) <= len(self._points)

    def _carries_one_unit(self) -> Bools:
        """Trips whose payload divides every tonnage. In some optimal plan they all run full."""
        amounts_t = np.concatenate([self.trips.limit_t, self.trips.payload_t, [self.target_t or 0]])
        grams = (amounts_t * GRAMS_A_TONNE).round().astype(np.int64)
        return np.asarray(grams[len(self.trips.limit_t) : -1] == np.gcd.reduce(grams))

    def _scarce_pools(self, most: Floats, is_whole: Bools, is_unit: Bools) -> Bools:
        """The pools that an optimal plan might overdraw without a row for them."""
        network, trips, pools = self.network, self.trips, self.network.pools
        wanted = np.bincount(trips.pool, np.ceil(most / trips.per_truck) * ~is_whole, len(pools))
        wanted = wanted + len(self._points) * (np.bincount(trips.pool, is_whole, len(pools)) > 0)
        if self.target_t is not None:
            # A tonne rides once in each echelon. In a basic flow, part loads form a forest.
            echelons = sum(
                np.bincount(trips.pool, works, len(pools)) > 0
                for works in (self._is_delivery, ~self._is_delivery)
            )
            carried_t, payload_t = (
                echelons * network.total_demand_t,
                network.type_capacity_t[pools.kind],
            )
            part_loads = np.full(len(pools), network.n_sites + network.n_dcs)
            is_part = ~is_unit | (trips.payload_t < payload_t[trips.pool])
            part_loads[np.bincount(trips.pool, is_part, len(pools)) == 0] = 0
            wanted = np.minimum(wanted, (carried_t + DUST_T) // payload_t + part_loads)
        return np.asarray(wanted > pools.count)


def _sums(group: Ints, groups: int, weights: ArrayLike = 1.0) -> Any:
    """The matrix that adds up the weighted rows of each group."""
    values = np.multiply(np.ones(len(group)), weights)
    return sparse.csr_array((values, (group, np.arange(len(group)))), (groups, len(group)))


def _scaled(factors: ArrayLike, rows: Any) -> Any:
    return _sums(np.arange(rows.shape[0]), rows.shape[0], factors) @ rows
