"""A finished suite: which stored run is which, and each instance's reference."""

from pathlib import Path
from typing import Literal

from benchmarks import stored
from benchmarks.stored.record import Points
from benchmarks.stored.reference import Reference
from benchmarks.suite import InstanceEntry, Suite
from problem.records import Record

FILE_NAME = "benchmark.json"


class Optimum(Record):
    """The published least fuel at an instance's level, which is true to within `tolerance_l`."""

    fuel_l: float
    tolerance_l: float


class CaseResult(Record):
    """`reference_plans` were found by the runs that served only to make the reference.

    Cases with the same `customers` share sites, and so are not independent.
    """

    name: str
    entry: InstanceEntry
    base: str | None
    points: int
    vehicles: int
    customers: str | None = None
    optimum: Optimum | None = None
    reference: Reference
    reference_plans: Points = ()


class RunEntry(Record):
    """A `published` run was not done, but taken from the suite's `compare_with`."""

    instance: str
    method: str
    seed: int
    solver_seed: int
    budget_seconds: float | None
    budget_evaluations: int | None
    key: str
    published: bool = False

    def __str__(self) -> str:
        return f"{self.instance}, {self.method}, seed {self.seed}"


class Results(Record):
    format: Literal["fleetfront-benchmark"] = "fleetfront-benchmark"
    version: Literal[1] = 1
    name: str
    command: str
    suite: Suite
    cases: tuple[CaseResult, ...]
    runs: tuple[RunEntry, ...]


def read_results(out: Path) -> Results:
    return stored.load(Results, out / FILE_NAME, "name the folder of a finished benchmark run")
