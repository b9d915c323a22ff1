"""The whole method: bound every level, fill in between them, and close the widest gaps."""

import math

import numpy as np

from milp.decomposition.between import cut_backs, widest_holes
from milp.decomposition.curve import lines_between
from milp.decomposition.level import LevelSearch, stop_after
from milp.decomposition.relaxation import Relaxation
from milp.incumbents import Found
from milp.proofs import Proofs
from milp.sites.estimate import Estimate
from milp.sites.pricing import Pricing
from milp.size import by_type_variables
from problem import handover
from problem.presolve import round_down_t
from problem.search import Request

# Up to this size HiGHS can find and prove the highest service on the whole model.
WHOLE_MODEL_VARIABLES, WHOLE_MODEL_NODES = 1500, 200
# Shares of the highest service: between plans that are searched for, and between cut-back ones.
WIDEST_HOLE, NARROWEST_HOLE = 0.019, 0.002
FILLING_SHARE = 0.25  # Of a time limit.
VAIN_GLANCES = 4
# A plan between the levels is good while its gap is within this of twice the usual one.
LOSS = 0.004
# A round takes the levels whose gap is at least this share of the widest.
WIDE_SHARE = 0.4


class Search:
    def __init__(self, proofs: Proofs, request: Request, gap: float, patience: int) -> None:
        self.proofs, self.found, self.network = proofs, proofs.found, proofs.network
        self.request, self.gap, self.patience = request, gap, patience
        self.estimate = Estimate(Pricing(self.network))
        self.top = self._level(proofs.most_t)
        self.levels = [self.top]

    def run(self) -> None:
        request = self.request
        self._bound_levels()
        self._fill(WIDEST_HOLE, FILLING_SHARE * request.remaining())
        self._improve(self.patience / 4)
        self._prove_highest()
        self._improve(self.patience)
        if request.time_limit is not None:
            self._fill(WIDEST_HOLE / 2, FILLING_SHARE * request.remaining())
            self._improve(math.inf)
            self._fill(NARROWEST_HOLE * 2, request.remaining())
        self._cut_back()

    def _level(self, target_t: float) -> LevelSearch:
        return LevelSearch(self.estimate, target_t, self.proofs, self.request)

    def _bound_levels(self) -> None:
        request, proofs = self.request, self.proofs
        self.top.start(request.remaining() / 4)
        self._bound_service(request.remaining() / 8)
        wanted = set(proofs.wanted()).intersection(proofs.targets.values()) - proofs.settled
        highest_t = self.top.target_t - self.found.rounding_t
        lower = [self._level(each) for each in sorted(wanted) if each < highest_t]
        self.levels = [*lower, self.top]
        request.share_time(self._start, lower)
        request.share_time(self._resume, self.levels)
        self._bound_service(request.remaining() / 2)
        prices = [level.relaxation.prices for level in self.levels]
        proofs.add_lines(lines_between(self.estimate.pricing, prices, request))

    def _start(self, level: LevelSearch, seconds: float) -> None:
        if not self.request.expired():
            level.start(seconds)

    def _resume(self, level: LevelSearch, seconds: float) -> None:
        if not self.request.expired():  # A level that was never started would still price once.
            level.tighten(seconds)

    def _bound_service(self, seconds: float) -> None:
        """With fuel ignored, the same relaxation bounds the tonnes that must go unserved."""
        proofs, top = self.proofs, self.top
        if proofs.highest_is_proven():
            return
        start = top.relaxation.prices / self.estimate.shortfall_price
        unserved = Relaxation(self.estimate, top.target_t, start, 1.0, fuel_weight=0.0)
        unserved.converge(1e-6, stop_after(self.request, seconds))
        most_t = top.target_t * (1 + 1e-9) - unserved.bound
        proofs.most_t = min(proofs.most_t, round_down_t(most_t, proofs.unit_t))

    def _prove_highest(self) -> None:
        """On a small network, and then the plan that serves the most gets a level of its own."""
        proofs, request = self.proofs, self.request
        if by_type_variables(self.network) > WHOLE_MODEL_VARIABLES or request.expired():
            return
        if not proofs.highest_is_proven(self.gap):
            from milp.exact import state_by_type  # PuLP is slow to load, and seldom needed.
            from milp.program import Program
            from milp.sweep import Sweep

            program = Program(state_by_type(self.network), request, self.gap / 2, WHOLE_MODEL_NODES)
            Sweep(program, proofs).raise_highest_service(request.remaining() / 4)
        if 0 < self.found.highest_t() < self.top.target_t - self.found.rounding_t:
            self.levels.append(self._level(self.found.highest_t()))
            self._start(self.levels[-1], request.remaining() / 4)

    def _fill(self, hole: float, seconds: float) -> None:
        """One quick try in each hole, as far as the front has room for more plans."""
        should_stop = stop_after(self.request, seconds)
        known = sorted((each.target_t, each.relaxation.prices.tolist()) for each in self.levels)
        targets_t, prices = (np.array(column) for column in zip(*known, strict=True))
        highest_t = self.found.highest_t()
        served_t = np.array([0, *(each.served_t for each in self._good_plans()), highest_t])
        gains: list[bool] = []

        def fill(target_t: float) -> None:
            is_vain = len(gains) >= VAIN_GLANCES and not any(gains[-VAIN_GLANCES:])
            if not should_stop() and not is_vain:
                start = prices[max(int(np.searchsorted(targets_t, target_t)) - 1, 0)]
                level = LevelSearch(self.estimate, target_t, self.proofs, self.request, start)
                gains.append(level.glance())

        if highest_t:
            self.request.map(fill, widest_holes(served_t, highest_t * max(hole, 1 / self._room())))

    def _gap(self, found: Found) -> float:
        return found.fuel_l / max(self.proofs.bound_l(found.served_t), 1e-9) - 1

    def _good_plans(self) -> list[Found]:
        """Those about as close to the bound as the levels' own."""
        at_levels = [self.found.cheapest(each.target_t) for each in self.levels]
        usual = float(np.median([self._gap(each) for each in at_levels if each] or [0]))
        return [each for each in self.found.front if self._gap(each) <= 2 * usual + LOSS]

    def _room(self) -> float:
        """About how many plans the front can hold."""
        moves = len(self.found.front[-1].plan.lane) / 2 + handover.MOVES_A_PLAN
        return handover.file_moves(self.network) / moves

    def _cut_back(self) -> None:
        front = self.found.front
        step_t = front[-1].served_t * max(NARROWEST_HOLE, 1 / self._room())

        gaps = [self._gap(each) for each in front]
        most_gap = 2 * float(np.median(gaps)) + LOSS
        for upper in (each for each in front if each.served_t):
            kept: list[Found] = []
            for less in cut_backs(self.estimate.pricing, upper, step_t):
                is_poor = self._gap(less) > most_gap
                is_beaten = self.found.fuel_l(less.served_t - step_t / 2) <= less.fuel_l
                if is_poor or is_beaten or not handover.has_time(self.request):
                    break
                kept.append(less)
            self.found.add_all(kept, "filling in")

    def _improve(self, patience: float) -> None:
        request = self.request
        while not request.expired():
            gaps = {each: each.open_gap(self.gap) for each in self.levels if each.stalls < patience}
            levels = sorted(
                (each for each in gaps if gaps[each]), key=gaps.__getitem__, reverse=True
            )
            if not levels:
                return
            if request.time_limit is not None:
                urgency = {each: min(gaps[each], 0.05) / (1 + each.stalls / 20) for each in levels}
                least = WIDE_SHARE * max(urgency.values())
                count = max(sum(each >= least for each in urgency.values()), request.jobs)
                levels = sorted(levels, key=urgency.__getitem__, reverse=True)[:count]
            request.map(lambda level: level.improve(self.gap), levels)
