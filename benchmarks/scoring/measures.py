"""The quality of a set of (service, litres) points, against a reference."""

import math
from collections import deque
from collections.abc import Sequence
from functools import lru_cache

import moocore
import numpy as np

from benchmarks.stored.record import RunRecord, as_points
from benchmarks.stored.reference import Reference, fuel_at
from problem.arrays import Floats

MAXIMISE = [True, False]
UNTOLD_LEVELS = 199


def _scaled(points: Floats, reference: Reference) -> Floats:
    return points / [1.0, reference.fuel_scale_l]


def hypervolume(points: Floats, reference: Reference) -> float:
    scaled = _scaled(points, reference)
    return float(moocore.hypervolume(scaled, ref=reference.reference_point, maximise=MAXIMISE))


@lru_cache
def reference_hypervolume(reference: Reference) -> float:
    points = as_points(reference.points)
    if reference.kind != "lower bound":
        return hypervolume(points, reference)
    # A curve counts with its whole area. Between these edges it is convex, so its midpoints can
    # only make it look lower, and the ratio stays a true lower bound.
    edges = np.union1d(points[:, 0], as_points(reference.level_bounds)[:, 0])
    fuel = reference.fuel_l((edges[1:] + edges[:-1]) / 2) / reference.fuel_scale_l
    return float(np.diff(edges) @ (reference.reference_point[1] - fuel).clip(0))


def hypervolume_ratio(points: Floats, reference: Reference) -> float:
    """1 where nothing can be served, since no front can do better."""
    whole = reference_hypervolume(reference)
    return hypervolume(points, reference) / whole if whole > 0 else 1.0


def best_hypervolume(points: Floats, reference: Reference, count: int) -> float:
    """The most that `count` of these points can dominate. They rise in both columns."""
    services = points[:, 0].tolist()
    heights = (reference.reference_point[1] - _scaled(points, reference)[:, 1]).clip(0).tolist()
    areas = [service * height for service, height in zip(services, heights, strict=True)]
    for _ in range(min(count, len(points)) - 1):
        areas = _with_one_more(services, heights, areas)
    return float(max(areas))


@lru_cache
def best_reference_hypervolume(reference: Reference, count: int) -> float:
    return best_hypervolume(reference.dense(), reference, count)


def _with_one_more(services: list[float], heights: list[float], areas: list[float]) -> list[float]:
    """`areas[i]` is the best of a choice that ends at point i.

    The best point to come before it lies on the upper hull of (service, area), and moves only
    to the right as the heights fall.
    """
    hull: deque[tuple[float, float]] = deque()
    grown = []
    for service, height, area in zip(services, heights, areas, strict=True):
        while len(hull) > 1:
            (s0, a0), (s1, a1) = hull[-2], hull[-1]
            if (a1 - a0) * (service - s1) > (area - a1) * (s1 - s0):
                break
            hull.pop()
        hull.append((service, area))
        while len(hull) > 1 and hull[1][1] - hull[0][1] >= (hull[1][0] - hull[0][0]) * height:
            hull.popleft()
        grown.append(hull[0][1] + (service - hull[0][0]) * height)
    return grown


def igd_plus(points: Floats, reference: Reference) -> float:
    best = _scaled(reference.dense(), reference)
    return float(moocore.igd_plus(_scaled(points, reference), ref=best, maximise=MAXIMISE))


def additive_epsilon(points: Floats, reference: Reference) -> float:
    best = _scaled(reference.dense(), reference)
    return float(moocore.epsilon_additive(_scaled(points, reference), ref=best, maximise=MAXIMISE))


def fuel_gaps(points: Floats, reference: Reference, levels: Sequence[float] | Floats) -> Floats:
    """Fuel over the reference's, less one. Infinite if missed; NaN if it cannot be reached.

    Also NaN where the reference burns nothing and the plan does, as no ratio says how bad that is.
    """
    services = np.array(levels, np.float64)
    fuel, best = fuel_at(points, services), reference.fuel_l(services)
    gaps = np.divide(fuel, best, out=np.full(len(fuel), np.nan), where=(best > 0) & (best < np.inf))
    gaps[(fuel == 0) & (best == 0)] = 1.0
    gaps[np.isinf(fuel) & np.isfinite(best)] = np.inf
    return np.asarray((gaps - 1).round(10) + 0.0)  # Adding zero turns -0.0 into 0.0.


def mean(gaps: Floats) -> float:
    """Over the levels reached. Wherever this is shown, the missed ones are counted beside it."""
    reached = gaps[np.isfinite(gaps)]
    return float(reached.mean()) if reached.size else np.nan


def worst(gaps: Floats) -> float:
    reached = gaps[np.isfinite(gaps)]
    return float(reached.max()) if reached.size else np.nan


def plan_gaps(points: Floats, reference: Reference) -> Floats:
    """The gap of each plan in the middle of the front, at its own service."""
    lowest, highest = _middle(reference)
    return fuel_gaps(points, reference, [at for at in points[:, 0] if lowest <= at <= highest])


def untold_gaps(points: Floats, reference: Reference) -> Floats:
    """The gaps at evenly spaced levels in the middle of the front, which are not round numbers."""
    edges = np.linspace(*_middle(reference), UNTOLD_LEVELS + 1)
    return fuel_gaps(points, reference, (edges[1:] + edges[:-1]) / 2)


def _middle(reference: Reference) -> tuple[float, float]:
    """Below it one trip is a large share of the fuel, and above it a bound says little."""
    highest = 0.98 * reference.points[-1][0]
    return min(0.1, highest), highest


def quality_over_time(record: RunRecord, reference: Reference) -> Floats:
    """Rows of (seconds, hypervolume ratio) for all that the run had found by then.

    It is capped by the final ratio: a search may lose a plan, and older runs hold bare points.
    """
    if record.quality:
        return as_points(record.quality)
    final = hypervolume_ratio(as_points(record.points), reference)
    rows, seen = [], as_points(())
    for finds in record.trace:
        seen = np.vstack([seen, as_points(finds.points)])
        ratio = min(hypervolume_ratio(seen, reference), final)
        rows.append((min(finds.seconds, record.seconds), ratio))
    return as_points([*rows, (record.seconds, final)])


def seconds_to_reach(trace: Floats, ratio: float) -> float:
    """Infinite if never. The allowance is for the rounding of stored traces."""
    times = trace[trace[:, 1] >= ratio - 1e-6, 0]
    return float(times[0]) if len(times) else math.inf
