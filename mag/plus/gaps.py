"""Where a front of many sites can still gain: the true one is close to its own convex hull."""

import numpy as np
from numpy.random import Generator

from problem.arrays import Floats, Ints

TINY = 1e-12


class Gaps:
    """`served` and `fuel` are those of a front of at least two plans, by rising service."""

    def __init__(self, served: Floats, fuel: Floats) -> None:
        self.served, self.corners = served, _lower_hull(served, fuel)
        hull = np.interp((served[:-1] + served[1:]) / 2, served[self.corners], fuel[self.corners])
        # Neighbours may differ by rounding alone, and trips may be free.
        excess = (np.diff(served) * (1 - hull / fuel[1:].clip(TINY))).clip(TINY)
        self.chance = excess / excess.sum()

    def draw(self, rng: Generator) -> tuple[float, float, float]:
        """A target, likelier where fuel stands far above the hull, between two hull corners."""
        step = rng.choice(len(self.chance), p=self.chance)
        corner = np.searchsorted(self.corners, step + 1)
        below, above = self.served[self.corners[corner - 1 : corner + 1]]
        target = self.served[step + 1] - rng.random() * (self.served[step + 1] - self.served[step])
        return float(below), float(target), float(above)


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
