"""What the compiled steps of the local search share."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from numba.extending import register_jitable

P = ParamSpec("P")
R = TypeVar("R")

# An array of records, and one record. Compiled code reads their fields as attributes.
Table = Any
Entry = Any

# Less than this is the rounding of running totals, not freight.
DUST_T = 1e-8


def step(function: Callable[P, R]) -> Callable[P, R]:
    """Compile into the kernel that calls it. A step may not allocate.

    That spares it numba's reference counting, which would take most of the search's time.
    """
    return cast(Callable[P, R], register_jitable(_nrt=False, error_model="numpy")(function))


@step
def uniform(run: Entry) -> float:
    """A number in [0, 1) from the run's own stream: Knuth's 64-bit congruential generator."""
    run.random = run.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(run.random >> np.uint64(11)) * 2.0**-53


@step
def below(run: Entry, count: int) -> int:
    return int(uniform(run) * count)
