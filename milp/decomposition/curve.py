"""More lines for the lower-bound curve, from prices between those of the levels."""

import math
from itertools import pairwise

import numpy as np

from milp.envelope import Line
from milp.sites.pricing import Pricing
from problem.arrays import Floats
from problem.search import Request

# Lines from prices between neighbouring levels' keep the curve tight there.
CURVE_LINES = 60
LARGEST_STEP, NODES = 1.3, 2000


def lines_between(pricing: Pricing, prices: list[Floats], request: Request) -> list[Line]:
    """`prices` are those of the levels, in rising order."""
    blends = [
        low + (high - low) * share
        for low, high in pairwise([np.zeros(pricing.n_rows), *prices])
        for share in _shares(low[-1], high[-1], CURVE_LINES // len(prices))
    ]

    def line(blend: Floats) -> Line:
        if request.expired():
            return 0.0, 0.0
        return pricing.line(blend, pricing.best(pricing.sites, blend, nodes=NODES)[1])

    return request.map(line, blends)


def _shares(low: float, high: float, count: int) -> Floats:
    """Steps from one price of service to the next, geometric because the top level's is vast."""
    if not 0 < low < high:
        return np.linspace(0, 1, count + 2)[1:-1]
    count = max(count, int(math.log(high / low, LARGEST_STEP)))
    return (np.geomspace(low, high, count + 2)[1:-1] - low) / (high - low)
