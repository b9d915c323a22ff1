"""HiGHS, set up the same way for every solve."""

from typing import Any

import highspy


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


def solves_lp(highs: Any) -> bool:
    """Whether it finds an optimum: from the last basis, or failing that from none."""
    if run(highs) == highspy.HighsModelStatus.kOptimal:
        return True
    highs.clearSolver()
    return bool(run(highs) == highspy.HighsModelStatus.kOptimal)
