"""Comparing methods: their ranks across instances, and tests of each pair."""

import numpy as np
import pandas as pd

from benchmarks.reporting.table import Table
from benchmarks.scoring import statistics
from benchmarks.scoring.measures import mean
from benchmarks.scoring.scores import ALL, Scores


def ratios(scores: Scores) -> pd.DataFrame:
    """Median hypervolume ratios: a row an instance, a column a method, NaN where it did not run."""
    medians = {
        method: {trial.case.name: np.median(trial.ratios) for trial in scores.of(method)}
        for method in scores.methods
    }
    return pd.DataFrame(medians, scores.instance_groups[ALL]).round(statistics.DECIMALS)


def ranks(scores: Scores) -> Table:
    every, rows = ratios(scores), []
    for group, names in scores.instance_groups.items():
        by_method = scores.on_all(names)
        values = every.loc[names, list(by_method)]
        if min(values.shape) < 2:
            continue
        places = values.rank(axis="columns", ascending=False)
        for method, rank in places.mean().sort_values(kind="stable").items():
            trials = by_method[str(method)]
            gaps = pd.Series(mean(trial.gaps) for trial in trials)
            untold = pd.Series(mean(trial.untold_gaps) for trial in trials)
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
                    "missed_levels": sum(trial.missed_levels for trial in trials),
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


def paired_tests(scores: Scores) -> list[statistics.Comparison]:
    networks = [case.customers or case.name for case in scores.results.cases]
    return statistics.compare_paired(ratios(scores), networks, scores.results.suite.control)


def tests(scores: Scores) -> Table:
    found, control = [(ALL, test) for test in paired_tests(scores)], scores.results.suite.control
    for case in scores.results.cases:
        samples = {method: trial.ratios for method, trial in scores.on(case.name).items()}
        if statistics.has_enough_runs(samples, control):
            found += [(case.name, test) for test in statistics.compare(samples, control)]
    rows = [
        {
            "instance": instance,
            "first": test.first,
            "second": test.second,
            "winner": test.winner or "none shown",
            "median_ratio_difference": test.difference,
            "p": test.p,
            "p_holm": test.p_holm,
            **test.details,
        }
        for instance, test in found
    ]
    note = (
        "Across all instances, Wilcoxon signed-rank tests of the median hypervolume ratios. Wins, "
        "ties and losses count instances, and those that share sites give the test one "
        "mean difference, as one network. On each instance with enough seeds, Mann-Whitney tests; "
        "A12 is the chance that a run of the first method beats one of the second. All are "
        f"two-sided, and name a winner only if Holm's corrected p is below {statistics.ALPHA:g}."
    )
    return Table("tests", "Tests of each pair", note, rows)
