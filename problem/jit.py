"""The one way that hot loops are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import ParamSpec, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from problem.compiling import end_if_abandoned
from problem.kernel_cache import KernelCache

P = ParamSpec("P")
R = TypeVar("R")


class _BetweenPasses(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        end_if_abandoned()

    def on_end(self, _: object) -> None:
        pass


event.register("numba:run_pass", _BetweenPasses())


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first use, release the GIL, and cache on disk where that is possible."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True)(function)
    # There may be no folder that can be written, or no source to tell a stale kernel by.
    with suppress(RuntimeError, OSError, ValueError):
        compiled._cache = KernelCache(function)
    return cast(Callable[P, R], compiled)


def step(function: Callable[P, R]) -> Callable[P, R]:
    """Compile into the kernel that calls it. A step may not allocate.

    That spares it numba's reference counting, which would take most of a search's time.
    """
    return cast(Callable[P, R], register_jitable(_nrt=False, error_model="numpy")(function))
