"""The search at one service level: its relaxation, and the best plan so far."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from milp.decomposition.diving import dive
from milp.decomposition.estimate import Estimate
from milp.decomposition.loading import to_plan
from milp.decomposition.patterns import Patterns
from milp.decomposition.relaxation import Relaxation
from milp.decomposition.rounding import attempt
from problem.allocation import Allocation
from problem.presolve import rounding_t
from problem.search import Request

LP_TOLERANCE = 2e-5
FIRST_WIDTH, LARGEST_WIDTH = 150, 600
# The beam holds a number for each row in each state, so many DCs narrow it.
LARGEST_BEAM = 100_000
# No one way of trying wins everywhere, so each trial draws its own.
FROM_BEST_SHARE, DIVE_SHARE = 0.8, 0.7
CAUTION_RANGE = (0.015, 0.25)
REPAIR_CAUTIONS = (0.5, 3.0, 15.0)
MARGIN_SHARE = 3e-4
# A smaller gain than this counts as a stall.
TELLING_GAIN = 1e-4


@dataclass(frozen=True)
class Trial:
    patterns: Patterns
    plan: Allocation
    served_t: float
    short_t: float
    fuel_l: float

    @property
    def rank(self) -> tuple[float, float]:
        return round(self.short_t, 9), self.fuel_l

    def clearly_beats(self, other: "Trial") -> bool:
        if self.short_t > 0:
            return self.short_t < other.short_t - TELLING_GAIN * self.served_t
        return other.short_t > 0 or self.fuel_l < other.fuel_l * (1 - TELLING_GAIN)


class LevelSearch:
    def __init__(self, estimate: Estimate, target_t: float, request: Request) -> None:
        self.network, self.target_t, self.request = estimate.pricing.network, target_t, request
        start = estimate.prices(target_t)
        self.relaxation = Relaxation(estimate, target_t, start, estimate.shortfall_price)
        reachable_t = self.network.site_limit_t[estimate.pricing.points].sum()
        self.has_headroom = target_t < reachable_t - rounding_t(self.network)
        self.best: Trial | None = None
        self.trials = self.stalls = 0
        self.seconds = 0.0

    def tighten(self, seconds: float) -> None:
        began = time.monotonic()
        self.relaxation.converge(LP_TOLERANCE, stop_after(self.request, seconds))
        self.seconds += time.monotonic() - began

    def trial(self, number: int) -> Trial:
        """Try for a better plan. This changes nothing but the clock, so trials can run at once."""
        began = time.monotonic()
        rng = np.random.default_rng([self.request.seed, round(self.target_t * 1e3), number])
        widest = min(LARGEST_WIDTH, LARGEST_BEAM // self.relaxation.pricing.n_rows)
        width = min(FIRST_WIDTH * (1 + self.stalls), widest)
        start = self.best.patterns if self.best and rng.random() < FROM_BEST_SHARE else None
        relaxation = self.relaxation
        if self.best and self.best.short_t > 0 and self.has_headroom:
            relaxation, start = self._aiming_higher(self.best.short_t * rng.uniform(1, 2)), None
        if self.best and len(relaxation.pricing.dcs) and rng.random() < DIVE_SHARE:
            relaxation, start = dive(relaxation, rng, start, self.request.expired), None
        caution = math.exp(rng.uniform(*np.log(CAUTION_RANGE)))
        found = self._judge(attempt(relaxation, rng, width, caution, start))
        for repair_caution in REPAIR_CAUTIONS:
            if found.short_t > 0 and not self.request.expired():
                patterns = attempt(
                    self.relaxation, rng, FIRST_WIDTH, repair_caution, found.patterns
                )
                found = min(found, self._judge(patterns), key=lambda trial: trial.rank)
        self.seconds += time.monotonic() - began
        return found

    def _aiming_higher(self, short_t: float) -> Relaxation:
        """With every truck at work no repair can add tonnes, so the margin has to be planned."""
        root = self.relaxation
        margin_t = short_t + MARGIN_SHARE * self.target_t * (1 + self.stalls)
        higher = Relaxation(
            root.estimate, self.target_t + margin_t, root.prices, root.shortfall_price
        )
        higher.converge(LP_TOLERANCE, self.request.expired)
        return higher

    def keep(self, found: Trial) -> bool:
        """Record a trial, and say whether it is the best yet."""
        best = self.best
        self.trials += 1
        self.stalls = 0 if best is None or found.clearly_beats(best) else self.stalls + 1
        if best is None or found.rank < best.rank:
            self.best = found
        return self.best is found

    def _judge(self, patterns: Patterns) -> Trial:
        plan = to_plan(self.network, patterns)
        served = plan.served_t(self.network)
        reached = served >= self.target_t - rounding_t(self.network)
        short = 0.0 if reached else self.target_t - served
        return Trial(patterns, plan, served, short, plan.fuel_l(self.network))


def stop_after(request: Request, seconds: float) -> Callable[[], bool]:
    deadline = time.monotonic() + seconds
    return lambda: request.expired() or time.monotonic() > deadline
