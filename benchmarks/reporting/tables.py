"""The tables that every suite gets."""

import numpy as np
import pandas as pd

from benchmarks.reporting.table import Table
from benchmarks.scoring import statistics
from benchmarks.scoring.measures import (
    UNTOLD_LEVELS,
    best_hypervolume,
    plan_gaps,
    seconds_to_reach,
    untold_gaps,
)
from benchmarks.scoring.scores import (
    HIGH_SHARE,
    PAIR,
    Run,
    Scores,
    mean,
    median_seconds,
    typical,
    worst,
)


def every_run(scores: Scores) -> pd.DataFrame:
    """runs.csv, in which a failed run has no measures."""
    frame = scores.frame.copy()
    measures = list(scores.runs[0].measures(scores.results.suite.target))
    frame[measures] = frame[measures].where(~frame.failed)
    return frame.drop(columns=["failed", "cut_off"])


def by_method(scores: Scores) -> pd.DataFrame:
    """The summary's values, indexed by instance and method."""
    runs = scores.frame.fillna({"peak_mib": 0.0}).groupby(PAIR, sort=False)
    gaps = scores.gap_frame.replace(np.inf, np.nan).groupby(PAIR, sort=False)
    return pd.concat(
        [
            runs.agg(
                runs=("seed", "size"),
                failed=("failed", "sum"),
                seconds=("seconds", "median"),
                peak_mib=("peak_mib", "max"),
                proven_levels=("proven_levels", "min"),
                missed_levels=("missed_levels", "sum"),
            ),
            gaps.agg(
                mean_gap=("gap", "mean"), worst_gap=("gap", "max"), mean_high_gap=("high", "mean")
            ),
            runs.hypervolume_ratio.median(),
        ],
        axis="columns",
    )


def brief(scores: Scores) -> Table:
    """As much of the summary as fits a terminal."""
    return Table.of("summary", "Summary", "", by_method(scores).reset_index())


def summary(scores: Scores) -> Table:
    rows, count = brief(scores).rows, len(scores.runs[0].levels)
    peers = {method.name for method in scores.results.suite.methods if not method.is_built_in}
    finals = [row for row in rows if row["method"] in peers]
    to_target = scores.frame.groupby(PAIR).seconds_to_target.median()
    for row, (case, method, runs) in zip(rows, scores.groups(), strict=True):
        ratios = np.array([run.hypervolume_ratio for run in runs])
        _, row["hypervolume_low"], row["hypervolume_high"] = statistics.median_interval(ratios)
        if scores.sweeps:
            best = best_hypervolume(case.reference.dense(), case.reference, count)
            own = best_hypervolume(typical(runs).points, case.reference, count)
            row[f"best_{count}_ratio"] = own / best if best else 1.0
            row["front"] = "sweep" if method in scores.sweeps else "whole"
        row["seconds_to_target"] = to_target[case.name, method]
        rivals = [each["hypervolume_ratio"] for each in finals if each["instance"] == case.name]
        if rivals and method not in peers:
            times = [seconds_to_reach(run.trace, max(rivals)) for run in runs]
            row["seconds_to_best_peer"] = float(np.median(times))
        row |= {"demand_points": case.points, "vehicles": case.vehicles}
        row |= {"reference": case.reference.kind, "reference_from": case.reference.source}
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
    medians = scores.gap_frame.groupby([*PAIR, "level"]).gap.median().unstack()
    medians = medians.rename(columns="level_{:g}".format)
    rows = []
    for case, method, runs in scores.groups():
        own = np.concatenate([plan_gaps(run.points, case.reference) for run in runs])
        untold = np.concatenate([untold_gaps(run.points, case.reference) for run in runs])
        rows.append(
            {
                "instance": case.name,
                "method": method,
                "plans": min(len(run.points) for run in runs),
                "widest_hole": max(np.diff(run.points[:, 0]).max(initial=0) for run in runs),
                "mean_plan_gap": mean(own),
                "worst_plan_gap": worst(own),
                "mean_untold_gap": mean(untold),
                "worst_untold_gap": worst(untold),
            }
        )
    note = (
        "Fuel above the reference. A plan's gap is at its own service, and an untold gap is that "
        f"of the cheapest plan that reaches one of {UNTOLD_LEVELS} levels that no method is told; "
        "both from 10% service to 98% of the highest. A hole is a share of the demand. A level's "
        "gap is the median over the runs, and a dash is a level that no plan can reach."
    )
    frame = pd.DataFrame(rows).join(medians, on=PAIR)
    return Table.of("gaps", "Fuel gaps between and at the levels", note, frame)


def proofs(scores: Scores) -> Table:
    rows = [
        {
            "instance": case.name,
            "method": method,
            "asked_for": "complete front" if scores.wants_complete(method) else "levels",
            "runs": len(runs),
            "proven": sum(map(scores.is_proven, runs)),
            "seconds": median_seconds(runs),
        }
        | _bounds(runs)
        for case, method, runs in scores.groups()
        if scores.wants_complete(method)
        or any(run.proven_gaps.size or run.record.max_service_bound is not None for run in runs)
    ]
    note = (
        "A run is proven when it has all that it was asked for; one that is not counts at the time "
        "that it was stopped. A proven gap is fuel above the method's own bound, at the levels "
        "where it has both. The bound gap is how far that bound lies below the reference, and says "
        "nothing where the method is its source. Points short are the percentage points from the "
        "highest service to its bound. The top fuel gap is that of the plan with that service."
    )
    return Table("proofs", "What each method proves", note, rows)


def _bounds(runs: list[Run]) -> dict[str, object]:
    proven = np.concatenate([run.proven_gaps for run in runs])
    own = [(row.level, row.bound_l) for run in runs for row in run.record.levels if row.bound_l]
    levels, bounds = np.array(own).reshape(-1, 2).T
    highest = float(min(run.points[-1, 0] for run in runs))
    claims = [run.record.max_service_bound for run in runs]
    service_bound = max(1.0 if claim is None else claim for claim in claims)
    return {
        "levels_with_gap": min(len(run.proven_gaps) for run in runs),
        "mean_proven_gap": mean(proven),
        "worst_proven_gap": worst(proven),
        "worst_bound_gap": worst(1 - bounds / runs[0].case.reference.fuel_l(levels).clip(1e-12)),
        "highest_service": highest,
        "bound_on_service": service_bound,
        "service_points_short": 100 * max(service_bound - highest, 0.0),
        "top_fuel_gap": worst(np.array([run.top_gap for run in runs])),
    }


def problems(scores: Scores) -> Table:
    frame = scores.frame[scores.frame.failed | scores.frame.late]
    lateness = {True: "only what came in time counts", False: "over its budget, but scored"}
    frame = frame[[*PAIR, "seed", "budget_seconds", "seconds"]].assign(
        status=frame.status.where(frame.failed, "late"),
        reason=frame.error.where(frame.failed, frame.cut_off.map(lateness)),
    )
    note = "A failed run is tried again when the suite is next run."
    return Table.of("failures", "Failed and late runs", note, frame)
