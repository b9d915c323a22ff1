"""The code, libraries and machine that a run depends on."""

import hashlib
import json
import platform
import subprocess
import threading
import time
import timeit
from functools import cache
from importlib import metadata
from pathlib import Path

import numpy as np
import psutil

from fleetfront.solving.methods import MODULES
from fleetfront.solving.solve import cores
from problem.sources import PACKAGES

ROOT = Path(__file__).parents[2]
LIBRARIES = ("fleetfront", "numpy", "numba", "highspy", "pulp", "pymoo")
SHARED_CODE = (
    "problem/**/*.py",
    "fleetfront/solving/*.py",
    "fleetfront/solving/duties/*.py",
    "fleetfront/api/evaluator.py",
    "fleetfront/api/scoring.py",
    "fleetfront/api/trips.py",
    "benchmarks/budget.py",
    "benchmarks/running/command.py",
    "benchmarks/running/delivery.py",
    "benchmarks/running/drafts.py",
    "benchmarks/running/execute.py",
    "benchmarks/running/tonnes.py",
    "benchmarks/running/trace.py",
)
_calibrating = threading.Lock()


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:24]


def thread_limits(threads: int) -> dict[str, str]:
    """The environment variables that hold OpenMP and BLAS to so many threads."""
    names = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
    return dict.fromkeys(names, str(threads))


@cache
def code_version(solver: str) -> str:
    """A hash of our source that the solver can reach. Docs, reports and commits leave it alone."""
    if solver in MODULES and solver != "auto":
        packages = [MODULES[solver].partition(".")[0]]
    elif solver.startswith("benchmarks.peers"):
        packages = ["benchmarks/peers"]
    elif solver == "command":
        packages = []
    else:
        packages = ["mag", "milp"]
    patterns = [*SHARED_CODE, *(f"{package}/**/*.py" for package in packages)]
    paths = sorted(path for pattern in patterns for path in ROOT.glob(pattern))
    return digest([path.read_text(encoding="utf-8") for path in paths])


@cache
def versions() -> str:
    found = [f"Python {platform.python_version()}"]
    for name in LIBRARIES:
        found += [f"{name} {each.version}" for each in metadata.distributions(name=name)][:1]
    return ", ".join(found)


@cache
def machine() -> str:
    """The hardware, and no host name: results get published."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    processor = next(models, platform.processor() or "unnamed processor")
    memory = psutil.virtual_memory().total / 2**30
    return (
        f"{processor}, {cores()} cores, {memory:.0f} GiB, {platform.system()} {platform.machine()}"
    )


def git(folder: Path, *words: str) -> str:
    command = ["git", "-C", str(folder), *words]
    return subprocess.check_output(command, stderr=subprocess.DEVNULL, encoding="utf-8")


@cache
def commit() -> str:
    """The checkout's, marked if its source has been edited. An installed copy has none."""
    try:
        if not (ROOT / ".git").exists():  # Or git would answer for a project that lies around it.
            return ""
        is_edited = bool(git(ROOT, "--no-optional-locks", "status", "--porcelain", "--", *PACKAGES))
        return git(ROOT, "rev-parse", "--short=12", "HEAD").strip() + " with edits" * is_edited
    except (OSError, subprocess.CalledProcessError):
        return ""


def calibration_seconds() -> float:
    """This machine's CPU time for a fixed task. It is measured once, while other threads wait."""
    with _calibrating:
        return _calibrate()


@cache
def _calibrate() -> float:
    """Part interpreted and part compiled. It calls no solver, since those change with releases."""
    values = np.arange(400_000) * 7919 % 100_003

    def task() -> None:
        sum(step * step % 7 for step in range(600_000))
        values.argsort(kind="stable")

    return round(min(timeit.repeat(task, timer=time.thread_time, repeat=5, number=1)), 5)
