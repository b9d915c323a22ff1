"""The processes that a worker has started: their memory, their CPU time and their end."""

import ctypes
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

# Finding them means reading every process of the machine, which may take this share of the time.
SEARCH_SHARE = 0.02
# A process may start another between being found and being killed, so killing is repeated.
KILL_ROUNDS = 10
PR_SET_CHILD_SUBREAPER = 36


def adopt_orphans() -> None:
    """On Linux, a descendant that detaches itself then becomes our child, and so is still found."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))


def reap_orphans() -> None:
    """Those that have ended stay in the process table until they are waited for."""
    with suppress(ChildProcessError):
        while sys.platform == "linux" and os.waitpid(-1, os.WNOHANG)[0]:
            pass


class Family:
    def __init__(self, pid: int) -> None:
        self._head = psutil.Process(pid)
        self._members: set[psutil.Process] = set()
        self._next_search = 0.0
        self._cpu_seen: dict[psutil.Process, float] = {}
        self._cpu_before = self._cpu_times()

    def search(self) -> None:
        """Descendants, and those that have lost their parent but are still in the session."""
        began = time.monotonic()
        found = {member for member in self._members if member.is_running()}
        with suppress(psutil.Error):
            found.update(self._head.children(recursive=True))
        for pid in psutil.pids() if hasattr(os, "getsid") else ():
            with suppress(OSError, psutil.Error):
                if pid != self._head.pid == os.getsid(pid):
                    found.add(psutil.Process(pid))
        self._members = found
        self._next_search = began + (time.monotonic() - began) / SEARCH_SHARE

    def memory_mib(self, with_head: bool = True) -> float:
        sizes = self._ask(lambda process: process.memory_info().rss, with_head)
        return float(sum(sizes.values())) / 2**20

    def cpu_seconds(self) -> float:
        """Of all but the head, since this was made.

        Call it often: a process that nobody waits for leaves no total when it ends.
        """
        total = 0.0
        for process, (own, waited_for) in self._cpu_times().items():
            own_before, waited_for_before = self._cpu_before.get(process, (0.0, 0.0))
            total += waited_for - waited_for_before
            if process is not self._head:
                self._cpu_seen[process] = own - own_before
                total += own - own_before
        return max(total, sum(self._cpu_seen.values()))

    def core_waits(self, with_head: bool) -> dict[str, float]:
        """The seconds that each thread has been ready to run, but had no core. Only Linux tells."""
        waits = {}
        for process in [*self._members, *[self._head] * with_head]:
            with suppress(OSError, IndexError):
                for thread in Path(f"/proc/{process.pid}/task").iterdir():
                    waits[thread.name] = int((thread / "schedstat").read_bytes().split()[1]) / 1e9
        return waits

    def kill(self, with_head: bool = True) -> None:
        """The head goes last, since the orphans of the others are found through it."""
        killed: set[psutil.Process] = set()
        for _ in range(KILL_ROUNDS):
            self.search()
            if self._members <= killed:
                break
            killed |= self._members
            self._ask(psutil.Process.kill, with_head=False)
        if with_head:
            self._ask(psutil.Process.kill, with_head)

    def _cpu_times(self) -> dict[psutil.Process, tuple[float, float]]:
        """Each one's own, and that of the children that it has waited for."""
        return {
            process: (times.user + times.system, times.children_user + times.children_system)
            for process, times in self._ask(psutil.Process.cpu_times, with_head=True).items()
        }

    def _ask(
        self, question: Callable[[psutil.Process], Any], with_head: bool
    ) -> dict[psutil.Process, Any]:
        if time.monotonic() >= self._next_search:
            self.search()
        answers = {}
        for process in [*self._members, *[self._head] * with_head]:
            with suppress(psutil.Error):
                answers[process] = question(process)
        return answers
