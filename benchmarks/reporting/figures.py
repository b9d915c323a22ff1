"""The figures that a suite can ask for, among them the paper's Figures 2 and 3."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.reporting import panels, style, targets
from benchmarks.reporting.scenarios import run_savings, scenario_pairs
from benchmarks.reporting.tables import brief
from benchmarks.scoring.scores import Scores
from benchmarks.stored.record import as_points
from benchmarks.stored.results import CaseResult
from benchmarks.suite import FigureName

Panel = Callable[[Axes, CaseResult, panels.Trials, panels.Looks], None]

MEDIAN_RUN = (
    "Fronts are from each method's median run. Dense ones are thinned, and sparse ones have "
    "hollow markers."
)
SPREAD = "The line is the median over the seeds, and the band runs from the best run to the worst."
DEFAULT: tuple[FigureName, ...] = ("fronts", "gap-by-level", "targets")
PER_INSTANCE: dict[str, tuple[str, str, Panel]] = {
    "fronts": ("Fronts", MEDIAN_RUN, panels.fronts),
    "gap-by-level": ("Fuel gap by level", SPREAD, panels.gaps),
    "attainment": (
        "Attainment over seeds",
        f"The least fuel at each service. {SPREAD} It is open at the top where a run falls short.",
        panels.attainment,
    ),
}


@dataclass(frozen=True)
class Plot:
    name: str
    title: str
    note: str
    figure: Figure


def plots(scores: Scores) -> Iterator[Plot]:
    usual = DEFAULT if scores.has_fronts else ()
    for name in dict.fromkeys(scores.results.suite.figures or usual):
        yield Plot(name, *_draw(scores, name))


def _draw(scores: Scores, name: FigureName) -> tuple[str, str, Figure]:
    if name == "figure2":
        note = f"{MEDIAN_RUN} The lower row has the gaps. {SPREAD}"
        rows: list[Panel] = [panels.fronts, panels.gaps]
        return "Figure 2: against the exact front", *_grid(scores, note, rows)
    if name == "figure3":
        note = (
            "A generated instance in the style of the paper's case study. Hollow markers are the "
            "base, and filled ones the scenario. Bands are the savings that the bounds prove."
        )
        return "Figure 3: the case study", note, _figure3(scores)
    if name == "time-against-size":
        note = (
            "Lines join instances that differ only in size. A hollow marker has a failed run; or "
            "in the first panel a run that spent its time limit, so no line joins it; or in the "
            "last a missed level, which the mean leaves out."
        )
        return "Time, memory and gap against size", note, _sizes(scores)
    if name == "targets":
        return "Targets reached against time", targets.NOTE, targets.draw(scores)
    title, note, panel = PER_INSTANCE[name]
    return title, *_grid(scores, note, [panel])


def _grid(scores: Scores, note: str, kinds: list[Panel]) -> tuple[str, Figure]:
    """A row for each kind of panel; a single kind wraps."""
    every = scores.results.cases
    cases = _sample(every, style.MOST_PANELS // len(kinds))
    if len(cases) < len(every):
        note += f" Of {len(every)} instances, each of these is the first of its family and size."
    columns = len(cases) if len(kinds) > 1 else style.MOST_COLUMNS
    figure, axes = style.panels(len(cases) * len(kinds), columns)
    looks = {scores.label(name): look for name, look in style.looks(scores.methods).items()}
    for each, (panel, case) in zip(axes, product(kinds, cases), strict=True):
        provers = _provers(scores, case) if panels.fronts in kinds else []
        others = (pair for pair in scores.on(case.name).items() if pair[0] not in provers)
        panel(each, case, {scores.label(name): trial for name, trial in others}, looks)
        if provers and panel is panels.fronts:
            each.lines[0].set_label(f"{case.reference.kind} ({'; '.join(provers)})")
    return note, style.shared_legend(figure, axes)


def _provers(scores: Scores, case: CaseResult) -> list[str]:
    """The methods whose front is the reference's line. Their markers would lie under all others."""
    if case.reference.kind != "complete front":
        return []
    asked = (trial for trial in scores.on(case.name).values() if trial.method.complete)
    return [trial.method.name for trial in asked if all(map(trial.is_proven, trial.runs))]


def _sample(cases: Sequence[CaseResult], most: int) -> Sequence[CaseResult]:
    """Chosen by the suite's order, never by the results."""
    if len(cases) <= most:
        return cases
    firsts: dict[object, CaseResult] = {}
    for case in cases:
        firsts.setdefault((case.entry.family or case.name, case.points, case.vehicles), case)
    places = np.linspace(0, len(firsts) - 1, min(most, len(firsts))).round().astype(int)
    return [list(firsts.values())[at] for at in places]


