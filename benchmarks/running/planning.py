"""Turning a suite into jobs. Everything that can be refused is refused here, before any run."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.running.cases import Case
from benchmarks.running.command import find_command
from benchmarks.running.environment import code_version
from benchmarks.running.job import Job
from benchmarks.running.own_solver import find_source
from benchmarks.suite import MethodEntry, Suite
from fleetfront import InputError
from fleetfront.solving import methods
from problem.errors import input_error

# The bound curve touches the true bound at the levels solved. The reference needs no good plans.
REFERENCE_LEVELS = tuple(step / 50 for step in range(1, 51))
REFERENCE_PARAMETERS = {"gap": 1.0}
WHOLE_FRONT = {"seconds": 60.0, "complete": True}


@dataclass(frozen=True)
class Task:
    """A job with the names that it goes by. One with no `method` serves only the reference."""

    case: Case
    method: MethodEntry | None
    job: Job

    @property
    def label(self) -> str:
        return self.method.name if self.method else self.job.solver

    def __str__(self) -> str:
        purpose = f"seed {self.job.seed}" if self.method else "for the reference"
        return f"{self.case.name}, {self.label}, {purpose}"


def plan_tasks(suite: Suite, path: Path, cases: list[Case], most_seeds: int | None) -> list[Task]:
    tasks = []
    for index, method in enumerate(suite.methods):
        try:
            own, counts_evaluations = _inspect(method, path.parent)
        except InputError as error:
            raise input_error(f"{path}: methods[{index}]", str(error).splitlines()) from None
        for case in cases:
            if not method.runs_on(case.entry):
                continue
            lacked = [key for key in methods.keys_in_use(case.instance) if key != "range_km"]
            if lacked and method.target.startswith("benchmarks.peers"):
                raise InputError(
                    f"{path}: methods[{index}]: our peers know no {', '.join(lacked)}, which "
                    f"{case.name} has: keep the two apart with groups"
                )
            effort = suite.effort(case.entry, method)
            settings: dict[str, Any] = own | {
                "seconds": effort.seconds,
                "evaluations": effort.evaluations if counts_evaluations else None,
                "kill_after": effort.kill_after,
                "populations": method.populations,
                "complete": method.complete,
                "keep_plans": suite.keep_plans,
            }
            levels = suite.levels_of(case.entry)
            for seed in (effort.seeds or (1,))[:most_seeds]:
                job = _job(suite, case, method.target, method.parameters, levels, seed, settings)
                tasks.append(Task(case, method, job))
    return tasks


def front_tasks(suite: Suite, case: Case, planned: list[Task]) -> list[Task]:
    """A try for the complete front of a small instance, unless the suite makes one."""
    if not case.is_small or any(task.job.complete for task in planned if task.case is case):
        return []
    return [Task(case, None, _job(suite, case, "exact-dp", {}, suite.levels, 1, WHOLE_FRONT))]


def bound_tasks(suite: Suite, case: Case, planned: list[Task]) -> list[Task]:
    """A bound curve for an instance with no complete front, unless the suite's runs give one."""
    solvers = {task.job.solver for task in planned if task.case is case}
    if "decomposition" in solvers or ("auto" in solvers and not case.is_small):
        return []
    job = _job(suite, case, "decomposition", REFERENCE_PARAMETERS, REFERENCE_LEVELS)
    return [Task(case, None, job)]


def _job(
    suite: Suite,
    case: Case,
    solver: str,
    parameters: dict[str, Any],
    levels: tuple[float, ...],
    seed: int = 1,
    settings: dict[str, Any] | None = None,
) -> Job:
    return Job(
        instance_json=case.json,
        instance_sha256=case.stamp.sha256,
        solver=solver,
        code=code_version(solver),
        parameters=parameters,
        levels=tuple(sorted(set(levels))),
        seed=seed,
        cores=suite.cores,
        **(settings or {}),
    )


def _inspect(method: MethodEntry, folder: Path) -> tuple[dict[str, Any], bool]:
    """What a job needs of a user's solver, and whether it can be given an evaluation budget."""
    if method.complete and method.target not in ("auto", *methods.EXACT_METHODS):
        raise InputError(f"{method.target} cannot prove a front complete: remove complete")
    if method.command:
        return {"command": find_command(method.command, folder)}, False
    if ":" in method.target:
        return {"source": find_source(method.target, folder)}, True
    if method.target not in methods.METHODS:
        raise InputError(
            f"solver is {method.target!r}: choose one of {', '.join(methods.METHODS)}, or name "
            "your own as module:function, or give a command"
        )
    limit = {} if method.evaluations is None else {"evaluations": method.evaluations}
    parameters = methods.parse_parameters(method.target, limit | method.parameters)
    return {}, "evaluations" in type(parameters).model_fields
