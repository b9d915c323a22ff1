"""One pass of the dynamic program: every undominated plan that the views allow."""

import math
from dataclasses import dataclass

import numpy as np

from milp.dp.joining import join
from milp.dp.labels import Allowance, Labels, undominated
from milp.dp.model import Model
from milp.dp.prices import Line
from milp.dp.sites import SiteLister
from milp.dp.views import Views
from problem.arrays import Floats

# Thinning a long list seldom pays before a bit is settled: it has too many columns to differ in.
LONG = 30_000


class NothingFitsError(Exception):
    """No plan is under all the ceilings."""


@dataclass
class Part:
    """The labels of some sites, each one's cost in every view, and the least of those."""

    labels: Labels
    cost: Floats
    least: Floats

    @classmethod
    def of(cls, labels: Labels, cost: Floats) -> "Part":
        if not len(labels):
            raise NothingFitsError
        return cls(labels, cost, cost.min(axis=0))

    def under(self, ceiling: Floats) -> "Part":
        fits = np.asarray((self.cost <= ceiling).all(axis=1))
        return self if fits.all() else Part.of(self.labels.take(fits).narrowed(), self.cost[fits])


def list_plans(model: Model, line: Line, views: Views, allowance: Allowance) -> Labels | None:
    """Labels of fuel and units served, negated; None if there are none."""
    try:
        return Listing(model, views, allowance).run(line)
    except NothingFitsError:
        return None


class Listing:
    """Parts are joined two at a time, so as to be rid of one origin's bit after another."""

    def __init__(self, model: Model, views: Views, allowance: Allowance) -> None:
        self.model, self.views, self.allowance = model, views, allowance
        self.parts: list[Part] = []

    def run(self, line: Line) -> Labels:
        model, views, n_dcs = self.model, self.views, self.model.network.n_dcs
        budget = views.ceiling[0] + line.profit.sum() + model.supply @ views.stock[0, n_dcs:]
        if budget < 0:
            raise NothingFitsError
        lister, nothing = SiteLister(model, views, self.allowance), np.zeros(len(views.plain) + 1)
        lists = [
            lister.labels(site, budget - profit)
            for site, profit in zip(model.sites, line.profit.tolist(), strict=True)
        ]
        for bit, supply in enumerate(model.supply, n_dcs):
            lists.append(Labels.constant((bit,), np.append(nothing, -supply)))
        if len(lists) == 1:
            lists.append(Labels.constant((), nothing))
        self.parts = [Part.of(labels, views.cost(labels)) for labels in lists]
        self._tighten()
        self._tighten()
        self.parts = [self._thinned(part, 2 * LONG) for part in self.parts]
        while True:
            slack = self._tighten()
            left, right = self._take_pair()
            joined = self._join(left, right, slack)
            if not self.parts:
                return joined
            part = Part.of(joined, views.cost(joined)).under(left.least + right.least + slack)
            has_all_bits = len(joined.scope) == len({*left.labels.scope, *right.labels.scope})
            self.parts.append(
                self._thinned(part, LONG if has_all_bits and joined.scope else math.inf)
            )

    def _thinned(self, part: Part, longest: float) -> Part:
        if not 10 <= len(part.labels) <= longest:
            return part
        scope = part.labels.scope
        weight, scale = self.views.weights(scope)[:, 0], self.views.scale(scope)
        kept = undominated(part.labels, weight, scale, self.allowance)
        return Part(part.labels.take(kept), part.cost[kept], part.least)

    def _tighten(self) -> Floats:
        """Drop the labels that break a ceiling even beside the others' best; return the slack."""
        slack = self.views.ceiling - sum(part.least for part in self.parts)
        for at, part in enumerate(self.parts):
            self.parts[at] = part.under(part.least + slack)
            slack += part.least - self.parts[at].least
        if slack.min() < 0:
            raise NothingFitsError
        return np.asarray(slack)

    def _take_pair(self) -> tuple[Part, Part]:
        """The two shortest lists among those that share the bit that is cheapest to be rid of."""
        parts = self.parts = sorted(self.parts, key=lambda part: len(part.labels))
        groups = [
            [at for at, part in enumerate(parts) if bit in part.labels.scope]
            for bit in range(self.model.bits)
        ]
        shorter, longer = min(
            [group for group in groups if len(group) > 1] or [[0, 1]],
            key=lambda group: math.prod(len(parts[at].labels) for at in group),
        )[:2]
        return parts.pop(longer), parts.pop(shorter)

    def _join(self, left: Part, right: Part, slack: Floats) -> Labels:
        is_binding = (
            left.cost.max(axis=0) + right.cost.max(axis=0) > left.least + right.least + slack
        )
        is_binding[0] = True
        scale = 1 / (slack[is_binding] + 1e-12)
        room = ((left.least + slack)[is_binding] - left.cost[:, is_binding]) * scale
        need = (right.cost[:, is_binding] - right.least[is_binding]) * scale
        return join(
            left.labels,
            right.labels,
            np.ascontiguousarray(room),
            np.ascontiguousarray(need),
            {bit for part in self.parts for bit in part.labels.scope},
            len(self.views.plain) if self.parts else 1,
            self.allowance,
        )
