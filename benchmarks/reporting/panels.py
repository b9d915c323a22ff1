"""One instance in one panel, in three ways."""

import numpy as np
from matplotlib.axes import Axes

from benchmarks.reporting import style
from benchmarks.reporting.style import Look
from benchmarks.scoring.scores import Trial
from benchmarks.stored.reference import fuel_at
from benchmarks.stored.results import CaseResult
from problem.arrays import Floats

Trials = dict[str, Trial]
Looks = dict[str, Look]

MOST_MARKERS = 40
SERVICES = np.linspace(0, 1, 201)


def draw_reference(axes: Axes, case: CaseResult) -> None:
    reference = case.reference
    steps = "default" if reference.kind == "lower bound" else "steps-pre"
    dashes = "--" if reference.kind == "lower bound" else "-"
    service, fuel = reference.dense().T
    axes.plot(service, fuel, dashes, drawstyle=steps, label=reference.kind, **style.REFERENCE)


def draw_front(axes: Axes, points: Floats, look: dict[str, object]) -> None:
    """Of a dense front, points spread over its services; always its ends."""
    if len(points) > MOST_MARKERS:
        wanted = np.linspace(points[0, 0], points[-1, 0], MOST_MARKERS)
        points = points[np.unique(np.searchsorted(points[:, 0], wanted))]
    axes.plot(*points.T)[0].set(**look)


def fronts(axes: Axes, case: CaseResult, trials: Trials, looks: Looks) -> None:
    draw_reference(axes, case)
    for method, trial in trials.items():
        run = trial.typical
        points = run.points
        if run.proven_levels and not run.record.complete:  # The levels, as the paper shows them.
            points = points[[row.plan for row in run.record.levels if row.plan is not None]]
        if not run.failed:
            few = len(points) <= MOST_MARKERS // 2
            hollow = {"markerfacecolor": "none", "markersize": 7} if few else {}
            sparse_on_top = {"zorder": 2 + 1 / (1 + len(points))}
            draw_front(axes, points, looks[method].dots(method) | hollow | sparse_on_top)
    style.front_axes(axes, case.name)


def gaps(axes: Axes, case: CaseResult, trials: Trials, looks: Looks) -> None:
    apart = min(0.014, 0.07 / (len(trials) + 1))  # So that the marks of one level stay together.
    for place, (method, trial) in enumerate(trials.items()):
        levels, values = trial.runs[0].levels, trial.gaps
        median, low, high = (_drawn(how(values, axis=0)) for how in (np.median, np.min, np.max))
        axes.plot(levels, median, **looks[method].line(method))
        axes.fill_between(levels, low, high, **looks[method].band())
        missed = levels[np.isinf(values).any(axis=0)] + apart * (place - (len(trials) - 1) / 2)
        if len(missed):
            (marks,) = axes.plot(missed, np.ones(len(missed)), transform=axes.get_xaxis_transform())
            marks.set(**looks[method].dots(), clip_on=False, fillstyle="none")
            style.hollow_key(axes, "on the top edge: level missed in some run")
    axes.set(xlabel="service level", xlim=(0, 1.05))
    axes.set_title(case.name, pad=9)
    style.gap_axis(axes, f"fuel above the {case.reference.kind}")


def attainment(axes: Axes, case: CaseResult, trials: Trials, looks: Looks) -> None:
    draw_reference(axes, case)
    ceiling = 2 * case.reference.fuel_scale_l
    for method, trial in trials.items():
        fuel = np.sort([fuel_at(run.points, SERVICES) for run in trial.runs], axis=0)
        median = _drawn(fuel[len(fuel) // 2])
        axes.plot(SERVICES, median, markevery=20, **looks[method].line(method))
        highest = np.minimum(fuel[-1], 2 * ceiling)  # Where a run falls short, the band is open.
        axes.fill_between(SERVICES, _drawn(fuel[0]), highest, **looks[method].band())
    style.front_axes(axes, case.name)
    axes.set_ylim(0, ceiling)


def _drawn(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)
