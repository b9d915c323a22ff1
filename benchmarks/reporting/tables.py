"""The tables that every suite gets."""

import numpy as np
import pandas as pd

from benchmarks.reporting.table import Table
from benchmarks.scoring import statistics
from benchmarks.scoring.measures import hypervolume_ratio
from benchmarks.scoring.scores import HIGH_SHARE, PAIR, Scores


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


def summary(scores: Scores) -> Table:
    note = (
        "Seconds and hypervolume ratio are medians over the runs, memory the highest, proven "
        "levels the fewest, missed levels the total. Gaps are fuel above the reference, over all "
        f"runs and levels reached; the high gap is over levels from {HIGH_SHARE:.0%} of the "
        "highest reachable service, or else the last reachable one. A failed run misses every "
        "level and has hypervolume 0."
    )
    frame = by_method(scores).reset_index()
    if scores.sweeps:
        note += " A sweep has one plan a level, so its hypervolume is not that of a whole front."
        frame.insert(2, "front", np.where(frame.method.isin(scores.sweeps), "sweep", "whole"))
    return Table.of("summary", "Summary", note, frame)


def indicators(scores: Scores) -> Table:
    runs = scores.frame.groupby(PAIR, sort=False)
    ratios = runs.hypervolume_ratio
    frame = pd.DataFrame(
        [statistics.median_interval(values.to_numpy()) for _, values in ratios],
        index=ratios.min().index,
        columns=["hypervolume_ratio", "hypervolume_low", "hypervolume_high"],
    )
    pooled = {
        case.name: hypervolume_ratio(
            np.vstack([run.points for run in scores.runs if run.case is case]), case.reference
        )
        for case in scores.results.cases
    }
    frame = frame.assign(worst_ratio=ratios.min(), pooled_ratio=runs.instance.first().map(pooled))
    medians = runs[["igd_plus", "epsilon", "highest_service", "seconds_to_target"]].median()
    note = (
        f"Medians over the runs. Low and high are the {statistics.CONFIDENCE:.0%} bootstrap "
        f"interval of the median hypervolume ratio. The pooled ratio is that of all methods' "
        f"plans together. The target is a ratio of {scores.results.suite.target:g}."
    )
    return Table.of("indicators", "Indicators", note, frame.join(medians).reset_index())


def gaps_by_level(scores: Scores) -> Table:
    medians = scores.gap_frame.groupby([*PAIR, "level"]).gap.median().unstack()
    frame = medians.reindex(by_method(scores).index).rename(columns="level_{:g}".format)
    note = "The median over the runs. A dash is a level that no plan can reach."
    return Table.of("gaps", "Fuel gap by level", note, frame.reset_index())


def comparisons(scores: Scores) -> Table:
    rows = []
    for instance, runs in scores.frame.groupby("instance", sort=False):
        ratios = runs.groupby("method", sort=False).hypervolume_ratio
        samples, medians = {str(name): each.to_numpy() for name, each in ratios}, ratios.median()
        rows += [
            {
                "instance": instance,
                "first": test.first,
                "second": test.second,
                "first_ratio": medians[test.first],
                "second_ratio": medians[test.second],
                "p": test.p,
                "p_holm": test.p_holm,
                "a12": test.a12,
                "winner": test.winner or "none shown",
            }
            for test in statistics.compare(samples, scores.results.suite.control)
        ]
    note = (
        "Two-sided Mann-Whitney tests of hypervolume, with Holm's correction within each instance. "
        "A12 is the chance that a run of the first method beats one of the second. A winner is "
        f"named only if the corrected p is below {statistics.ALPHA:g}."
    )
    return Table("comparisons", "Rank tests", note, rows)


def references(scores: Scores) -> Table:
    rows = [
        {
            "instance": case.name,
            "demand_points": case.points,
            "vehicles": case.vehicles,
            "reference": case.reference.kind,
            "from": case.reference.source,
            "points": len(case.reference.points),
            "highest_service": case.reference.points[-1][0],
            "fuel_scale_l": case.reference.fuel_scale_l,
        }
        for case in scores.results.cases
    ]
    note = (
        "Against a complete front, gaps are exact. Against a lower bound, true gaps are at most "
        "those shown, and a hypervolume ratio of 1 may be out of reach. The best plans found "
        "prove nothing."
    )
    return Table("references", "Instances and their references", note, rows)


def problems(scores: Scores) -> Table:
    frame = scores.frame[scores.frame.failed | scores.frame.late]
    lateness = {True: "only what came in time counts", False: "over its budget, but scored"}
    frame = frame[[*PAIR, "seed", "budget_seconds", "seconds"]].assign(
        status=frame.status.where(frame.failed, "late"),
        reason=frame.error.where(frame.failed, frame.cut_off.map(lateness)),
    )
    note = "A failed run is tried again when the suite is next run."
    return Table.of("failures", "Failed and late runs", note, frame)
