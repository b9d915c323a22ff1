"""The whole method: bound every level, fill in between them, and close the widest gaps."""

import math
import time
from collections.abc import Callable
from itertools import pairwise
from threading import Lock

from milp.decomposition.between import cut_back, has_room, holes
from milp.decomposition.curve import lines_between
from milp.decomposition.level import LevelSearch, stop_after
from milp.decomposition.relaxation import Relaxation
from milp.proofs import Proofs
from milp.sites.estimate import Estimate
from milp.sites.pricing import Pricing
from milp.size import by_type_variables
from problem.search import Request
from problem.tonnes import HALF_GRAM_T

# Up to this size HiGHS can find and prove the highest service on the whole model.
WHOLE_MODEL_VARIABLES, WHOLE_MODEL_NODES = 1500, 200
MOST_BRANCHING_SITES, WIDE_GAP_A_SITE, UNTIMED_WIDE_GAP = 5000, 3e-6, 0.01
# Of the highest service: between plans that are searched for, and between cut-back ones.
WIDEST_HOLE, UNTIMED_HOLE, NARROWEST_HOLE = 0.019, 0.008, 0.002
FILLING_SHARE = 0.25  # Of the time left.
# Holes are filled this many at a time, until a batch finds nothing new.
BATCH = 6
# A level gets less of the time once it has stalled this often, and no more for a gap over this.
TIRING_STALLS, WIDEST_GAP = 20, 0.05
MOST_LIFTED, MOST_LIFTED_SITES = 20, 1000

Step = Callable[[LevelSearch, Proofs], object]


