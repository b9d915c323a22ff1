"""The MILP on a set of arcs. docs/mathematics.md states it, with the same letters."""

import numpy as np

from milp.arcs.arcs import (
    Arcs,
    binding_pools,
    is_single_sourced,
    lane_limit_t,
    most_trips,
    spare_t,
)
from milp.highs import whole_trips
from milp.matrix import Matrix, pair_keys
from problem.allocation import Allocation
from problem.arrays import Bools, Floats, Ints, find_sorted
from problem.loading import load_trips
from problem.network import Network
from problem.tonnes import tonnage_unit


class ArcModel:
    """Trips `n` and trucks `x` for each arc, and a flow `f` for each lane.

    With a `target_t`, the model may leave out plans that serve less, but its owner adds the row
    that asks for that much. The `implied` variables come out whole even if they are not made to.
    """

    def __init__(self, network: Network, arcs: Arcs, target_t: float = 0) -> None:
        self.network, self.arcs = network, arcs
        self.matrix = matrix = Matrix()
        self.keys, self._most = pair_keys(arcs.lane, arcs.kind), most_trips(network, arcs)
        self.trips = matrix.variables("n", self.keys, self._most, is_integer=True)
        is_counted = self._add_trucks()
        # A trip that can carry only one unit of tonnage is full or needless.
        is_full = arcs.load_t < 1.5 * tonnage_unit(network)
        # Such trips are a flow with whole limits, which has a whole optimum.
        self.implied = self.trips[is_full & ~is_counted & (arcs.site >= network.n_origins)]
        if target_t and is_single_sourced(network, arcs, target_t):
            is_full |= arcs.site >= network.n_origins
        self._add_flows(is_full)
        self._add_site_limits(spare_t(network, arcs, target_t))
        self._add_linking_rows()
        lane, variable, tonnes = self._flow
        is_delivery = network.lane_to[lane] >= network.n_origins
        self.served = matrix.dense((variable[is_delivery], tonnes[is_delivery]))
        truck_cost = network.costs.truck[arcs.pool]
        self.cost = matrix.dense((self.trips, arcs.cost), (self.trucks, truck_cost))

    def plan(self, values: Floats) -> Allocation:
        """Keep the trips and load them again, so that no solver tolerance reaches the plan."""
        trips = whole_trips(values[self.trips])
        made = trips > 0
        return load_trips(self.network, self.arcs.lane[made], self.arcs.kind[made], trips[made])

    def start(self, plan: Allocation) -> tuple[Ints, Floats]:
        """The whole-number variables, and their values in a plan that uses no other arcs."""
        arcs = self.arcs
        place = find_sorted(self.keys, pair_keys(plan.lane, plan.kind))
        trips = np.bincount(place[place >= 0], plan.trips[place >= 0], len(self.keys))
        values = np.zeros(len(self.cost))
        values[self.trucks] = np.ceil(trips / arcs.trip_limit)
        values[self.trips] = trips
        values[self.stocked] = np.isin(self._dcs, arcs.site[trips > 0])
        whole = np.flatnonzero(self.matrix.is_integer)
        return whole, values[whole]

    def _add_trucks(self) -> Bools:
        """Only where a pool can run out or a truck costs something. Return which arcs those are."""
        network, arcs, keys = self.network, self.arcs, self.keys
        binds = binding_pools(network, arcs)
        is_counted = (binds | (network.costs.truck > 0))[arcs.pool]
        each = np.minimum(arcs.trip_limit, self._most).clip(min=1)
        differ = is_counted & (each > 1)
        self.trucks = self.trips.copy()
        most = np.ceil(self._most / each)[differ]
        self.trucks[differ] = self.matrix.variables("x", keys[differ], most, is_integer=True)
        self.matrix.rows(
            "trip_limit", keys[differ], (keys, self.trips, 1), (keys, self.trucks, -each)
        )
        used = (arcs.pool, self.trucks, 1)
        self.matrix.rows(
            "constraint_2_fleet", np.flatnonzero(binds), used, upper=network.pools.count[binds]
        )
        return np.asarray(is_counted)

    def _add_flows(self, is_full: Bools) -> None:
        """`_flow` has the lane, a variable and its tonnes, for each term of any lane's flow."""
        network, arcs, matrix = self.network, self.arcs, self.matrix
        lanes = np.unique(arcs.lane[~is_full])
        flow = matrix.variables("f", lanes, lane_limit_t(network, lanes))
        room = (arcs.lane[~is_full], self.trips[~is_full], -arcs.load_t[~is_full])
        matrix.rows("constraint_3_load", lanes, (lanes, flow, 1), room)
        self._flow = (
            np.append(lanes, arcs.lane[is_full]),
            np.append(flow, self.trips[is_full]),
            np.append(np.ones(len(flow)), arcs.load_t[is_full]),
        )

    def _add_site_limits(self, spare_t: float) -> None:
        network, matrix, (lane, variable, tonnes) = self.network, self.matrix, self._flow
        origin, end, limit_t = network.lane_from[lane], network.lane_to[lane], network.site_limit_t
        out, into = (origin, variable, tonnes), (end, variable, tonnes)
        origins = np.unique(origin)
        rdcs, dcs = origins[origins < network.n_rdcs], origins[origins >= network.n_rdcs]
        rdcs = rdcs[np.isfinite(network.rdc_supply_t[rdcs])]
        points = np.union1d(end[end >= network.n_origins], np.flatnonzero(network.min_t))
        least_t = np.maximum(limit_t[points] - max(spare_t, 0), network.min_t[points])
        least_t[least_t <= 0] = -np.inf
        matrix.rows("rdc_supply", rdcs, out, upper=network.rdc_supply_t[rdcs])
        matrix.rows("constraint_5_dc_balance", dcs, out, (end, variable, -tonnes))
        matrix.rows("constraint_6_dc_capacity", dcs, into, upper=limit_t[dcs])
        matrix.rows("constraint_9_demand", points, into, lower=least_t, upper=limit_t[points])

    def _add_linking_rows(self) -> None:
        """No order leaves a DC that gets no trip. Else the LP pays for a sliver of a trunk trip."""
        network, arcs, matrix, (lane, variable, tonnes) = (
            self.network,
            self.arcs,
            self.matrix,
            self._flow,
        )
        largest_t = np.zeros(network.n_sites)
        np.maximum.at(largest_t, arcs.site, arcs.load_t)
        lanes = np.unique(lane)
        lanes = lanes[lane_limit_t(network, lanes) < largest_t[network.lane_from[lanes]]]
        self._dcs = dcs = np.unique(network.lane_from[lanes])
        self.stocked = matrix.variables("y", dcs, 1, is_integer=True)
        matrix.rows("stocked", dcs, (dcs, self.stocked, 1), (arcs.site, self.trips, -1))
        trunk = np.flatnonzero(np.isin(arcs.site, dcs))
        own = self.stocked[np.searchsorted(dcs, arcs.site[trunk])]
        keys = self.keys[trunk]
        matrix.rows("trunk", keys, (keys, self.trips[trunk], 1), (keys, own, -self._most[trunk]))
        own = self.stocked[np.searchsorted(dcs, network.lane_from[lanes])]
        matrix.rows(
            "link", lanes, (lane, variable, tonnes), (lanes, own, -lane_limit_t(network, lanes))
        )
