"""What the dynamic program takes on, and in what order: levels, the highest service, the rest."""

import math
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from milp.dp.labels import Allowance, OverflowingError
from milp.dp.model import Model
from milp.dp.prices import Line, Prices
from milp.dp.stretch import Prover, Stretch
from milp.proofs import Proofs
from milp.sites.estimate import Estimate
from milp.sites.pricing import Pricing
from problem.search import Request
from problem.tonnes import HALF_GRAM_T

STRETCHES = 16
# Everything is first tried in this much memory, so that a hard part holds up no other.
FIRST_BYTES = 60e6
# A target with no plan within this share of its bound may be out of reach: at first, and once it
# is known that the LP has trucks to spare.
DOUBTFUL, VERY_DOUBTFUL = 0.1, 0.6


class Search:
    """It adds to `proofs`, and leaves open what does not fit the memory or the time."""

    def __init__(self, proofs: Proofs, memory_bytes: float) -> None:
        self.proofs, self.found, self.memory_bytes = proofs, proofs.found, memory_bytes
        self.estimate = Estimate(Pricing(proofs.network))
        self.model = Model(self.estimate.pricing)
        self.prover = Prover(self.model, Prices(self.estimate, 1.0), self.found)
        self.left: list[Stretch] | None = None
        self.levels: dict[float, Stretch] = {}
        self.overflowed: set[float] = set()

    def prove_levels(self, request: Request) -> None:
        proofs = self.proofs
        for allowance in self._rounds(request):
            self.overflowed.clear()
            self._settle([*proofs.wanted(), proofs.most_t], allowance, DOUBTFUL)
            if not proofs.highest_is_proven() and not allowance.request.expired():
                line = self._bound_service()
                if not line.prices[self.model.pricing.fleet_rows].any():
                    self._settle([proofs.most_t], allowance, VERY_DOUBTFUL)
                with suppress(OverflowingError):
                    self._prove_highest(line, allowance)
            self._settle(proofs.wanted(), allowance, DOUBTFUL)

    def prove_stretches(self, request: Request) -> None:
        """It goes on from where the last call stopped."""
        if self.left is None:
            top = math.floor(self.model.units(self.found.highest_t()))
            edges = np.unique(np.linspace(0, top, STRETCHES + 1).round())
            self.left = [Stretch.between(low + 1, high) for low, high in pairwise(edges)]
        for allowance in self._rounds(request):
            # The highest are the hardest. If all must be done they go first, so that no job ends
            # up working alone.
            self.left.sort(key=lambda each: each.low[0], reverse=request.complete)
            undone = allowance.request.map(partial(self._cover, allowance), self.left)
            self.left = [stretch for stretches in undone for stretch in stretches]

    def _rounds(self, request: Request) -> list[Allowance]:
        """In a little memory, in each job's share, and last one at a time in all of it."""
        share = self.memory_bytes / request.jobs
        rounds = [Allowance(request, size) for size in sorted({min(FIRST_BYTES, share), share})]
        alone = Allowance(replace(request, jobs=1), self.memory_bytes)
        return [*rounds, alone] if request.jobs > 1 else rounds

    def _settle(self, targets: Iterable[float], allowance: Allowance, doubt: float) -> None:
        proofs, request, overflowed = self.proofs, allowance.request, self.overflowed

        def settle(target: float) -> None:
            began, units = time.monotonic(), float(self.model.units(target))
            stretch = self.levels.setdefault(target, Stretch.between(units, units))
            try:
                while len(stretch.low) and not request.expired():
                    line = self.prover.choose_line(stretch)
                    if not self.found.cheapest(target) and (
                        line.prices[-1] >= self.estimate.shortfall_price * (1 - 1e-9)
                        or stretch.budget
                        > doubt * max(float(line.at(units)), self.model.least_cost)
                    ):
                        break
                    self.prover.advance(stretch, line, allowance)
                    proofs.prove(target, stretch.bound)
            except OverflowingError:
                overflowed.add(target)
            if not len(stretch.low):
                proofs.settled.add(target)
            proofs.seconds[target] += time.monotonic() - began

        wanted = {each for each in targets if 0 < each <= proofs.most_t + HALF_GRAM_T}
        wanted -= proofs.settled | overflowed
        request.map(settle, sorted(wanted, reverse=request.jobs > 1))

    def _bound_service(self) -> Line:
        line = Prices(self.estimate, 0.0).line(float(self.model.units(self.proofs.most_t)))
        most = float(line.reaching(np.array(1e-12 * self.proofs.most_t)))
        self.proofs.cap_service(max(most, 0) * self.model.unit_t)
        return line

    def _prove_highest(self, line: Line, allowance: Allowance) -> None:
        """With cost ignored, list the plans that serve ever less under the LP's bound."""
        proofs, model = self.proofs, self.model
        allowance, counted, step = replace(allowance, work=0), frozenset[int](), 0.0
        while not proofs.highest_is_proven():
            known, most = (model.units(t) for t in (self.found.highest_t(), proofs.most_t))
            least = float(max(most - step, known + 1))
            corner = np.array([[least, 0.0]])
            counted = self.prover.collect(line, counted, corner, allowance)
            proofs.cap_service((least - 1) * model.unit_t)
            step = math.ceil(max(1.6 * step, model.load.min() / 20))

    def _cover(self, allowance: Allowance, stretch: Stretch) -> list[Stretch]:
        """Return what is left open."""
        waiting, undone, unit_t = [stretch], [], self.model.unit_t
        while waiting and not allowance.request.expired():
            line = self.prover.choose_line(stretch := waiting.pop())
            if self.prover.is_too_low(stretch, line):
                waiting += stretch.halves()
                continue
            try:
                proven = self.prover.advance(stretch, line, allowance)
            except OverflowingError:
                undone.append(stretch)
                continue
            self.proofs.stretches.extend((low * unit_t, high * unit_t) for low, high in proven)
            waiting += [stretch] if len(stretch.low) else []
        return undone + waiting
