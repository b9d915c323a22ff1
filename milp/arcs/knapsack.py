"""The knapsack problem on rows of items: continuous, 0-1, or with a fixed charge for each."""

from typing import Any

import numpy as np

from problem.jit import step
from problem.tonnes import HALF_GRAM_T

# `density` is the profit for a tonne of the whole `weight`, and `loss` what each tonne less loses:
# as much if the item is continuous, more if it has a fixed charge, and infinity if it is 0-1.
ITEM = np.dtype(
    [("name", "i8"), ("is_tried", "i8")]
    + [(name, "f8") for name in ("density", "weight", "loss", "taken")]
)
# Past this many nodes, the continuous optimum stands in for the true one.
MAX_NODES = 1000


@step
def sort_items(items: Any, first: int, last: int) -> None:
    """By falling density, with Shell's method: numba's own sort allocates, and compiles slowly."""
    gap = 1
    while 9 * gap < last - first:
        gap = 3 * gap + 1
    while gap:
        for at in range(first + gap, last):
            item = items[at]
            name, density, weight, loss = item.name, item.density, item.weight, item.loss
            while at - gap >= first and items[at - gap].density < density:
                items[at] = items[at - gap]
                at -= gap
            item = items[at]
            item.name, item.density, item.weight, item.loss = name, density, weight, loss
        gap //= 3


@step
def fill(items: Any, first: int, last: int, capacity: float) -> tuple[float, float]:
    """Take sorted items in turn. Return the profit, and the dual price of the capacity."""
    profit = price = 0.0
    for at in range(first, last):
        item = items[at]
        item.taken = min(item.weight, capacity)
        profit, capacity = profit + item.taken * item.density, capacity - item.taken
        if item.taken < item.weight:
            price = max(price, item.density)
    return profit, price


@step
def pack(items: Any, first: int, last: int, capacity: float) -> float:
    """The optimum of sorted items, by Horowitz and Sahni's (1974) depth-first search.

    The last item taken may overflow. The chosen item that loses least is then cut to fit.
    """
    best, profit, room, at = -1.0, 0.0, capacity, first
    for _ in range(MAX_NODES):
        if profit + _dantzig_bound(items, at, last, room) > best:
            while at < last and items[at].weight <= room + HALF_GRAM_T:
                items[at].is_tried = 1
                profit, room = (
                    profit + items[at].weight * items[at].density,
                    room - items[at].weight,
                )
                at += 1
            if profit > best:
                best = profit
                _keep(items, first, at, last)
            if at < last:
                item, cut = items[at], at
                for other in range(first, at):
                    if items[other].is_tried and items[other].loss < items[cut].loss:
                        cut = other
                overflow = item.weight - room
                with_item = profit + item.weight * item.density - overflow * items[cut].loss
                if with_item > best and overflow < items[cut].weight:
                    best, item.is_tried = with_item, 1
                    _keep(items, first, at + 1, last)
                    items[cut].taken -= overflow
                item.is_tried, at = 0, at + 1
                continue
        at -= 1
        while at >= first and not items[at].is_tried:
            at -= 1
        if at < first:
            return best
        item = items[at]
        profit, room = profit - item.weight * item.density, room + item.weight
        item.is_tried, at = 0, at + 1
    return fill(items, first, last, capacity)[0]


@step
def _dantzig_bound(items: Any, first: int, last: int, room: float) -> float:
    profit = 0.0
    for at in range(first, last):
        if items[at].weight >= room:
            return float(profit + max(room, 0.0) * items[at].density)
        profit, room = profit + items[at].weight * items[at].density, room - items[at].weight
    return profit


@step
def _keep(items: Any, first: int, end: int, last: int) -> None:
    for at in range(first, last):
        items[at].taken = items[at].weight if at < end and items[at].is_tried else 0.0
