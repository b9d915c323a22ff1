"""Where a front of many sites can still gain: the true one is close to its own convex hull."""

import math

import numpy as np
from numpy.random import Generator

from problem.arrays import Floats, Ints

TINY = 1e-12


class Gaps:
    """`served` and `fuel` are those of a front, by rising service."""

    def __init__(self, served: Floats, fuel: Floats) -> None:
        self.served, self.fuel = served, fuel
        corners = _lower_hull(served, fuel)
        self.hull = served[corners], fuel[corners]

    def draw(self, rng: Generator, targets: Floats, count: int) -> Floats:
        """Some of the `targets`, likelier where the fuel to reach them is far above the hull."""
        targets = targets[(targets > self.served[0]) & (targets <= self.served[-1])]
        fuel = self.fuel[np.searchsorted(self.served, targets)]
        excess = 1 - np.interp(targets, *self.hull) / fuel.clip(TINY)  # Trips may be free.
        # Low targets count for less, since one trip is a large share of their fuel.
        excess = (excess * np.sqrt(targets)).clip(TINY)
        order = np.argsort(rng.exponential(size=len(targets)) / excess)
        return np.asarray(targets[order[:count]])

    def slope_above(self, target: float) -> float:
        """Litres a tonne along the hull, from the target half way to the top, or infinity."""
        ahead = (self.served[-1] - target) / 2
        if ahead <= TINY * target or len(self.hull[0]) < 3:
            return math.inf
        here, there = np.interp([target, target + ahead], *self.hull)
        return float((there - here) / ahead)

    def around(self, target: float) -> tuple[float, float]:
        """The tonnes served at the corners of the hull below and above a target."""
        corners = self.hull[0]
        above = int(np.searchsorted(corners, target))
        return float(corners[above - 1]), float(corners[above])


def _lower_hull(served: Floats, fuel: Floats) -> Ints:
    x, y = served.tolist(), fuel.tolist()
    hull: list[int] = []
    for c in range(len(x)):
        while len(hull) > 1:
            a, b = hull[-2:]
            if (y[b] - y[a]) * (x[c] - x[a]) < (y[c] - y[a]) * (x[b] - x[a]):
                break
            hull.pop()
        hull.append(c)
    return np.array(hull, np.int64)
