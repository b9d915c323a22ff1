"""A MILP as arrays, put together a block of variables or rows at a time."""

from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from problem.arrays import Bools, Floats, Ints

# Row, column and coefficient of some entries. Any of the three may be one value for all.
Terms = tuple[ArrayLike, ArrayLike, ArrayLike]
PAIR = 2**24


def pair_keys(first: Ints, second: Ints) -> Ints:
    """Keys that sort as the pairs do, and that no single number has."""
    return np.asarray((first + PAIR) * PAIR + second)


def _names(blocks: list[tuple[str, Ints]]) -> list[str]:
    return [
        f"{name}_{key}" if key < PAIR**2 else f"{name}_{key // PAIR - PAIR}_{key % PAIR}"
        for name, keys in blocks
        for key in keys.tolist()
    ]


class Matrix:
    """No variable is negative. Each block has a name, and a key for each of its members."""

    def __init__(self) -> None:
        self.upper: Floats = np.empty(0)
        self.is_integer: Bools = np.empty(0, np.bool_)
        self.row_lower, self.row_upper = np.empty(0), np.empty(0)
        self._blocks: list[tuple[str, Ints]] = []
        self._row_blocks: list[tuple[str, Ints]] = []
        self._terms: list[list[Any]] = [[np.empty(0, np.int64)] * 3]

    def variables(self, name: str, keys: Ints, upper: ArrayLike, is_integer: bool = False) -> Ints:
        first, count = len(self.upper), len(keys)
        self.upper = np.append(self.upper, np.broadcast_to(upper, count))
        self.is_integer = np.append(self.is_integer, np.full(count, is_integer))
        self._blocks.append((name, keys))
        return first + np.arange(count)

    def rows(
        self, name: str, keys: Ints, *terms: Terms, lower: ArrayLike = -np.inf, upper: ArrayLike = 0
    ) -> None:
        """A row for each of the sorted `keys`. Terms name their row by key, or are left out."""
        if not len(keys):
            return
        for each in terms:
            key, column, value = np.broadcast_arrays(*each)
            row = np.searchsorted(keys, key).clip(max=len(keys) - 1)
            kept = keys[row] == key
            self._terms.append([len(self.row_upper) + row[kept], column[kept], value[kept]])
        self.row_lower = np.append(self.row_lower, np.broadcast_to(lower, len(keys)))
        self.row_upper = np.append(self.row_upper, np.broadcast_to(upper, len(keys)))
        self._row_blocks.append((name, keys))

    def names(self) -> list[str]:
        return _names(self._blocks)

    def row_names(self) -> list[str]:
        return _names(self._row_blocks)

    def dense(self, *terms: tuple[Ints, ArrayLike]) -> Floats:
        """A coefficient for every variable, from some (variables, coefficients)."""
        vector = np.zeros(len(self.upper))
        for variables, coefficients in terms:
            np.add.at(vector, variables, coefficients)
        return vector

    def by_row(self) -> Any:
        row, column, value = map(np.concatenate, zip(*self._terms, strict=True))
        shape = (len(self.row_upper), len(self.upper))
        return csr_array((value.astype(np.float64), (row, column)), shape)

    def pass_to(self, highs: Any, cost: Floats) -> None:
        rows = self.by_row()
        sizes = (len(cost), len(self.row_upper), rows.nnz)
        sense = (int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0)
        bounds = (np.zeros(len(cost)), self.upper, self.row_lower, self.row_upper)
        entries = (rows.indptr.astype(np.int32), rows.indices.astype(np.int32), rows.data)
        highs.passModel(*sizes, *sense, cost, *bounds, *entries, self.is_integer.astype(np.int32))
