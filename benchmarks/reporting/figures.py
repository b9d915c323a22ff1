"""The figures that a suite can ask for, among them the paper's Figures 2 and 3."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.reporting import across, panels, style
from benchmarks.reporting.studies import by_size, run_savings, scenario_pairs
from benchmarks.scoring.scores import Scores, mean, typical
from benchmarks.stored.record import as_points
from benchmarks.stored.results import CaseResult
from benchmarks.suite import FigureName

Panel = Callable[[Axes, CaseResult, panels.Groups, panels.Looks], None]

MEDIAN_RUN = (
    "Fronts are from each method's median run. Dense ones are thinned, and sparse ones have "
    "hollow markers."
)
SPREAD = "The line is the median over the seeds, and the band runs from the best run to the worst."
MOST_PANELS = 9
DEFAULT: tuple[FigureName, ...] = ("fronts", "gap-by-level", "quality-over-time")
PER_INSTANCE: dict[str, tuple[str, str, Panel]] = {
    "fronts": ("Fronts", MEDIAN_RUN, panels.fronts),
    "gap-by-level": ("Fuel gap by level", SPREAD, panels.gaps),
    "quality-over-time": ("Quality over time", SPREAD, panels.quality_over_time),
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
    if name == "profile":
        note = (
            "The share of each method's runs, on all instances, that are within a time or a gap. "
            "A run that fails or misses a level never counts, nor does one that was asked for the "
            "complete front and did not prove it. One that spent its time limit without a proof "
            "counts for its gap, but never as finished."
        )
        return "Time and gap over all instances", note, _profile(scores)
    if name == "performance-profile":
        note = (
            "The share of instances on which a method's median run is within so much of the best "
            "method there. Higher and further left is better. A curve that ends below 100% on the "
            "right did not come that near on the other instances."
        )
        return "Performance profile", note, across.performance_profile(scores)
    title, note, panel = PER_INSTANCE[name]
    return title, *_grid(scores, note, [panel])


def _grid(scores: Scores, note: str, kinds: list[Panel]) -> tuple[str, Figure]:
    """A row for each kind of panel; a single kind wraps."""
    every = scores.results.cases
    cases = _sample(every, MOST_PANELS // len(kinds))
    if len(cases) < len(every):
        note += f" Of {len(every)} instances, each of these is the first of its family and size."
    columns = len(cases) if len(kinds) > 1 else style.MOST_COLUMNS
    figure, axes = style.panels(len(cases) * len(kinds), columns)
    looks = {scores.label(name): look for name, look in style.looks(scores.methods).items()}
    for each, (panel, case) in zip(axes, product(kinds, cases), strict=True):
        provers = _provers(scores, case) if panels.fronts in kinds else []
        others = {name: runs for name, runs in scores.on(case.name).items() if name not in provers}
        panel(each, case, {scores.label(name): runs for name, runs in others.items()}, looks)
        if provers and panel is panels.fronts:
            each.lines[0].set_label(f"{case.reference.kind} ({'; '.join(provers)})")
    return note, style.shared_legend(figure, axes)


def _provers(scores: Scores, case: CaseResult) -> list[str]:
    """The methods whose front is the reference's line. Their markers would lie under all others."""
    asked = {method.name for method in scores.results.suite.methods if method.complete}
    if case.reference.kind != "complete front":
        return []
    groups = scores.on(case.name).items()
    return [name for name, runs in groups if name in asked and all(r.record.complete for r in runs)]


def _sample(cases: Sequence[CaseResult], most: int) -> Sequence[CaseResult]:
    """Chosen by the suite's order, never by the results."""
    if len(cases) <= most:
        return cases
    firsts: dict[object, CaseResult] = {}
    for case in cases:
        firsts.setdefault((case.entry.family or case.name, case.points, case.vehicles), case)
    places = np.linspace(0, len(firsts) - 1, min(most, len(firsts))).round().astype(int)
    return [list(firsts.values())[at] for at in places]


def _profile(scores: Scores) -> Figure:
    figure, axes = style.panels(2)
    looks = style.looks(scores.methods)
    for method in scores.results.suite.methods:
        runs = [run for run in scores.runs if run.entry.method == method.name]
        whole = [run for run in runs if not (run.failed or run.missed_levels)]
        whole = [run for run in whole if run.record.complete or not method.complete]
        finished = [run for run in whole if not scores.timed_out(run)]
        seconds = [max(run.record.seconds, panels.EARLIEST_SECONDS) for run in finished]
        gaps = np.nan_to_num([mean(run.gaps) for run in whole]).tolist()
        look = looks[method.name].line(scores.label(method.name))
        if not whole:
            look |= {"label": f"{look['label']}: no run counts", "marker": "", "linestyle": ""}
        for each, values in zip(axes, (seconds, gaps), strict=True):
            shares = np.arange(1, len(values) + 1) / len(runs)
            each.step(np.sort(values), shares, where="post", **look)
    for each, label in zip(
        axes, ("seconds to finish", "mean fuel above the reference"), strict=True
    ):
        each.set(xlabel=label, ylabel="share of runs", ylim=(0, 1.03))
        each.yaxis.set_major_formatter(style.PERCENT)
    if not np.isfinite(axes[0].dataLim.x1):  # No run finished, and a log axis needs a range.
        axes[0].set_xlim(1, 10)
    style.log_axis(axes[0], "x")
    axes[1].set_xscale("symlog", linthresh=style.LINEAR_GAP, linscale=0.6)
    axes[1].set_xlim(-0.25 * style.LINEAR_GAP, max(2 * axes[1].dataLim.x1, 10 * style.LINEAR_GAP))
    axes[1].xaxis.set_major_formatter(style.PERCENT)
    return style.shared_legend(figure, axes)


def _sizes(scores: Scores) -> Figure:
    figure, axes = style.panels(3)
    by_points = len({case.points for case in scores.results.cases}) > 1
    for _, series in by_size(scores).groupby("series"):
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
    groups = {name: runs for name, runs in scores.on(base.name).items() if name in compared}
    groups = groups or scores.on(base.name)
    _evolution(axes[0], base, groups, looks)
    axes[0].set_title(f"(a) {'populations on ' * evolved}{base.name}")
    panels.gaps(axes[columns], base, groups, looks)
    axes[columns].set_title("")
    for at, case in enumerate(scenarios, 1):
        _scenario(axes[at], axes[columns + at], scores, case)
        axes[at].set_title(f"({chr(ord('a') + at)}) {case.name}")
    return style.shared_legend(figure, axes[1:])


def _evolution(axes: Axes, case: CaseResult, groups: panels.Groups, looks: panels.Looks) -> None:
    panels.draw_reference(axes, case)
    for method, runs in groups.items():
        run, look = typical(runs), looks[method]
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
