"""The tables that every suite gets."""

from typing import Any

import numpy as np
import pandas as pd

from benchmarks.reporting.table import Table
from benchmarks.scoring import measures, statistics
from benchmarks.scoring.measures import UNTOLD_LEVELS, mean, seconds_to_reach, worst
from benchmarks.scoring.scores import HIGH_SHARE, Run, Scores, Trial

NAMES = {"instance", "method", "seed"}


def every_run(scores: Scores) -> pd.DataFrame:
    """runs.csv, in which a failed run has no measures."""
    target = scores.results.suite.target
    return pd.DataFrame(_run_row(run, target) for trial in scores.trials for run in trial.runs)


def _run_row(run: Run, target: float) -> dict[str, Any]:
    entry, record = run.entry, run.record
    values = run.measures() | {"seconds_to_target": seconds_to_reach(run.trace, target)}
    return (
        entry.model_dump(include=NAMES)
        | {"status": "failed" if run.failed else "ok", "seconds": record.seconds}
        | (dict.fromkeys(values) if run.failed else values)
        | record.model_dump(include={"complete", "cpu_seconds", "peak_mib", "machine", "versions"})
        | entry.model_dump(exclude=NAMES)
        | {"reference": run.case.reference.kind, "error": run.error, "late": run.late}
        | {"core_wait_seconds": record.core_wait_seconds, "commit": record.commit}
    )


def brief(trial: Trial) -> dict[str, Any]:
    """As much of the summary's row as fits a terminal."""
    runs = trial.runs
    return {
        "instance": trial.case.name,
        "method": trial.method.name,
        "runs": len(runs),
        "failed": sum(run.failed for run in runs),
        "seconds": trial.seconds,
        "peak_mib": max(run.record.peak_mib or 0.0 for run in runs),
        "proven_levels": min(run.proven_levels for run in runs),
        "missed_levels": trial.missed_levels,
        "mean_gap": mean(trial.gaps),
        "worst_gap": worst(trial.gaps),
        "mean_high_gap": mean(np.array([run.high_gaps for run in runs])),
        "hypervolume_ratio": float(np.median(trial.ratios)),
    }


def summary(scores: Scores) -> Table:
    rows, count = [], len(scores.runs[0].levels)
    for trial in scores.trials:
        row, case = brief(trial), trial.case
        _, low, high = statistics.median_interval(trial.ratios)
        row |= {"hypervolume_low": low, "hypervolume_high": high}
        if scores.sweeps:
            best = measures.best_reference_hypervolume(case.reference, count)
            own = measures.best_hypervolume(trial.typical.points, case.reference, count)
            row[f"best_{count}_ratio"] = own / best if best else 1.0
            row["front"] = "sweep" if trial.method.name in scores.sweeps else "whole"
        ratios = {"target": scores.results.suite.target}
        peers = [each for each in scores.on(case.name).values() if not each.method.is_built_in]
        if peers and trial.method.is_built_in:
            ratios["best_peer"] = max(float(np.median(peer.ratios)) for peer in peers)
        for name, ratio in ratios.items():
            times = [seconds_to_reach(run.trace, ratio) for run in trial.runs]
            row[f"seconds_to_{name}"] = float(np.median(times))
        row |= {"demand_points": case.points, "vehicles": case.vehicles}
        row |= {"reference": case.reference.kind, "reference_from": case.reference.source}
        rows.append(row)
    note = (
        "Seconds and hypervolume ratio are medians over the runs, memory the highest, proven "
        "levels the fewest, missed levels the total. Gaps are fuel above the reference, over all "
        f"runs and levels reached; the high gap is over levels from {HIGH_SHARE:.0%} of the "
        "highest reachable service, or else the last reachable one. A failed run misses every "
        f"level and has hypervolume 0. Low and high are the {statistics.CONFIDENCE:.0%} bootstrap "
        f"interval of the ratio, and the target is a ratio of {scores.results.suite.target:g}."
    )
    if scores.sweeps:
        note += (
            " A sweep has one plan a level, so its hypervolume is not that of a whole front. The "
            f"best {count} ratio is that of the median run's best {count} plans over the best that "
            f"any {count} can do; even optimal plans at fixed levels fall a little short of it."
        )
    return Table("summary", "Summary", note, rows)


