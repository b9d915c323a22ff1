"""The array types that the solvers pass around, and a few things done with them."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def find_sorted(keys: Ints, wanted: Ints) -> Ints:
    """The place of each wanted value in the sorted `keys`, or -1."""
    if not len(keys):
        return np.full(np.shape(wanted), -1, np.int64)
    place = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    return np.where(keys[place] == wanted, place, -1)


def spans(first: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """Lay out the ranges `first[i]` up to `first[i] + sizes[i]`: each entry's `i`, and itself."""
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) + (first - sizes.cumsum() + sizes)[owner]


def fill_in_turn(group: Ints, wanted: Floats, stock: Floats, rank: Floats | None = None) -> Floats:
    """Share each group's stock among its rows, giving each all it wants, lowest rank first."""
    order = np.argsort(group, kind="stable") if rank is None else np.lexsort((rank, group))
    group, wanted = group[order], wanted[order]
    before = wanted.cumsum() - wanted
    before -= before[np.searchsorted(group, group)]
    given = np.empty(len(order))
    given[order] = (stock[group] - before).clip(0, wanted)
    return given


def rank_in_group(group: Ints, key: Floats | Ints) -> Ints:
    """Each row's place, from 0, among those of its group by rising key."""
    order, rank = np.lexsort((key, group)), np.empty(len(group), np.int64)
    rank[order] = np.arange(len(group)) - np.searchsorted(group[order], group[order])
    return rank
