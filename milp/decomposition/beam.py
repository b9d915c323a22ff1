"""Beam search over changes to a plan, a site at a time, for one that fits the linking rows.

Rounding the LP leaves each row a little over or under its allowance. Among thousands of sites,
many have a second pattern that costs next to nothing more, and the right few close every row.
"""

from typing import NamedTuple

import numpy as np

from problem import jit
from problem.arrays import Floats, Ints
from problem.tonnes import DUST_T


class Changes(NamedTuple):
    """Step `s` may make one of changes `first[s]` up to `first[s + 1]`.

    Change `c` adds `fuel_l[c]`, and `amount[t]` to row `row[t]` for the terms `t` from
    `first_term[c]` up to `first_term[c + 1]`. The first change of each step is to do nothing.
    """

    first: Ints
    fuel_l: Floats
    key: Ints
    first_term: Ints
    row: Ints
    amount: Floats


class Weights(NamedTuple):
    """What a unit under or over each row's allowance costs, and how much of it each step feels.

    Early steps feel little, because later ones can still mend the rows cheaply.
    """

    prices: Floats
    over: Floats
    feel_slack: Floats
    feel_over: Floats
    shortfall_price: float
    n_stocks: int


# A state's totals: fuel; the price of its use, slack and excess; tonnes short; trucks too many.
TOTALS = 6
FUEL, PRICED, SLACK, OVER, SHORT, TRUCKS = range(TOTALS)


@jit.kernel
def search(excess: Floats, changes: Changes, weights: Weights, width: int) -> Ints:
    """The change to make at each step, or -1. `excess` is each row's use over its allowance."""
    steps, rows = len(changes.first) - 1, len(excess)
    most = width
    for step in range(steps):
        most = max(most, width * (changes.first[step + 1] - changes.first[step]))
    state, next_state = np.zeros((width, rows + TOTALS)), np.zeros((width, rows + TOTALS))
    key, next_key = np.zeros(width, np.int64), np.zeros(width, np.int64)
    parent, made = np.empty((steps, width), np.int32), np.empty((steps, width), np.int32)
    totals, score, scratch = np.zeros((most, TOTALS)), np.empty(most), np.empty(most)
    child_key, table = np.empty(most, np.int64), np.empty(4 * most, np.int64)
    for row in range(rows):
        _shift(totals[0], weights, row, rows, 0.0, excess[row])
        state[0, row] = excess[row]
    for column in range(TOTALS):
        state[0, rows + column] = totals[0, column]
    best, best_step, best_parent, best_change = _true_cost(totals[0], weights), -1, 0, -1
    size = 1
    for step in range(steps):
        first, options = changes.first[step], changes.first[step + 1] - changes.first[step]
        children = size * options
        slots = 4 * children
        table[:slots] = -1
        for child in range(children):
            source, change = child // options, first + child % options
            total = totals[child]
            for column in range(TOTALS):
                total[column] = state[source, rows + column]
            total[FUEL] += changes.fuel_l[change]
            for term in range(changes.first_term[change], changes.first_term[change + 1]):
                row = changes.row[term]
                _shift(total, weights, row, rows, state[source, row], changes.amount[term])
            cost = _true_cost(total, weights)
            if cost < best:
                best, best_step, best_parent, best_change = cost, step, source, change
            misfit = weights.feel_slack[step] * total[SLACK] + weights.feel_over[step] * total[OVER]
            score[child] = total[FUEL] + total[PRICED] + misfit
            child_key[child] = key[source] + changes.key[change]
            _keep_best_of_equals(child, child_key, score, table, slots)
        worst = _kth_least(score, children, width, scratch) if children > width else np.inf
        size = 0
        for child in range(children):
            if score[child] > worst or score[child] == np.inf or size == width:
                continue
            source, change = child // options, first + child % options
            for row in range(rows):
                next_state[size, row] = state[source, row]
            for column in range(TOTALS):
                next_state[size, rows + column] = totals[child, column]
            for term in range(changes.first_term[change], changes.first_term[change + 1]):
                next_state[size, changes.row[term]] += changes.amount[term]
            next_key[size], parent[step, size], made[step, size] = child_key[child], source, change
            size += 1
        state, next_state, key, next_key = next_state, state, next_key, key
    chosen = np.full(steps, -1, np.int64)
    for step in range(best_step, -1, -1):
        chosen[step] = best_change
        if step > 0:
            best_change, best_parent = made[step - 1, best_parent], parent[step - 1, best_parent]
    return chosen


@jit.step
def _shift(total: Floats, weights: Weights, row: int, rows: int, was: float, amount: float) -> None:
    over = max(was + amount, 0.0) - max(was, 0.0)
    price = weights.prices[row]
    total[PRICED] += price * amount
    total[SLACK] += price * (over - amount)
    total[OVER] += weights.over[row] * over
    if row == rows - 1:
        total[SHORT] += amount
    elif row < weights.n_stocks:
        total[SHORT] += over  # What an origin never had is not delivered.
    else:
        total[TRUCKS] += over


@jit.step
def _true_cost(total: Floats, weights: Weights) -> float:
    """Service first, then fuel. A truck too many counts as many tonnes short."""
    short = total[SHORT] + 0.01 if total[SHORT] > DUST_T else 0.0
    return float(total[FUEL] + 1e3 * weights.shortfall_price * (short + 1e3 * total[TRUCKS]))


@jit.step
def _keep_best_of_equals(child: int, key: Ints, score: Floats, table: Ints, slots: int) -> None:
    """Of states that use the rows alike only the cheapest is kept, or they would fill the beam."""
    slot = (((key[child] >> 20) & 0x7FFFFFFF) * slots) >> 31
    while table[slot] >= 0 and key[table[slot]] != key[child]:
        slot = slot + 1 if slot + 1 < slots else 0
    rival = table[slot]
    if rival >= 0 and score[rival] <= score[child]:
        score[child] = np.inf
        return
    if rival >= 0:
        score[rival] = np.inf
    table[slot] = child


@jit.step
def _kth_least(values: Floats, count: int, k: int, scratch: Floats) -> float:
    """Hoare's selection: numba's `np.partition` takes longer to compile than all the rest."""
    for at in range(count):
        scratch[at] = values[at]
    low, high = 0, count - 1
    while low < high:
        pivot, left, right = scratch[k - 1], low, high
        while left <= right:
            while scratch[left] < pivot:
                left += 1
            while scratch[right] > pivot:
                right -= 1
            if left <= right:
                scratch[left], scratch[right] = scratch[right], scratch[left]
                left, right = left + 1, right - 1
        low, high = left if right < k - 1 else low, right if k - 1 < left else high
    return float(scratch[k - 1])
