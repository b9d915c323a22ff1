"""Where runs are done: in local processes, or on a Dask cluster."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from benchmarks.running.supervisor import abandon_runs
from fleetfront import InputError

CONNECT_SECONDS = 10
FIRST_WORKER_SECONDS = 600


@contextmanager
def local(jobs: int) -> Iterator[Executor]:
    """Each thread only watches over a worker process."""
    with ThreadPoolExecutor(jobs) as pool:
        try:
            yield pool
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            abandon_runs()


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: in the checkout, run pip install '.[cluster]'"
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler is {address!r}: cannot connect ({error}): start a scheduler there, "
            "and give its address as tcp://HOST:PORT"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(f"--scheduler is {address!r}: it has no workers: start one") from None
        yield _Cluster(client)


class _Cluster(Executor):
    """Dask's own executor holds on to results, and so repeats finished runs if a worker dies."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._pending: set[Any] = set()

    def submit(self, work: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        here: Future[Any] = Future()

        def collect(remote: Any) -> None:
            try:
                result = remote.result()
                remote.release()
                here.set_result(result)
            except BaseException as error:  # Dask's cancellation is no Exception.
                here.set_exception(RuntimeError(f"{type(error).__name__}: {error}"))
            self._pending.discard(remote)

        remote = self._client.submit(work, *args, pure=False, **kwargs)
        self._pending.add(remote)
        remote.add_done_callback(collect)
        return here
