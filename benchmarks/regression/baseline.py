"""The accepted quality of each method on each instance of the regression suite."""

import math
from typing import Literal

import numpy as np

from benchmarks.scoring.scores import Run, Scores, mean, median_seconds
from fleetfront.solving.methods import EXACT_METHODS
from problem.records import Record

# Rounding differs between platforms, and one changed comparison sends a search down another path,
# as another seed would. So a mean may move by this many standard errors of a difference of means.
STANDARD_ERRORS = 4
LEAST_TOLERANCE = {
    "hypervolume_ratio": 0.001,
    "mean_gap": 0.002,
    "mean_proven_gap": 0.002,
    "missed_levels": 0.0,
}


class Measure(Record):
    """A mean over the seeds, and how much worse it may get."""

    value: float
    tolerance: float


class Row(Record):
    """`optima` maps each proven level to its fuel, or to None if it cannot be reached."""

    instance: str
    method: str
    sha256: str
    seconds: float
    measures: dict[str, Measure]
    optima: dict[float, float | None]


class Baseline(Record):
    format: Literal["fleetfront-baseline"] = "fleetfront-baseline"
    version: Literal[1] = 1
    machine: str
    versions: str
    rows: tuple[Row, ...]


def measure(scores: Scores) -> Baseline:
    exact = {m.name for m in scores.results.suite.methods if m.target in EXACT_METHODS}
    rows = [
        Row(
            instance=case.name,
            method=method,
            sha256=case.reference.instance.sha256,
            seconds=round(median_seconds(runs), 2),
            measures=_measures(runs),
            optima={
                row.level: row.fuel_l
                for row in runs[0].record.levels
                if method in exact and row.status in ("optimal", "infeasible")
            },
        )
        for case, method, runs in scores.groups()
    ]
    record = scores.runs[0].record
    return Baseline(machine=record.machine, versions=record.versions, rows=tuple(rows))


def _measures(runs: list[Run]) -> dict[str, Measure]:
    samples = {
        "hypervolume_ratio": [run.hypervolume_ratio for run in runs],
        "mean_gap": [mean(run.gaps) for run in runs],
        "mean_proven_gap": [mean(run.proven_gaps) for run in runs],
        "missed_levels": [float(run.missed_levels) for run in runs],
    }
    measures = {}
    for name, values in samples.items():
        if known := [value for value in values if math.isfinite(value)]:
            spread = float(np.std(known, ddof=1)) if len(known) > 1 else 0.0
            noise = STANDARD_ERRORS * spread * math.sqrt(2 / len(known))
            tolerance = max(noise, LEAST_TOLERANCE[name])
            value = math.fsum(known) / len(known)
            measures[name] = Measure(value=round(value, 6) + 0.0, tolerance=round(tolerance, 6))
    return measures
