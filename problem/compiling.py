"""Waiting for kernels to compile: saying so, and giving up when told to stop."""

import threading
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass

from problem.waiting import POLL_SECONDS

# What `Progress.message` says when a kernel is not in the cache.
COMPILING = "compiling, which only a first run does"


class StoppedError(Exception):
    """Told to stop before a method was compiled, so that it cannot be run."""


@dataclass
class _WarmUp:
    is_compiling: bool = False
    is_abandoned: bool = False
    error: BaseException | None = None


_current: ContextVar[_WarmUp | None] = ContextVar("warm-up", default=None)


def announce_compiling() -> None:
    """The cache calls this when it lacks a kernel."""
    if state := _current.get():
        state.is_compiling = True


def end_if_abandoned() -> None:
    """The compiler calls this between passes. It would catch and wrap an ordinary error."""
    if (state := _current.get()) and state.is_abandoned:
        raise KeyboardInterrupt


def await_warm_up(
    warm_up: Callable[[], None], on_compiling: Callable[[], None], is_stopped: Callable[[], bool]
) -> None:
    """One pass of the compiler may take seconds, so it gets a thread that nothing has to wait for.

    Loading from the cache is quick, and is always waited for.
    """
    state = _WarmUp()

    def run() -> None:
        _current.set(state)
        try:
            warm_up()
        except BaseException as error:
            state.error = error

    thread = threading.Thread(target=run, name="warm-up", daemon=True)
    thread.start()
    while thread.is_alive() and not state.is_compiling:
        thread.join(POLL_SECONDS)
    if state.is_compiling:
        on_compiling()
    while thread.is_alive():
        if is_stopped():
            state.is_abandoned = True
            raise StoppedError
        thread.join(POLL_SECONDS)
    if state.error:
        raise state.error
