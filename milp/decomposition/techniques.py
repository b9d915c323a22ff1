"""The ways to narrow the gap at one target. Each works in turns, and adds to the proofs given."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.random import Generator

from milp.arcs import solving
from milp.arcs.arcs import Arcs
from milp.arcs.location import ROOT_ROUNDS, LocationTree
from milp.branching.master import NodeLp
from milp.branching.selection import Selector
from milp.branching.tree import Tree
from milp.decomposition import candidates
from milp.decomposition.relaxation import Relaxation
from milp.decomposition.rounding import attempt
from milp.highs import NO_LIMIT
from milp.proofs import Proofs
from milp.sites.columns import Columns
from milp.sites.estimate import Estimate
from milp.sites.limits import NO_LIMITS
from milp.sites.loading import to_plan
from milp.tuning import TUNING
from problem.arrays import Ints
from problem.search import Request
from problem.tonnes import HALF_GRAM_T

# A turn with no time limit: of branch and price in LPs, of the other tree and of HiGHS in nodes.
TURN_SOLVES, TURN_NODES = 150, 60
# HiGHS stalls at times, so its turn has an end even then.
MOST_UNTIMED_SECONDS = 5.0


class Shared:
    """What the techniques of all levels use. Each of `heuristics` makes one more for a level."""

    def __init__(
        self, estimate: Estimate, request: Request, heuristics: Sequence["Heuristic"]
    ) -> None:
        self.estimate, self.pricing, self.request = estimate, estimate.pricing, request
        self.heuristics = heuristics
        self.network, menu = self.pricing.network, self.pricing.menu
        self.n_arcs = int((menu.last_offer - menu.first_offer).sum())

    @cached_property
    def arcs(self) -> Arcs:
        return Arcs.useful(self.network)

    def turn_is_over(self, began: float, is_spent: bool) -> bool:
        """By the clock, or with no time limit by the work done, so that such solves repeat."""
        if self.request.time_limit is not None:
            is_spent = time.monotonic() - began > TUNING.turn_seconds
        return is_spent or self.request.expired()

    def columns(self, proofs: Proofs, target_t: float) -> Columns:
        """Those of the incumbent, or else of the highest plan."""
        plan = (proofs.found.cheapest(target_t) or proofs.found.front[-1]).plan
        return Columns.of_plan(self.network, self.pricing.menu, plan)

    def loaded(self, supplies: Columns) -> Columns:
        return candidates.filled(self.pricing, supplies, supplies.total(supplies.tonnes))


class Technique(ABC):
    """`gain` and `effort` are moving sums, and `spent` is all the effort so far.

    Effort is in seconds or, with no time limit, is the `weight` of each turn.
    """

    weight = 1
    least_share = TUNING.least_share
    can_close_gap = False

    def __init__(self, shared: Shared, target_t: float, rng: Generator) -> None:
        self.shared, self.target_t, self.rng = shared, target_t, rng
        self.gain = self.effort = self.spent = 0.0
        self.turns, self.is_done = 0, False

    def suits(self, gap: float) -> bool:
        return not self.is_done

    @abstractmethod
    def take_turn(self, proofs: Proofs) -> None: ...


class Rounding(Technique):
    """Column generation until it converges, and a try at a plan from its prices.

    With scarce trucks, whole ones serve less than the LP does, so the prices for a try may come
    from an LP that aims a margin higher.
    """

    least_share = TUNING.least_rounding_share

    def __init__(self, shared: Shared, relaxation: Relaxation, rng: Generator) -> None:
        super().__init__(shared, relaxation.target_t, rng)
        self.relaxation, self.kept = relaxation, Columns.idle(shared.pricing.sites[:0])
        self._margin_t, self._higher = 0.0, relaxation

    def take_turn(self, proofs: Proofs) -> None:
        self.tighten(proofs, TUNING.lp_tolerance)
        self.try_plan(proofs)

    def try_plan(self, proofs: Proofs, effort: float = 1.0) -> None:
        shared, relaxation, target_t = self.shared, self.relaxation, self.target_t
        self._margin_t = min(self._margin_t, 0.9 * (proofs.most_t - target_t))
        if self._margin_t > 0:
            relaxation = Relaxation(shared.estimate, target_t + self._margin_t, self._higher.prices)
            relaxation.converge(
                TUNING.rough_tolerance,
                TUNING.lp_iterations,
                shared.request.share(1 / 8, TUNING.lp_seconds),
            )
        if shared.request.expired():
            return
        best = shared.columns(proofs, target_t)
        known = [self.kept, best, shared.loaded(best.take(np.arange(len(shared.pricing.dcs))))]
        plan, self.kept = attempt(relaxation, target_t, self.rng, known, effort)
        proofs.found.add(plan)
        self._higher, short_t = relaxation, target_t - plan.served_t(shared.network)
        if short_t > HALF_GRAM_T:
            self._margin_t += short_t * TUNING.draw(self.rng, TUNING.margin_rise)
        else:
            self._margin_t *= TUNING.margin_fall

    def tighten(self, proofs: Proofs, tolerance: float) -> None:
        relaxation, request = self.relaxation, self.shared.request
        if relaxation.error > tolerance:
            relaxation.converge(
                tolerance, TUNING.lp_iterations, request.share(1 / 8, TUNING.lp_seconds)
            )
            if not request.expired():
                proofs.add_lines([relaxation.line()])


Heuristic = Callable[[Rounding, Generator], Technique]


class ServiceBound(Technique):
    """With cost ignored, column generation bounds the tonnes that must go unserved."""

    def __init__(self, shared: Shared, target_t: float, rng: Generator) -> None:
        super().__init__(shared, target_t, rng)
        only_service = np.append(np.zeros(shared.pricing.n_rows - 1), 1)
        self._unserved = Relaxation(shared.estimate, target_t, only_service, for_service=True)

    def take_turn(self, proofs: Proofs) -> None:
        self.converge(proofs, self.shared.request.share(1 / 4, TUNING.lp_seconds))

    def converge(self, proofs: Proofs, request: Request) -> None:
        if request.expired():
            return
        self._unserved.converge(TUNING.service_tolerance, 4 * TUNING.lp_iterations, request)
        self.is_done = self._unserved.error <= TUNING.service_tolerance
        intercept, slope = self._unserved.line()
        if slope > 0:  # No plan is where the line is above 0.
            proofs.cap_service(max(-intercept / slope, 0) * (1 + 1e-12))


class BranchAndPrice(Technique):
    """A few nodes of the tree, and at times a plan from the columns near one."""

    weight = 4

    def __init__(self, rounding: Rounding, rng: Generator) -> None:
        super().__init__(rounding.shared, rounding.target_t, rng)
        self.rounding, shared = rounding, rounding.shared
        self.tree: Tree | None = None
        self._selector: Selector | None = None
        untimed = TUNING.untimed_branching_gap if shared.request.time_limit is None else 0.0
        self._least_gap = max(TUNING.branching_gap_a_site * len(shared.pricing.sites), untimed)
        if shared.n_arcs <= TUNING.small_arcs:
            self._least_gap = 0.0
        self.is_done = len(shared.pricing.menu.lane) > TUNING.branching_lanes
        if shared.request.time_limit is not None:  # Its first turn is dear, so it waits for it.
            self.spent = TUNING.root_seconds_a_site * len(shared.pricing.sites)

    def suits(self, gap: float) -> bool:
        return not self.is_done and self.rounding.turns > 0 and self._least_gap < gap < math.inf

    def take_turn(self, proofs: Proofs) -> None:
        began, tree, found = time.monotonic(), self.tree or self.plant(proofs), proofs.found
        until = tree.lp.master.solves + TURN_SOLVES
        while tree.open and not proofs.is_within(self.target_t):
            tree.incumbent = found.cost(self.target_t)
            if (whole := tree.grow()) and not whole.is_short:
                columns = whole.columns.take(whole.columns.heaviest(whole.weight))
                found.add(to_plan(self.shared.network, tree.lp.rows.menu, columns))
            proofs.prove(self.target_t, min(tree.bound, found.cost(self.target_t)))
            if self.shared.turn_is_over(began, tree.lp.master.solves > until):
                break
        proofs.add_lines([tree.lp.line])
        self.is_done = not tree.open
        if tree.open and not tree.cut_rounds and self.turns % 2:
            self._select(proofs, tree)

    def plant(self, proofs: Proofs) -> Tree:
        shared, prices, target_t = self.shared, self.rounding.relaxation.prices, self.target_t
        lp, pricing = NodeLp(shared.estimate, target_t, shared.request), shared.pricing
        for scale in (1, 0.9, 1.1):
            lp.add(pricing.best(pricing.sites, np.append(prices[:-1], scale * prices[-1]))[0])
        lp.add(shared.columns(proofs, target_t))
        self.tree = Tree(lp, proofs.bound(target_t), proofs.found.cost(target_t))
        return self.tree

    def _select(self, proofs: Proofs, tree: Tree) -> None:
        """In turn: below a promising node, near the incumbent, and at the root."""
        best, turn = self.shared.columns(proofs, self.target_t), self.turns // 2 % 3
        self._selector = selector = self._selector or Selector(tree.lp, self.rng)
        limits = (
            tree.dive(self.rng) if turn == 0 else selector.near(best) if turn == 1 else NO_LIMITS
        )
        seconds = (
            MOST_UNTIMED_SECONDS
            if self.shared.request.time_limit is None
            else 4 * TUNING.turn_seconds
        )
        if columns := selector.select(limits, best, proofs.found.cost(self.target_t), seconds):
            proofs.found.add(to_plan(self.shared.network, tree.lp.rows.menu, columns))


class Locating(Technique):
    """The tree on the relaxation by origin. `arcs_left` are those that it has not ruled out."""

    can_close_gap = True

    def __init__(self, shared: Shared, target_t: float, rng: Generator) -> None:
        super().__init__(shared, target_t, rng)
        pricing = shared.pricing
        self.arcs_left: Ints | None = None
        most_t = TUNING.location_loads * len(pricing.stocked) * pricing.menu.capacity_t.max()
        self.is_done = shared.n_arcs > TUNING.location_arcs or target_t > most_t
        self._tree: LocationTree | None = None

    def take_turn(self, proofs: Proofs) -> None:
        began, shared, target_t = time.monotonic(), self.shared, self.target_t
        self._tree = tree = self._tree or LocationTree(
            shared.network, shared.arcs, target_t, self.rng
        )
        until, known = tree.nodes + TURN_NODES, proofs.line_bound(target_t)
        while tree.grow(proofs, shared.request):
            if tree.nodes == ROOT_ROUNDS and tree.bound(math.inf) < known * (1 - 2e-3):
                break  # The relaxation by site is the stronger here.
            is_rooted = tree.nodes >= ROOT_ROUNDS or shared.request.expired()
            if is_rooted and shared.turn_is_over(began, tree.nodes > until):
                self.arcs_left = tree.surviving_arcs(proofs.found.cost(target_t))
                return
        self.arcs_left, self.is_done = tree.surviving_arcs(proofs.found.cost(target_t)), True


class WholeModel(Technique):
    """HiGHS on the arcs that are left: for the least cost or, with no `locating`, most service."""

    weight = 4
    can_close_gap = True

    def __init__(
        self, shared: Shared, target_t: float, rng: Generator, locating: Locating | None
    ) -> None:
        super().__init__(shared, target_t, rng)
        self.locating = locating

    def suits(self, gap: float) -> bool:
        shared, left = self.shared, self.locating.arcs_left if self.locating else None
        is_plain = shared.n_arcs <= 2 * len(shared.pricing.menu.lane)
        size = shared.n_arcs if left is None else len(left)
        return not self.is_done and size <= TUNING.small_arcs * (10 if is_plain else 1)

    def arcs(self) -> Arcs:
        left = self.locating.arcs_left if self.locating else None
        return self.shared.arcs if left is None else self.shared.arcs.take(left)

    def take_turn(self, proofs: Proofs) -> None:
        shared, request, growth = self.shared, self.shared.request, 4**self.turns
        seconds, nodes = 2 * TUNING.turn_seconds * growth, NO_LIMIT
        if request.time_limit is None:
            seconds, nodes = MOST_UNTIMED_SECONDS, min(TURN_NODES * growth, nodes)
        elif self.turns and 3 * seconds > request.remaining():
            seconds *= 2  # There will be no time for another turn.
        turn = request.within(min(seconds, request.remaining()))
        if self.locating is None:
            self.is_done = solving.most_served(proofs, shared.arcs, turn, nodes)
        else:
            self.is_done = solving.least_cost(proofs, self.arcs(), self.target_t, turn, nodes)
        # With no time limit, the next turn would be no longer than this one.
        self.is_done |= request.time_limit is None and turn.expired()
