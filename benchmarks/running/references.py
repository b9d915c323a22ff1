"""Computing references once, to be stored."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import fleetfront
from benchmarks import stored
from benchmarks.running.cases import Case
from benchmarks.running.execute import summarise
from benchmarks.running.planning import REFERENCE_LEVELS
from benchmarks.stored.reference import Reference, file_name, reference_from_runs
from fleetfront import Progress

# A stored bound is worth the cuts and branching that a wider gap than this calls for.
STORED_GAP = 0.02


def store_reference(
    case: Case,
    folder: Path,
    time_limit: float | None,
    jobs: int | None,
    on_progress: Callable[[Progress], None],
) -> Reference | None:
    """Store the complete front if it can be had, else a lower bound. None if one is there."""
    path = folder / file_name(case.stamp)
    if path.exists():
        return None
    solve = partial(fleetfront.solve, case.instance, jobs=jobs, on_progress=on_progress)
    is_small = case.is_small
    fronts = [solve("exact-dp", complete=True, time_limit=time_limit)] if is_small else []
    if not any(front.complete for front in fronts):
        curve = solve("decomposition", levels=REFERENCE_LEVELS, parameters={"gap": STORED_GAP})
        fronts.append(curve)
    runs = [(front.method, summarise(front)) for front in fronts]
    reference = reference_from_runs(case.stamp, runs)
    stored.save(reference, path)
    return reference
