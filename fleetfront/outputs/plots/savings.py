"""The pictures of a what-if."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter, StrMethodFormatter

from fleetfront.outputs.objective import WORDS
from fleetfront.outputs.plots.canvas import label_axes, literal, png
from fleetfront.solving.whatif import Case, savings

Panel = Callable[[Axes, Case, Sequence[Case]], None]

MARKERS = "osD^vPX"
# The base is a wide stripe, so it shows on both sides of a scenario that runs along it.
BASE_STYLE: dict[str, Any] = {"color": "#aab3bf", "lw": 7, "solid_capstyle": "round"}
PANEL_WIDTH_IN, PANEL_HEIGHT_IN, LEGEND_ROW_IN = 5, 4, 0.22


def comparison_png(base: Case, cases: Sequence[Case], *panels: Panel) -> bytes:
    return png(comparison_figure(base, cases, *panels))


def comparison_figure(base: Case, cases: Sequence[Case], *panels: Panel) -> Figure:
    """The panels side by side, over one legend."""
    legend_in = LEGEND_ROW_IN * math.ceil((len(cases) + 1) / len(panels))
    size = (PANEL_WIDTH_IN * len(panels), PANEL_HEIGHT_IN + legend_in)
    figure = Figure(figsize=size, layout="constrained")
    for axes, draw in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        draw(axes, base, cases)
    styles = [BASE_STYLE, *map(_style, range(len(cases)))]
    # The space keeps a name that starts with an underscore, which matplotlib would hide.
    names = [
        f" {literal(case.name, 40)}{'' if _is_shown(base, case) else ' (not solved)'}"
        for case in (base, *cases)
    ]
    lines = [Line2D([], [], **style) for style in styles]
    figure.legend(lines, names, loc="outside lower center", ncols=len(panels), frameon=False)
    return figure


def draw_fronts(axes: Axes, base: Case, cases: Sequence[Case]) -> None:
    label_axes(axes, WORDS[base.front.objective].axis)
    axes.set_title(literal(base.instance.name, 45), loc="left")
    styles = [BASE_STYLE, *(_style(number) | {"marker": ""} for number in range(len(cases)))]
    for case, style in zip((base, *cases), styles, strict=True):
        if case.front.plans and _is_shown(base, case):
            points = [(plan.service, plan.value) for plan in case.front.plans]
            axes.plot(*zip(*points, strict=True), **style)
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))


def draw_savings(axes: Axes, base: Case, cases: Sequence[Case]) -> None:
    label_axes(axes, f"{WORDS[base.front.objective].title} saved")
    axes.set_title("Saving; bars show what is proven", loc="left")
    axes.axhline(0, **BASE_STYLE)
    for number, case in enumerate(cases):
        rows, style = savings(base.front, case.front), _style(number)
        levels = [row.base.level for row in rows]
        axes.plot(levels, _gaps(row.saving for row in rows), **style)
        low, high = _gaps(row.low for row in rows), _gaps(row.high for row in rows)
        axes.vlines(levels, low, high, color=style["color"], alpha=0.35, lw=6)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _is_shown(base: Case, case: Case) -> bool:
    return case is base or any(row.is_solved for row in savings(base.front, case.front))


def _style(number: int) -> dict[str, Any]:
    return {"color": f"C{number}", "marker": MARKERS[number % len(MARKERS)], "ms": 5, "lw": 1.4}


def _gaps(values: Iterable[float | None]) -> list[float]:
    return [math.nan if value is None else value for value in values]
