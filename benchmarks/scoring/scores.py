"""Every run of a benchmark with its measures."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.budget import deadline
from benchmarks.scoring import claims, measures
from benchmarks.scoring.measures import mean, worst
from benchmarks.stored.archive import Archive, read_runs, without_folders
from benchmarks.stored.record import RunRecord, as_points
from benchmarks.stored.results import CaseResult, Results, RunEntry
from benchmarks.suite import MethodEntry
from fleetfront.solving.methods import EXACT_METHODS
from problem.arrays import Floats
from problem.front import SERVICE_TOLERANCE, reaches

HIGH_SHARE = 0.8
# A solver stops a little before its limit, to build its plans.
SPENT_SHARE = 0.95
ALL = "all"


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
        return self.record.cut_off or self.record.seconds > deadline(self.entry.budget_seconds)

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

    def measures(self) -> dict[str, Any]:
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
        }


@dataclass(frozen=True)
class Trial:
    """One method's runs on one instance."""

    case: CaseResult
    method: MethodEntry
    runs: list[Run]

    @property
    def seconds(self) -> float:
        return float(np.median([run.record.seconds for run in self.runs]))

    @property
    def ratios(self) -> Floats:
        return np.array([run.hypervolume_ratio for run in self.runs])

    @property
    def typical(self) -> Run:
        """The run with the median hypervolume; of two, the worse."""
        return sorted(self.runs, key=lambda run: run.hypervolume_ratio)[(len(self.runs) - 1) // 2]

    @property
    def gaps(self) -> Floats:
        """A row a run, and a column a level."""
        return np.array([run.gaps for run in self.runs])

    @cached_property
    def untold_gaps(self) -> Floats:
        reference = self.case.reference
        return np.array([measures.untold_gaps(run.points, reference) for run in self.runs])

    @property
    def missed_levels(self) -> int:
        return sum(run.missed_levels for run in self.runs)

    def is_proven(self, run: Run) -> bool:
        """Whether it proved the complete front, if that was asked of it, or else every level."""
        return run.record.complete if self.method.complete else run.proven_levels == len(run.levels)

    def timed_out(self, run: Run) -> bool:
        """Whether it spent its time limit without proving what it was asked for."""
        limit = run.entry.budget_seconds or np.inf
        return run.record.seconds >= SPENT_SHARE * limit and not self.is_proven(run)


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

    @cached_property
    def trials(self) -> list[Trial]:
        """By instance and then by method, in the suite's order."""
        runs = defaultdict(list)
        for run in self.runs:
            runs[run.entry.instance, run.entry.method].append(run)
        pairs = product(self.results.cases, self.results.suite.methods)
        every = (Trial(case, method, runs[case.name, method.name]) for case, method in pairs)
        return [trial for trial in every if trial.runs]

    def on(self, instance: str | None) -> dict[str, Trial]:
        return {trial.method.name: trial for trial in self.trials if trial.case.name == instance}

    def of(self, method: str) -> list[Trial]:
        return [trial for trial in self.trials if trial.method.name == method]

    def on_all(self, instances: list[str]) -> dict[str, list[Trial]]:
        """The methods that ran on every one of the instances, and their trials there."""
        found = {m: [t for t in self.of(m) if t.case.name in instances] for m in self.methods}
        return {method: trials for method, trials in found.items() if len(trials) == len(instances)}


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
