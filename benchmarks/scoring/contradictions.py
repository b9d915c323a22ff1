"""Proofs that a checked plan refutes. Each is a fault in a solver or in a stored reference."""

from collections.abc import Iterator

import numpy as np

from benchmarks.scoring.claims import best_plans, is_refuted
from benchmarks.scoring.scores import Run, Scores
from benchmarks.stored.record import as_points
from benchmarks.stored.reference import fuel_at
from benchmarks.stored.results import CaseResult
from problem.arrays import Floats


def contradictions(scores: Scores) -> list[str]:
    found = []
    for case in scores.results.cases:
        runs = [run for run in scores.runs if run.case is case]
        best = best_plans(case, (run.record for run in runs))
        for run in runs:
            faults = (*_below_reference(case, run), *_refuted_bounds(run, best))
            place = f"{case.name}, {run.entry.method}, seed {run.entry.seed}"
            found += [f"{place}: bound violated: {fault}" for fault in faults[:1]]
    return found


def _below_reference(case: CaseResult, run: Run) -> Iterator[str]:
    if case.reference.is_proven:
        bounds = case.reference.fuel_l(run.points[:, 0])
        for service, fuel, bound in np.c_[run.points, bounds][is_refuted(bounds, run.points[:, 1])]:
            yield f"a plan serves {service:.6g} on {fuel:.8g} l; the reference has {bound:.8g}"


def _refuted_bounds(run: Run, best: Floats) -> Iterator[str]:
    of_levels = [
        (row.level, np.inf if row.status == "infeasible" else row.bound_l or 0.0)
        for row in run.record.levels
    ]
    bounds = as_points([*of_levels, *run.record.bound_curve, *run.record.claims])
    least = fuel_at(best, bounds[:, 0])
    for service, bound, fuel in np.c_[bounds, least][is_refuted(bounds[:, 1], least)]:
        yield f"its bound at {service:.6g} is {bound:.8g} l, but a plan burns {fuel:.8g}"
