"""HiGHS, set up the same way for every solve."""

import math
from typing import Any

import highspy
import numpy as np

from problem.arrays import Floats, Ints
from problem.search import Request
from problem.tonnes import GRAM_T, HALF_GRAM_T

Status = highspy.HighsModelStatus
STOPPED = (Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit)
NO_LIMIT = 2**31 - 1
# Under its LP's own tolerance, HiGHS now and then cuts off the optimum.
FINE_TOLERANCE = 1e-7


def new_highs(**options: float | str) -> Any:
    """A silent solver on one thread: parallel work is one solver for each of our threads."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def run(highs: Any) -> Any:
    """Solve, and return the model status."""
    # A thread's first solve fixes the `threads` of its later ones, ours and our caller's alike.
    highspy.Highs.resetGlobalScheduler(True)
    try:
        highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)
    return highs.getModelStatus()


def run_mip(highs: Any, request: Request) -> Any:
    """Solve until the request's time is up, or it is told to stop.

    A proof at a fine tolerance counts only if a second search, by another path, ends with one too.
    """
    highs.setOptionValue("time_limit", request.remaining())
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(request.expired()))
    status = run(highs)
    if status in STOPPED or highs.getOptions().mip_feasibility_tolerance >= FINE_TOLERANCE:
        return status
    first = highs.getSolution()
    highs.clearSolver()
    if first.value_valid:
        highs.setSolution(first)
    for name, value in ("presolve", "off"), ("random_seed", 1), ("time_limit", request.remaining()):
        highs.setOptionValue(name, value)
    return run(highs)


def dual_bound(highs: Any) -> float:
    """What the last solve proved. A model with no whole variables is solved as an LP."""
    info, status = highs.getInfo(), highs.getModelStatus()
    if info.mip_node_count < 0:
        return float(info.objective_function_value) if status == Status.kOptimal else -math.inf
    return float(info.mip_dual_bound) if status in (Status.kOptimal, *STOPPED) else -math.inf


def whole_trips(values: Floats) -> Ints:
    """A trip that need not be whole may be a fraction in a plan that is not optimal."""
    return np.ceil(values - 1e-3).astype(np.int64)


def mip_tolerances(load_t: float, unit_t: float) -> dict[str, float]:
    """A trip count that is "whole" within the tolerance carries at most a quarter unit extra.

    Any tighter, and HiGHS proves false optima where a demand is a gram over some full loads. It
    also needs what it takes for zero to be far below the tolerance, or its presolve can loop.
    """
    # The same tolerance applies to rows, which are in tonnes, so small loads must not loosen it.
    tolerance = min(max(unit_t / (4 * max(load_t, 10)), 1e-9), 1e-6)
    return {
        "mip_feasibility_tolerance": tolerance,
        "small_matrix_value": max(tolerance / 1e3, 1e-12),
    }


def asked_t(target_t: float, unit_t: float) -> float:
    """A hair under the target, for rounding. More would lower a bound on fractional trips."""
    return target_t - HALF_GRAM_T * GRAM_T / unit_t


def solves_lp(highs: Any, seconds: float) -> bool:
    """Whether it finds an optimum in time: from the last basis, or failing that from none."""
    # The limit is on all the solves of this object together.
    highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
    if (status := run(highs)) not in (Status.kOptimal, Status.kTimeLimit):
        highs.clearSolver()
        status = run(highs)
    return bool(status == Status.kOptimal)
