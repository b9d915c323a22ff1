"""When a search with no other limit has gone on long enough."""

import math

import numpy as np

from mag.plus.tuning import TUNING
from problem.arrays import Floats


class StallLimit:
    """Watches the highest service, and the area under the front's cost."""

    def __init__(self, size: int) -> None:
        self.evaluations = min(TUNING.stall_evaluations, TUNING.stall_evaluations_a_site * size)
        self.highest, self.area = 0.0, math.inf
        self.idle_generations = self.spent_at_gain = 0
        self.is_reached = False

    def note(self, points: Floats, spent: int) -> None:
        """Call after each generation, with the front and the evaluations made so far."""
        service, cost = points.T
        highest, area, gain = service[-1], np.diff(service, prepend=0) @ cost, TUNING.stall_gain
        self.idle_generations += 1
        if highest > self.highest * (1 + gain) or area < self.area * (1 - gain):
            self.highest, self.area = highest, area
            self.idle_generations, self.spent_at_gain = 0, spent
        is_idle = self.idle_generations >= TUNING.stall_generations
        self.is_reached = is_idle and spent - self.spent_at_gain >= self.evaluations
