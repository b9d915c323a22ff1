"""Computing references once, to be stored."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import fleetfront
from benchmarks import stored
from benchmarks.running.cases import Case
from benchmarks.running.execute import summarise
from benchmarks.running.planning import REFERENCE_LEVELS, REFERENCE_PARAMETERS
from benchmarks.stored.record import as_points
from benchmarks.stored.reference import Reference, file_name, reference_from_runs
from fleetfront import Front, Progress
from fleetfront.solving import methods
from problem.handover import thin
from problem.network import Network
from problem.presolve import tonnage_unit

STAIRS = 200
GUIDE_EVALUATIONS = 2_000_000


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
    network = Network.of(case.instance)
    is_small = methods.choose(network, False) == "exact"
    fronts = _exact_fronts(solve, network, time_limit) if is_small else []
    if not any(front.complete for front in fronts):
        curve = solve("decomposition", levels=REFERENCE_LEVELS, parameters=REFERENCE_PARAMETERS)
        fronts.append(curve)
    runs = [(front.method, summarise(front)) for front in fronts]
    reference = reference_from_runs(case.stamp, runs)
    stored.save(reference, path)
    return reference


def _exact_fronts(
    solve: Callable[..., Front], network: Network, time_limit: float | None
) -> list[Front]:
    """The complete front; or if time runs out, the usual levels and a staircase of bounds.

    A bound holds for every higher service, so it does most good just past a large step of the
    front. A heuristic shows where those are, and has no say in the bounds.
    """
    guide = solve("mag-plus", parameters={"evaluations": GUIDE_EVALUATIONS})
    first = solve(
        "exact", complete=True, start=guide.plans, time_limit=time_limit and time_limit / 4
    )
    if first.complete:
        return [first]
    points = as_points([(plan.service, plan.fuel_l) for plan in first.plans])
    steps = points[thin(points, np.ones(len(points), np.int64), [0], STAIRS), 0]
    levels = (steps + tonnage_unit(network) / network.total_demand_t).clip(max=1)
    rest = time_limit and time_limit * 3 / 4
    return [first, solve("exact", levels=levels, start=first.plans, time_limit=rest)]
