"""The epsilon-constraint sweep: least cost at each service level, for either formulation."""

import math
import time
from itertools import pairwise

import numpy as np

from milp.program import Answer, Program
from milp.proofs import Proofs, Stretch
from milp.statement import Statement
from problem.allocation import Allocation
from problem.search import Outcome, Request
from problem.tonnes import HALF_GRAM_T, round_down_t

# The complete front is cut into this many stretches however many jobs there are, so that the
# jobs stay evenly busy.
STRETCHES = 16


def sweep(statement: Statement, request: Request) -> Outcome:
    proofs = Proofs(statement.network, request)
    Sweep(Program(statement, request), proofs).run()
    return proofs.outcome()


class Sweep:
    """It adds to `proofs`, and leaves alone what they have settled or covered."""

    def __init__(self, program: Program, proofs: Proofs) -> None:
        self.program, self.network, self.request = program, program.network, program.request
        self.proofs, self.found = proofs, proofs.found
        self.proven = set(proofs.settled)
        self.undominated: list[Allocation | None] = []

    def run(self) -> None:
        """Under a time limit every step gets a share first, and what is left goes round again."""
        request = self.request
        self.raise_highest_service(request.remaining() / 5)
        request.share_time(self._minimise_cost, self._open_targets())
        if request.time_limit is not None:
            self.raise_highest_service(request.remaining() / (1 + len(self._open_targets())))
            request.share_time(self._minimise_cost, self._open_targets())
        if request.complete:
            request.map(self._walk, self._open_stretches())
        else:
            request.share_time(self._break_ties, sorted(self.proven - self.proofs.settled))

    def raise_highest_service(self, seconds: float) -> None:
        proofs, unit = self.proofs, self.program.unit_t
        if proofs.highest_is_proven():
            return
        answer = self.program.most_served(seconds, above_t=self.found.highest_t())
        self.found.add(answer.plan, "highest service")
        # Service comes in whole units. A quarter of one allows for the solver's tolerances.
        proofs.cap_service(answer.bound + unit / 4)

    def _minimise_cost(self, target: float, seconds: float) -> None:
        began = time.monotonic()
        if self.request.complete or not self._minimise_untied(target, seconds):
            left = seconds - (time.monotonic() - began)
            answer = self.program.least_cost(target, left, self.found.cost(target))
            self._record(target, answer)
            if answer.finished:
                self.proven.add(target)
        self.proofs.seconds[target] += time.monotonic() - began

    def _minimise_untied(self, target: float, seconds: float) -> bool:
        """Whether one solve proved the level, which spares a second that takes as long."""
        known = self.found.cheapest(target)
        answer = self.program.least_cost_untied(target, seconds, known)
        self._record(target, answer)
        if not answer.finished:
            return False
        # A plan that HiGHS returns from beyond the cutoff is never the cheapest, so it is harmless.
        self.undominated += [answer.plan, known.plan if known else None]
        if self.proofs.is_within(target):
            self.proven.add(target)
        return target in self.proven

    def _record(self, target: float, answer: Answer) -> None:
        self.proofs.prove(target, answer.bound)
        if answer.plan is not None:
            share = len(self.proven) / (len(self.proofs.targets) + 1)
            message = f"level {target / self.network.total_demand_t:.2f}"
            self.found.add(answer.plan, message, None if self.request.complete else share)

    def _break_ties(self, target: float, seconds: float) -> None:
        """Serve as much as the same cost allows, so that no point is weakly dominated."""
        best = self.found.cheapest(target)
        if best is None or best.plan in self.undominated:
            return
        if best.served_t < self.proofs.most_t - HALF_GRAM_T:
            began = time.monotonic()
            answer = self.program.most_served(seconds, best.cost, best.served_t)
            self.proofs.seconds[target] += time.monotonic() - began
            self.found.add(answer.plan, "breaking ties")

    def _open_stretches(self) -> list[Stretch]:
        edges = np.linspace(0, self.found.highest_t(), STRETCHES + 1).tolist()
        return [
            stretch
            for start, end in self.proofs.uncovered()
            for stretch in pairwise([start, *(at for at in edges if start < at < end), end])
        ]

    def _walk(self, stretch: Stretch) -> None:
        """Step from each plan to the cheapest that serves more; a tie replaces the one before."""
        (served, end), unit, proofs = stretch, self.program.unit_t, self.proofs
        while (served := round_down_t(served, unit)) + unit / 2 < end:
            target = min(served + unit, self.found.highest_t())
            answer = self.program.least_cost(target, math.inf, self.found.cost(target))
            done = sum(high - low for low, high in proofs.covered()) / proofs.most_t
            self.found.add(
                answer.plan, f"{len(self.found.front)} points of the complete front", done
            )
            best = self.found.cheapest(target)
            if not answer.finished or best is None or best.cost > answer.bound * (1 + 1e-7):
                return
            proofs.stretches.append((target, best.served_t))
            served = best.served_t

    def _open_targets(self) -> list[float]:
        # High levels are the hardest. With time to share they go last, to get what the others
        # leave; without, first, so that no job ends up working alone.
        hardest_first = self.request.time_limit is None and self.request.jobs > 1
        return sorted(set(self.proofs.wanted()) - self.proven, reverse=hardest_first)
