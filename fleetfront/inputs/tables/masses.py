"""Kilograms that pass for tonnes: demand is judged by the trucks, and depots by the demand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean

from fleetfront.inputs.tables.doubts import HEAVIEST_PAYLOAD_T, doubt
from fleetfront.inputs.tables.sites import Sites
from fleetfront.plumbing.grids import Table
from fleetfront.plumbing.notes import warn
from fleetfront.plumbing.wording import amount
from problem.records import VehicleType

_LARGE_TRUCK_T = 25.0


@dataclass
class _Doubts:
    """`beside_kg`: some other column is in kg or lb, so a bare number is the more suspect."""

    beside_kg: bool
    refused: list[tuple[Table, str, str]] = field(default_factory=list)

    def refuse(self, table: Table, name: str, why: str) -> None:
        self.refused.append((table, name, why))
        self.beside_kg = True

    def scale(self, table: Table | None, name: str) -> float:
        return 1e-3 if any(each[:2] == (table, name) for each in self.refused) else 1.0


def doubt_masses(
    sites: Sites, trucks: Table | None, fleet: Sequence[VehicleType], tables: Sequence[Table]
) -> None:
    masses = [(each, name) for each in tables for name in ("demand_t", "capacity_t", "supply_t")]
    doubts = _Doubts(any({"kg", "lb"} & t.units_used.get(name, {}).keys() for t, name in masses))
    payload = max((kind.capacity_t for kind in fleet), default=0)
    if trucks is not None and trucks.is_assumed("capacity_t") and payload > HEAVIEST_PAYLOAD_T:
        doubts.refuse(
            trucks, "capacity_t", f"a payload of {amount(payload)} t, which no road truck has"
        )
    demands = sites.values("demand_points", "demand_t")
    if sum(demands) > 0:
        orders = next(row.table for row in sites.rows if row.role == "demand_points")
        if orders.is_assumed("demand_t"):
            _judge_demand(orders, demands, trucks, fleet, doubts)
        for table, name in masses:
            if name != "demand_t" and table is not trucks and table.is_assumed(name):
                limits = (row.values.get(name) for row in sites.rows if row.table is table)
                total = sum(demands) * doubts.scale(orders, "demand_t")
                _judge_limit(table, name, min(filter(None, limits), default=0), total, doubts)
    are_all = len(doubts.refused) == sum(table.is_assumed(name) for table, name in masses)
    for table, name, why in doubts.refused:
        doubt(table, name, why, "kg", "mass" if are_all else "")


def _judge_demand(
    orders: Table,
    demands: list[float],
    trucks: Table | None,
    fleet: Sequence[VehicleType],
    doubts: _Doubts,
) -> None:
    scale, mean = doubts.scale(trucks, "capacity_t"), fmean(demands)
    loads = mean / max((scale * kind.capacity_t for kind in fleet), default=_LARGE_TRUCK_T)
    rounds = sum(demands) / (scale * sum(k.capacity_t * k.count for k in fleet) or math.inf)
    why = f"a mean demand of {amount(mean)} t, or {amount(loads)} loads of the largest truck"
    most_loads = 40 if rounds <= 5 else 2 if doubts.beside_kg else 8
    # With no fleet, the trucks that are guessed would be made to fit, and so hide the doubt.
    if mean > 500 or loads > (1 if trucks is None and not fleet else most_loads):
        doubts.refuse(orders, "demand_t", why)
    elif (loads > 2 and rounds > 5) or (trucks is None and mean > 10):
        _warn(orders, "demand_t", why)


def _judge_limit(table: Table, name: str, least: float, total: float, doubts: _Doubts) -> None:
    why = f"at least {amount(least)} t, for a demand of {amount(total)} t in all"
    if doubts.beside_kg and least > 50 * total:
        doubts.refuse(table, name, why)
    elif 50 * total < least < 1000 * total:  # Beyond that, it would not bind in kg either.
        _warn(table, name, why)


def _warn(table: Table, name: str, why: str) -> None:
    warn(
        table.place,
        f"{table.heading(name)!r} has no unit, and in t it gives {why}: if it is in kg, use "
        f"{table.guess('--unit', name, 'kg')}",
    )
