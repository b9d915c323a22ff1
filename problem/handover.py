"""Handing plans back in time: each move returned has yet to be checked and written."""

import heapq
import math
from collections.abc import Iterable

import numpy as np

from problem.allocation import Allocation
from problem.arrays import Floats, Ints
from problem.front import SERVICE_TOLERANCE, non_dominated
from problem.network import Network
from problem.search import Request

SECONDS_A_MOVE = 6e-6
MOVES_A_PLAN = 40  # What a plan costs before its first move, in moves.
# A solve may overrun by 10% and 3 s, but start-up and the figure need most of those seconds.
GRACE_SHARE, GRACE_SECONDS = 0.06, 0.4
MARGIN = 1.3  # The clock is read only now and then.
# What the plans in front.json may take, and what a move takes there besides its three ids.
FILE_BYTES, MOVE_BYTES = 27_000_000, 76


def file_moves(network: Network) -> float:
    """How many moves a front may hold."""
    sites, split = network.site_ids, network.n_origins
    ids = (sites[:split], sites[split:], network.type_index)
    move_bytes = MOVE_BYTES + sum(
        np.mean([len(id_.encode()) for id_ in each] or [0]) for each in ids
    )
    return FILE_BYTES / float(move_bytes)


def must_stop(request: Request, moves: float) -> bool:
    """Whether the search has to end now for so many moves to be handed back in time."""
    return request.expired() or MARGIN * moves > affordable_moves(request)


def has_time(request: Request) -> bool:
    """Whether a little more can be done, though the search is over."""
    limit = request.time_limit or math.inf
    return not request.stop.is_set() and request.elapsed() < (1 + GRACE_SHARE / 3) * limit


def affordable_moves(request: Request) -> float:
    if request.time_limit is None:
        return math.inf
    allowed = (1 + GRACE_SHARE) * request.time_limit + GRACE_SECONDS
    return max(allowed - request.elapsed(), GRACE_SECONDS) / SECONDS_A_MOVE


def room(network: Network, request: Request) -> float:
    """As many moves as the file has room for, and the clock time for."""
    return min(file_moves(network), affordable_moves(request))


def fitting(
    network: Network, request: Request, plans: list[Allocation], most_moves: float | None = None
) -> list[Allocation]:
    """As many of the non-dominated plans as have so many moves, by default the `room` now."""
    if not plans:
        return plans
    points = np.array([(plan.served_t(network), plan.cost(network)) for plan in plans])
    points[:, 0] /= network.total_demand_t
    front = non_dominated(*points.T)
    moves = np.array([len(plans[at].lane) + MOVES_A_PLAN for at in front])
    needed = moves[level_plans(points[front], request.levels)].sum()
    most_moves = max(room(network, request) if most_moves is None else most_moves, needed)
    return [plans[at] for at in front[thin(points[front], moves, request.levels, most_moves)]]


def level_plans(points: Floats, levels: Iterable[float]) -> Ints:
    """Indices of the cheapest point that reaches each level, and of the highest."""
    reaching = np.searchsorted(points[:, 0], np.array([*levels, 2]) - SERVICE_TOLERANCE)
    return np.unique(reaching.clip(max=len(points) - 1))


def thin(points: Floats, sizes: Ints, levels: Iterable[float], room: float) -> Ints:
    """Indices of the points to keep so that their `sizes` add up to no more than `room`.

    `points` are non-dominated (service, cost) by rising service. Those that add the least
    hypervolume for their size go first, the levels' plans last, and the highest service never.
    """
    count, total = len(points), float(sizes.sum())
    if total <= room:
        return np.arange(count)
    service, cost = points.T.tolist()
    pinned = set(level_plans(points, levels).tolist())
    before, after = list(range(-1, count - 1)), list(range(1, count + 1))

    def worth(at: int) -> float:
        width = service[at] - (service[before[at]] if before[at] >= 0 else 0)
        return float(width * (cost[after[at]] - cost[at]) / max(sizes[at], 1))

    heap = sorted((at in pinned, worth(at), at) for at in range(count - 1))
    keep = np.ones(count, np.bool_)
    while heap and total > room:
        is_pinned, known, at = heapq.heappop(heap)
        if (now := worth(at)) > known:  # A neighbour has gone since.
            heapq.heappush(heap, (is_pinned, now, at))
            continue
        keep[at] = False
        total -= sizes[at]
        before[after[at]] = before[at]
        if before[at] >= 0:
            after[before[at]] = after[at]
    return np.flatnonzero(keep)
