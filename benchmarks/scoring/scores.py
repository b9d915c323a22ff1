"""Every run of a benchmark with its measures."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from benchmarks.budget import deadline
from benchmarks.scoring import claims, measures
from benchmarks.stored.archive import Archive, read_runs, without_folders
from benchmarks.stored.record import RunRecord, as_points
from benchmarks.stored.results import CaseResult, Results, RunEntry
from fleetfront.solving.methods import EXACT_METHODS
from problem.arrays import Floats
from problem.front import SERVICE_TOLERANCE, reaches

if TYPE_CHECKING:
    from pandas import DataFrame

HIGH_SHARE = 0.8
# A solver stops a little before its limit, to build its plans.
SPENT_SHARE = 0.95
ALL = "all"
PAIR = ["instance", "method"]


@dataclass(frozen=True)
class Run:
    """A failed run counts as one that found only the empty plan."""

    entry: RunEntry
    case: CaseResult
    record: RunRecord
    levels: Floats

    @property
    def failed(self) -> bool:
        return self.record.error is not None

    @property
    def late(self) -> bool:
        return self.record.seconds > deadline(self.entry.budget_seconds)

    @property
    def error(self) -> str:
        """Without the folders of any path that it names, since tables get published."""
        return without_folders(self.record.error or "")

    @cached_property
    def points(self) -> Floats:
        return as_points(self.record.points or [(0, 0)])

    @cached_property
    def hypervolume_ratio(self) -> float:
        return measures.hypervolume_ratio(self.points, self.case.reference)

    @cached_property
    def gaps(self) -> Floats:
        return measures.fuel_gaps(self.points, self.case.reference, self.levels)

    @property
    def high_gaps(self) -> Floats:
        """`gaps`, with NaN at the levels that are low beside the highest reachable service."""
        highest = self.case.reference.points[-1][0]
        last = self.levels[self.levels <= highest + SERVICE_TOLERANCE].max(initial=0)
        lowest = min(HIGH_SHARE * highest - SERVICE_TOLERANCE, last)
        return np.where(self.levels >= lowest, self.gaps, np.nan)

    @cached_property
    def trace(self) -> Floats:
        return measures.quality_over_time(self.record, self.case.reference)

    @property
    def missed_levels(self) -> int:
        return int(np.isinf(self.gaps).sum())

    @property
    def proven_levels(self) -> int:
        return sum(row.status in ("optimal", "infeasible") for row in self.record.levels)

    @property
    def proven_gaps(self) -> Floats:
        """What the method's own bounds prove, whatever the reference."""
        return np.array([row.gap for row in self.record.levels if row.gap is not None])

    @property
    def top_gap(self) -> float:
        """The fuel of the highest plan above the method's own bound for that service, or NaN."""
        service, fuel_l = self.points[-1]
        levels = (row for row in self.record.levels if reaches(service, row.level))
        bound_l = max([self.record.top_bound_l or 0.0, *(row.bound_l or 0.0 for row in levels)])
        return max(float(fuel_l / bound_l - 1), 0.0) if bound_l else np.nan

    def measures(self, target: float) -> dict[str, Any]:
        reference = self.case.reference
        return {
            "hypervolume": measures.hypervolume(self.points, reference),
            "hypervolume_ratio": self.hypervolume_ratio,
            "igd_plus": measures.igd_plus(self.points, reference),
            "epsilon": measures.additive_epsilon(self.points, reference),
            "mean_gap": mean(self.gaps),
            "worst_gap": worst(self.gaps),
            "mean_high_gap": mean(self.high_gaps),
            "missed_levels": self.missed_levels,
            "proven_levels": self.proven_levels,
            "mean_proven_gap": mean(self.proven_gaps),
            "highest_service": self.points[-1, 0],
            "plans": len(self.record.points),
            "seconds_to_target": measures.seconds_to_reach(self.trace, target),
        }

    def row(self, target: float) -> dict[str, Any]:
        entry, record = self.entry, self.record
        return (
            entry.model_dump(include={*PAIR, "seed"})
            | {"status": "failed" if self.failed else "ok", "seconds": record.seconds}
            | self.measures(target)
            | record.model_dump(
                include={"complete", "cpu_seconds", "peak_mib", "machine", "versions"}
            )
            | entry.model_dump(exclude={*PAIR, "seed"})
            | {"reference": self.case.reference.kind, "error": self.error}
            | {"failed": self.failed, "late": self.late, "cut_off": record.cut_off}
            | {"core_wait_seconds": record.core_wait_seconds, "commit": record.commit}
        )


