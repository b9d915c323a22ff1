"""Lists of labels: partial plans, each reduced to the few numbers that the rest depends on."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from milp.dp.orthants import insert, new_tree
from problem.arrays import Bools, Floats, Ints
from problem.search import Request

Trace = Callable[[Ints, Ints], None]
# Kernels get their work in pieces, so that the clock is read between them.
PIECE = 50_000
# What a label takes besides its columns, mostly for its priced costs, and what a column takes.
LABEL_BYTES, COLUMN_BYTES = 700, 48
# A pass can go on in pieces when its memory is full, but not without end: a minute a gigabyte.
WORK_A_BYTE = 0.15


class OverflowingError(Exception):
    """There are more labels than there is room or time for."""


@dataclass
class Allowance:
    """What one pass may use, and the `work` that it has done, in labels made."""

    request: Request
    memory_bytes: float
    work: int = 0

    def most_labels(self, width: int) -> int:
        return int(self.memory_bytes // (LABEL_BYTES + COLUMN_BYTES * width))

    def check(self, labels: int, width: int) -> None:
        is_spent = self.work > WORK_A_BYTE * self.memory_bytes
        if labels > self.most_labels(width) or is_spent or self.request.expired():
            raise OverflowingError


@dataclass(frozen=True)
class Labels:
    """Less is better in every column of `rows`; `Surrogates` names them. Cuts are over `scope`.

    `trace(made, trips)` writes the trips of the labels with those rows of `made` into `trips`.
    """

    scope: tuple[int, ...]
    rows: Floats
    made: Ints
    trace: Trace

    @classmethod
    def constant(cls, scope: tuple[int, ...], row: Floats) -> "Labels":
        return cls(scope, row[None], np.zeros((1, 1), np.int64), lambda made, trips: None)

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, chosen: Ints | Bools) -> "Labels":
        return Labels(self.scope, self.rows[chosen], self.made[chosen], self.trace)

    def depends_on(self, bit: int) -> Bools:
        """The labels to which it makes a difference whether that origin is cut."""
        plain, kept = self._without(bit)
        same = kept[columns(tuple(b for b in self.scope if b != bit), self.scope, plain)[plain:]]
        return np.asarray((self.rows[:, plain:] != self.rows[:, same]).any(axis=1))

    def narrowed(self) -> "Labels":
        """Without the bits that make no difference to any label."""
        labels = self
        for bit in self.scope:
            if not labels.depends_on(bit).any():
                rows = np.ascontiguousarray(labels.rows[:, labels._without(bit)[1]])
                labels = replace(
                    labels, scope=tuple(b for b in labels.scope if b != bit), rows=rows
                )
        return labels

    def _without(self, bit: int) -> tuple[int, Ints]:
        """The number of columns before the cuts, and the columns left once the bit is dropped."""
        plain, cuts = self.rows.shape[1] - 2 ** len(self.scope), np.arange(2 ** len(self.scope))
        uncut = cuts[cuts >> self.scope.index(bit) & 1 == 0]
        return plain, np.append(np.arange(plain), plain + uncut)


@cache
def columns(scope: tuple[int, ...], wider: tuple[int, ...], plain: int) -> Ints:
    """The column of a label over `scope` for each column of one over a wider scope."""
    cuts, own = np.arange(2 ** len(wider)), np.zeros(2 ** len(wider), np.int64)
    for place, bit in enumerate(scope):
        own += (cuts >> wider.index(bit) & 1) << place
    return np.append(np.arange(plain), plain + own)


def undominated(labels: Labels, weight: Floats, scale: Floats, allowance: Allowance) -> Ints:
    """The labels that no other equals or beats. `scale` turns each column into cost, roughly."""
    if len(labels) < 2:
        return np.arange(len(labels))
    points = labels.rows * scale
    points[:, 0] = points[:, 0].round(9)  # Sums of the same costs differ in their last digits.
    # A label can be beaten only by one that weighs less, and so comes before it.
    order = np.argsort(np.einsum("rc,c->r", points, weight / scale + 1e-6))
    tree, is_kept = new_tree(*points.shape), np.empty(len(points), np.bool_)
    allowance.work += 5 * len(points)
    for start in range(0, len(points), PIECE):
        allowance.check(*points.shape)
        insert(tree, points, order[start : start + PIECE], True, is_kept)
    return order[is_kept[order]]
