"""Simulated annealing over ruin and recreate, for a plan at one target.

It minimises cost + penalty x tonnes short, and accepts a rise d with chance exp(-d / temperature).
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from milp.arcs.arcs import Arcs
from milp.arcs.flows import JOURNAL_LENGTH, NONE, Flows, undo
from milp.arcs.ruin import adopt, below, recreate, ruin_dcs, ruin_nearby
from problem.allocation import Allocation
from problem.arrays import Floats, Ints
from problem.jit import kernel, step
from problem.loading import load_trips
from problem.network import Network
from problem.search import Request
from problem.tonnes import GRAMS_A_TONNE

# The first and the last temperature, as shares of the mean cost of a delivery.
HOT_RANGE, COLD = (0.02, 0.5), 0.005
# The share of ruins that are large, and the most small ones that repair each.
LARGE_SHARE, MOST_REPAIRS = 0.01, 50
# Ruins at one temperature, and between two looks at the clock.
STAGE = 500
PENALTY_STEP = 1.01


class Annealing:
    def __init__(self, network: Network, arcs: Arcs, target_t: float, is_whole: bool) -> None:
        self.network, self.is_whole = network, is_whole
        order = np.lexsort((arcs.cost / arcs.load_t, arcs.site))
        self.arcs, self._place = arcs.take(order), np.argsort(order)
        self.flows = Flows.empty(network, self.arcs)
        self.target = float(round(target_t * GRAMS_A_TONNE))
        self.points = np.unique(arcs.site[arcs.site >= network.n_origins])
        self.best = np.zeros(len(arcs.lane), np.int64)
        self.first_penalty = 3 * float(self.flows.arcs["rate"].mean()) + 1e-12
        # The penalty of a gram, and the best plan's shortfall and cost.
        self.score = np.array([self.first_penalty, math.inf, math.inf])

    def start_from(self, arcs: Ints, tonnes: Floats) -> None:
        """These deliveries, numbered as they were given, are made in turn as far as they fit."""
        grams = (tonnes * GRAMS_A_TONNE).round()
        _adopt(self.flows, self._place[arcs], grams, self.target, self.is_whole)
        self.score[0] = self.first_penalty

    def run(self, ruins: int, rng: Generator, request: Request) -> Allocation | None:
        """Cool down once, and return the best plan met if it beats all before."""
        before, stages = self.score[1:].copy(), ruins // STAGE + 1
        hot = math.exp(rng.uniform(*np.log(HOT_RANGE)))
        for share in np.geomspace(COLD, hot, stages)[::-1].tolist():
            given = (self.flows, self.points, self.target, self.is_whole, self.best, self.score)
            _anneal(*given, ruins // stages, share, int(rng.integers(2**32)))
            if request.expired():
                break
        if (self.score[1:] == before).all():
            return None
        used = np.flatnonzero(self.best)
        return load_trips(self.network, self.arcs.lane[used], self.arcs.kind[used], self.best[used])


@kernel
def _adopt(flows: Flows, chosen: Ints, grams: Floats, target: float, whole: bool) -> None:
    adopt(flows, chosen, grams, target, whole)


@kernel
def _anneal(
    flows: Flows,
    points: Any,
    target: float,
    whole: bool,
    best: Any,
    score: Any,
    ruins: int,
    share: float,
    seed: int,
) -> None:
    """A large ruin is judged only after some small ones have repaired what it left."""
    np.random.seed(seed)
    totals, waiting = flows.totals[0], np.empty(len(flows.arcs) + len(points), np.int64)
    repairs, before, closed, opened = 0, 0.0, NONE, NONE
    while ruins > 0 or repairs:
        ruins -= 1
        length, count = totals.n_journal, _short_points(flows, points, target, waiting)
        temperature = share * totals.cost / max(totals.n_used, 1)
        allowed = _penalised(totals, target, score) - temperature * math.log(1 - np.random.random())
        if not repairs and totals.n_used and np.random.random() < LARGE_SHARE:
            before, repairs = allowed, int(MOST_REPAIRS ** np.random.random()) + 1
            count, closed, opened = ruin_dcs(flows, waiting, count)
            allowed = math.inf
        else:
            count = ruin_nearby(flows, waiting, count)
        recreate(flows, waiting, count, target, closed, opened, whole)
        if _penalised(totals, target, score) > allowed:
            undo(flows, length)
        short = target - totals.served
        if short < score[1] or (short == score[1] and totals.cost < score[2] * (1 - 1e-10)):
            score[1], score[2] = short, totals.cost
            for at in range(len(best)):
                best[at] = flows.arcs[at].trips
        if repairs:
            repairs = repairs - 1 if totals.n_journal < JOURNAL_LENGTH else 0
            if not repairs and _penalised(totals, target, score) > before:
                undo(flows, 0)
        if not repairs:
            totals.n_journal, closed, opened = 0, NONE, NONE
            is_short = totals.served < target
            score[0] = min(max(score[0] * PENALTY_STEP ** (1 if is_short else -1), 1e-30), 1e30)


@step
def _penalised(totals: Any, target: float, score: Any) -> float:
    return float(totals.cost + score[0] * (target - totals.served))


@step
def _short_points(flows: Flows, points: Any, target: float, waiting: Any) -> int:
    """List some of the points that could take more: enough to meet the target, and two more."""
    count, start, missing = 0, below(len(points)), target - flows.totals[0].served
    spare = 2
    for turn in range(len(points)):
        point = points[start + turn - len(points) * (start + turn >= len(points))]
        wanted = flows.sites[point].limit - flows.sites[point].flow
        if wanted > 0:
            waiting[count], count = point, count + 1
            spare -= 1 if missing <= 0 else 0
            missing -= wanted
            if not spare:
                break
    return count
