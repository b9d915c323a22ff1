"""The search tree of one level: lowest bound first, with splits chosen by what they have gained."""

import heapq
import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from milp.branching.columns import NO_LIMITS, ROOM
from milp.branching.master import Mix, SiteMaster
from milp.branching.splits import Split, splits
from problem.arrays import Floats

ROOT_CUT_ROUNDS, NODE_CUT_ROUNDS = 30, 1
# Splits tried out at a node. The most are tried at the first nodes, which shape the whole tree,
# and while none has lifted both its sides by the least share of the gap.
TRIED, MOST_TRIED, FIRST_NODES, LEAST_GAIN = 3, 10, 6, 0.005
# A node's LP is solved to this share of the gap that is left.
GAP_SHARE = 0.01


@dataclass(order=True)
class Node:
    bound_l: float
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
    """`best_l` is the fuel of the best plan known, which its owner keeps up to date."""

    def __init__(self, master: SiteMaster, least_l: float, best_l: float) -> None:
        self.master, self.best_l, self.nodes = master, best_l, 0
        self._tolerance_l = GAP_SHARE * min(best_l - least_l, 0.003 * least_l)
        self.root = self._node(NO_LIMITS, 0.0, ROOT_CUT_ROUNDS)
        self.open, self._closed_l = [self.root], math.inf
        self._by_count: dict[object, Gains] = defaultdict(Gains)
        self._by_sort: dict[object, Gains] = defaultdict(lambda: Gains(0.3, 0.3))

    @property
    def bound_l(self) -> float:
        return min(self.open[0].bound_l if self.open else math.inf, self._closed_l)

    def grow(self) -> Mix | None:
        """Split the lowest node, or return its solution if that is a plan."""
        node = heapq.heappop(self.open)
        gap_l = self.best_l - node.bound_l
        ways = self._splits(node) if gap_l > 1e-9 * self.best_l else []
        self.nodes += 1
        self._tolerance_l = GAP_SHARE * gap_l
        if ways:
            self.master.tidy()
            for child in self._best_children(node, ways, gap_l):
                heapq.heappush(self.open, child)
            return None
        if gap_l > 1e-9 * self.best_l and node.mix.value - node.bound_l > self._tolerance_l:
            # Its LP stopped early, when the gap was wider.
            again = self._node(node.limits, node.bound_l, 0)
            if again.bound_l > node.bound_l or again.mix.value < node.mix.value:
                heapq.heappush(self.open, again)
                return node.mix
        self._closed_l = min(self._closed_l, node.bound_l)
        return node.mix if gap_l > 0 else None

    def dive(self, rng: Generator) -> Floats:
        """The limits of a promising node in which each DC gets one supply."""
        origins = self.master.rows.network.n_origins
        node = self.open[rng.integers(min(len(self.open), 8))] if self.open else self.root
        for _ in range(2 * origins):
            ways = [w for w in self._splits(node) if w.what[0] < origins and w.what[1] == ROOM]
            if not ways:
                break
            stake = [way.spread_l * min(way.above, 1 - way.above) for way in ways]
            node = min(
                self._children(node, ways[np.argmax(stake * rng.lognormal(0, 0.5, len(ways)))])
            )
        return node.limits

    def _splits(self, node: Node) -> list[Split]:
        rows = self.master.rows
        return splits(rows.menu, rows.network.site_limit_t, node.mix)

    def _node(self, limits: Floats, bound_l: float, cut_rounds: int) -> Node:
        master = self.master
        while True:
            bound_l = max(bound_l, master.bound(limits, self._tolerance_l, self.best_l))
            mix, cut_rounds = master.mix(), cut_rounds - 1
            if cut_rounds < 0 or bound_l >= self.best_l or not master.cut_off(mix):
                return Node(bound_l, limits, mix)

    def _children(self, node: Node, way: Split) -> list[Node]:
        limits = (np.vstack([node.limits, way.limit(is_above)]) for is_above in (False, True))
        return [self._node(each, node.bound_l, NODE_CUT_ROUNDS) for each in limits]

    def _best_children(self, node: Node, ways: list[Split], gap_l: float) -> list[Node]:
        """Try out the most promising splits, and take the best."""
        origins = self.master.rows.network.n_origins

        def score(below_l: float, above_l: float) -> float:
            return (min(below_l, gap_l) + gap_l / 100) * (min(above_l, gap_l) + gap_l / 100)

        def sort_of(way: Split) -> tuple[bool, int, bool]:
            return way.what[0] < origins, way.what[1], way.what[2] >= 0

        def promise(way: Split) -> float:
            gains, scale = self._by_count.get(way.what), 1.0
            if gains is None:
                gains, scale = self._by_sort[sort_of(way)], way.spread_l
            return score(scale * gains.below * way.above, scale * gains.above * (1 - way.above))

        best_score, best = -math.inf, [node]
        ways = sorted(ways, key=promise, reverse=True)
        for tried, way in enumerate(ways[:MOST_TRIED]):
            is_outdone = way.what in self._by_count and promise(way) < best_score
            is_enough = is_outdone or (tried >= TRIED and self.nodes > FIRST_NODES)
            if is_enough and min(best).bound_l > node.bound_l + LEAST_GAIN * gap_l:
                break
            children = self._children(node, way)
            below_l, above_l = (min(child.bound_l - node.bound_l, gap_l) for child in children)
            rates = (below_l / max(way.above, 0.05), above_l / max(1 - way.above, 0.05))
            self._by_count[way.what].add(*rates)
            self._by_sort[sort_of(way)].add(*(rate / (way.spread_l + 1e-9) for rate in rates))
            if score(below_l, above_l) > best_score:
                best_score, best = score(below_l, above_l), children
        return best
