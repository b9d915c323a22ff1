"""When a search with no other limit has gone on long enough."""

import math

import numpy as np

from problem.arrays import Floats

# The front has to gain this share within so many generations or evaluations, whichever is longer.
LEAST_GAIN, GENERATIONS, EVALUATIONS = 1e-3, 2, 1_000_000
EVALUATIONS_A_SITE = 50_000  # A network of a few sites needs fewer.


class Stagnation:
    """Watches the highest service, and the area under the front's fuel."""

    def __init__(self, size: int) -> None:
        self.patience = min(EVALUATIONS, EVALUATIONS_A_SITE * size)
        self.highest, self.area = 0.0, math.inf
        self.idle_generations = self.spent_at_gain = 0
        self.has_set_in = False

    def note(self, points: Floats, spent: int) -> None:
        """Call after each generation, with the front and the evaluations made so far."""
        service, fuel = points.T
        highest, area = service[-1], np.diff(service, prepend=0) @ fuel
        self.idle_generations += 1
        if highest > self.highest * (1 + LEAST_GAIN) or area < self.area * (1 - LEAST_GAIN):
            self.highest, self.area = highest, area
            self.idle_generations, self.spent_at_gain = 0, spent
        is_patient = self.idle_generations < GENERATIONS
        self.has_set_in = not is_patient and spent - self.spent_at_gain >= self.patience
