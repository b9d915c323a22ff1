"""Shares of a truck: numbers for trips, of which no duty holds more than 1.

Each gives a valid row for a pool: its trips' shares add up to at most its trucks in use. A trip's
parts of the shift, the range and `max_trips` are shares. So is the part of a stretch [a, b] of the
day that it takes however it is timed (energetic reasoning):

    max(0, min(b - a, cycle, earliest + cycle - a, b - latest)) / (b - a)

If x is a share, so is f(x) for a dual feasible function f, as used for bounds in bin packing.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from fleetfront.solving.duties.model import Model
from fleetfront.solving.duties.tuning import TUNING
from mag.compiled import Table
from problem.arrays import Floats, Ints

# Shares are shrunk by this, so that they also hold for a duty that fits only within tolerance.
SAFETY = 1e-7
# A row is broken when it is over by this share of the pool's trucks.
VIOLATION = 1e-3
BUDGETS = 3


class Shares:
    """The rows found so far: `matrix` has a column for each arc, and `pool` is each row's."""

    def __init__(self, model: Model) -> None:
        self.model, pool = model, model.arcs["pool"]
        order = np.argsort(pool, kind="stable")
        self._arcs_of = np.split(order, np.searchsorted(pool[order], range(1, len(model.pools))))
        hours = np.linspace(model.first_hour, model.last_hour, TUNING.day_steps + 1)
        self._stretches = hours[np.array(np.triu_indices(len(hours), 1))]
        self._stretches = self._stretches[:, self._stretches[1] > self._stretches[0]]
        self.matrix: Any = csr_array((0, len(pool)))
        self.pool: Ints = np.empty(0, np.int64)

    def broken(self, trips: Floats, trucks: Floats) -> tuple[Any, Ints]:
        """The row of each pool that these trips break the most: their shares, and their pools."""
        values, arcs, pools = [np.empty(0)], [np.empty(0, np.int64)], []
        for pool, own in enumerate(self._arcs_of):
            if not len(made := own[trips[own] > 1e-9]):
                continue
            rows = np.arange(BUDGETS + self._stretches.shape[1])
            plain = self._plain(self.model.arcs[made], rows)
            most, best = trucks[pool] + VIOLATION * max(trucks[pool], 1), None
            for function, sizes, count in FUNCTIONS:
                used = function(sizes[:, None, None], plain[:count]) @ trips[made]
                if used.max() > most:
                    size, row = divmod(int(used.argmax()), used.shape[1])
                    most, best = used.max(), (function, sizes[size], row)
            if best:
                function, size, row = best
                share = function(size, self._plain(self.model.arcs[own], np.array([row]))[0])
                values.append(share[share > 0])
                arcs.append(own[share > 0])
                pools.append(pool)
        entries = np.concatenate(values), np.concatenate(arcs), np.cumsum([*map(len, arcs)])
        return csr_array(entries, (len(pools), len(trips))), np.array(pools, np.int64)

    def _plain(self, arcs: Table, rows: Ints) -> Floats:
        """The rising `rows` number the three budgets first, and then the stretches."""
        start, end = self._stretches[:, rows[rows >= BUDGETS] - BUDGETS, None]
        inside = np.minimum(arcs["earliest"] + arcs["cycle"] - start, end - arcs["latest"])
        inside = inside.clip(0, np.minimum(end - start, arcs["cycle"])) / (end - start)
        budgets = self.model.budget_shares(arcs)[rows[rows < BUDGETS]]
        return np.vstack([budgets, inside]) * (1 - SAFETY)


def _rounded(k: Ints, share: Floats) -> Floats:
    return np.where(k, (np.ceil((k + 1) * share) - 1).clip(min=0) / np.maximum(k, 1), share)


def _large_alone(least: Floats, share: Floats) -> Floats:
    """What leaves room only for trips under `least` takes the truck, and those take nothing."""
    return np.where(share > 1 - least, 1, np.where(share < least, 0, share))


def _in_slots(slot: Floats, share: Floats) -> Floats:
    """A small trip takes the whole slots that it covers; a large one, all but those it leaves."""
    slots = np.floor(1 / slot + 1e-9)
    taken = np.where(share > 0.5, slots - np.floor((1 - share) / slot), np.floor(share / slot))
    return np.asarray(taken / slots)


# Each function, its parameters, and how many of the plain shares it takes: all, or the budgets.
_SIZES = np.linspace(0.5, 0.05, TUNING.size_steps)
FUNCTIONS: tuple[tuple[Callable[[Any, Floats], Floats], Any, int | None], ...] = (
    (_rounded, np.arange(TUNING.max_rounding + 1), None),
    (_large_alone, _SIZES, BUDGETS),
    (_in_slots, _SIZES, BUDGETS),
)
