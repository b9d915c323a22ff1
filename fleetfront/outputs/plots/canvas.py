"""What the pictures share. No pyplot: it loads slowly, keeps global state and wants a screen."""

import io
import warnings

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from fleetfront.plumbing.wording import printable

BLUE, ORANGE, GREY = "#1f5fa8", "#d9730d", "#5b6675"


def label_axes(axes: Axes, label: str) -> Axes:
    """Service along the bottom, and `label` up the side."""
    axes.set_xlabel("Service (share of demand served)")
    axes.set_ylabel(label)
    axes.set_xlim(0, 1.02)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(color="#e4e8ee")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def literal(name: str, width: int = 60) -> str:
    """A user's name as a label: on one line, and with no `$x$` read as mathematics."""
    shown = printable(name)
    if len(shown) > width:
        shown = shown[: width - 1] + "…"
    return shown.replace("$", r"\$")


def png(figure: Figure) -> bytes:
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(image, format="png", dpi=130, pil_kwargs={"compress_level": 3})
    return image.getvalue()
