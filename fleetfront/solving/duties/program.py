"""The MILP: that of `exact` with no limit on trucks, and then duties to limit them."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
import pulp

from fleetfront.solving.duties.listing import Order, all_duties
from fleetfront.solving.duties.model import Model, with_ample_trucks
from milp import export
from milp.exact import state_by_type
from milp.program import Program
from milp.statement import Statement
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.duty import Tour
from problem.errors import InputError
from problem.network import Network
from problem.search import Request
from problem.tonnes import in_whole_grams

# A model is written with no more sets of trips than this.
MOST_EXPORTED = 300_000


class DutyProgram(Program):
    """So many trucks drive each of the duties, and an arc has no more trips than they make."""

    def __init__(self, model: Model, duties: list[Order], request: Request) -> None:
        statement = state_by_type(with_ample_trucks(model.network))
        trucks = _add_duties(statement, model, duties)
        super().__init__(statement, request)
        self.network, self._truck_column = model.network, [self._column[y.name] for y in trucks]
        self._tours = [_tour(model, order) for order in duties]

    def _plan(self, values: Floats) -> Allocation:
        counts = values[self._truck_column].round().astype(np.int64).tolist()
        tours = [tour._replace(trucks=n) for tour, n in zip(self._tours, counts, strict=True) if n]
        return super()._plan(values).driven_by(tours)


def required_duties(model: Model, most: int, instead: str) -> list[Order]:
    if (duties := all_duties(model, most)) is None:
        raise InputError(
            f"with mixed_duties, the exact model lists every duty, and this network has more than "
            f"{most:,}: {instead}"
        )
    return duties


def state_level(network: Network, level: float, method: str) -> Statement:
    """As `milp.export.state_level`, with a variable `y` for the trucks that drive each duty."""
    statement = export.state_level(with_ample_trucks(network), level, method)
    model = Model(in_whole_grams(network))
    remedy = "list fewer lanes, or lower max_trips"
    trucks = _add_duties(statement, model, required_duties(model, MOST_EXPORTED, remedy))
    if trucks:
        statement.problem.setObjective(pulp.LpAffineExpression(statement.cost))
    return statement


def _trip_variables(statement: Statement, model: Model) -> dict[int, Any]:
    """By arc. They are rows of a packing now, so none comes out whole by itself."""
    statement.implied = []
    lane, kind = np.array([row[1:] for row in statement.trips], np.int64).reshape(-1, 2).T
    return dict(
        zip(model.find(lane, kind).tolist(), (row[0] for row in statement.trips), strict=True)
    )


def _add_duties(statement: Statement, model: Model, duties: list[Order]) -> list[Any]:
    made, fleet, trucks = defaultdict(list), defaultdict(list), []
    for at, order in enumerate(duties):
        pool = int(model.arcs["pool"][order[0]])
        trucks.append(statement.integer(f"y_duty_{at}", int(model.pools["count"][pool])))
        fleet[pool].append(trucks[-1])
        statement.cost.append((trucks[-1], float(model.pools["day"][pool])))
        for arc, times in Counter(order).items():
            made[arc].append((trucks[-1], times))
    for arc, trips in _trip_variables(statement, model).items():
        statement.require(f"duties_{arc}", trips <= pulp.LpAffineExpression(made[arc]))
    for pool, used in fleet.items():
        statement.require(f"duty_fleet_{pool}", pulp.lpSum(used) <= int(model.pools["count"][pool]))
    return trucks


def _tour(model: Model, order: Order) -> Tour:
    return Tour(int(model.kind[order[0]]), 1, tuple(model.lane[list(order)].tolist()))
