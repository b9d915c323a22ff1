"""front.png."""

from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from fleetfront.outputs.plots.band import proven_band
from fleetfront.outputs.plots.canvas import BLUE, GREY, ORANGE, literal, png, service_axes
from problem.front import Front, reaches


def front_png(front: Front) -> bytes:
    return png(front_figure(front))


def front_figure(front: Front) -> Figure:
    figure = Figure(figsize=(8, 5))
    axes = service_axes(figure, (0.12, 0.11, 0.85, 0.81), "Fuel (litres)")
    axes.set_title(literal(front.instance.name), loc="left", fontweight="bold")
    if band := proven_band(front):
        outline = zip(*band.outline, strict=True)
        axes.fill(*outline, color=BLUE, alpha=0.12, lw=0, label="The least fuel lies in this band")
        axes.plot(*zip(*band.lower, strict=True), color=ORANGE, lw=1, label="Proven lower bound")
    fuel = [plan.fuel_l for plan in front.plans]
    axes.plot(
        [plan.service for plan in front.plans],
        fuel,
        "o",
        color=BLUE,
        markersize=6 if len(fuel) <= 60 else 2,
        clip_on=False,
        label=f"Plans ({literal(front.method)})",
    )
    if (most := front.max_service_bound) is not None and not reaches(most, 1):
        axes.axvspan(most, 1, color=GREY, alpha=0.15, lw=0, label="Proven out of reach")
    axes.set_ylim(0, 1.05 * max(fuel, default=0) or 1)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.legend(loc="upper left", frameon=False)
    return figure
