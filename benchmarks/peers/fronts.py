"""Choosing among (service, litres) points."""

from collections.abc import Iterable

import numpy as np

from benchmarks.peers.options import Floats, Ints

SERVICE_TOLERANCE = 1e-9  # A plan so far under a level still reaches it.


def non_dominated(points: Floats) -> Ints:
    """Their places, by rising service. Of points that differ only by rounding, the first stays."""
    service, fuel = points[:, 0].round(11), points[:, 1].round(7)
    order = np.lexsort((fuel, -service))
    least_before = np.minimum.accumulate(np.append(np.inf, fuel[order][:-1]))
    return order[fuel[order] < least_before][::-1]


def cheapest(front: Floats, services: Iterable[float]) -> Ints:
    """The place of the first point that reaches each service, or else of the highest."""
    return np.searchsorted(front[:-1, 0], [each - SERVICE_TOLERANCE for each in services])


def thin(front: Floats, sizes: Ints, levels: Iterable[float], room: int) -> Ints:
    """The places to keep, so that their sizes fit the room. The levels' and the highest stay.

    Those that add the least hypervolume for their size go first, but never two neighbours at
    once, since each is worth more without the other.
    """
    kept = np.arange(len(front))
    while (excess := sizes[kept].sum() - room) > 0:
        service, fuel = front[kept].T
        worth = np.diff(service, prepend=0) * np.diff(fuel, append=0) / sizes[kept].clip(min=1)
        worth[cheapest(front[kept], [*levels, np.inf])] = np.inf
        order = np.argsort(worth, kind="stable")
        order = order[: np.searchsorted(sizes[kept[order]].cumsum(), excess) + 1]
        is_lowest = (worth < np.append(np.inf, worth[:-1])) & (worth <= np.append(worth[1:], 0))
        if not is_lowest[order].any():
            break
        kept = np.delete(kept, order[is_lowest[order]])
    return kept
