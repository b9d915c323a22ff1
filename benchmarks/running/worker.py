"""The process that does runs: jobs come on standard input, news goes to standard output."""

import os
import pickle
import queue
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from benchmarks.running.delivery import RunError
from benchmarks.running.execute import execute
from benchmarks.running.family import Family, adopt_orphans, reap_orphans
from benchmarks.running.job import Job
from benchmarks.stored.record import RunRecord


def send(stream: IO[bytes], message: object) -> None:
    pickle.dump(message, stream)
    stream.flush()


def relay(stream: IO[bytes], inbox: "queue.Queue[Any]") -> None:
    """Queue each message, and return when the other end has gone."""
    with suppress(EOFError, OSError, pickle.UnpicklingError), stream:
        while True:
            inbox.put(pickle.load(stream))


def main() -> None:
    # The pipes move aside, so that a solver that prints or reads cannot disturb them.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    adopt_orphans()
    jobs: queue.Queue[Job] = queue.Queue()

    def follow_supervisor() -> None:
        relay(incoming, jobs)
        Family(os.getpid()).kill()  # A killed harness leaves no solver running.

    threading.Thread(target=follow_supervisor, daemon=True).start()
    while True:
        job = jobs.get()
        try:
            record = execute(job, Path(sys.argv[1]), lambda stage: send(outgoing, stage))
        except RunError as error:
            record = RunRecord(error=str(error))
        except Exception as error:
            traceback.print_exc()
            record = RunRecord(error=" ".join(f"{type(error).__name__}: {error}".split())[:300])
        send(outgoing, record)
        if job.command:  # A function may still mean to wait for its children itself.
            reap_orphans()


if __name__ == "__main__":
    main()
