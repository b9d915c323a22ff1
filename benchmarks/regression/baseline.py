"""The accepted quality of each method on each instance of the regression suite."""

import math
from typing import Literal

import numpy as np

from benchmarks.scoring.scores import Run, Scores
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
    rows = [
        Row(
            instance=trial.case.name,
            method=trial.method.name,
            sha256=trial.case.reference.instance.sha256,
            seconds=round(trial.seconds, 2),
            measures=_measures(trial.runs),
            optima={
                row.level: row.fuel_l
                for row in trial.runs[0].record.levels
                if trial.method.target in EXACT_METHODS and row.status in ("optimal", "infeasible")
            },
        )
        for trial in scores.trials
    ]
    record = scores.runs[0].record
    return Baseline(machine=record.machine, versions=record.versions, rows=tuple(rows))


def _measures(runs: list[Run]) -> dict[str, Measure]:
    samples, measures = [run.measures() for run in runs], {}
    for name, least in LEAST_TOLERANCE.items():
        if known := [sample[name] for sample in samples if math.isfinite(sample[name])]:
            spread = float(np.std(known, ddof=1)) if len(known) > 1 else 0.0
            noise = STANDARD_ERRORS * spread * math.sqrt(2 / len(known))
            value, tolerance = math.fsum(known) / len(known), max(noise, least)
            measures[name] = Measure(value=round(value, 6) + 0.0, tolerance=round(tolerance, 6))
    return measures
