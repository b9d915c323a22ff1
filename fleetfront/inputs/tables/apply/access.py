"""Cells that list the trucks which a site lets in."""

import re
from collections.abc import Callable, Collection
from functools import cache

from fleetfront.inputs.tables.entries import finder
from fleetfront.inputs.tables.schema import ANY, NO_TYPE
from fleetfront.plumbing.grids.escaping import LIST_JOINT
from fleetfront.plumbing.grids.numbers import CellError
from fleetfront.plumbing.grids.sheet import Cell, is_nothing, key
from fleetfront.plumbing.notes import listed, shown

# From the surest to the least sure: a name is cut further only if it is not a type as it stands.
_JOINTS = (LIST_JOINT, r"[,|\n]", r"(?i)[/+&]|\s(?:and|or)\s", r"""[\[\](){}'"]""")


def access_reader(names: Collection[str]) -> Callable[[Cell], tuple[str, ...] | None]:
    """Reads a list of the `names` of trucks. None lets every truck in."""
    name_of = finder(names)

    def split(text: str, joints: tuple[str, ...]) -> list[str]:
        found = []
        for part in filter(None, map(str.strip, re.split(joints[0], text))):
            words = [name_of(word) for word in part.split()]
            if name := name_of(part):
                found.append(name)
            elif joints[1:]:
                found += split(part, joints[1:])
            elif all(words):
                found += filter(None, words)
            else:
                raise CellError(
                    f"{shown(part)} is not a vehicle type: add it, or choose from {listed(names)}"
                )
        return found

    @cache
    def read(cell: Cell) -> tuple[str, ...] | None:
        whole = name_of(cell)
        if cell == NO_TYPE or (not whole and str(cell).lower() in (NO_TYPE, "[]")):
            return ()
        if not whole and is_any(cell):
            return None
        try:
            return tuple(split(cell if isinstance(cell, str) else whole or str(cell), _JOINTS))
        except CellError:
            if whole:
                return (whole,)
            raise

    return read


def is_any(cell: Cell) -> bool:
    return is_nothing(cell) or cell == "*" or key(cell) in ANY
