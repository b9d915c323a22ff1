"""Keeping warm worker processes, and killing those that hang."""

import atexit
import os
import queue
import re
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

from benchmarks.running.environment import machine, thread_limits, versions
from benchmarks.running.family import Family
from benchmarks.running.job import Job
from benchmarks.running.worker import relay, send
from benchmarks.stored.record import RunRecord

POLL_SECONDS = 0.05
UNTIMED_STAGE_SECONDS = 900.0
DYING_SECONDS = 10.0
LOG_BYTES = 4000
# Memory that a worker fails to give back would be charged to the next run.
RETIRE_ABOVE_MIB = 600


class Worker:
    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(
            prefix="fleetfront-bench-", ignore_cleanup_errors=True
        )
        self._log = Path(self._scratch.name) / "log"
        with self._log.open("ab") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-m", "benchmarks.running.worker", self._scratch.name],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=os.environ | thread_limits(1) | {"PYTHONHASHSEED": "0"},
                # Ctrl-C is for the harness, and is no solver's failure. The second is for Windows.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        # On Windows a venv's python.exe is only a launcher, and the worker is its child.
        self.family = Family(self._process.pid)
        self._news: queue.Queue[str | RunRecord] = queue.Queue()
        self._reader = threading.Thread(
            target=relay, args=(self._process.stdout, self._news), daemon=True
        )
        self._reader.start()

    def run(self, job: Job) -> RunRecord:
        self._log.write_bytes(b"")
        assert self._process.stdin is not None
        with suppress(OSError):  # A worker that has died is noticed below.
            send(self._process.stdin, job)
        stage, since, peak, solving = "warming up", time.monotonic(), 0.0, 0.0
        news: str | RunRecord | None = None
        # Beside a command the worker only watches, so its own waits are not the solver's.
        with_head = job.command is None
        waits_before: dict[str, float] = {}
        waits: dict[str, float] = {}
        while not isinstance(news, RunRecord):
            try:
                news = self._news.get(timeout=POLL_SECONDS)
            except queue.Empty:
                news = None
            waited = time.monotonic() - since
            if stage == "solving":
                peak, solving = max(peak, self.family.memory_mib()), waited
                waits |= self.family.core_waits(with_head)
            if news == "solving":
                waits_before = self.family.core_waits(with_head)
            if isinstance(news, str):
                stage, since = news, time.monotonic()
            elif news is None:
                limit = job.patience if stage == "solving" else UNTIMED_STAGE_SECONDS
                news = self._failure(stage, waited, limit)
        facts: dict[str, object] = {"machine": machine(), "versions": versions()}
        if waits:
            facts["core_wait_seconds"] = sum(waits[at] - waits_before.get(at, 0.0) for at in waits)
        if news.error is not None:
            facts |= {"seconds": solving, "log": self._log_tail()}
        return news.model_copy(update=facts | {"peak_mib": news.peak_mib or peak or None})

    def kill(self) -> None:
        self.family.kill()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(DYING_SECONDS)

    def close(self) -> None:
        self.kill()
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.close()
        self._scratch.cleanup()

    def _failure(self, stage: str, waited: float, limit: float) -> RunRecord | None:
        if (status := self._process.poll()) is not None:
            return RunRecord(error=f"crashed while {stage}, with exit status {status}")
        if waited > limit:
            return RunRecord(error=f"killed: still {stage} after {limit:g} s")
        return None

    def _log_tail(self) -> str:
        with self._log.open("rb") as log:
            log.seek(max(self._log.stat().st_size - LOG_BYTES, 0))
            return log.read(LOG_BYTES).decode(errors="replace")


# A worker serves one version of the user's code, because Python imports a module only once.
_idle: list[tuple[Worker, dict[str, str]]] = []
_busy: set[Worker] = set()
_lock = threading.Lock()


def run_job(job: Job) -> RunRecord:
    """Do a run in a worker of this process. This is the task that executors are given."""
    package = re.split("[.:]", job.solver)[0]
    version = job.code + (job.source.version if job.source and not job.command else "")
    with _lock:
        worker, loaded = _idle.pop() if _idle else (Worker(), {})
        if loaded.get(package, version) != version:
            worker.close()
            worker, loaded = Worker(), {}
        _busy.add(worker)
    record = worker.run(job)
    with _lock:
        _busy.remove(worker)
        if record.error is None and worker.family.memory_mib() < RETIRE_ABOVE_MIB:
            _idle.append((worker, loaded | {package: version}))
        else:
            worker.close()
    return record


def abandon_runs() -> None:
    with _lock:
        for worker in _busy:
            worker.kill()


@atexit.register
def _close_idle_workers() -> None:
    while _idle:
        _idle.pop()[0].close()
