"""What an instance's runs are measured against."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal, Self

import numpy as np

from benchmarks import stored
from benchmarks.stored.record import Points, RunRecord, as_points, best_of
from problem.arrays import Floats
from problem.front import SERVICE_TOLERANCE, InstanceStamp, Level, reaches
from problem.records import Record

Kind = Literal["complete front", "lower bound", "best plans found"]
CURVE_SAMPLES = 1001


def fuel_at(points: Floats, services: Floats) -> Floats:
    """The least fuel that reaches each service, or infinity. `points` rise in both columns."""
    first = np.searchsorted(points[:, 0], services - SERVICE_TOLERANCE)
    return np.append(points[:, 1], np.inf)[first]


class Reference(Record):
    """`points` are (service, litres) of plans, or the corners of a lower-bound curve.

    `level_bounds` hold from their level upwards, and raise the curve where they are tighter. The
    hypervolume divides fuel by `fuel_scale_l`, and is measured from `reference_point`.
    """

    format: Literal["fleetfront-reference"] = "fleetfront-reference"
    version: Literal[1] = 1
    instance: InstanceStamp
    kind: Kind
    source: str
    fuel_scale_l: float
    reference_point: tuple[float, float] = (0.0, 1.1)
    level_bounds: Points = ()
    points: Points

    @classmethod
    def of(
        cls, instance: InstanceStamp, kind: Kind, source: str, points: Floats, bounds: Points = ()
    ) -> Self:
        return cls(
            instance=instance,
            kind=kind,
            source=source,
            fuel_scale_l=max(points[:, 1].max(), *(bound for _, bound in bounds), 0.0) or 1.0,
            level_bounds=bounds,
            points=points.tolist(),
        )

    @property
    def is_proven(self) -> bool:
        return self.kind != "best plans found"

    def fuel_l(self, services: Floats) -> Floats:
        """The fuel that gaps are measured from; infinite beyond the highest service."""
        points = as_points(self.points)
        if self.kind != "lower bound":
            return fuel_at(points, services)
        fuel: Floats = np.interp(services, *points.T)
        levels, bounds = as_points([(0, 0), *self.level_bounds]).T
        below = np.searchsorted(levels, services + SERVICE_TOLERANCE, "right") - 1
        fuel = np.maximum(fuel, np.maximum.accumulate(bounds)[below])
        return np.where(services > points[-1, 0] + SERVICE_TOLERANCE, np.inf, fuel)

    def as_run(self) -> RunRecord:
        """A run that proves as much, to pool with others."""
        if self.kind != "lower bound":
            return RunRecord(points=self.points, complete=self.is_proven)
        levels = tuple(
            Level(level=level, status="unknown", fuel_l=None, bound_l=bound, plan=None)
            for level, bound in self.level_bounds
        )
        top = self.points[-1][0]
        return RunRecord(bound_curve=self.points, levels=levels, max_service_bound=top)

    def dense(self) -> Floats:
        """Points for the indicators that measure distances."""
        points = as_points(self.points)
        if self.kind != "lower bound":
            return points
        services = np.linspace(0, points[-1, 0], CURVE_SAMPLES)
        return np.column_stack([services, self.fuel_l(services)])


def file_name(instance: InstanceStamp) -> str:
    return f"{instance.sha256[:16]}.json"


def stored_reference(instance: InstanceStamp, folders: Iterable[Path]) -> Reference | None:
    for folder in folders:
        if (path := folder / file_name(instance)).exists():
            return stored.load(Reference, path, "delete it and compute it again")
    return None


def reference_from_runs(
    instance: InstanceStamp, runs: Sequence[tuple[str, RunRecord]]
) -> Reference:
    """The strongest reference that these (method, run) pairs support."""
    for method, record in runs:
        if record.complete:
            return Reference.of(instance, "complete front", method, as_points(record.points))
    bounding = [(method, record) for method, record in runs if record.bound_curve]
    if not bounding:
        found = [(0.0, 0.0), *(point for _, record in runs for point in record.points)]
        return Reference.of(instance, "best plans found", "all runs", best_of(as_points(found)))
    bounds: dict[float, float] = {}
    for row in (row for _, record in runs for row in record.levels):
        if row.bound_l is not None:
            bounds[row.level] = max(row.bound_l, bounds.get(row.level, 0.0))
    claims = [record.max_service_bound for _, record in runs]
    top = min([1.0, *(claim for claim in claims if claim is not None)])
    curves = [as_points(record.bound_curve) for _, record in bounding]
    corners = {0.0, top, *(s for curve in curves for s in curve[:, 0] if not reaches(s, top))}
    services = np.array(sorted(corners))
    # The highest of several curves bends between their corners, where a chord would lie above
    # it. So take the one curve that is highest on the whole.
    heights = [np.interp(services, curve[:, 0], curve[:, 1], left=0) for curve in curves]
    best = max(range(len(curves)), key=lambda index: math.fsum(heights[index]))
    points = np.column_stack([services, heights[best]])
    level_bounds = tuple(sorted(each for each in bounds.items() if reaches(top, each[0])))
    proving = (name for name, record in runs if any(row.bound_l for row in record.levels))
    source = ", ".join(dict.fromkeys([bounding[best][0], *proving]))
    return Reference.of(instance, "lower bound", source, points, level_bounds)