class Search:
    def __init__(self, proofs: Proofs, request: Request, gap: float, patience: int) -> None:
        self.proofs, self.found, self.network = proofs, proofs.found, proofs.network
        self.request, self.gap, self.patience = request, gap, patience
        self.estimate = Estimate(Pricing(self.network))
        self.top = LevelSearch(self.estimate, proofs.most_t, request)
        self.levels = [self.top]
        self.is_small = by_type_variables(self.network) <= WHOLE_MODEL_VARIABLES
        self.wide = self._wide_gap()

    def _wide_gap(self) -> float:
        """The gap over which branching pays. A round costs more the larger the network."""
        sites = len(self.estimate.pricing.sites)
        if sites > MOST_BRANCHING_SITES:
            return math.inf
        untimed = UNTIMED_WIDE_GAP if self.request.time_limit is None else 0.0
        return 0.0 if self.is_small else max(WIDE_GAP_A_SITE * sites, untimed)

    def run(self, fills: bool = True) -> None:
        """`fills` is false for a caller that finds the plans between the levels itself."""
        request = self.request
        self._bound_levels()
        # A few more plans of a huge network take long and help little, unless time is given.
        fills &= request.time_limit is not None or has_room(self.proofs, WIDEST_HOLE)
        if fills:
            self._fill(WIDEST_HOLE, FILLING_SHARE * request.remaining())
        self._improve_in_rounds(3)
        self._prove_highest()
        self._lift_between()
        if request.time_limit is None:
            self._improve_in_rounds(math.inf)
        elif fills:
            self._improve_widest(self.patience, 0.6 * request.remaining())
            self._fill(WIDEST_HOLE / 2, FILLING_SHARE * request.remaining())
            self._improve_widest(math.inf, math.inf)
            self._fill(2 * NARROWEST_HOLE, math.inf)
        else:
            self._improve_widest(math.inf, math.inf)
        if fills:
            hole = UNTIMED_HOLE if request.time_limit is None else NARROWEST_HOLE
            cut_back(self.proofs, self.estimate.pricing, hole, request)

    def _work(self, levels: list[LevelSearch], step: Step) -> int:
        """Take the step at each level, and count those that found a plan.

        None sees another's finds before all are done, so the order of their work does not matter.
        """
        parts = [self.proofs.part(level.target_t) for level in levels]

        def work(place: int) -> None:
            began, level = time.monotonic(), levels[place]
            if level is self.top or not self.request.expired():
                step(level, parts[place])
            self.proofs.seconds[level.target_t] += time.monotonic() - began

        self.request.map(work, range(len(levels)))
        for level, part in zip(levels, parts, strict=True):
            self.proofs.absorb(part, f"level {level.target_t / self.network.total_demand_t:.2f}")
        return sum(bool(part.found.news()) for part in parts)

    def _shared(self, levels: list[LevelSearch], share: float = 1.0) -> float:
        """Each level's seconds, if they are to take this share of the time left."""
        return share * self.request.remaining() / max(math.ceil(len(levels) / self.request.jobs), 1)

    def _start(self, levels: list[LevelSearch], share: float) -> None:
        seconds = self._shared(levels, share)
        self._work(levels, lambda level, proofs: level.start(proofs, seconds))

    def _bound_levels(self) -> None:
        request, proofs = self.request, self.proofs
        self._start([self.top], 1 / 4)
        self._bound_service(request.remaining() / 8)
        wanted = set(proofs.wanted()).intersection(proofs.targets.values()) - proofs.settled
        below = sorted(each for each in wanted if each < self.top.target_t - HALF_GRAM_T)
        lower = [LevelSearch(self.estimate, each, request) for each in below]
        self.levels = [*lower, self.top]
        self._start(lower, 1)
        seconds = self._shared(self.levels)
        if seconds:
            self._work(self.levels, lambda level, part: level.tighten(part, seconds))
        self._bound_service(request.remaining() / 2)
        prices = [level.relaxation.prices for level in self.levels]
        proofs.add_lines(lines_between(self.estimate.pricing, prices, request))

    def _bound_service(self, seconds: float) -> None:
        """With fuel ignored, the same relaxation bounds the tonnes that must go unserved."""
        proofs, top = self.proofs, self.top
        if proofs.highest_is_proven():
            return
        start = top.relaxation.prices / self.estimate.shortfall_price
        unserved = Relaxation(self.estimate, top.target_t, start, 1.0, fuel_weight=0.0)
        unserved.converge(1e-6, stop_after(self.request, seconds))
        proofs.cap_service(top.target_t - unserved.bound)

    def _prove_highest(self) -> None:
        """On a small network, and then the plan that serves the most gets a level of its own."""
        proofs, request = self.proofs, self.request
        if not self.is_small or request.expired():
            return
        if not proofs.highest_is_proven(self.gap):
            from milp.exact import state_by_type  # PuLP is slow to load, and seldom needed.
            from milp.program import Program
            from milp.sweep import Sweep

            program = Program(state_by_type(self.network), request, self.gap / 2, WHOLE_MODEL_NODES)
            Sweep(program, proofs).raise_highest_service(request.remaining() / 4)
            for level in self.levels:
                level.stalls = 0  # One that had no plan could not branch, and may have one now.
        if 0 < self.found.highest_t() < self.top.target_t - HALF_GRAM_T:
            self.levels.append(LevelSearch(self.estimate, self.found.highest_t(), request))
            self._start(self.levels[-1:], 1 / 4)

    def _between(self, target_t: float) -> LevelSearch:
        """It starts from the prices of the level below, as the top level's can be far higher."""
        below = [level for level in self.levels if level.target_t <= target_t] or self.levels[:1]
        prices = max(below, key=lambda level: level.target_t).relaxation.prices
        return LevelSearch(self.estimate, target_t, self.request, prices)

    def _fill(self, hole: float, seconds: float) -> None:
        should_stop, size = stop_after(self.request, seconds), max(BATCH, self.request.jobs)
        targets = [] if should_stop() else holes(self.proofs, hole)
        for first in range(0, len(targets), size):
            batch = [self._between(target_t) for target_t in targets[first : first + size]]
            if should_stop() or not self._work(batch, LevelSearch.glance):
                return

    def _lift_between(self) -> None:
        """Where the cuts were needed at two levels, the bound sags between them without."""

        def lift(level: LevelSearch, proofs: Proofs) -> None:
            level.tighten(proofs, math.inf)
            level.refine(proofs)

        pairs = [pair for pair in pairwise(self.levels) if all(each.refinement for each in pair)]
        middles = [
            (low.target_t + min(high.target_t, self.proofs.most_t)) / 2 for low, high in pairs
        ]
        if len(middles) <= MOST_LIFTED and self.network.n_sites <= MOST_LIFTED_SITES:
            self._work([self._between(each) for each in middles], lift)

    def _open(self, patience: float) -> list[LevelSearch]:
        """The levels that still need work, the most urgent first."""
        gaps = {each: each.open_gap(self.proofs, self.gap) for each in self.levels}
        levels = [each for each in self.levels if gaps[each] and each.stalls < patience]
        urgency = {e: min(gaps[e], WIDEST_GAP) / (1 + e.stalls / TIRING_STALLS) for e in levels}
        return sorted(levels, key=lambda level: -urgency[level])

    def _improve_in_rounds(self, most_rounds: float) -> None:
        rounds = 0
        while rounds < most_rounds and not self.request.expired():
            if not (levels := self._open(self.patience)):
                return
            self._work(levels, lambda level, proofs: level.improve(proofs, self.gap, self.wide))
            rounds += 1

    def _improve_widest(self, patience: float, seconds: float) -> None:
        """Each job keeps taking the most urgent level that is free."""
        should_stop, busy, lock = stop_after(self.request, seconds), set(), Lock()

        def job(_: int) -> None:
            while not should_stop():
                with lock:
                    level = next((each for each in self._open(patience) if each not in busy), None)
                    if level is None:
                        return
                    busy.add(level)
                self._work(
                    [level], lambda level, proofs: level.improve(proofs, self.gap, self.wide)
                )
                busy.remove(level)

        self.request.map(job, range(self.request.jobs))
