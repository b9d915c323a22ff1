"""Bounds that an outside solver claims. Each counts unless a checked plan contradicts it."""

from collections.abc import Iterable

import numpy as np

from benchmarks.stored.record import RunRecord, as_points, best_of
from benchmarks.stored.reference import Reference, fuel_at
from benchmarks.stored.results import CaseResult
from fleetfront import Level
from problem.arrays import Bools, Floats
from problem.front import OPTIMALITY_GAP, reaches

# An optimum is itself proven only to OPTIMALITY_GAP.
SLACK = 1 + 10 * OPTIMALITY_GAP
SLACK_L = 1e-6


def best_plans(case: CaseResult, records: Iterable[RunRecord]) -> Floats:
    """The front of every checked plan that is known for the instance."""
    known = [case.reference_plans, *(record.points for record in records)]
    if case.reference.kind != "lower bound":
        known.append(case.reference.points)
    return best_of(np.vstack([as_points(points) for points in known]))


def is_refuted(bound_l: Floats, fuel_l: Floats) -> Bools:
    return bound_l > fuel_l * SLACK + SLACK_L


def below_reference(points: Floats, reference: Reference) -> Floats:
    """Rows of (service, litres, the reference's litres), for the points that refute it."""
    bounds = reference.fuel_l(points[:, 0])
    return np.column_stack([points, bounds])[is_refuted(bounds, points[:, 1])]


def is_service_refuted(bound: float, best: Floats) -> bool:
    return bool((best[:, 0] > bound * SLACK).any())


def with_standing_claims(record: RunRecord, best: Floats) -> RunRecord:
    claims = as_points(record.claims)
    standing = claims[~is_refuted(claims[:, 1], fuel_at(best, claims[:, 0]))].tolist()
    levels = [_bounded(row, standing) for row in record.levels]
    update: dict[str, object] = {}
    top = max((service for service, _ in record.points), default=0.0)
    if top_bounds := [bound for level, bound in standing if reaches(top, level)]:
        update["top_bound_l"] = max(top_bounds)
    if record.service_claim is not None and not is_service_refuted(record.service_claim, best):
        update["max_service_bound"] = record.service_claim
        highest = best[:, 0].max(initial=record.service_claim)
        levels = [row if reaches(highest, row.level) else _infeasible(row) for row in levels]
    return record.model_copy(update=update | {"levels": tuple(levels)})


def _infeasible(row: Level) -> Level:
    return row.model_copy(update={"status": "infeasible", "bound_l": None})


def _bounded(row: Level, claims: list[list[float]]) -> Level:
    """A bound on one level holds for every higher one."""
    bounds = [bound for level, bound in claims if reaches(row.level, level)]
    if not bounds:
        return row
    bound, status = max(0.0, *bounds), row.status
    if row.fuel_l is not None and row.fuel_l - bound <= OPTIMALITY_GAP * row.fuel_l:
        bound, status = min(bound, row.fuel_l), "optimal"
    return row.model_copy(update={"bound_l": bound, "status": status})
