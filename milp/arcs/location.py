"""Branch and bound on which DCs get stock, and then on which single trips are made.

Each node is bounded by the relaxation by origin, and some start an annealing run from its solution.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from milp.arcs.annealing import Annealing
from milp.arcs.arcs import Arcs
from milp.arcs.lagrangian import CLOSED, FREE, OPEN
from milp.arcs.relaxation import Effort, Node, OriginRelaxation, Solution
from milp.proofs import Proofs
from problem.arrays import Floats, Ints
from problem.network import Network
from problem.search import Request
from problem.tonnes import HALF_GRAM_T

# The root gets several rounds, with a plan after each, since a step's length follows the gap.
ROOT, ROOT_ROUNDS = Effort(steps=150, stride=0.1, weight=0.1, patience=20), 4
NODE = Effort(steps=30, stride=0.1, weight=0.2, patience=5)
# The search goes on down from a node whose bound is in this lowest share of the gap.
PLUNGE_SHARE = 0.3
# Annealing gets one ruin for so many arcs that the relaxation has looked at.
ARCS_A_RUIN, MOST_RUINS_A_POINT = 400, 300
# A solution is near a plan when the variances of its trips add up to less than this.
NEARLY_WHOLE = 1.5


class LocationTree:
    """`leaves` are nodes that the relaxation can neither split nor rule out."""

    def __init__(self, network: Network, arcs: Arcs, target_t: float, rng: Generator) -> None:
        self.network, self.arcs, self.target_t, self.rng = network, arcs, target_t, rng
        self.relaxation = OriginRelaxation(network, arcs, target_t)
        self.annealing = Annealing(network, arcs, target_t, self.relaxation.is_whole)
        self.open: list[Node] = []
        self.leaves: list[Node] = []
        self.next: Node | None = self.relaxation.root()
        self.nodes, self.cost_unit = 0, _cost_unit(network, arcs)
        self._ruins_due, self._next_ruins = 0.0, 0

    def bound(self, incumbent: float) -> float:
        heads = [*self.open[:1], *self.leaves[:1], *([self.next] if self.next else [])]
        bound = min([node.bound for node in heads], default=math.inf)
        if self.cost_unit and bound < math.inf:
            bound = math.ceil(bound / self.cost_unit - 1e-6) * self.cost_unit
        return min(bound, incumbent * (1 - 1e-7))

    def grow(self, proofs: Proofs, request: Request) -> bool:
        """Solve one node, and say whether any is left."""
        if not self.nodes:
            self.annealing.start_from(np.empty(0, np.int64), np.empty(0))
            proofs.found.add(self.annealing.run(10, self.rng, request))
        node, self.next = self.next or heapq.heappop(self.open), None
        incumbent = proofs.found.cost(self.target_t)
        cutoff = incumbent - max(0.999 * self.cost_unit, 1e-7 * min(incumbent, 1e300))
        aim = incumbent if incumbent < math.inf else 1.1 * max(self.annealing.score[2], node.bound)
        is_root, self.nodes = self.nodes < ROOT_ROUNDS, self.nodes + 1
        effort = ROOT if is_root else NODE
        solution = self.relaxation.solve(node, aim, cutoff, effort) if node.bound < cutoff else None
        if solution:
            self._ruins_due += (
                effort.steps * (len(node.arcs) + 50 * len(self.relaxation.points)) / ARCS_A_RUIN
            )
            children = [solution.node] if is_root else list(self._children(solution))
            is_near = np.abs(solution.trips * (1 - solution.trips)).sum() < NEARLY_WHOLE
            if is_root or is_near or not children:
                self._anneal(solution, len(self.relaxation.points), proofs, request)
            elif self._ruins_due > self._next_ruins:
                self._anneal(solution, self._next_ruins, proofs, request)
            lowest = self.open[0].bound if self.open else math.inf
            if children and solution.node.bound <= lowest + PLUNGE_SHARE * max(cutoff - lowest, 0):
                self.next = children.pop(0)
            for child in children:
                heapq.heappush(self.open, child)
            if not children and not self.next:
                heapq.heappush(self.leaves, solution.node)
        proofs.prove(self.target_t, self.bound(incumbent))
        return bool(self.next or self.open)

    def surviving_arcs(self, incumbent: float) -> Ints:
        """Those that a plan that costs less could use."""
        source, kept = self.relaxation.source, np.zeros(len(self.relaxation.table), np.bool_)
        for node in (*self.open, *self.leaves, *([self.next] if self.next else [])):
            kept[node.arcs] |= node.bound < incumbent
        deliveries = source[kept[: len(source)]]
        trunks = np.flatnonzero(np.isin(self.arcs.site, self.arcs.origin[deliveries]))
        return np.union1d(deliveries, trunks)

    def _anneal(self, solution: Solution, ruins: int, proofs: Proofs, request: Request) -> None:
        """Start from the deliveries that the node's solution is surest of."""
        relaxation, arcs = self.relaxation, solution.node.arcs
        most_t = relaxation.table["most"][arcs]
        is_open = solution.openness > self.rng.uniform(0.1, 0.6)
        share = solution.flow_t / most_t * is_open[relaxation.table["origin"][arcs]]
        order = np.flatnonzero((share > 0.02) & (arcs < len(relaxation.source)))
        order = order[np.argsort(-share[order] * self.rng.lognormal(0, 0.2, len(order)))]
        self.annealing.start_from(relaxation.source[arcs[order]], most_t[order])
        points = len(relaxation.points)
        proofs.found.add(self.annealing.run(ruins, self.rng, request))
        self._ruins_due -= ruins
        # Short runs are many, and long ones few, so that each length gets as much of the time.
        longest = min(MOST_RUINS_A_POINT * points, self.nodes * 20 + 200)
        self._next_ruins = int(1 / self.rng.uniform(1 / longest, 1 / 50))

    def _children(self, solution: Solution) -> Iterator[Node]:
        """The likelier first."""
        node, table, origins = solution.node, self.relaxation.table, self.relaxation.origins
        arcs = table[node.arcs]
        if len(free := np.flatnonzero(node.state == FREE)):
            dc = free[(_doubt(solution.openness) * origins["capacity"])[free].argmax()]
            opened, closed = node.state.copy(), node.state.copy()
            opened[dc], closed[dc] = OPEN, CLOSED
            without = replace(node, state=closed, arcs=node.arcs[arcs["origin"] != dc])
            pair = [replace(node, state=opened), without]
            yield from pair if solution.openness[dc] > 0.4 else pair[::-1]
            return
        is_whole = self.relaxation.is_whole
        size = (
            arcs["most"]
            if is_whole
            else arcs["cost"] + node.prices[arcs["pool_row"]] * arcs["trucks"]
        )
        score = _doubt(solution.trips) * size * arcs["single_trip"]
        score[np.searchsorted(node.arcs, node.forced)] = 0
        if not score.max(initial=0):
            return
        at = int(score.argmax())
        key = "point_row" if is_whole else "lane"
        is_rival = (arcs[key] == arcs[key][at]) & (node.arcs != node.arcs[at])
        forced, origin = np.append(node.forced, node.arcs[at]), arcs["origin"][at]
        forced_t = table["most"][forced] @ (table["origin"][forced] == origin)
        if not is_whole or forced_t <= origins["capacity"][origin] + HALF_GRAM_T:
            yield replace(node, arcs=node.arcs[~is_rival], forced=forced)
        if not is_whole or is_rival.any():
            yield replace(node, arcs=np.delete(node.arcs, at))


def _doubt(share: Floats) -> Floats:
    """Greatest at a half, and of two whole shares, at 1."""
    return share * (1.001 - share) + 1e-9


def _cost_unit(network: Network, arcs: Arcs) -> float:
    """The step between plans' costs, or 0 if it is too small to help."""
    thousandths = np.append(arcs.cost, network.costs.truck) * 1000
    if np.abs(thousandths - thousandths.round()).max() > 1e-7:
        return 0.0
    return float(np.gcd.reduce(thousandths.round().astype(np.int64))) / 1000
