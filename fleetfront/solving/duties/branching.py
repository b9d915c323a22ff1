"""A better bound for a small network: the relaxation with whole trips and trucks, in HiGHS."""

import math

import numpy as np

from fleetfront.solving.duties.master import Master
from fleetfront.solving.duties.model import Duals
from fleetfront.solving.duties.tuning import TUNING
from milp.arcs.arcs import Arcs
from milp.arcs.model import ArcModel
from milp.highs import Status, asked_t, dual_bound, new_highs, run_mip
from problem.arrays import Bools, Floats, Ints
from problem.search import Request

# HiGHS's bound is lowered by this share, for its tolerances.
TOLERANCE = 1e-7


class ShareModel(ArcModel):
    """The MILP on the `kept` arcs, with the master's shares in place of its rows on trucks."""

    def __init__(self, master: Master, kept: Ints) -> None:
        self._master, self._kept, model = master, kept, master.model
        super().__init__(model.network, Arcs.of(model.network, model.lane[kept], model.kind[kept]))
        self.cost = self.matrix.dense(
            (self.trips, self.arcs.cost), (self._used, model.pools["day"])
        )

    def _add_trucks(self) -> Bools:
        model, shares, matrix = self._master.model, self._master.shares, self.matrix
        pools, rows = np.arange(len(model.pools)), np.arange(len(shares.pool))
        self.trucks = self.trips
        self._used = used = matrix.variables("t", pools, model.pools["count"], is_integer=True)
        found = shares.matrix[:, self._kept].tocoo()
        made = (found.row, self.trips[found.col], found.data)
        matrix.rows("share", rows, made, (rows, used[shares.pool], -1))
        for budget in model.budget_shares(model.arcs[self._kept]):
            matrix.rows("budget", pools, (self.arcs.pool, self.trips, budget), (pools, used, -1))
        return np.ones(len(self._kept), np.bool_)


def branch(
    master: Master, duals: Duals, target_t: float, reach: float, request: Request
) -> Floats | None:
    """Prove what can be on the arcs whose reduced cost is under `reach` times the gap.

    Return each arc's trips in the best solution met, which may not pack into duties.
    """
    proofs, (lagrangian, reduced) = master.proofs, master.reduced_costs(duals, target_t)
    known = proofs.found.cost(target_t)
    # A plan that uses another arc costs at least this.
    beyond = lagrangian + reach * (known - lagrangian)
    kept = np.flatnonzero(lagrangian + reduced < beyond)
    if not len(kept):
        return None
    model = ShareModel(master, kept)
    served, least_t = np.flatnonzero(model.served), asked_t(target_t, proofs.unit_t)
    terms = (0, served, model.served[served])
    model.matrix.rows("service", np.zeros(1, np.int64), terms, lower=least_t, upper=math.inf)
    highs = new_highs(
        objective_bound=beyond, mip_heuristic_effort=0.0, mip_rel_gap=TUNING.master_gap
    )
    model.matrix.pass_to(highs, model.cost)
    is_empty = run_mip(highs, request) in (Status.kInfeasible, Status.kObjectiveBound)
    proofs.prove(
        target_t, min(beyond, math.inf if is_empty else dual_bound(highs)) * (1 - TOLERANCE)
    )
    if not highs.getSolution().value_valid:
        return None
    values = np.array(highs.getSolution().col_value)[model.trips]
    return np.bincount(kept, values, len(reduced)).astype(np.float64)
