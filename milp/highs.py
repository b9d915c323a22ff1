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
    failed = highs.run() == highspy.HighsStatus.kError
    if failed and highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
        # The thread count is fixed at the first solve, and the caller's own may have come first.
        highs.setOptionValue("threads", 0)
        highs.run()
    return highs.getModelStatus()
