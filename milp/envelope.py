"""The lower-bound curve: the highest of all the lines that prices have proven."""

import numpy as np

Line = tuple[float, float]


def upper_envelope(lines: list[Line], most_t: float) -> list[tuple[float, float]]:
    """(tonnes, cost) corners of the highest of the (intercept, slope) lines, up to `most_t`."""
    intercept, slope = np.array([(0.0, 0.0), *lines]).T
    current, at = int(intercept.argmax()), 0.0
    corners = [(0.0, float(intercept[current]))]
    while at < most_t:
        steeper = np.flatnonzero(slope > slope[current])
        meets = (intercept[current] - intercept[steeper]) / (slope[steeper] - slope[current])
        at = min(max(float(meets.min(initial=np.inf)), at), most_t)
        if at > corners[-1][0]:
            corners.append((at, float(intercept[current] + slope[current] * at)))
        if at < most_t:
            current = int(steeper[meets.argmin()])
    return corners
