"""Proofs that a checked plan refutes. Each is a fault in a solver or in a stored reference."""

from collections.abc import Iterator

import numpy as np

from benchmarks.scoring.claims import below_reference, best_plans, is_refuted, is_service_refuted
from benchmarks.scoring.scores import Run, Scores
from benchmarks.stored.record import as_points
from benchmarks.stored.reference import fuel_at
from problem.arrays import Floats


def contradictions(scores: Scores) -> list[str]:
    found = []
    for case in scores.results.cases:
        runs = [run for run in scores.runs if run.case is case]
        best = best_plans(case, (run.record for run in runs))
        for run in runs:
            faults = (*_refutations(run, best), *against_optimum(run))
            found += [f"{run.entry}: bound violated: {fault}" for fault in faults[:1]]
    return found


def against_optimum(run: Run) -> Iterator[str]:
    """A plan under the published optimum, or a bound over it."""
    if (optimum := run.case.optimum) is None:
        return
    published = f"the published optimum is {optimum.fuel_l:.12g}"
    for row in run.record.levels:
        if row.fuel_l is not None and row.fuel_l < optimum.fuel_l - optimum.tolerance_l:
            yield f"a plan burns {row.fuel_l:.12g} l, but {published}"
    for level, bound_l in _level_bounds(run):
        if level <= run.levels[0] and bound_l > optimum.fuel_l + optimum.tolerance_l:
            yield f"its bound is {bound_l:.12g} l, but {published}"


def _level_bounds(run: Run) -> list[tuple[float, float]]:
    """All that it stated of levels, with the claims that were dropped."""
    proven = [
        (row.level, np.inf if row.status == "infeasible" else row.bound_l or 0.0)
        for row in run.record.levels
    ]
    return [*proven, *run.record.claims]


def _refutations(run: Run, best: Floats) -> Iterator[str]:
    """Of the reference by its plans, and of its bounds by the best plans known."""
    if run.case.reference.is_proven:
        for service, fuel, bound in below_reference(run.points, run.case.reference):
            yield f"a plan serves {service:.6g} on {fuel:.8g} l; the reference has {bound:.8g}"
    bounds = as_points([*_level_bounds(run), *run.record.bound_curve])
    least = fuel_at(best, bounds[:, 0])
    for service, bound, fuel in np.c_[bounds, least][is_refuted(bounds[:, 1], least)]:
        yield f"its bound at {service:.6g} is {bound:.8g} l, but a plan burns {fuel:.8g}"
    if (claim := run.record.service_claim) is not None and is_service_refuted(claim, best):
        yield f"its bound on service is {claim:.6g}, but a plan serves {best[-1, 0]:.6g}"
