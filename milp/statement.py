"""A model stated in PuLP: what the two formulations share."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pulp

from problem.network import Network

# A variable and its coefficient.
Term = tuple[Any, float]


@dataclass
class Statement:
    """Variables are named by number, never after anything that a user wrote.

    `trips` holds (variable, lane, vehicle type). `served` and `cost` are the two objectives. The
    `implied` variables come out whole even if they are not made to.
    """

    network: Network
    problem: Any = field(default_factory=lambda: pulp.LpProblem("fleetfront"))
    trips: list[tuple[Any, int, int]] = field(default_factory=list)
    served: list[Term] = field(default_factory=list)
    cost: list[Term] = field(default_factory=list)
    implied: list[Any] = field(default_factory=list)

    def integer(self, name: str, most: float | None = None) -> Any:
        return self.problem.add_variable(name, 0, most, pulp.LpInteger)

    def real(self, name: str, most: float | None = None) -> Any:
        return self.problem.add_variable(name, 0, most)

    def require(self, name: str, constraint: Any) -> None:
        self.problem.addConstraint(constraint, name)

    def limit_sum(self, name: str, terms: Iterable[Any], most: float) -> None:
        if terms := list(terms):
            self.require(name, pulp.lpSum(terms) <= most)
