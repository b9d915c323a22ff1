"""A PuLP statement as a HiGHS model, solved many times with different targets.

PuLP's own solve cannot be used: it calls a time-out optimal, and hides the bound.
"""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pulp

from milp.highs import (
    STOPPED,
    Status,
    asked_t,
    dual_bound,
    mip_tolerances,
    new_highs,
    run,
    run_mip,
    whole_trips,
)
from milp.incumbents import Found
from milp.statement import Statement
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.loading import load_trips
from problem.search import Request, SolverError
from problem.tonnes import round_down_t, tonnage_unit

# Far inside the 1e-6 that `optimal` promises, so that near ties come out in the right order.
GAP = 1e-9
# One more unit of tonnage earns this share of the cost: enough to show above `GAP`. The objective
# is scaled to this size so that it shows above HiGHS's absolute tolerances too.
UNIT_REWARD, OBJECTIVE_SIZE = 5 * GAP, 1e5
NOTHING_BETTER = (Status.kInfeasible, Status.kObjectiveBound)


@dataclass(frozen=True)
class Answer:
    """The best plan found, if any, and a proven bound on the objective."""

    plan: Allocation | None
    bound: float
    finished: bool


class Program:
    def __init__(self, statement: Statement, request: Request) -> None:
        self.network = network = statement.network
        self.request = request
        self.unit_t = tonnage_unit(network)
        variables = statement.problem.variables()
        self._column = {variable.name: index for index, variable in enumerate(variables)}
        self._served = self._dense(statement.served)
        self._cost = self._dense(statement.cost)
        rows = [(self._column[trips.name], lane, kind) for trips, lane, kind in statement.trips]
        self._trip_column, self._lane, self._kind = np.array(rows, np.int64).reshape(-1, 3).T
        self._lp = self._to_highs(variables, statement)
        largest_t = min(network.type_capacity_t.max(initial=1), network.total_demand_t)
        self._tolerances = mip_tolerances(largest_t, self.unit_t)

    def least_cost(self, target_t: float, seconds: float, below: float = math.inf) -> Answer:
        """Minimise cost for at least `target_t`, looking only for plans under `below`."""
        return self._minimise(
            self._cost, -self._served, -asked_t(target_t, self.unit_t), seconds, below * (1 - GAP)
        )

    def least_cost_untied(self, target_t: float, seconds: float, known: Found | None) -> Answer:
        """Like `least_cost`, with a faint reward for tonnes that settles ties in the same solve.

        If it finishes, no plan dominates the one that it found, or else `known`. The bound is on
        cost, and falls short by the reward for what the plan serves beyond the target.
        """
        relaxed = self._model(
            self._cost, -self._served, -asked_t(target_t, self.unit_t), solve_relaxation=True
        )
        relaxed.setOptionValue("time_limit", min(seconds, self.request.remaining()))
        solved = run(relaxed) == Status.kOptimal
        if not solved or (least := relaxed.getObjectiveValue()) < 1e-6:
            return Answer(None, -math.inf, finished=False)
        scale, reward = OBJECTIVE_SIZE / least, UNIT_REWARD * least / self.unit_t
        cutoff = math.inf
        if known is not None:
            cutoff = scale * (known.cost - reward * known.served_t) - OBJECTIVE_SIZE * GAP
        cost = scale * (self._cost - reward * self._served)
        answer = self._minimise(
            cost, -self._served, -asked_t(target_t, self.unit_t), seconds, cutoff
        )
        return Answer(
            answer.plan,
            answer.bound / scale + reward * asked_t(target_t, self.unit_t),
            answer.finished,
        )

    def most_served(self, seconds: float, cost: float = math.inf, above_t: float = 0) -> Answer:
        """Maximise tonnes within `cost`, looking only for plans that serve over `above_t`."""
        cutoff = -(round_down_t(above_t, self.unit_t) + self.unit_t / 2)
        answer = self._minimise(-self._served, self._cost, cost * (1 + GAP), seconds, cutoff)
        return Answer(answer.plan, -answer.bound, answer.finished)

    def _minimise(
        self, cost: Floats, limited: Floats, limit: float, seconds: float, cutoff: float
    ) -> Answer:
        seconds = min(seconds, self.request.remaining())
        if seconds <= 0:
            return Answer(None, -math.inf, finished=False)
        highs = self._model(cost, limited, limit, objective_bound=cutoff)
        status, info = self._run(highs, self.request.within(seconds)), highs.getInfo()
        has_plan = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        plan = self._plan(np.array(highs.getSolution().col_value)) if has_plan else None
        if status in NOTHING_BETTER:
            return Answer(plan, cutoff, finished=True)
        # HiGHS's bound ignores whatever the cutoff pruned.
        return Answer(plan, min(dual_bound(highs), cutoff), status == Status.kOptimal)

    def _run(self, highs: Any, request: Request) -> Any:
        """A failure gets one more try without the presolve, which is its usual cause."""
        for presolve in ("choose", "off"):
            highs.setOptionValue("presolve", presolve)
            status = run_mip(highs, request)
            if status in (Status.kOptimal, *STOPPED, *NOTHING_BETTER):
                return status
            highs.clearSolver()
        raise SolverError(
            f"HiGHS failed with {highs.modelStatusToString(status)!r}: look for numbers of very "
            "different sizes in the instance, or use method mag-plus"
        )

    def _model(self, cost: Floats, limited: Floats, limit: float, **options: float) -> Any:
        highs = new_highs(mip_rel_gap=GAP, mip_abs_gap=0.0, **self._tolerances, **options)
        highs.passModel(self._lp)
        highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        terms = np.flatnonzero(limited).astype(np.int32)
        highs.addRow(-math.inf, limit, len(terms), terms, limited[terms])
        return highs

    def _plan(self, values: Floats) -> Allocation:
        """Keep the trips and load them again, so that no solver tolerance reaches the plan."""
        trips = whole_trips(values[self._trip_column])
        made = trips > 0
        return load_trips(self.network, self._lane[made], self._kind[made], trips[made])

    def _dense(self, terms: list[tuple[Any, float]]) -> Floats:
        vector = np.zeros(len(self._column))
        for variable, coefficient in terms:
            vector[self._column[variable.name]] = coefficient
        return vector

    def _to_highs(self, variables: list[Any], statement: Statement) -> Any:
        def bounds(values: list[float | None], missing: float) -> list[float]:
            return [missing if value is None else value for value in values]

        lp, constraints = highspy.HighsLp(), statement.problem.constraints()
        lp.num_col_, lp.num_row_ = len(variables), len(constraints)
        lp.col_cost_ = np.zeros(len(variables))
        lp.col_lower_ = bounds([variable.lowBound for variable in variables], -math.inf)
        lp.col_upper_ = bounds([variable.upBound for variable in variables], math.inf)
        kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
        # HiGHS is far quicker without whole variables of wide range, and keeps to its time.
        implied = {variable.name for variable in statement.implied}
        lp.integrality_ = [
            kinds[each.cat == pulp.LpInteger and each.name not in implied] for each in variables
        ]
        lp.row_lower_ = bounds([row.getLb() for row in constraints], -math.inf)
        lp.row_upper_ = bounds([row.getUb() for row in constraints], math.inf)
        rows = [[term for term in row.items() if term[1]] for row in constraints]
        lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        lp.a_matrix_.start_ = np.cumsum([0] + [len(row) for row in rows])
        lp.a_matrix_.index_ = [self._column[variable.name] for row in rows for variable, _ in row]
        lp.a_matrix_.value_ = [value for row in rows for _, value in row]
        return lp
