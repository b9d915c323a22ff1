"""Comparing methods across instances: ranks, paired tests and a performance profile."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from benchmarks.reporting import style
from benchmarks.reporting.panels import EARLIEST_SECONDS
from benchmarks.reporting.table import Table
from benchmarks.scoring import statistics
from benchmarks.scoring.measures import seconds_to_reach, untold_gaps
from benchmarks.scoring.scores import PAIR, Scores, mean

ALL = "all"
SMALLEST_SHORTFALL = 1e-4


def ratios(scores: Scores) -> pd.DataFrame:
    """Median hypervolume ratios: a row an instance, a column a method, NaN where it did not run."""
    medians = scores.frame.groupby(PAIR).hypervolume_ratio.median().unstack()
    names = [case.name for case in scores.results.cases]
    return medians.reindex(index=names, columns=scores.methods).round(statistics.DECIMALS)


def ranks(scores: Scores) -> Table:
    every, cases = ratios(scores), scores.results.cases
    groups = {ALL: [case.name for case in cases]}
    for case in cases:
        if case.entry.group not in (None, ALL):
            groups.setdefault(str(case.entry.group), []).append(case.name)
    rows = []
    for group, names in groups.items():
        values = every.loc[names].dropna(axis="columns")
        if min(values.shape) < 2 or (group != ALL and names == groups[ALL]):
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


def paired_tests(scores: Scores) -> Table:
    values = ratios(scores)
    networks = [case.customers or case.name for case in scores.results.cases]
    tests = statistics.compare_paired(values, networks, scores.results.suite.control)
    rows = [
        {
            "first": test.first,
            "second": test.second,
            "wins": test.wins,
            "ties": test.ties,
            "losses": test.losses,
            "networks": test.blocks,
            "median_ratio_difference": test.difference,
            "p": test.p,
            "p_holm": test.p_holm,
            "winner": test.winner or "none shown",
        }
        for test in tests
    ]
    note = (
        "Two-sided Wilcoxon signed-rank tests of the median hypervolume ratios, with Holm's "
        "correction. Wins, ties and losses count instances. Those with the same demand points are "
        "not independent, so the test has one mean difference for each such network. A winner is "
        f"named only if the corrected p is below {statistics.ALPHA:g}."
    )
    return Table("paired-tests", "Paired tests across instances", note, rows)


def performance_profile(scores: Scores) -> Figure:
    """After Dolan and Moré: the share of instances on which a method is near the best one."""
    values = ratios(scores)
    best = values.max(axis="columns")
    seconds = values.copy()
    for case, method, runs in scores.groups():
        target = scores.results.suite.target * best[case.name]
        times = [max(seconds_to_reach(run.trace, target), EARLIEST_SECONDS) for run in runs]
        seconds.loc[case.name, method] = float(np.median(times))
    shortfalls = 1 - values.div(best.where(best > 0), axis="index").fillna(values * 0 + 1)
    factors = seconds.div(seconds.min(axis="columns"), axis="index").where(np.isfinite(seconds))
    figure, axes = style.panels(2)
    figure.set_size_inches(11, 4.4)
    slowest = max(2 * np.nan_to_num(factors.max().max()), 10)
    for method, look in style.looks(scores.methods).items():
        line = look.line(scores.label(method))
        for each, table, ends in zip(
            axes, (shortfalls, factors), ((0, 1), (1, slowest)), strict=True
        ):
            steps = np.sort(table[method].dropna())
            at = np.union1d(steps, ends)
            shares = np.searchsorted(steps, at, "right") / values[method].count()
            each.step(at, shares, where="post", markevery=0.12, **line)
    axes[0].set_xscale("symlog", linthresh=SMALLEST_SHORTFALL, linscale=0.6)
    axes[0].set(xlabel="hypervolume short of the best method's", xlim=(-SMALLEST_SHORTFALL / 4, 1))
    axes[0].xaxis.set_major_formatter(style.PERCENT)
    style.log_axis(axes[1], "x")
    near = f"{scores.results.suite.target:.1%}".replace(".0%", "%")
    axes[1].set(
        xlabel=f"time to {near} of that hypervolume, over the quickest's", xlim=(0.9, slowest)
    )
    for each in axes:
        each.set(ylabel="share of instances", ylim=(-0.02, 1.03))
        each.yaxis.set_major_formatter(style.PERCENT)
    return style.shared_legend(figure, axes)
