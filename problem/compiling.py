"""Waiting for kernels to compile: saying so, and giving up when told to stop."""

import threading
from collections.abc import Callable
from contextvars import ContextVar

from problem.waiting import POLL_SECONDS

# What `Progress.message` says when a kernel is not in the cache.
COMPILING = "compiling, which only a first run does"

_compiling: ContextVar[threading.Event | None] = ContextVar("compiling", default=None)


class StoppedError(Exception):
    """Told to stop before a method was compiled, so that it cannot be run."""


def announce_compiling() -> None:
    """The cache calls this when it lacks a kernel."""
    if event := _compiling.get():
        event.set()


def await_warm_up(
    warm_up: Callable[[], None], on_compiling: Callable[[], None], is_stopped: Callable[[], bool]
) -> None:
    """The compiler cannot be interrupted, so it gets a thread that nothing has to wait for.

    Loading from the cache is quick, and is always waited for.
    """
    compiling, errors = threading.Event(), list[BaseException]()

    def run() -> None:
        _compiling.set(compiling)
        try:
            warm_up()
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=run, name="warm-up", daemon=True)
    thread.start()
    while thread.is_alive() and not compiling.is_set():
        thread.join(POLL_SECONDS)
    if compiling.is_set():
        on_compiling()
    while thread.is_alive():
        if is_stopped():
            raise StoppedError
        thread.join(POLL_SECONDS)
    if errors:
        raise errors[0]