def _by_size(scores: Scores) -> pd.DataFrame:
    """The summary, with a `series` for each method and instances that differ only in size."""
    frame = pd.DataFrame(
        brief(trial)
        | {"demand_points": trial.case.points, "vehicles": trial.case.vehicles}
        | {"kind": _kind(trial.case), "timed_out": any(map(trial.timed_out, trial.runs))}
        for trial in scores.trials
    )
    frame["series"] = frame.groupby(["method", "kind"], sort=False).ngroup()
    return frame.sort_values(["series", "demand_points"])


def _kind(case: CaseResult) -> str:
    rest = {"seed": 1} | case.entry.family_options | case.entry.levers | {"points": None}
    return repr((case.entry.family or case.name, sorted(rest.items())))


def _sizes(scores: Scores) -> Figure:
    figure, axes = style.panels(3)
    by_points = len({case.points for case in scores.results.cases}) > 1
    for _, series in _by_size(scores).groupby("series"):
        method = series.method.iloc[0]
        look = style.looks(scores.methods)[method]
        sizes = series.demand_points if by_points else series.vehicles.clip(lower=1)
        columns = (
            (series.seconds.clip(lower=0.001), (series.failed > 0) | series.timed_out),
            (series.peak_mib.clip(lower=1), series.failed > 0),
            (series.mean_gap, series.missed_levels > 0),
        )
        for each, (values, hollow) in zip(axes, columns, strict=True):
            # A limit says nothing of how the time grows.
            joined = values.mask(hollow) if each is axes[0] else values
            each.plot(sizes, joined, **look.line(method))
            flagged = (sizes[hollow], values[hollow])
            each.plot(*flagged, **look.dots(), markerfacecolor="white", markersize=7)
            if hollow.any():
                style.hollow_key(each, "hollow: timed out, failed or missed a level")
    for each in axes:
        each.set_xlabel("demand points" if by_points else "vehicles")
        style.log_axis(each, "x")
    for each, label in zip(axes, ("seconds", "peak memory (MiB)"), strict=False):
        each.set_ylabel(label)
        style.log_axis(each, "y")
    style.gap_axis(axes[2], "mean fuel above the reference")
    return style.shared_legend(figure, axes)


def _figure3(scores: Scores) -> Figure:
    cases, looks = scores.results.cases, style.looks(scores.methods)
    scenarios = [case for case in cases if case.base]
    base = next((case for case in cases if scenarios and case.name == scenarios[0].base), cases[0])
    columns = 1 + len(scenarios)
    figure, axes = style.panels(2 * columns, columns)
    evolved = any(run.record.populations for run in scores.runs if run.case is base)
    compared = {name for case in scenarios for name in scenario_pairs(scores, case)}
    trials = {name: trial for name, trial in scores.on(base.name).items() if name in compared}
    trials = trials or scores.on(base.name)
    _evolution(axes[0], base, trials, looks)
    axes[0].set_title(f"(a) {'populations on ' * evolved}{base.name}")
    panels.gaps(axes[columns], base, trials, looks)
    axes[columns].set_title("")
    for at, case in enumerate(scenarios, 1):
        _scenario(axes[at], axes[columns + at], scores, case)
        axes[at].set_title(f"({chr(ord('a') + at)}) {case.name}")
    return style.shared_legend(figure, axes[1:])


def _evolution(axes: Axes, case: CaseResult, trials: panels.Trials, looks: panels.Looks) -> None:
    panels.draw_reference(axes, case)
    for method, trial in trials.items():
        run, look = trial.typical, looks[method]
        populations = run.record.populations
        if not populations:
            panels.draw_front(axes, run.points, look.dots(method))
        for at, (generation, points) in enumerate(populations, 1):
            shade = {"markerfacecolor": "#BBBBBB" if at % 2 == 0 else "none", "color": "#555555"}
            dots = look.dots(f"{method}, generation {generation}") | {"markeredgewidth": 0.4}
            dots |= shade if at < len(populations) else {}
            axes.plot(*as_points(points).T)[0].set(**dots)
    style.front_axes(axes, "")
    axes.legend(frameon=False, fontsize=8, loc="best")


def _scenario(above: Axes, below: Axes, scores: Scores, case: CaseResult) -> None:
    for method, (before, after) in scenario_pairs(scores, case).items():
        look = style.looks(scores.methods)[method]
        panels.draw_front(above, before.points, look.dots() | {"markerfacecolor": "none"})
        panels.draw_front(above, after.points, look.dots(method))
        rows = run_savings(before, after)
        values = np.array([(row.saving, row.low, row.high) for row in rows], np.float64)
        below.plot(before.levels, values[:, 0], **look.line())
        below.fill_between(before.levels, values[:, 1], values[:, 2], **look.band())
    style.hollow_key(above, "hollow: before the change")
    style.front_axes(above, "")
    below.axhline(0, color="#666666", linewidth=0.6)
    below.set(xlabel="service level", ylabel="fuel saved", xlim=(0, 1.05))
    below.yaxis.set_major_formatter(style.PERCENT)