@dataclass(frozen=True)
class Scores:
    results: Results
    runs: list[Run]

    @property
    def methods(self) -> list[str]:
        return [method.name for method in self.results.suite.methods]

    @property
    def has_fronts(self) -> bool:
        """False if every instance is solved at one level of its own."""
        return any(case.entry.level is None for case in self.results.cases)

    @cached_property
    def sweeps(self) -> set[str]:
        """The exact methods that gave a plan for each level, and no front between them."""
        most = 3 * len(self.runs[0].levels) + 2  # It may keep a few plans that it met on the way.
        fuller = {run.entry.method for run in self.runs if len(run.points) > most}
        methods = self.results.suite.methods
        return {m.name for m in methods if m.target in EXACT_METHODS and not m.complete} - fuller

    def label(self, method: str) -> str:
        return method + f" ({len(self.runs[0].levels)}-level sweep)" * (method in self.sweeps)

    @cached_property
    def instance_groups(self) -> dict[str, list[str]]:
        """The names of all instances, and of those of each group that is only a part of them."""
        every = [case.name for case in self.results.cases]
        groups: dict[str, list[str]] = {}
        for case in self.results.cases:
            if case.entry.group is not None and case.entry.group != ALL:
                groups.setdefault(case.entry.group, []).append(case.name)
        return {ALL: every} | {group: names for group, names in groups.items() if names != every}

    def wants_complete(self, method: str) -> bool:
        return self.results.suite.methods[self.methods.index(method)].complete

    def is_proven(self, run: Run) -> bool:
        """Whether it proved the complete front, if that was asked of it, or else every level."""
        if self.wants_complete(run.entry.method):
            return run.record.complete
        return run.proven_levels == len(run.levels)

    def timed_out(self, run: Run) -> bool:
        """Whether it spent its time limit without proving what it was asked for."""
        limit = run.entry.budget_seconds
        is_spent = limit is not None and run.record.seconds >= SPENT_SHARE * limit
        return is_spent and not self.is_proven(run)

    def on(self, instance: str) -> dict[str, list[Run]]:
        """Each method's runs on an instance, in the suite's order."""
        runs = [run for run in self.runs if run.entry.instance == instance]
        groups = {name: [run for run in runs if run.entry.method == name] for name in self.methods}
        return {name: group for name, group in groups.items() if group}

    def groups(self) -> Iterator[tuple[CaseResult, str, list[Run]]]:
        for case in self.results.cases:
            for method, runs in self.on(case.name).items():
                yield case, method, runs

    @cached_property
    def frame(self) -> "DataFrame":
        """A row a run, in the suite's order."""
        from pandas import DataFrame  # Slow to load, and only reports need it.

        runs = (run for *_, group in self.groups() for run in group)
        frame = DataFrame([run.row(self.results.suite.target) for run in runs])
        return frame.astype({"peak_mib": float, "budget_seconds": float})

    @cached_property
    def gap_frame(self) -> "DataFrame":
        """A row for each run and level."""
        runs = [run for *_, group in self.groups() for run in group]
        rows = self.frame.index.repeat([len(run.levels) for run in runs])
        frame = self.frame.loc[rows, PAIR].reset_index(drop=True)
        return frame.assign(
            level=np.concatenate([run.levels for run in runs]),
            gap=np.concatenate([run.gaps for run in runs]),
            high=np.concatenate([run.high_gaps for run in runs]),
        )


def score(folder: Path) -> Scores:
    return score_archive(read_runs(folder))


def score_archive(archive: Archive) -> Scores:
    results, runs = archive.results, []
    for case in results.cases:
        entries = [entry for entry in results.runs if entry.instance == case.name]
        records = [archive.records[entry.key] for entry in entries]
        best = claims.best_plans(case, records)
        levels = np.array(results.suite.levels_of(case.entry))
        runs += [
            Run(entry, case, claims.with_standing_claims(record, best), levels)
            for entry, record in zip(entries, records, strict=True)
        ]
    return Scores(results, runs)


def median_seconds(runs: list[Run]) -> float:
    return float(np.median([run.record.seconds for run in runs]))


def typical(runs: list[Run]) -> Run:
    """The run with the median hypervolume; of two, the worse."""
    return sorted(runs, key=lambda run: run.hypervolume_ratio)[(len(runs) - 1) // 2]


def mean(gaps: Floats) -> float:
    """Over the levels reached. Wherever this is shown, the missed ones are counted beside it."""
    reached = gaps[np.isfinite(gaps)]
    return float(reached.mean()) if reached.size else np.nan


def worst(gaps: Floats) -> float:
    reached = gaps[np.isfinite(gaps)]
    return float(reached.max()) if reached.size else np.nan
