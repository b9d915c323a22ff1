"""`exact`: the paper's model with vehicles counted by type, which removes its symmetry."""

import math

import numpy as np
import pulp

from milp.arcs.arcs import Arcs
from milp.arcs.model import ArcModel
from milp.size import ModelSize, by_type_variables, require_buildable
from milp.statement import Statement, Term
from milp.sweep import sweep
from problem import loading
from problem.arrays import Floats, Ints
from problem.network import Network
from problem.search import Outcome, Request

Parameters = ModelSize


def warm_up() -> None:
    loading.warm_up()


def solve(network: Network, request: Request, parameters: ModelSize) -> Outcome:
    require_buildable("exact", by_type_variables(network), parameters, "decomposition")
    return sweep(state_by_type(network), request)


def state_by_type(network: Network) -> Statement:
    """The `ArcModel` in PuLP. The paper's constraints 7 and 8 are folded into the trip limit."""
    model, statement = ArcModel(network, Arcs.useful(network)), Statement(network)
    matrix, arcs = model.matrix, model.arcs
    variables = [
        (statement.integer if is_integer else statement.real)(name, most)
        for name, is_integer, most in zip(
            matrix.names(), matrix.is_integer.tolist(), matrix.upper.tolist(), strict=True
        )
    ]

    def terms(columns: Ints, coefficients: Floats) -> list[Term]:
        pairs = zip(columns.tolist(), coefficients.tolist(), strict=True)
        return [(variables[at], coefficient) for at, coefficient in pairs if coefficient]

    rows = matrix.by_row()
    for at, name in enumerate(matrix.row_names()):
        span = slice(rows.indptr[at], rows.indptr[at + 1])
        total = pulp.lpSum(c * v for v, c in terms(rows.indices[span], rows.data[span]))
        statement.require(name, total <= float(matrix.row_upper[at]))
        if matrix.row_lower[at] > -math.inf:
            statement.require(f"least_{name}", total >= float(matrix.row_lower[at]))
    everything = np.arange(len(variables))
    statement.served, statement.cost = (
        terms(everything, model.served),
        terms(everything, model.cost),
    )
    statement.implied = [variables[at] for at in model.implied.tolist()]
    trips = np.column_stack([model.trips, arcs.lane, arcs.kind]).tolist()
    statement.trips = [(variables[at], lane, kind) for at, lane, kind in trips]
    return statement
