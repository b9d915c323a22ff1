"""Shares of a truck: numbers for trips, of which no duty holds more than 1.

Each gives a valid row for a pool: its trips' shares add up to at most its trucks in use. A trip's
parts of the shift, the range and `max_trips` are shares. So is the part of a stretch [a, b] of the
day that it takes however it is timed (energetic reasoning; Baptiste, Le Pape and Nuijten 1999):

    max(0, min(b - a, cycle, earliest + cycle - a, b - latest)) / (b - a)

And if x is a share, so is (ceil((k + 1) x) - 1) / k, a dual feasible function (Fekete and
Schepers 2001).
"""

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
            plain = self._plain(
                self.model.arcs[made], np.arange(BUDGETS + self._stretches.shape[1])
            )
            used = np.array(
                [_rounded(plain, k) @ trips[made] for k in range(TUNING.max_rounding + 1)]
            )
            k, row = np.unravel_index(used.argmax(), used.shape)
            if used[k, row] > trucks[pool] + VIOLATION * max(trucks[pool], 1):
                share = _rounded(self._plain(self.model.arcs[own], np.array([row]))[0], int(k))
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


def _rounded(share: Floats, k: int) -> Floats:
    return (np.ceil((k + 1) * share) - 1).clip(min=0) / k if k else share
