"""A k-d tree that finds the points that are no greater than a corner in any column."""

from typing import NamedTuple

import numpy as np

from problem.arrays import Bools, Floats, Ints
from problem.jit import kernel, step

LEAF = 12
# Columns of a node: its first child or -1, the column that it splits, and a leaf's slab and size.
CHILD, AXIS, SLAB, SIZE = range(4)


class Tree(NamedTuple):
    """`least` is each node's lowest corner. Slab `s` has its points from row `s * LEAF`."""

    nodes: Ints
    split: Floats
    least: Floats
    points: Floats
    names: Ints
    used: Ints  # Nodes and slabs.


def new_tree(size: int, width: int) -> Tree:
    slabs = 2 * size // LEAF + 2
    nodes, least = np.empty((2 * slabs, 4), np.int64), np.empty((2 * slabs, width))
    nodes[0], least[0] = (-1, 0, 0, 0), np.inf
    points, names = np.empty((slabs * LEAF, width)), np.empty(slabs * LEAF, np.int64)
    return Tree(nodes, np.empty(2 * slabs), least, points, names, np.ones(2, np.int64))


@kernel
def insert(tree: Tree, points: Floats, names: Ints, only_unbeaten: bool, is_kept: Bools) -> None:
    """Add the named points in turn, or just those that no point in the tree equals or beats."""
    nodes, split, least, slabs, slab_names, used = tree
    width, stack = points.shape[1], np.empty(len(nodes), np.int64)
    for name in names:
        stack[0], depth, is_beaten = 0, 1 if only_unbeaten else 0, False
        while depth and not is_beaten:
            depth -= 1
            node, column = stack[depth], 0
            while column < width and least[node, column] <= points[name, column]:
                column += 1
            if column < width:
                continue
            if nodes[node, CHILD] >= 0:
                # A point that beats this one is most likely near it.
                side = int(points[name, nodes[node, AXIS]] > split[node])
                stack[depth] = nodes[node, CHILD] + 1 - side
                stack[depth + 1] = nodes[node, CHILD] + side
                depth += 2
                continue
            first = nodes[node, SLAB] * LEAF
            for row in range(first, first + nodes[node, SIZE]):
                beats = True
                for column in range(width):
                    beats &= slabs[row, column] <= points[name, column]
                is_beaten |= beats
        is_kept[name] = not is_beaten
        node = 0
        while not is_beaten:
            for column in range(width):
                least[node, column] = min(least[node, column], points[name, column])
            if nodes[node, CHILD] < 0:
                row = nodes[node, SLAB] * LEAF + nodes[node, SIZE]
                for column in range(width):
                    slabs[row, column] = points[name, column]
                slab_names[row] = name
                nodes[node, SIZE] += 1
                if nodes[node, SIZE] == LEAF:
                    _split(nodes, split, least, slabs, slab_names, used, node)
                break
            ahead = points[name, nodes[node, AXIS]] - split[node]
            node = nodes[node, CHILD] + int(ahead > 0 or (ahead == 0 and name & 1 == 1))


@step
def _split(
    nodes: Ints, split: Floats, least: Floats, slabs: Floats, names: Ints, used: Ints, node: int
) -> None:
    """Halve a full leaf along its widest column."""
    first, width = nodes[node, SLAB] * LEAF, slabs.shape[1]
    axis, widest = 0, -1.0
    for column in range(width):
        spread = 0.0
        for row in range(first, first + LEAF):
            spread += slabs[row, column] - least[node, column]
        if spread > widest:
            axis, widest = column, spread
    for row in range(first, first + LEAF // 2 + 1):
        lowest = row
        for other in range(row, first + LEAF):
            lowest = other if slabs[other, axis] < slabs[lowest, axis] else lowest
        names[row], names[lowest] = names[lowest], names[row]
        for column in range(width):
            slabs[row, column], slabs[lowest, column] = slabs[lowest, column], slabs[row, column]
    middle = first + LEAF // 2
    split[node] = (slabs[middle - 1, axis] + slabs[middle, axis]) / 2
    for side in range(2):
        child, slab = used[0] + side, used[1] if side else nodes[node, SLAB]
        nodes[child, CHILD], nodes[child, SLAB], nodes[child, SIZE] = -1, slab, LEAF // 2
        for column in range(width):
            least[child, column] = np.inf
        for at in range(LEAF // 2):
            old, new = first + side * (LEAF // 2) + at, slab * LEAF + at
            names[new] = names[old]
            for column in range(width):
                slabs[new, column] = slabs[old, column]
                least[child, column] = min(least[child, column], slabs[new, column])
    nodes[node, CHILD], nodes[node, AXIS] = used[0], axis
    used[0] += 2
    used[1] += 1


@kernel
def pairs(tree: Tree, corners: Floats, start: int, stop: int, found: Ints) -> tuple[int, int]:
    """Fill `found` with (corner, point under it), for corners from `start` up to `stop`.

    Return the number of pairs and the next corner. There must be room for one corner's pairs.
    """
    nodes, _, least, slabs, names, used = tree
    width, stack = corners.shape[1], np.empty(len(nodes), np.int64)
    size, telling = 0, 0  # The column that ruled out the last point is likely to rule out the next.
    for corner in range(start, stop):
        if size + used[1] * LEAF > len(found):
            return size, corner
        stack[0], depth = 0, 1
        while depth:
            depth -= 1
            node = stack[depth]
            if least[node, telling] > corners[corner, telling]:
                continue
            column = 0
            while column < width and least[node, column] <= corners[corner, column]:
                column += 1
            if column < width:
                telling = column
            elif nodes[node, CHILD] >= 0:
                stack[depth], stack[depth + 1] = nodes[node, CHILD], nodes[node, CHILD] + 1
                depth += 2
            else:
                first = nodes[node, SLAB] * LEAF
                for row in range(first, first + nodes[node, SIZE]):
                    if slabs[row, telling] > corners[corner, telling]:
                        continue
                    column = 0
                    while column < width and slabs[row, column] <= corners[corner, column]:
                        column += 1
                    if column < width:
                        telling = column
                    else:
                        found[size, 0], found[size, 1] = corner, names[row]
                        size += 1
    return size, stop
