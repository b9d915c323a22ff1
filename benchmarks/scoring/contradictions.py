"""Proofs that a checked plan refutes. Each is a fault in a solver or in a stored reference."""

from collections.abc import Iterator

import numpy as np

from benchmarks.results import CaseResult
from benchmarks.running.trace import as_points, best_of
from benchmarks.scoring.reference import fuel_at
from benchmarks.scoring.scores import Run, Scores
from problem.arrays import Floats
from problem.front import OPTIMALITY_GAP

# An optimum is itself proven only to OPTIMALITY_GAP.
SLACK = 1 + 10 * OPTIMALITY_GAP
SLACK_L = 1e-6


def contradictions(scores: Scores) -> list[str]:
    found = []
    for case in scores.results.cases:
        runs = [run for run in scores.runs if run.case is case]
        known = [run.points for run in runs]
        if case.reference.kind != "lower bound":
            known.append(as_points(case.reference.points))
        best = best_of(np.vstack(known))
        for run in runs:
            faults = (*_below_reference(case, run), *_refuted_bounds(run, best))
            place = f"{case.name}, {run.entry.method}, seed {run.entry.seed}"
            found += [f"{place}: bound violated: {fault}" for fault in faults[:1]]
    return found


def _below_reference(case: CaseResult, run: Run) -> Iterator[str]:
    if case.reference.is_proven:
        bounds = case.reference.fuel_l(run.points[:, 0])
        for (service, fuel), bound in zip(run.points, bounds, strict=True):
            if bound > fuel * SLACK + SLACK_L:
                yield f"a plan serves {service:.6g} on {fuel:.8g} l; the reference has {bound:.8g}"


def _refuted_bounds(run: Run, best: Floats) -> Iterator[str]:
    claims = [
        (row.level, np.inf if row.status == "infeasible" else row.bound_l or 0.0)
        for row in run.record.levels
    ]
    services, bounds = as_points([*claims, *run.record.bound_curve]).T
    for service, bound, fuel in zip(services, bounds, fuel_at(best, services), strict=True):
        if bound > fuel * SLACK + SLACK_L:
            yield f"its bound at {service:.6g} is {bound:.8g} l, but a plan burns {fuel:.8g}"
