"""The share of (instance, target) pairs reached against time.

It is the empirical distribution of run times that COCO draws, with targets on the hypervolume.
"""

import numpy as np
from matplotlib.figure import Figure

from benchmarks.reporting import style
from benchmarks.scoring.claims import best_plans
from benchmarks.scoring.measures import hypervolume_ratio, seconds_to_reach
from benchmarks.scoring.scores import ALL, Scores, Trial
from fleetfront.plumbing.wording import counted
from problem.arrays import Floats

# Ten a decade, from 79% short of the best known front to 0.01% short.
SHORTFALLS = np.logspace(-0.1, -4, 40)
EARLIEST_SECONDS = 0.005
NOTE = (
    f"Each instance has {len(SHORTFALLS)} targets: a hypervolume from {SHORTFALLS[0]:.0%} to "
    f"{SHORTFALLS[-1]:.2%} short of that of all known plans together, evenly spaced in the "
    "logarithm. Higher and further left is better. Instances count equally, however many seeds "
    "they have. The large marker is the end of a method's longest run. A panel has the methods "
    "that ran on all of its instances."
)


def draw(scores: Scores) -> Figure:
    targets = {}
    for case in scores.results.cases:
        best = best_plans(case, (run.record for run in scores.runs if run.case is case))
        targets[case.name] = hypervolume_ratio(best, case.reference) * (1 - SHORTFALLS)
    ends = [run.record.seconds for run in scores.runs]
    times = np.geomspace(EARLIEST_SECONDS, 1.3 * max(*ends, 20 * EARLIEST_SECONDS), 400)
    groups = {group: scores.on_all(names) for group, names in scores.instance_groups.items()}
    shown = [pair for pair in groups.items() if pair[1]][: style.MOST_PANELS]
    figure, axes = style.panels(max(len(shown), 1), 2 if len(shown) == 4 else style.MOST_COLUMNS)
    figure.set_figheight(1.3 * figure.get_figheight())
    looks = style.looks(scores.methods)
    for each, (group, by_method) in zip(axes, shown, strict=False):
        for method, trials in by_method.items():
            shares = np.mean([_reached(t, targets[t.case.name], times) for t in trials], axis=0)
            line = looks[method].line(scores.label(method))
            each.step(times, shares, where="post", markevery=0.15, **line)
            last = max(EARLIEST_SECONDS, *(run.record.seconds for t in trials for run in t.runs))
            each.plot(last, shares[-1], markersize=9, **looks[method].dots())
        title = counted(len(scores.instance_groups[group]), "instance")
        each.set(title=title if group == ALL else f"{group}: {title}", xlabel="seconds")
        each.set(ylabel="share of (instance, target) pairs reached", ylim=(-0.02, 1.03))
        each.set_xlim(times[0], times[-1])
        each.yaxis.set_major_formatter(style.PERCENT)
        style.log_axis(each, "x")
    return style.shared_legend(figure, axes)


def _reached(trial: Trial, targets: Floats, times: Floats) -> Floats:
    """The share of one instance's (run, target) pairs that are reached by each time."""
    seconds = [seconds_to_reach(run.trace, each) for run in trial.runs for each in targets]
    return np.searchsorted(np.sort(seconds), times, "right") / len(seconds)
