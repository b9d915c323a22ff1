"""The one way that hot loops are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba
from numba.extending import register_jitable

P = ParamSpec("P")
R = TypeVar("R")


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first use, release the GIL, and cache on disk where a folder can be written.

    numba's cache misses edits to a callee in another file: run `make clean` after such an edit.
    """
    try:
        compiled = numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True)(function)
    except RuntimeError:  # A read-only install and no writable home.
        compiled = numba.njit(nogil=True, no_cfunc_wrapper=True)(function)
    return cast(Callable[P, R], compiled)


def step(function: Callable[P, R]) -> Callable[P, R]:
    """Compile into the kernel that calls it. A step may not allocate.

    That spares it numba's reference counting, which would take most of a search's time.
    """
    return cast(Callable[P, R], register_jitable(_nrt=False, error_model="numpy")(function))
