"""A model stated in PuLP: what the two formulations share."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pulp

from problem.network import Network


@dataclass
class Statement:
    """Variables are named by number, never after anything that a user wrote.

    `trips` holds (variable, lane, vehicle type), and `flows` (variable, origin, destination).
    """

    network: Network
    problem: Any = field(default_factory=lambda: pulp.LpProblem("fleetfront"))
    trips: list[tuple[Any, int, int]] = field(default_factory=list)
    flows: list[tuple[Any, int, int]] = field(default_factory=list)

    def integer(self, name: str, most: float | None = None) -> Any:
        return self.problem.add_variable(name, 0, most, pulp.LpInteger)

    def real(self, name: str, most: float | None = None) -> Any:
        return self.problem.add_variable(name, 0, most)

    def require(self, name: str, constraint: Any) -> None:
        self.problem.addConstraint(constraint, name)

    def limit_sum(self, name: str, terms: Iterable[Any], most: float) -> None:
        if terms := list(terms):
            self.require(name, pulp.lpSum(terms) <= most)

    def add_site_constraints(self) -> None:
        """Supplies, and constraints 5, 6 and 9 of the paper: the same however vehicles count."""
        network = self.network
        inflow, outflow = defaultdict(list), defaultdict(list)
        for tonnes, origin, destination in self.flows:
            outflow[origin].append(tonnes)
            inflow[destination].append(tonnes)
        limit = network.site_limit_t.tolist()
        for rdc, supply_t in enumerate(network.rdc_supply_t.tolist()):
            if supply_t < math.inf:
                self.limit_sum(f"rdc_supply_{rdc}", outflow[rdc], supply_t)
        for dc in range(network.n_rdcs, network.n_origins):
            net_outflow = outflow[dc] + [-tonnes for tonnes in inflow[dc]]
            self.limit_sum(f"constraint_5_dc_balance_{dc}", net_outflow, 0)
            self.limit_sum(f"constraint_6_dc_capacity_{dc}", inflow[dc], limit[dc])
        for point in range(network.n_origins, network.n_sites):
            self.limit_sum(f"constraint_9_demand_{point}", inflow[point], limit[point])

    def objective_1_service(self) -> list[tuple[Any, float]]:
        """Tonnes served, as (variable, coefficient) terms."""
        return [(tonnes, 1.0) for tonnes, _, end in self.flows if end >= self.network.n_origins]

    def objective_2_fuel(self) -> list[tuple[Any, float]]:
        """Litres, as (variable, coefficient) terms."""
        km, rate = self.network.lane_km, self.network.type_fuel_l_per_km
        return [(trips, float(km[lane] * rate[kind])) for trips, lane, kind in self.trips]
