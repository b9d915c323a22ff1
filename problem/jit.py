"""The one way that hot loops are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba

P = ParamSpec("P")
R = TypeVar("R")


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first use, release the GIL, and cache on disk where a folder can be written.

    numba's cache misses edits to a callee in another file: run `make clean` after such an edit.
    """
    try:
        compiled = numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # A read-only install and no writable home.
        compiled = numba.njit(nogil=True)(function)
    return cast(Callable[P, R], compiled)
