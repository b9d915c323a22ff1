"""Random numbers for the compiled search, from its own stream."""

import numpy as np

from mag.plus.tables import Work
from problem.jit import step

# Knuth's 64-bit congruential generator.
FACTOR, INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
LOW_BITS = np.uint64(11)


@step
def uniform(work: Work) -> float:
    """A number in [0, 1)."""
    work.random = work.random * FACTOR + INCREMENT
    return float(work.random >> LOW_BITS) * 2.0**-53


@step
def below(work: Work, count: int) -> int:
    return int(uniform(work) * count)
