"""Adding two lists of labels: every pair that fits under all the surrogates."""

import numpy as np

from milp.dp.labels import PIECE, Allowance, Labels, columns
from milp.dp.orthants import insert, new_tree, pairs
from problem.arrays import Floats, Ints
from problem.jit import kernel


def join(
    left: Labels,
    right: Labels,
    room: Floats,
    need: Floats,
    needed_bits: set[int],
    plain: int,
    allowance: Allowance,
) -> Labels:
    """The sums of the pairs in which `right`'s `need` fits `left`'s `room` in every column.

    A bit that is not needed any more is settled, by taking the lesser of its two cuts. The first
    `plain` columns are kept.
    """
    both = sorted({*left.scope, *right.scope})
    scope = tuple(bit for bit in both if bit in needed_bits)
    wide = (*scope, *(bit for bit in both if bit not in needed_bits))
    ways, width = 2 ** (len(wide) - len(scope)), plain + 2 ** len(scope)

    def sources(labels: Labels) -> Ints:
        first_cut = labels.rows.shape[1] - 2 ** len(labels.scope)
        own = columns(labels.scope, wide, first_cut)
        table = np.empty((width, ways), np.int64)
        table[:plain], table[plain:] = own[:plain, None], own[first_cut:].reshape(ways, -1).T
        return table

    sides = (left.rows, right.rows, sources(left), sources(right))
    tree, shuffled = new_tree(*need.shape), np.argsort(np.arange(len(need)) * 0.618034 % 1)
    insert(tree, need, shuffled, False, np.empty(len(need), np.bool_))
    found = np.empty((min(len(left) * len(right), PIECE) + len(tree.names), 2), np.int64)
    out, made, slots = np.empty((0, width)), found[:0], found[:0, 0]
    size = start = 0
    while start < len(left):
        count, start = pairs(tree, room, start, min(start + PIECE // 10, len(left)), found)
        allowance.work += count
        allowance.check(size + count, width)
        batch = found[:count]
        if size + count >= len(out):
            length = 2 * size + count + 1
            batch, size = np.vstack([made[:size], batch]), 0
            out, made = np.empty((length, width)), np.empty((length, 2), np.int64)
            slots = np.full(2 << length.bit_length(), -1)
        size = _add_pairs(*sides, batch, slots, out, made, size)
    parents = [(side.trace, side.made) for side in (left, right)]

    def trace(made: Ints, trips: Ints) -> None:
        for (follow, their_made), label in zip(parents, made.T, strict=True):
            follow(their_made[label], trips)

    return Labels(scope, out[:size], made[:size], trace)


@kernel
def _add_pairs(
    left: Floats,
    right: Floats,
    left_column: Ints,
    right_column: Ints,
    pairs: Ints,
    slots: Ints,
    out: Floats,
    made: Ints,
    size: int,
) -> int:
    """Add each pair's sum to `out`, keeping the least cost of those that are otherwise the same.

    A column of the sum is the worst over the columns that its row of `left_column` and
    `right_column` names. `slots` is a hash table of `out`, and `made` gets each one's pair.
    """
    width, mask = out.shape[1], len(slots) - 1
    for pair in range(len(pairs)):
        a, b, key = pairs[pair, 0], pairs[pair, 1], 0
        for column in range(width):
            worst = -np.inf
            for way in range(left_column.shape[1]):
                total = left[a, left_column[column, way]] + right[b, right_column[column, way]]
                worst = max(worst, total)
            out[size, column] = worst
            key = (key + int(worst)) * 0x2545F4914F6CDD1D if column else 0
        slot = (key >> 32) & mask
        while slots[slot] >= 0:
            column = 1
            while column < width and out[slots[slot], column] == out[size, column]:
                column += 1
            if column == width:
                break
            slot = (slot + 1) & mask
        if slots[slot] < 0:
            slots[slot], size = size, size + 1
        elif out[size, 0] >= out[slots[slot], 0]:
            continue
        row = slots[slot]
        out[row, 0], made[row, 0], made[row, 1] = left[a, 0] + right[b, 0], a, b
    return size
