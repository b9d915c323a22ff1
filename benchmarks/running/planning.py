"""Turning a suite into jobs. Everything that can be refused is refused here, before any run."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from benchmarks.running.cases import Case
from benchmarks.running.command import find_command
from benchmarks.running.environment import code_version
from benchmarks.running.job import Job
from benchmarks.running.own_solver import Source, find_source
from benchmarks.suite import Effort, MethodEntry, Suite
from fleetfront import InputError
from fleetfront.solving import methods
from problem.errors import input_error

# The bound curve touches the true bound at the levels solved. The reference needs no good plans.
REFERENCE_LEVELS = tuple(step / 50 for step in range(1, 51))
BOUND_CURVE = MethodEntry(name="decomposition", parameters={"gap": 1.0})
WHOLE_FRONT = MethodEntry(name="exact-dp", complete=True)
WHOLE_FRONT_SECONDS = 60.0


@dataclass(frozen=True)
class Task:
    """A job with the names that it goes by. One that is not `scored` serves only the reference."""

    case: Case
    method: MethodEntry
    job: Job
    scored: bool = True

    def __str__(self) -> str:
        purpose = f"seed {self.job.seed}" if self.scored else "for the reference"
        return f"{self.case.name}, {self.method.name}, {purpose}"


def plan_tasks(suite: Suite, path: Path, cases: list[Case], most_seeds: int | None) -> list[Task]:
    tasks = []
    for index, method in enumerate(suite.methods):
        try:
            source, counts_evaluations = _inspect(method, path.parent)
        except InputError as error:
            raise input_error(f"{path}: methods[{index}]", str(error).splitlines()) from None
        for case in (case for case in cases if method.runs_on(case.entry)):
            lacked = [key for key in methods.keys_in_use(case.instance) if key != "range_km"]
            if lacked and method.target.startswith("benchmarks.peers"):
                raise InputError(
                    f"{path}: methods[{index}]: our peers know no {', '.join(lacked)}, which "
                    f"{case.name} has: keep the two apart with groups"
                )
            limits = Effort.settings(suite, case.entry, method)
            seeds = limits.pop("seeds", (1,))[:most_seeds]
            if not counts_evaluations:
                limits["evaluations"] = None
            job = _job(suite, case, method, source=source, keep_plans=suite.keep_plans, **limits)
            tasks += [Task(case, method, replace(job, seed=seed)) for seed in seeds]
    return tasks


def front_tasks(suite: Suite, case: Case, planned: list[Task]) -> list[Task]:
    """A try for the complete front of a small instance, unless the suite makes one."""
    if not case.is_small or any(task.job.complete for task in planned if task.case is case):
        return []
    job = _job(suite, case, WHOLE_FRONT, seconds=WHOLE_FRONT_SECONDS)
    return [Task(case, WHOLE_FRONT, job, scored=False)]


def bound_tasks(suite: Suite, case: Case, planned: list[Task]) -> list[Task]:
    """A bound curve for an instance with no complete front, unless the suite's runs give one."""
    solvers = {task.job.solver for task in planned if task.case is case}
    if "decomposition" in solvers or ("auto" in solvers and not case.is_small):
        return []
    job = replace(_job(suite, case, BOUND_CURVE), levels=REFERENCE_LEVELS)
    return [Task(case, BOUND_CURVE, job, scored=False)]


def _job(suite: Suite, case: Case, method: MethodEntry, **settings: Any) -> Job:
    return Job(
        instance_json=case.json,
        instance_sha256=case.stamp.sha256,
        solver=method.target,
        code=code_version(method.target),
        levels=suite.levels_of(case.entry),
        cores=suite.cores,
        **method.model_dump(include={"parameters", "command", "populations", "complete"}),
        **settings,
    )


def _inspect(method: MethodEntry, folder: Path) -> tuple[Source | None, bool]:
    """The files of a user's solver, and whether it can be given an evaluation budget."""
    if method.complete and method.target not in ("auto", *methods.EXACT_METHODS):
        raise InputError(f"{method.target} cannot prove a front complete: remove complete")
    if method.command:
        return find_command(method.command, folder), False
    if ":" in method.target:
        return find_source(method.target, folder), True
    if method.target not in methods.METHODS:
        raise InputError(
            f"solver is {method.target!r}: choose one of {', '.join(methods.METHODS)}, or name "
            "your own as module:function, or give a command"
        )
    limit = {} if method.evaluations is None else {"evaluations": method.evaluations}
    parameters = methods.parse_parameters(method.target, limit | method.parameters)
    return None, "evaluations" in type(parameters).model_fields
