"""The lower-bound curve: the highest of all the lines that prices have proven."""

import math
from itertools import pairwise

import numpy as np

from milp.decomposition.pricing import Pricing
from problem.arrays import Floats
from problem.search import Request

# Lines from prices between neighbouring levels' keep the curve from sagging there.
CURVE_LINES = 60
LARGEST_STEP = 1.3

Line = tuple[float, float]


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
        profit = pricing.best(pricing.sites, blend)[1]
        return float(-profit.sum() - blend @ pricing.allowance(0)), float(blend[-1])

    return request.map(line, blends)


def _shares(low: float, high: float, count: int) -> Floats:
    """Steps from one price of service to the next, geometric because the top level's is vast."""
    if not 0 < low < high:
        return np.linspace(0, 1, count + 2)[1:-1]
    count = max(count, int(math.log(high / low, LARGEST_STEP)))
    return (np.geomspace(low, high, count + 2)[1:-1] - low) / (high - low)


def upper_envelope(lines: list[Line], most_t: float) -> list[tuple[float, float]]:
    """(tonnes, litres) corners of the highest of the (intercept, slope) lines, up to `most_t`."""
    intercept, slope = np.array([(0.0, 0.0), *lines]).T
    corners, current, at = [(0.0, 0.0)], 0, 0.0
    while at < most_t:
        steeper = np.flatnonzero(slope > slope[current])
        meets = (intercept[current] - intercept[steeper]) / (slope[steeper] - slope[current])
        at = min(max(float(meets.min(initial=np.inf)), at), most_t)
        if at > corners[-1][0]:
            corners.append((at, float(intercept[current] + slope[current] * at)))
        if at < most_t:
            current = int(steeper[meets.argmin()])
    return corners
