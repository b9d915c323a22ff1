"""One pass of the dynamic program: every undominated plan that the surrogates allow."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from milp.dp.joining import join
from milp.dp.labels import Allowance, Labels, OverflowingError, undominated
from milp.dp.model import Model
from milp.dp.prices import Line
from milp.dp.sites import SiteLister
from milp.dp.surrogates import Surrogates
from problem.arrays import Bools, Floats

# Thinning a long list seldom pays before a bit is settled: it has too many columns to differ in.
LONG = 30_000
# With this many ways to combine the lists that share a bit, it pays to take apart the case in
# which a site uses that origin, if that costs it this share of the slack.
MANY_WAYS, DEAR_SHARE = 1e8, 0.05


class NothingFitsError(Exception):
    """No plan is under all the ceilings."""


@dataclass
class Part:
    """The labels of some sites, each one's cost in every surrogate, and the least of those."""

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
        return self if fits.all() else self.take(fits)

    def take(self, chosen: Bools) -> "Part":
        return Part.of(self.labels.take(chosen).narrowed(), self.cost[chosen])


def list_plans(
    model: Model, line: Line, surrogates: Surrogates, allowance: Allowance
) -> Iterator[Labels]:
    """Lists of labels of cost and units served, negated."""
    n_dcs = model.network.n_dcs
    budget = surrogates.ceiling[0] + line.profit.sum() + model.supply @ surrogates.stock[0, n_dcs:]
    if budget < 0:
        return
    lister, nothing = SiteLister(model, surrogates, allowance), np.zeros(len(surrogates.plain) + 1)
    lists = [
        lister.labels(site, budget - profit)
        for site, profit in zip(model.sites, line.profit.tolist(), strict=True)
    ]
    for bit, supply in enumerate(model.supply, n_dcs):
        lists.append(Labels.constant((bit,), np.append(nothing, -supply)))
    if len(lists) == 1:
        lists.append(Labels.constant((), nothing))
    if not all(lists):
        return
    cases = [
        Listing([Part.of(each, surrogates.cost(each)) for each in lists], surrogates, allowance)
    ]
    del lists  # The parts drop labels as they go.
    while cases:
        listing = cases.pop()
        with suppress(NothingFitsError):
            result = listing.cases() or listing.run()
            if isinstance(result, Labels):
                yield result
            else:
                cases += result


class Listing:
    """Parts are joined two at a time, so as to be rid of one origin's bit after another."""

    def __init__(self, parts: list[Part], surrogates: Surrogates, allowance: Allowance) -> None:
        self.parts, self.surrogates, self.allowance = parts, surrogates, allowance

    def cases(self) -> list["Listing"]:
        """Two cases: one with less slack, and one in which a bit ties fewer parts together."""
        self.allowance.check(0, 0)
        self._tighten()
        slack, dearest = self._tighten(), []
        for bit, group in self._groups().items():
            for at in group if self._ways(group) > MANY_WAYS else ():
                part = self.parts[at]
                uses = part.labels.depends_on(bit)
                if uses.any() and not uses.all():
                    dearest.append((part.cost[uses, 0].min() - part.least[0], at, bit))
        extra, at, bit = max(dearest, default=(-1, 0, 0))
        if extra < DEAR_SHARE * slack[0]:
            return []
        part, others = self.parts[at], self.parts[:at] + self.parts[at + 1 :]
        return self._cases(others, part, part.labels.depends_on(bit))

    def _cases(self, others: list[Part], part: Part, side: Bools) -> list["Listing"]:
        halves = (part.take(side), part.take(~side))
        return [Listing([*others, half], self.surrogates, self.allowance) for half in halves]

    def run(self) -> "Labels | list[Listing]":
        """The plans; or two cases, if a join has to be done in halves to fit the memory."""
        surrogates = self.surrogates
        self.parts = [self._thinned(part, 2 * LONG) for part in self.parts]
        while True:
            slack = self._tighten()
            left, right = self._take_pair()
            try:
                joined = self._join(left, right, slack)
            except OverflowingError:
                if len(left.labels) < 2:
                    raise
                is_low = left.labels.rows[:, -1].argsort().argsort() < len(left.labels) // 2
                return self._cases([*self.parts, right], left, is_low)
            if not self.parts:
                return joined
            part = Part.of(joined, surrogates.cost(joined)).under(left.least + right.least + slack)
            has_all_bits = len(joined.scope) == len({*left.labels.scope, *right.labels.scope})
            self.parts.append(
                self._thinned(part, LONG if has_all_bits and joined.scope else math.inf)
            )

    def _thinned(self, part: Part, longest: float) -> Part:
        if not 10 <= len(part.labels) <= longest:
            return part
        scope = part.labels.scope
        weight, scale = self.surrogates.weights(scope)[:, 0], self.surrogates.scale(scope)
        kept = undominated(part.labels, weight, scale, self.allowance)
        return Part(part.labels.take(kept), part.cost[kept], part.least)

    def _tighten(self) -> Floats:
        """Drop the labels that break a ceiling even beside the others' best; return the slack."""
        slack = self.surrogates.ceiling - sum(part.least for part in self.parts)
        for at, part in enumerate(self.parts):
            self.parts[at] = part.under(part.least + slack)
            slack += part.least - self.parts[at].least
        if slack.min() < 0:
            raise NothingFitsError
        return np.asarray(slack)

    def _take_pair(self) -> tuple[Part, Part]:
        """The two shortest lists among those that share the bit that is cheapest to be rid of."""
        self.parts.sort(key=lambda part: len(part.labels))
        shorter, longer = min(self._groups().values(), key=self._ways, default=[0, 1])[:2]
        return self.parts.pop(longer), self.parts.pop(shorter)

    def _groups(self) -> dict[int, list[int]]:
        """The parts that have each bit, where there are several."""
        groups = defaultdict(list)
        for at, part in enumerate(self.parts):
            for bit in part.labels.scope:
                groups[bit].append(at)
        return {bit: group for bit, group in groups.items() if len(group) > 1}

    def _ways(self, group: list[int]) -> int:
        return math.prod(len(self.parts[at].labels) for at in group)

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
            len(self.surrogates.plain) if self.parts else 1,
            self.allowance,
        )
