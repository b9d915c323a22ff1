"""what-if.png."""

import math
from collections.abc import Iterable, Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter, StrMethodFormatter

from fleetfront.outputs.plots.canvas import GREY, literal, png, service_axes
from fleetfront.solving.whatif import Case, savings

MARKERS = "osD^vPX"


def savings_png(base: Case, cases: Sequence[Case]) -> bytes:
    return png(savings_figure(base, cases))


def savings_figure(base: Case, cases: Sequence[Case]) -> Figure:
    """The fronts on the left; on the right, each level's saving with its proven interval."""
    legend_in = 0.25 * math.ceil((len(cases) + 1) / 3)
    height = 5 + legend_in
    figure = Figure(figsize=(12, height))
    bottom, tall = (0.75 + legend_in) / height, 3.8 / height
    fronts = service_axes(figure, (0.08, bottom, 0.4, tall), "Fuel (litres)")
    saved = service_axes(figure, (0.57, bottom, 0.41, tall), "Fuel saved")
    fronts.set_title(literal(base.instance.name, 45), loc="left", fontweight="bold")
    saved.set_title("Saving at each level; bars show the proven interval", loc="left")
    lines = []
    for number, case in enumerate((base, *cases)):
        colour, marker = f"C{number - 1}" if number else "black", MARKERS[number % len(MARKERS)]
        points = [(plan.service, plan.fuel_l) for plan in case.front.plans]
        size = 4 if len(points) <= 60 else 1
        lines += fronts.plot(*zip(*points, strict=True), color=colour, marker=marker, ms=size, lw=1)
        if number:
            rows = savings(base.front, case.front)
            levels = [row.base.level for row in rows]
            saved.plot(levels, _gaps(r.saving for r in rows), color=colour, marker=marker, lw=1)
            low, high = _gaps(row.low for row in rows), _gaps(row.high for row in rows)
            saved.vlines(levels, low, high, color=colour, alpha=0.35, lw=6)
    saved.axhline(0, color=GREY, lw=1)
    saved.yaxis.set_major_formatter(PercentFormatter(1))
    fronts.set_ylim(bottom=0)
    fronts.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    # The space keeps a name that starts with an underscore, which matplotlib would hide.
    names = [" " + literal(case.name, 40) for case in (base, *cases)]
    figure.legend(lines, names, loc="lower center", ncols=3, frameon=False)
    return figure


def _gaps(values: Iterable[float | None]) -> list[float]:
    return [math.nan if value is None else value for value in values]
