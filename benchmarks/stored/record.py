"""What is kept of one run. It holds no scores, so a new reference needs no new runs."""

from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from benchmarks import stored
from fleetfront import Front, InputError, Level
from problem.arrays import Floats
from problem.front import non_dominated
from problem.records import Record

Points = tuple[tuple[float, float], ...]


def as_points(points: ArrayLike) -> Floats:
    return np.array(points, np.float64).reshape(-1, 2)


def best_of(points: Floats) -> Floats:
    return points[non_dominated(points[:, 0], points[:, 1])]


class Finds(Record):
    """The (service, litres) points that were new and non-dominated at this time."""

    seconds: float
    points: Points


class RunRecord(Record):
    """A run has failed if it has an `error`. `front` is kept only if the suite asks for plans.

    A run that was `cut_off` went past its deadline, and holds only what came before it. `claims`
    are an outside solver's (level, litres) bounds, and `service_claim` its bound on service.
    Scoring weighs those against the plans known. `trucks` are those that each point's plan uses.
    Under another objective, its values stand in the place of litres. `core_wait_seconds` is how
    long its threads, added up, were ready to run but had no core. `calibration_seconds` is its
    machine's time for a fixed task. A published run has no `trace`, but the (seconds, hypervolume
    ratio) `quality` that was worked out from it.
    """

    format: Literal["fleetfront-run"] = "fleetfront-run"
    version: Literal[1] = 1
    error: str | None = None
    log: str = ""
    seconds: float = 0.0
    cut_off: bool = False
    cpu_seconds: float | None = None
    core_wait_seconds: float | None = None
    peak_mib: float | None = None
    machine: str = ""
    calibration_seconds: float | None = None
    versions: str = ""
    commit: str = ""
    points: Points = ()
    trucks: tuple[int, ...] = ()
    levels: tuple[Level, ...] = ()
    bound_curve: Points = ()
    claims: Points = ()
    service_claim: float | None = None
    max_service_bound: float | None = None
    top_bound_l: float | None = None
    complete: bool = False
    trace: tuple[Finds, ...] = ()
    quality: Points = ()
    populations: tuple[tuple[int, Points], ...] = ()
    front: Front | None = None


class Store:
    """One file for each run, named by its key."""

    def __init__(self, out: Path) -> None:
        self._folder = out / "store"

    def load(self, key: str) -> RunRecord:
        return stored.load(RunRecord, self._folder / f"{key}.json", "run the suite again")

    def finished(self, key: str) -> RunRecord | None:
        """None for a run that is missing, damaged or failed, all of which are done again."""
        try:
            record = self.load(key)
        except InputError:
            return None
        return record if record.error is None else None

    def save(self, key: str, record: RunRecord) -> None:
        stored.save(record, self._folder / f"{key}.json")
