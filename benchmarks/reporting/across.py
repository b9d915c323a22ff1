"""Comparing methods: their ranks across instances, and tests of each pair."""

import numpy as np
import pandas as pd

from benchmarks.reporting.table import Table
from benchmarks.scoring import statistics
from benchmarks.scoring.measures import untold_gaps
from benchmarks.scoring.scores import ALL, PAIR, Scores, mean


def ratios(scores: Scores) -> pd.DataFrame:
    """Median hypervolume ratios: a row an instance, a column a method, NaN where it did not run."""
    medians = scores.frame.groupby(PAIR).hypervolume_ratio.median().unstack()
    names = [case.name for case in scores.results.cases]
    return medians.reindex(index=names, columns=scores.methods).round(statistics.DECIMALS)


def ranks(scores: Scores) -> Table:
    every, rows = ratios(scores), []
    for group, names in scores.instance_groups.items():
        values = every.loc[names].dropna(axis="columns")
        if min(values.shape) < 2:
            continue
        places = values.rank(axis="columns", ascending=False)
        for method, rank in places.mean().sort_values(kind="stable").items():
            runs = [scores.on(name)[str(method)] for name in names]
            gaps = pd.Series([mean(np.concatenate([run.gaps for run in each])) for each in runs])
            untold = pd.Series(
                mean(np.concatenate([untold_gaps(run.points, run.case.reference) for run in each]))
                for each in runs
            )
            rows.append(
                {
                    "group": group,
                    "method": method,
                    "instances": len(names),
                    "mean_rank": rank,
                    "best_on": int((values[method] == values.max(axis="columns")).sum()),
                    "median_ratio": values[method].median(),
                    "worst_ratio": values[method].min(),
                    "median_gap": gaps.median(),
                    "worst_gap": gaps.max(),
                    "median_untold_gap": untold.median(),
                    "missed_levels": sum(run.missed_levels for each in runs for run in each),
                }
            )
    note = (
        "On each instance, the methods are ranked by their median hypervolume ratio; ties share "
        "their ranks, and are all counted as best. A gap is an instance's mean over the runs and "
        "the levels reached, and an untold one is over levels that no method is told. Medians and "
        "worst values are over the instances. A group lists the methods that ran on all of it."
    )
    note += " A sweep has few plans, and so ranks low however good they are." * bool(scores.sweeps)
    return Table("ranks", "Ranks across instances", note, rows)


def paired_tests(scores: Scores) -> list[statistics.PairedComparison]:
    networks = [case.customers or case.name for case in scores.results.cases]
    return statistics.compare_paired(ratios(scores), networks, scores.results.suite.control)


def tests(scores: Scores) -> Table:
    rows = [
        _test_row(ALL, test, test.difference)
        | {"wins": test.wins, "ties": test.ties, "losses": test.losses, "networks": test.blocks}
        for test in paired_tests(scores)
    ]
    control, medians = scores.results.suite.control, ratios(scores)
    for case in scores.results.cases:
        samples = {
            method: np.array([run.hypervolume_ratio for run in runs])
            for method, runs in scores.on(case.name).items()
        }
        if statistics.has_enough_runs(samples, control):
            for test in statistics.compare(samples, control):
                lead = (medians[test.first] - medians[test.second])[case.name]
                rows.append(_test_row(case.name, test, lead) | {"a12": test.a12})
    note = (
        "Across all instances, Wilcoxon signed-rank tests of the median hypervolume ratios. Wins, "
        "ties and losses count instances, and those with the same demand points give the test one "
        "mean difference, as one network. On each instance with enough seeds, Mann-Whitney tests; "
        "A12 is the chance that a run of the first method beats one of the second. All are "
        f"two-sided, and name a winner only if Holm's corrected p is below {statistics.ALPHA:g}."
    )
    return Table("tests", "Tests of each pair", note, rows)


def _test_row(
    instance: str, test: statistics.Comparison | statistics.PairedComparison, difference: float
) -> dict[str, object]:
    return {
        "instance": instance,
        "first": test.first,
        "second": test.second,
        "winner": test.winner or "none shown",
        "median_ratio_difference": difference,
        "p": test.p,
        "p_holm": test.p_holm,
    }
