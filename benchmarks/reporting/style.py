"""One colour and marker for each method, and the layout that all figures share."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from fleetfront.plumbing.atomic import replacing

# The Okabe-Ito palette, with Paul Tol's olive for its pale yellow; then more of Tol's muted set.
KNOWN = {
    "exact": ("#000000", "o"),
    "exact-dp": ("#882255", "*"),
    "auto": ("#332288", "h"),
    "exact-paper": ("#56B4E9", "s"),
    "decomposition": ("#0072B2", "D"),
    "mag": ("#E69F00", "^"),
    "mag-plus": ("#009E73", "P"),
    "nsga2": ("#CC79A7", "v"),
    "sms-emoa": ("#D55E00", "X"),
    "moead": ("#999933", "<"),
    "nsga2-trips": ("#EE3377", "p"),
    "mag-tuned": ("#8C510A", ">"),
    "greedy": ("#777777", "d"),
}
SPARE_COLOURS = ("#CC6677", "#4477AA", "#117733", "#AA4499", "#44AA99", "#661100", "#88CCEE")
# Each has an inside, since a hollow marker has a meaning. A tuple is a star: points, 1, angle.
Marker = str | tuple[int, int, int]
SPARE_MARKERS: Sequence[Marker] = (
    "H",
    (4, 1, 0),
    (3, 1, 0),
    (4, 1, 45),
    (6, 1, 0),
    "8",
    ".",
    (3, 1, 60),
)
REFERENCE: dict[str, Any] = {"color": "#999999", "linewidth": 2.5, "zorder": 1}
PANEL_INCHES = (4.2, 3.1)
DPI = 120
MOST_COLUMNS = 3
MOST_PANELS = 9
# Gaps span four orders of magnitude and include zero; below this they are drawn linearly.
LINEAR_GAP = 0.001
SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.grid": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#EAEAEA",
    "axes.axisbelow": True,
    "lines.markersize": 4.5,
    "lines.linewidth": 1.2,
    "svg.fonttype": "none",
    "svg.hashsalt": "fleetfront",
    "text.parse_math": False,
}


@dataclass(frozen=True)
class Look:
    colour: str
    marker: Marker

    def line(self, label: str | None = None) -> dict[str, Any]:
        return {"color": self.colour, "marker": self.marker, "label": label}

    def dots(self, label: str | None = None) -> dict[str, Any]:
        return self.line(label) | {"linestyle": "none"}

    def band(self) -> dict[str, Any]:
        return {"color": self.colour, "alpha": 0.18, "linewidth": 0}


def looks(methods: Iterable[str]) -> dict[str, Look]:
    spare = zip(cycle(SPARE_COLOURS), cycle(SPARE_MARKERS))
    return {name: Look(*(KNOWN.get(name) or next(spare))) for name in methods}


def panels(total: int, columns: int = MOST_COLUMNS) -> tuple[Figure, list[Axes]]:
    columns = min(total, columns)
    rows = math.ceil(total / columns)
    size = (max(PANEL_INCHES[0] * columns, 6), PANEL_INCHES[1] * rows + 0.5)
    figure = Figure(figsize=size, layout="constrained")
    return figure, [figure.add_subplot(rows, columns, at + 1) for at in range(total)]


def hollow_key(axes: Axes, meaning: str) -> None:
    axes.plot([], [], "o", color="#666666", fillstyle="none", label=meaning, gid="key")


def shared_legend(figure: Figure, axes: Sequence[Axes]) -> Figure:
    found = [pair for each in axes for pair in zip(*each.get_legend_handles_labels(), strict=True)]
    found.sort(key=lambda pair: pair[0].get_gid() == "key")
    entries = {label: handle for handle, label in found}
    for columns in range(len(entries), 0, -1):
        legend = figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=columns, frameon=False
        )
        if columns == 1 or legend.get_window_extent().width < figure.bbox.width:
            break
        legend.remove()
    return figure


def save(figure: Figure, path: Path) -> None:
    with replacing(path) as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(scratch, dpi=DPI, metadata={"Date": None} if path.suffix == ".svg" else None)


def front_axes(axes: Axes, title: str) -> None:
    axes.set(title=title, xlabel="service", ylabel="fuel (l)", xlim=(0, 1.02))
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(PLAIN)


def gap_axis(axes: Axes, label: str) -> None:
    top = max(axes.dataLim.y1, 0) * 2.5
    axes.set_yscale("symlog", linthresh=LINEAR_GAP, linscale=0.6)
    axes.set(ylabel=label, ylim=(-0.25 * LINEAR_GAP, max(top, 10 * LINEAR_GAP)))
    axes.yaxis.set_major_formatter(PERCENT)


def log_axis(axes: Axes, which: str) -> None:
    """Plain numbers, over at least a decade."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    low, high = axis.get_view_interval()
    if high < 12 * low:
        axes.set(**{f"{which}lim": (math.sqrt(low * high / 12), math.sqrt(low * high * 12))})
    if high < 100 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(PLAIN)
    axis.set_minor_formatter(NullFormatter())


PLAIN = FuncFormatter(lambda value, _: f"{value:,.10g}")
PERCENT = FuncFormatter(lambda value, _: f"{100 * value:,.6g}%")
