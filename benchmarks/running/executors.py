"""Where runs are done: in local processes, or on a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager

from benchmarks.running.supervisor import abandon_runs
from problem.errors import InputError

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
        yield client.get_executor(pure=False)
