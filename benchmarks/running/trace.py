"""A run's clock, and when each of its checked plans came."""

import math
import time
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.stored.record import Finds, Points, as_points, best_of
from fleetfront import Progress
from problem.arrays import Floats

# Reports are merged into steps that are this factor apart in time, and dated at the latest.
TIME_STEP = 1.2


class Trace:
    def __init__(self, generations: tuple[int, ...] = ()) -> None:
        self._started = time.perf_counter()
        self._generations = generations
        self._reports: list[tuple[float, Floats]] = []
        self.populations: dict[int, Points] = {}

    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def add(self, seconds: float, points: ArrayLike) -> None:
        self._reports.append((seconds, as_points(points)))

    def on_progress(self, news: Progress) -> None:
        if news.generation is not None and news.generation in self._generations:
            self.populations[news.generation] = news.points

    def finds(self) -> tuple[Finds, ...]:
        steps, best = [], as_points(())
        reports = sorted(self._reports, key=lambda report: report[0])
        for _, group in groupby(reports, lambda report: time_step(report[0])):
            times, batches = zip(*group, strict=True)
            known = set(map(tuple, best.tolist()))
            pooled = np.unique(np.vstack([best, *batches]), axis=0)
            best = best_of(pooled)
            new = [(round(s, 7), round(f, 4)) for s, f in best.tolist() if (s, f) not in known]
            if new:
                steps.append(Finds(seconds=round(times[-1], 4), points=tuple(new)))
        return tuple(steps)


def time_step(seconds: float) -> int:
    return math.floor(math.log(max(seconds, 0.01), TIME_STEP))