def gaps(scores: Scores) -> Table:
    rows, at_levels = [], []
    for trial in scores.trials:
        fronts = [run.points for run in trial.runs]
        own = np.concatenate([measures.plan_gaps(each, trial.case.reference) for each in fronts])
        at_levels.append(pd.DataFrame(trial.gaps, columns=trial.runs[0].levels).median())
        rows.append(
            {
                "instance": trial.case.name,
                "method": trial.method.name,
                "plans": min(map(len, fronts)),
                "widest_hole": max(np.diff(each[:, 0]).max(initial=0) for each in fronts),
                "mean_plan_gap": mean(own),
                "worst_plan_gap": worst(own),
                "mean_untold_gap": mean(trial.untold_gaps),
                "worst_untold_gap": worst(trial.untold_gaps),
            }
        )
    note = (
        "Fuel above the reference. A plan's gap is at its own service, and an untold gap is that "
        f"of the cheapest plan that reaches one of {UNTOLD_LEVELS} levels that no method is told; "
        "both from 10% service to 98% of the highest. A hole is a share of the demand. A level's "
        "gap is the median over the runs, and a dash is a level that no plan can reach."
    )
    medians = pd.DataFrame(at_levels).sort_index(axis="columns")
    frame = pd.DataFrame(rows).join(medians.rename(columns="level_{:g}".format))
    return Table.of("gaps", "Fuel gaps between and at the levels", note, frame)


def proofs(scores: Scores) -> Table:
    rows = [
        _proof_row(trial)
        for trial in scores.trials
        if trial.method.complete
        or any(r.proven_gaps.size or r.record.max_service_bound is not None for r in trial.runs)
    ]
    note = (
        "A run is proven when it has all that it was asked for; one that is not counts at the time "
        "that it was stopped. A proven gap is fuel above the method's own bound, at the levels "
        "where it has both. The bound gap is how far that bound lies below the reference, and says "
        "nothing where the method is its source. Points short are the percentage points from the "
        "highest service to its bound. The top fuel gap is that of the plan with that service."
    )
    return Table("proofs", "What each method proves", note, rows)


def _proof_row(trial: Trial) -> dict[str, object]:
    runs = trial.runs
    proven = np.concatenate([run.proven_gaps for run in runs])
    own = [(row.level, row.bound_l) for run in runs for row in run.record.levels if row.bound_l]
    levels, bounds = np.array(own).reshape(-1, 2).T
    highest = float(min(run.points[-1, 0] for run in runs))
    claims = [run.record.max_service_bound for run in runs]
    service_bound = max(1.0 if claim is None else claim for claim in claims)
    return {
        "instance": trial.case.name,
        "method": trial.method.name,
        "asked_for": "complete front" if trial.method.complete else "levels",
        "runs": len(runs),
        "proven": sum(map(trial.is_proven, runs)),
        "seconds": trial.seconds,
        "levels_with_gap": min(len(run.proven_gaps) for run in runs),
        "mean_proven_gap": mean(proven),
        "worst_proven_gap": worst(proven),
        "worst_bound_gap": worst(1 - bounds / trial.case.reference.fuel_l(levels).clip(1e-12)),
        "highest_service": highest,
        "bound_on_service": service_bound,
        "service_points_short": 100 * max(service_bound - highest, 0.0),
        "top_fuel_gap": worst(np.array([run.top_gap for run in runs])),
    }


def problems(scores: Scores) -> Table:
    lateness = {True: "only what came in time counts", False: "over its budget, but scored"}
    rows = [
        run.entry.model_dump(include={*NAMES, "budget_seconds"})
        | {"seconds": run.record.seconds, "status": "failed" if run.failed else "late"}
        | {"reason": run.error if run.failed else lateness[run.record.cut_off]}
        for trial in scores.trials
        for run in trial.runs
        if run.failed or run.late
    ]
    note = "A failed run is tried again when the suite is next run."
    return Table("failures", "Failed and late runs", note, rows)
