"""Closing one level's gap from both sides, in rounds: the tree grows, and a plan is selected."""

import math

import numpy as np

from milp.branching.columns import ANY, NO_LIMITS, ROOM, Columns
from milp.branching.master import SiteMaster
from milp.branching.rows import Rows
from milp.branching.selection import Selector
from milp.branching.tree import Tree
from milp.incumbents import Incumbents
from milp.proofs import Proofs
from milp.sites.estimate import Estimate
from milp.sites.loading import to_plan
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.loading import load_trips
from problem.search import Request
from problem.tonnes import HALF_GRAM_T

SOLVES_A_ROUND = 150
MOST_FREED_DCS = 4
# A DC that keeps its supply may still change it by these tonnes and this share.
LEEWAY_T, LEEWAY = 0.3, 0.02


class Refinement:
    def __init__(
        self, estimate: Estimate, target_t: float, prices: Floats, proofs: Proofs, request: Request
    ) -> None:
        self.target_t, self.request = target_t, request
        pricing, found = estimate.pricing, proofs.found
        self.rows, self.rounds = Rows(pricing, target_t), 0
        self.rng = np.random.default_rng([request.seed, round(target_t * 1e3)])
        self.master = master = SiteMaster(self.rows, 3 * estimate.shortfall_price, request.expired)
        for scale in (1, 0.9, 1.1):
            start = pricing.best(pricing.sites, np.append(prices[:-1], scale * prices[-1]))[0]
            master.add(Columns.of(pricing.menu, start))
        master.add(self._best(found))
        self.tree = Tree(master, proofs.bound_l(target_t), self._best_l(found))
        self.selector = Selector(master, self.rng, request)
        proofs.add_lines([master.line])

    def advance(self, proofs: Proofs, gap: float) -> None:
        """One round. It ends early once the level is within the gap."""
        tree, found, target = self.tree, proofs.found, self.target_t
        self.rounds += 1
        until = tree.master.solves + SOLVES_A_ROUND
        while found.cheapest(target):
            proofs.prove(target, min(tree.bound_l, found.fuel_l(target)))
            if proofs.is_within(target, gap) or self.request.expired() or not tree.open:
                return
            if tree.master.solves > until:
                break
            tree.best_l = self._best_l(found)
            if (whole := tree.grow()) and not whole.is_short:
                self._keep(found, whole.columns, whole.weight)
        best, turn = self._best(found), self.rounds % 3
        limits = tree.dive(self.rng) if turn == 1 else self._keeping(best) if turn else NO_LIMITS
        if better := self.selector.select(limits, best, self._best_l(found)):
            self._keep(found, better, np.ones(len(better.site)))

    def _best(self, found: Incumbents) -> Columns:
        plan = (found.cheapest(self.target_t) or found.front[-1]).plan
        return Columns.of(self.rows.menu, self.rows.pricing.patterns_of(plan))

    def _best_l(self, found: Incumbents) -> float:
        """The master's cost of the best plan, which pays for any shortfall."""
        best = found.cheapest(self.target_t)
        if best:
            return best.fuel_l
        short_t = self.target_t - found.highest_t()
        return found.front[-1].fuel_l + self.master.shortfall_price * short_t

    def _keeping(self, best: Columns) -> Floats:
        """Limits that hold most DCs to about their supply in the best plan."""
        rows, dcs = self.rows, self.rows.pricing.dcs
        most_t = rows.network.site_limit_t[dcs]
        room_t = np.bincount(best.owner, best.trips * rows.menu.capacity_t[best.offer], rows.sites)
        room_t = np.minimum(room_t[: len(dcs)], most_t)
        leeway_t = LEEWAY_T + LEEWAY * room_t
        highest_t = np.where(room_t < most_t, room_t + leeway_t, math.inf)
        what = np.tile([ROOM, ANY, ANY, 0], (len(dcs), 1))
        limits = np.column_stack([dcs, what, room_t - leeway_t, highest_t])
        return self.rng.permutation(limits)[self.rng.integers(MOST_FREED_DCS + 1) :]

    def _keep(self, found: Incumbents, columns: Columns, weight: Floats) -> None:
        """Columns of one site make the same trips, and their loads are mixed by the weights."""
        network, mixed = self.rows.network, columns.to_patterns(self.rows.menu)
        share = weight[mixed.owner]
        moves = Allocation.of_trips(
            network, mixed.lane, mixed.kind, share * mixed.trips, share * mixed.tonnes
        )
        plan = to_plan(network, self.rows.pricing.patterns_of(moves))
        short_t = self.target_t - plan.served_t(network)
        if HALF_GRAM_T < short_t < 1e-3 * self.target_t:
            # The LP's tolerances, or a DC's stock sent to a point that another could serve.
            plan = load_trips(network, plan.lane, plan.kind, plan.trips)
        found.add(plan)
