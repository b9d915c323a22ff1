"""Running a suite: skip what is stored, store each run as it ends, and go on past failures."""

import math
import queue
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from benchmarks import stored
from benchmarks.running.cases import Case, build_cases
from benchmarks.running.comparison import Comparison
from benchmarks.running.environment import calibration_seconds, commit
from benchmarks.running.job import Job
from benchmarks.running.planning import Task, bound_tasks, front_tasks, plan_tasks
from benchmarks.running.supervisor import run_job
from benchmarks.stored.record import RunRecord, Store, as_points, best_of
from benchmarks.stored.reference import Reference, reference_from_runs, stored_reference
from benchmarks.stored.results import FILE_NAME, CaseResult, Results, RunEntry
from benchmarks.suite import Suite
from fleetfront import InputError
from fleetfront.plumbing.atomic import require_writable_folder, write_text
from problem.waiting import POLL_SECONDS

# A task, its record, and whether that came from the store; then how many tasks there are in all.
Listener = Callable[[Task, RunRecord, bool, int], None]


@dataclass
class Runner:
    """`most_seeds` keeps only the first seeds of each method; `fresh` ignores stored runs.

    The suite's instance files are in `folder`, or else beside it.
    """

    suite: Suite
    path: Path
    out: Path
    most_seeds: int | None = None
    fresh: bool = False
    listener: Listener = lambda *_: None
    folder: Path | None = None
    _records: dict[str, RunRecord] = field(default_factory=dict)
    _comparison: Comparison | None = None

    def __post_init__(self) -> None:
        if self.suite.compare_with is not None:
            self._comparison = Comparison.of(self.suite, self.path)
            self.suite = self._comparison.suite

    def run(self, executor: AbstractContextManager[Executor], command: str) -> Results:
        require_writable_folder(self.out)
        cases = build_cases(self.suite, self.path, self.folder)
        known = {case.name: stored_reference(case.stamp, self._folders()) for case in cases}
        if comparison := self._comparison:
            comparison.methods(cases)  # What it refuses is refused before any run.
            cases = [comparison.budgeted(case) for case in cases]
            # The published traces are ratios to the published references.
            known = {case.name: comparison.published(case).reference for case in cases}
        tasks = plan_tasks(self.suite, self.path, cases, self.most_seeds)
        # An instance that is solved at a single level needs no reference for its whole front.
        unknown = [case for case in cases if known[case.name] is None and case.entry.level is None]
        tasks += [task for case in unknown for task in front_tasks(self.suite, case, tasks)]
        paced = [task for task in tasks if task.method.same_time_as]
        first = [task for task in tasks if not task.method.same_time_as]
        with executor as pool:
            self._do(pool, first, len(tasks))
            paced = [self._paced(task, first) for task in paced]
            proven = {task.case.name for task in first if self._records[task.job.key].complete}
            unproven = (case for case in unknown if case.name not in proven)
            bounds = [task for case in unproven for task in bound_tasks(self.suite, case, tasks)]
            self._do(pool, paced + bounds, len(tasks) + len(bounds))
        done = first + paced + bounds
        results = Results(
            name=self.path.stem,
            command=command,
            suite=self.suite,
            cases=tuple(self._case_result(case, known[case.name], done) for case in cases),
            runs=tuple(_entry(task) for task in done if task.scored),
        )
        if comparison:
            results = comparison.joined(results, cases, Store(self.out))
        if self.suite.keep_plans:
            for case in cases:
                write_text(self.out / "instances" / f"{stored.slug(case.name)}.json", case.json)
        stored.save(results, self.out / FILE_NAME)
        return results

    def _folders(self) -> list[Path]:
        own = [self.path.parent / self.suite.references] if self.suite.references else []
        if own and not own[0].is_dir():
            raise InputError(
                f"{self.path}: references is {self.suite.references!r}: there is no such folder; "
                "fill it with fleetfront-bench references"
            )
        return [*own, stored.published("references")]

    def _do(self, pool: Executor, tasks: list[Task], total: int) -> None:
        store = Store(self.out)
        waiting: dict[str, list[Task]] = {}
        for task in sorted(tasks, key=_turn):
            if not self.fresh and (record := store.finished(task.job.key)):
                self._records[task.job.key] = record
                self.listener(task, record, True, total)
            else:
                waiting.setdefault(task.job.key, []).append(task)
        futures = {pool.submit(_run, same[0].job, commit()): key for key, same in waiting.items()}
        for future in _as_they_end(futures):
            key = futures[future]
            try:
                record = future.result()
            except Exception as error:  # The cluster gave the run up, or has itself gone.
                record = RunRecord(error="the run was lost by its executor", log=str(error))
            store.save(key, record)
            self._records[key] = record
            for task in waiting[key]:
                self.listener(task, record, False, total)

    def _paced(self, task: Task, finished: list[Task]) -> Task:
        """Allow as long as the other method's slowest run took, rounded up to a second."""
        same = (other for other in finished if other.case is task.case and other.scored)
        pacers = (other for other in same if other.method.name == task.method.same_time_as)
        seconds = max(self._records[pacer.job.key].seconds for pacer in pacers)
        return replace(task, job=replace(task.job, seconds=float(max(math.ceil(seconds), 1))))

    def _case_result(self, case: Case, known: Reference | None, tasks: list[Task]) -> CaseResult:
        own = [(task, self._records[task.job.key]) for task in tasks if task.case is case]
        runs = [(task.method.name, record) for task, record in own]
        found = [point for task, record in own if not task.scored for point in record.points]
        found += self._comparison.published(case).reference_plans if self._comparison else ()
        return CaseResult(
            name=case.name,
            entry=case.entry,
            base=case.base,
            points=len(case.instance.demand_points),
            vehicles=case.vehicles,
            customers=case.customers,
            optimum=case.optimum,
            reference=known or reference_from_runs(case.stamp, runs),
            reference_plans=best_of(as_points(found)).tolist(),
        )


def _turn(task: Task) -> tuple[int, int, str]:
    """Seed by seed, so that an interrupted suite has treated all methods alike.

    Small instances go first, so that large ones leave no memory behind for them to be charged.
    They go one at a time, so that new workers do not all compile the same method.
    """
    return task.job.seed, len(task.case.instance.sites), task.case.name


def _run(job: Job, commit: str) -> RunRecord:
    """On a cluster this is called on the worker, whose speed is the one that matters."""
    facts = {"calibration_seconds": calibration_seconds(), "commit": commit}
    return run_job(job).model_copy(update=facts)


def _as_they_end(futures: Collection[Future[RunRecord]]) -> Iterator[Future[RunRecord]]:
    """`as_completed`, in waits that Ctrl-C can end on Windows too."""
    ended: queue.Queue[Future[RunRecord]] = queue.Queue()
    for future in futures:
        future.add_done_callback(ended.put)
    left = len(futures)
    while left:
        with suppress(queue.Empty):
            yield ended.get(timeout=POLL_SECONDS)
            left -= 1


def _entry(task: Task) -> RunEntry:
    return RunEntry(
        instance=task.case.name,
        method=task.method.name,
        seed=task.job.seed,
        solver_seed=task.job.solver_seed,
        budget_seconds=task.job.seconds,
        budget_evaluations=task.job.evaluations,
        key=task.job.key,
    )
