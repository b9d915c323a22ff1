"""A plan as the solvers see it: arrays over a network's lanes and vehicle types."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from problem.arrays import Floats, Ints
from problem.duty import Tour, cut_to, trips_of
from problem.network import Network
from problem.objectives import Objective
from problem.plan import Duty, Move, Plan


@dataclass(frozen=True, eq=False)
class Allocation:
    """One row for each move. Without `duties`, each truck works one lane."""

    lane: Ints
    kind: Ints
    vehicles: Ints
    trips: Ints
    tonnes: Floats
    duties: tuple[Tour, ...] | None = None

    @classmethod
    def of_trips(
        cls, network: Network, lane: ArrayLike, kind: ArrayLike, trips: ArrayLike, tonnes: ArrayLike
    ) -> Self:
        """Merge rows of the same lane and type, and use the fewest vehicles for their trips."""
        width = max(network.n_types, 1)
        keys, row = np.unique(
            np.asarray(lane, np.int64) * width + np.asarray(kind, np.int64), return_inverse=True
        )
        total_trips = np.bincount(row, np.asarray(trips, np.float64)).round().astype(np.int64)
        total_tonnes = np.bincount(row, np.asarray(tonnes, np.float64)).astype(np.float64)
        used = total_trips > 0
        lanes, kinds = np.divmod(keys[used], width)
        vehicles = network.vehicles_for(lanes, kinds, total_trips[used])
        return cls(lanes, kinds, vehicles, total_trips[used], total_tonnes[used])

    @classmethod
    def empty(cls) -> Self:
        nothing = np.empty(0, np.int64)
        return cls(nothing, nothing, nothing, nothing, np.empty(0))

    @classmethod
    def of_moves(cls, network: Network, moves: Sequence[Move]) -> Self:
        """`lane` or `kind` is -1 where a move names no usable lane or no known type."""
        site, kind = network.site_index, network.type_index
        origins = np.array([site.get(move.origin, -1) for move in moves], np.int64)
        destinations = np.array([site.get(move.destination, -1) for move in moves], np.int64)
        return cls(
            network.find_lanes(origins, destinations),
            np.array([kind.get(move.type, -1) for move in moves], np.int64),
            np.array([move.vehicles for move in moves], np.int64),
            np.array([move.trips for move in moves], np.int64),
            np.array([move.tonnes for move in moves], np.float64),
        )

    @classmethod
    def of_plan(cls, network: Network, plan: Plan) -> Self:
        """`of_moves`, with the plan's duties. They too have -1 for what is not known."""
        rows = cls.of_moves(network, plan.moves)
        if plan.duties is None:
            return rows
        site, kind = network.site_index, network.type_index
        ends = [(site.get(d.origin, -1), site.get(to, -1)) for d in plan.duties for to in d.to]
        lanes = iter(network.find_lanes(*np.array(ends, np.int64).reshape(-1, 2).T).tolist())
        tours = (
            Tour(kind.get(duty.type, -1), duty.trucks, tuple(islice(lanes, len(duty.to))))
            for duty in plan.duties
        )
        return replace(rows, duties=tuple(tours))

    def driven_by(self, duties: Iterable[Tour] | None) -> Self:
        """These moves, made by duties that hold all their trips. Other trips are left out."""
        if duties is None:
            return self
        keys = list(zip(self.lane.tolist(), self.kind.tolist(), strict=True))
        kept = cut_to(duties, dict(zip(keys, self.trips.tolist(), strict=True)))
        trucks = trips_of(kept)[1]
        return replace(
            self, vehicles=np.array([trucks[key] for key in keys], np.int64), duties=kept
        )

    def tours(self) -> tuple[Tour, ...]:
        """The duties, or else each move's trips shared evenly among its vehicles."""
        return tuple(self._shuttles()) if self.duties is None else self.duties

    def trucks(self) -> tuple[Ints, Ints, Ints]:
        """The trucks in use, in groups: a lane that each group works, its type and its size."""
        if self.duties is None:
            return self.lane, self.kind, self.vehicles
        rows = [(lanes[0], kind, count) for kind, count, lanes in self.duties if lanes]
        lane, kind, count = np.array(rows, np.int64).reshape(-1, 3).T
        return lane, kind, count

    def served_t(self, network: Network) -> float:
        return float(self.tonnes[network.lane_to[self.lane] >= network.n_origins].sum())

    def fuel_l(self, network: Network) -> float:
        return float((self.trips * network.trip_fuel_l(self.lane, self.kind)).sum())

    def cost(self, network: Network, objective: Objective | None = None) -> float:
        """The solvers' objective, or the one named."""
        costs = network.costs if objective is None else network.measures[objective]
        lane, kind, count = self.trucks()
        trips = (self.trips * costs.trip(self.lane, self.kind)).sum()
        return float(trips + (count * costs.truck[network.pool(lane, kind)]).sum())

    def totals(self, network: Network) -> dict[str, Any]:
        """What a plan with these moves may claim, by the fields of `Plan`."""
        served, instance = self.served_t(network), network.instance
        totals: dict[str, Any] = {
            "service": min(round(served / network.total_demand_t, 12), 1.0),
            "served_t": round(served, 9),
            "fuel_l": self.fuel_l(network),
        }
        if instance.version > 2:
            totals["stated_value"] = self.cost(network)
            totals["cost"] = self.cost(network, "cost") if network.has_rates else None
            totals["co2e_kg"] = self.cost(network, "co2e")
        return totals

    def to_plan(self, network: Network) -> Plan:
        ids, kinds = network.site_ids, network.instance.vehicle_types
        columns = (
            [ids[site] for site in network.lane_from[self.lane].tolist()],
            [ids[site] for site in network.lane_to[self.lane].tolist()],
            [kinds[kind].id for kind in self.kind.tolist()],
            self.vehicles.tolist(),
            self.trips.tolist(),
            self.tonnes.round(9).tolist(),  # Drops the noise of sums, as in 4.199999999999999.
        )
        duties = tuple(self._named(network)) if network.instance.mixed_duties else None
        moves = tuple(map(Move, *columns))
        return Plan.model_construct(**self.totals(network), moves=moves, duties=duties)

    def _shuttles(self) -> Iterator[Tour]:
        rows = np.column_stack([self.lane, self.kind, self.vehicles, self.trips])
        for lane, kind, vehicles, trips in rows.tolist():
            each, longer = divmod(trips, max(vehicles, 1))
            for count, made in (longer, each + 1), (vehicles - longer, each):
                if count and made:
                    yield Tour(kind, count, (lane,) * made)

    def _named(self, network: Network) -> Iterator[Duty]:
        ids, kinds = network.site_ids, network.instance.vehicle_types
        for kind, count, lanes in self.tours():
            to = tuple(ids[network.lane_to[lane]] for lane in lanes)
            yield Duty(ids[network.lane_from[lanes[0]]], kinds[kind].id, count, to)
