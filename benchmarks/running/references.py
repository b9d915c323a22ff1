"""Computing reference fronts once, to be stored."""

from collections.abc import Callable
from pathlib import Path

import fleetfront
from benchmarks import stored
from benchmarks.running.cases import Case
from benchmarks.running.execute import summarise
from benchmarks.running.planning import REFERENCE_LEVELS, REFERENCE_PARAMETERS
from benchmarks.scoring.reference import Reference, file_name, reference_from_runs
from fleetfront import Progress, methods
from problem.network import Network


def store_reference(
    case: Case, folder: Path, jobs: int | None, on_progress: Callable[[Progress], None]
) -> Reference | None:
    """The complete front if `exact` can be expected to find it, else the lower-bound curve.

    None if the folder already holds it.
    """
    path = folder / file_name(case.stamp)
    if path.exists():
        return None
    method = methods.choose(Network.of(case.instance), False)
    complete = method == "exact"
    front = fleetfront.solve(
        case.instance,
        method,
        complete=complete,
        levels=None if complete else REFERENCE_LEVELS,
        parameters=None if complete else REFERENCE_PARAMETERS,
        jobs=jobs,
        on_progress=on_progress,
    )
    reference = reference_from_runs(case.stamp, [(method, summarise(front))])
    stored.save(reference, path)
    return reference
