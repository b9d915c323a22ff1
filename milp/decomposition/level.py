"""The search at one service level: its relaxation, and the best plan so far."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from milp.branching.refinement import Refinement
from milp.decomposition.diving import dive
from milp.decomposition.relaxation import Relaxation
from milp.decomposition.rounding import attempt
from milp.proofs import Proofs
from milp.sites.estimate import Estimate
from milp.sites.loading import to_plan
from milp.sites.patterns import Patterns
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.search import Request
from problem.tonnes import HALF_GRAM_T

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

GLANCE_TOLERANCE, GLANCE_WIDTH, GLANCE_CAUTION = 3e-4, 80, 0.06
ROUNDS_A_TRIAL = 4
# A round of branching should narrow the gap by this share, or it counts as this many stalls.
TELLING_SHARE, ROUND_STALLS = 0.1, 4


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


class LevelSearch:
    """Each step adds to the `proofs` that it is given. `stalls` counts the latest vain tries."""

    def __init__(
        self, estimate: Estimate, target_t: float, request: Request, prices: Floats | None = None
    ) -> None:
        self.network, self.target_t, self.request = estimate.pricing.network, target_t, request
        start = estimate.prices(target_t) if prices is None else prices
        self.relaxation = Relaxation(estimate, target_t, start, estimate.shortfall_price)
        reachable_t = self.network.site_limit_t[estimate.pricing.points].sum()
        self.has_headroom = target_t < reachable_t - HALF_GRAM_T
        self.best: Trial | None = None
        self.refinement: Refinement | None = None
        self.trials = self.stalls = self._lines_told = 0

    def start(self, proofs: Proofs, seconds: float) -> None:
        self.tighten(proofs, 0.7 * seconds)
        self._keep(proofs, self._trial())

    def tighten(self, proofs: Proofs, seconds: float, tolerance: float = LP_TOLERANCE) -> None:
        self.relaxation.converge(tolerance, stop_after(self.request, seconds))
        proofs.add_lines(self.relaxation.lines[self._lines_told :])
        self._lines_told = len(self.relaxation.lines)

    def glance(self, proofs: Proofs) -> None:
        """Find a plan near the target, without minding whether it reaches it."""
        self.tighten(proofs, math.inf, GLANCE_TOLERANCE)
        patterns = attempt(self.relaxation, self._rng(), GLANCE_WIDTH, GLANCE_CAUTION, None)
        self._keep(proofs, self._judge(patterns))

    def refine(self, proofs: Proofs) -> Refinement:
        """Start the level's tree, whose root already proves a higher line."""
        if self.refinement is None:
            estimate, prices = self.relaxation.estimate, self.relaxation.prices
            self.refinement = Refinement(estimate, self.target_t, prices, proofs, self.request)
        return self.refinement

    def open_gap(self, proofs: Proofs, wanted: float) -> float:
        """The gap in fuel, or in service for a top level out of reach; 0 once small enough."""
        found, target = proofs.found, self.target_t
        if target > proofs.most_t + HALF_GRAM_T:
            gap = proofs.most_t / max(found.highest_t(), 1e-9) - 1
            return 0.0 if self.has_headroom or proofs.highest_is_proven(wanted) else gap
        if proofs.is_within(target, wanted + 1e-8):
            return 0.0
        return found.fuel_l(target) / max(proofs.bound_l(target), 1e-9) - 1

    def improve(self, proofs: Proofs, wanted: float, wide: float) -> None:
        """One trial or, where the gap is over `wide`, a round of branching."""
        before = self.open_gap(proofs, 0)
        rounds = self.refinement.rounds if self.refinement else 0
        if before > wide and rounds < ROUNDS_A_TRIAL * (self.trials - 1):
            self.refine(proofs).advance(proofs, max(wanted, wide) + 1e-8)
            needed, effort = (
                max(ROUND_STALLS * TELLING_GAIN, TELLING_SHARE * min(before, 1)),
                ROUND_STALLS,
            )
        else:
            self._keep(proofs, self._trial())
            needed, effort = TELLING_GAIN, 1
        self.stalls = 0 if self.open_gap(proofs, 0) < before - needed else self.stalls + effort

    def _rng(self) -> np.random.Generator:
        self.trials += 1
        return np.random.default_rng([self.request.seed, round(self.target_t * 1e3), self.trials])

    def _trial(self) -> Trial:
        rng = self._rng()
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

    def _keep(self, proofs: Proofs, found: Trial) -> None:
        if self.best is None or found.rank < self.best.rank:
            self.best = found
        proofs.found.add(found.plan)

    def _judge(self, patterns: Patterns) -> Trial:
        plan = to_plan(self.network, patterns)
        served = plan.served_t(self.network)
        reached = served >= self.target_t - HALF_GRAM_T
        short = 0.0 if reached else self.target_t - served
        return Trial(patterns, plan, served, short, plan.fuel_l(self.network))


def stop_after(request: Request, seconds: float) -> Callable[[], bool]:
    deadline = time.monotonic() + seconds
    return lambda: request.expired() or time.monotonic() > deadline
