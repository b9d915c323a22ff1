"""Waiting for other threads in a way that Ctrl-C can end."""

from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

# On Windows, a wait with no timeout ignores Ctrl-C.
POLL_SECONDS = 0.1
# HiGHS looks for a request to stop only now and then. A straggler ends by itself, a little later.
GRACE_SECONDS = 0.5


def on_threads(
    work: Callable[[Task], Result], tasks: Iterable[Task], threads: int, abandon: Callable[[], None]
) -> list[Result]:
    """Do the tasks on new threads. On Ctrl-C or any task's error, call `abandon` and raise it."""
    pool, futures = ThreadPoolExecutor(threads), []
    try:
        for task in tasks:
            futures.append(pool.submit(work, task))
        pending = set(futures)
        while pending:
            done, pending = wait(pending, POLL_SECONDS, FIRST_EXCEPTION)
            for future in done:
                future.result()
    except BaseException:
        pool.shutdown(wait=False, cancel_futures=True)
        abandon()
        wait([future for future in futures if future.running()], GRACE_SECONDS)
        raise
    pool.shutdown()
    return [future.result() for future in futures]
