"""The lower-bound curve: the highest of all the lines that prices have proven."""

from itertools import pairwise

import numpy as np

from milp.decomposition.pricing import Pricing
from problem.arrays import Floats
from problem.search import Request

# Lines from prices between neighbouring levels' keep the curve from sagging there.
CURVE_LINES = 60

Line = tuple[float, float]


def lines_between(pricing: Pricing, prices: list[Floats], request: Request) -> list[Line]:
    """`prices` are those of the levels, in rising order."""
    shares = np.linspace(0, 1, CURVE_LINES // len(prices) + 2)[1:-1]
    ends = pairwise([np.zeros(pricing.n_rows), *prices])
    # The top level's prices can be vast, so service's rises geometrically where it can.
    blends = [
        low + (high - low) * _eased(share, low[-1], high[-1])
        for low, high in ends
        for share in shares
    ]

    def line(blend: Floats) -> Line:
        if request.expired():
            return 0.0, 0.0
        profit = pricing.best(pricing.sites, blend)[1]
        return float(-profit.sum() - blend @ pricing.allowance(0)), float(blend[-1])

    return request.map(line, blends)


def _eased(share: float, low: float, high: float) -> float:
    if not 0 < low < high:
        return share
    return float(low * ((high / low) ** share - 1) / (high - low))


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
