"""Any program as a solver: it reads the instance's file, and appends lines of JSON to another."""

import hashlib
import os
import re
import shutil
import subprocess
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

from benchmarks.running.delivery import Deliveries, RunError
from benchmarks.running.environment import thread_limits
from benchmarks.running.family import Family
from benchmarks.running.job import Job
from benchmarks.running.own_solver import Source
from fleetfront import InputError

FIELD = re.compile(r"\{(instance|out|seed|seconds|levels|cores)\}")
POLL_SECONDS = 0.01


def find_command(arguments: tuple[str, ...], suite_folder: Path) -> Source:
    """Its files are the program, and those named before the first field, such as a script.

    Only those that lie in the suite's folder are sent along.
    """
    folder = suite_folder.resolve()
    if not any("{out}" in argument for argument in arguments):
        raise InputError('command has no "{out}": add it, for the file that plans are appended to')
    if (program := _program(arguments[0], folder)) is None:
        raise InputError(
            f"command runs {arguments[0]!r}, which is missing or not executable: give its path "
            "from the suite file, and run chmod +x on it"
        )
    leading = takewhile(lambda argument: not FIELD.search(argument), arguments[1:])
    contents = {}
    for path in (Path(program), *(folder / argument for argument in leading)):
        with suppress(OSError):  # Most arguments name no file.
            if path.is_file():
                contents[path] = path.read_bytes()
    files = {
        path.relative_to(folder).as_posix(): data
        for path, data in contents.items()
        if path.is_relative_to(folder) and ".." not in path.parts
    }
    hashes = tuple(hashlib.sha256(data).hexdigest() for data in contents.values())
    return Source(str(folder), files, hashes)


class Launch:
    """One run of a command, with its files made ready outside the timer."""

    def __init__(self, job: Job, scratch: Path) -> None:
        assert job.command and job.source
        self.peak_mib = 0.0
        self._folder = job.source.place(scratch)
        instance, self._out = scratch / "instance.json", scratch / "out.jsonl"
        instance.write_text(job.instance_json, encoding="utf-8", newline="")
        self._out.write_bytes(b"")
        self._read = 0
        fields = {
            "instance": instance,
            "out": self._out,
            "seed": job.solver_seed,
            "seconds": f"{job.seconds or job.patience / 2:.10g}",
            "levels": ",".join(map(str, job.levels)),
            "cores": job.cores,
        }
        name, *rest = (FIELD.sub(lambda at: str(fields[at[1]]), each) for each in job.command)
        self._arguments = [_program(name, self._folder) or name, *rest]
        self._environment = os.environ | thread_limits(job.cores)

    def run(self, deliveries: Deliveries, family: Family) -> None:
        """Until the program ends or its time does. Nothing that it started is left running."""
        with subprocess.Popen(self._arguments, cwd=self._folder, env=self._environment) as process:
            try:
                family.search()
                while process.returncode is None and deliveries.is_open():
                    self.peak_mib = max(self.peak_mib, family.memory_mib(with_head=False))
                    family.cpu_seconds()
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(POLL_SECONDS)
                    deliveries.take_all(self._new_lines(has_ended=process.returncode is not None))
                if process.returncode:
                    raise RunError(f"the command ended with exit status {process.returncode}")
            finally:
                family.kill(with_head=False)

    def _new_lines(self, has_ended: bool) -> list[bytes]:
        try:
            with self._out.open("rb") as file:
                file.seek(self._read)
                lines = file.readlines()
        except OSError:  # It may be replacing the file, or on Windows hold it locked.
            return []
        if lines and not has_ended and not lines[-1].endswith(b"\n"):
            lines.pop()
        self._read += sum(map(len, lines))
        return lines


def _program(name: str, folder: Path) -> str | None:
    return shutil.which(folder / name) or (shutil.which(name) if Path(name).name == name else None)
