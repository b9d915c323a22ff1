"""The search tree of one level: lowest bound first, with splits chosen by what they have gained."""

import heapq
import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from milp.branching.master import Mix, NodeLp
from milp.branching.splits import Split, splits
from milp.sites.limits import NO_LIMITS, ROOM
from problem.arrays import Floats

ROOT_CUT_ROUNDS, NODE_CUT_ROUNDS = 30, 1
# Splits tried out at a node. The most are tried at the first nodes, which shape the whole tree,
# and while none has lifted both its sides by the least share of the gap.
TRIED, MOST_TRIED, FIRST_NODES, LEAST_GAIN = 3, 10, 6, 0.005
# A node's LP is solved to this share of the gap that is left.
GAP_SHARE = 0.01


@dataclass(order=True)
class Node:
    bound: float
    limits: Floats = field(compare=False)
    mix: Mix = field(compare=False)


@dataclass
class Gains:
    """What the two sides of some splits have added to the bound, for the weight that they moved."""

    below: float = 0.0
    above: float = 0.0
    count: int = 0

    def add(self, below: float, above: float) -> None:
        self.count += 1
        self.below += (below - self.below) / self.count
        self.above += (above - self.above) / self.count


class Tree:
    """`incumbent` is the cost of the best plan known, which its owner keeps up to date."""

    def __init__(self, lp: NodeLp, least: float, incumbent: float) -> None:
        self.lp, self.incumbent, self.nodes = lp, incumbent, 0
        self._tolerance = GAP_SHARE * min(incumbent - least, 0.003 * least)
        self.root, self.cut_rounds = self._node(NO_LIMITS, 0.0, 0), ROOT_CUT_ROUNDS
        self.open, self._closed = [self.root], math.inf
        self._by_count: dict[object, Gains] = defaultdict(Gains)
        self._by_sort: dict[object, Gains] = defaultdict(lambda: Gains(0.3, 0.3))

    @property
    def bound(self) -> float:
        return min(self.open[0].bound if self.open else math.inf, self._closed)

    def grow(self) -> Mix | None:
        """Cut off the root's solution, or split the lowest node, or return it if it is a plan."""
        if self.cut_rounds and self.root.bound < self.incumbent and self.lp.cut_off(self.root.mix):
            self.root, self.cut_rounds = (
                self._node(NO_LIMITS, self.root.bound, 0),
                self.cut_rounds - 1,
            )
            self.open = [self.root]
            return None
        self.cut_rounds = 0
        node = heapq.heappop(self.open)
        gap = self.incumbent - node.bound
        ways = self._splits(node) if gap > 1e-9 * self.incumbent else []
        self.nodes += 1
        self._tolerance = GAP_SHARE * gap
        if ways:
            self.lp.tidy()
            for child in self._best_children(node, ways, gap):
                heapq.heappush(self.open, child)
            return None
        if gap > 1e-9 * self.incumbent and node.mix.value - node.bound > self._tolerance:
            # Its LP stopped early, when the gap was wider.
            again = self._node(node.limits, node.bound, 0)
            if again.bound > node.bound or again.mix.value < node.mix.value:
                heapq.heappush(self.open, again)
                return node.mix
        self._closed = min(self._closed, node.bound)
        return node.mix if gap > 0 else None

    def dive(self, rng: Generator) -> Floats:
        """The limits of a promising node in which each DC gets one supply."""
        origins = self.lp.rows.network.n_origins
        node = self.open[rng.integers(min(len(self.open), 8))] if self.open else self.root
        for _ in range(2 * origins):
            ways = [w for w in self._splits(node) if w.what[0] < origins and w.what[1] == ROOM]
            if not ways or self.lp.request.expired():
                break
            stake = [way.spread * min(way.above, 1 - way.above) for way in ways]
            node = min(
                self._children(node, ways[np.argmax(stake * rng.lognormal(0, 0.5, len(ways)))])
            )
        return node.limits

    def _splits(self, node: Node) -> list[Split]:
        rows = self.lp.rows
        return splits(rows.menu, rows.network.site_limit_t, node.mix)

    def _node(self, limits: Floats, bound: float, cut_rounds: int) -> Node:
        lp = self.lp
        while True:
            bound = max(bound, lp.bound(limits, self._tolerance, self.incumbent))
            mix, cut_rounds = lp.mix(), cut_rounds - 1
            if (
                cut_rounds < 0
                or lp.request.expired()
                or bound >= self.incumbent
                or not lp.cut_off(mix)
            ):
                return Node(bound, limits, mix)

    def _children(self, node: Node, way: Split) -> list[Node]:
        limits = (np.vstack([node.limits, way.limit(is_above)]) for is_above in (False, True))
        return [self._node(each, node.bound, NODE_CUT_ROUNDS) for each in limits]

    def _best_children(self, node: Node, ways: list[Split], gap: float) -> list[Node]:
        """Try out the most promising splits, and take the best."""
        origins = self.lp.rows.network.n_origins

        def score(below: float, above: float) -> float:
            return (min(below, gap) + gap / 100) * (min(above, gap) + gap / 100)

        def sort_of(way: Split) -> tuple[bool, int, bool]:
            return way.what[0] < origins, way.what[1], way.what[2] >= 0

        def promise(way: Split) -> float:
            gains, scale = self._by_count.get(way.what), 1.0
            if gains is None:
                gains, scale = self._by_sort[sort_of(way)], way.spread
            return score(scale * gains.below * way.above, scale * gains.above * (1 - way.above))

        best_score, best = -math.inf, [node]
        ways = sorted(ways, key=promise, reverse=True)
        for tried, way in enumerate(ways[:MOST_TRIED]):
            is_outdone = way.what in self._by_count and promise(way) < best_score
            is_enough = is_outdone or (tried >= TRIED and self.nodes > FIRST_NODES)
            if tried and self.lp.request.expired():
                break
            if is_enough and min(best).bound > node.bound + LEAST_GAIN * gap:
                break
            children = self._children(node, way)
            below, above = (min(child.bound - node.bound, gap) for child in children)
            rates = (below / max(way.above, 0.05), above / max(1 - way.above, 0.05))
            self._by_count[way.what].add(*rates)
            self._by_sort[sort_of(way)].add(*(rate / (way.spread + 1e-9) for rate in rates))
            if score(below, above) > best_score:
                best_score, best = score(below, above), children
        return best
