"""A front on axes, and as front.png."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from fleetfront.outputs.objective import WORDS
from fleetfront.outputs.plots.band import proven_band
from fleetfront.outputs.plots.canvas import BLUE, GREY, ORANGE, label_axes, literal, png
from problem.front import Front, reaches


def front_png(front: Front) -> bytes:
    return png(front_figure(front))


def front_figure(front: Front) -> Figure:
    figure = Figure(figsize=(8, 5))
    axes = figure.add_axes((0.12, 0.11, 0.85, 0.81))
    axes.set_prop_cycle(color=[BLUE])
    axes.set_title(literal(front.instance.name), loc="left", fontweight="bold")
    draw_front(axes, front, bound_colour=ORANGE)
    return figure


def draw_front(
    axes: Axes, front: Front, label: str | None = None, bound_colour: str | None = None
) -> None:
    """In the next colour of the axes, which may hold other fronts."""
    words = WORDS[front.objective]
    label_axes(axes, words.axis)
    values = [plan.value for plan in front.plans]
    (dots,) = axes.plot(
        [plan.service for plan in front.plans],
        values,
        "o",
        markersize=6 if len(values) <= 60 else 2,
        clip_on=False,
        zorder=3,
        label=literal(label or f"Plans ({front.method})"),
    )
    if band := proven_band(front):
        outline, colour = zip(*band.outline, strict=True), dots.get_color()
        axes.fill(
            *outline,
            color=colour,
            alpha=0.12,
            lw=0,
            label=f"The least {words.name} lies in this band",
        )
        axes.plot(
            *zip(*band.lower, strict=True),
            color=bound_colour or colour,
            lw=1,
            label="Proven lower bound",
        )
    if (most := front.max_service_bound) is not None and not reaches(most, 1):
        axes.axvspan(most, 1, color=GREY, alpha=0.15, lw=0, label="Proven out of reach")
    axes.set_ylim(0, 1.05 * max(axes.dataLim.y1, 0) or 1)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    handles, names = axes.get_legend_handles_labels()
    once = [names.index(name) for name in dict.fromkeys(names)]
    axes.legend(handles=[handles[at] for at in once], loc="upper left", frameon=False)
