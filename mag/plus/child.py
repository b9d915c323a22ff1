"""A child: its genes and prices, how it is to be improved, and the improving."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mag.plus import tables
from mag.plus.archive import Find
from mag.plus.compiled import Table
from mag.plus.costs import Costs
from mag.plus.local_search import search
from mag.plus.model import Model
from problem.arrays import Floats

# Lanes times types looked at between two looks at the clock, and the least for one evaluation.
BATCH_WORK, LEAST_WORK = 1_000_000, 50
# The price of service stays within these multiples of the mean and the highest rough cost.
LEAST_PRICE, MOST_PRICE = 1e-3, 30
TUNE = [0.5, 0.4, 0.3, 0.8, 0.45, 1.0, 0.2, 0.005, 0.01, 1.0, 0.1, 1, 0, 0, 0, 0]


@dataclass(frozen=True)
class Individual:
    """`prices` are of a tonne served, then of each vehicle type, then each origin's toll."""

    target_t: float
    genes: Table
    prices: Floats


class Schedule(NamedTuple):
    """The course of a local search. Each field is copied to the same field of `tables.RUN`."""

    evaluations: int
    trading: int  # How many of them come first, at moving prices.
    gain: float  # How fast prices move at first.
    first_trust: float  # How far prices count when settling starts.
    heat: float  # The litres by which a change may then typically make things worse.
    exploring: float  # The share of changes, while settling, that span several sites.
    random: int


def improve(
    model: Model,
    costs: Costs,
    bands: Table,
    child: Individual,
    schedule: Schedule,
    must_stop: Callable[[], bool],
) -> tuple[Individual, list[Find]]:
    """The child after its local search, and the plans met that beat those in `bands`."""
    work, finds = model.work(), bands.copy()
    run, price = work.run[0], work.kinds["price"]
    toll = work.sites["toll"][: model.network.n_origins]
    for name, value in schedule._asdict().items():
        run[name] = value
    run["target"], run["tonne_fuel"] = child.target_t, costs.mean
    run["least_price"], run["most_price"] = LEAST_PRICE * costs.mean, MOST_PRICE * costs.highest
    run["price"], price[:], toll[:] = child.prices[0], *np.split(child.prices[1:], [len(price)])
    run["tune"] = TUNE

    found = np.empty((len(finds), model.most_rows), tables.ROW)
    order = np.random.default_rng(schedule.random).permutation(model.destinations)
    batch = max(BATCH_WORK // max(len(model.lanes) * len(price) // len(order), LEAST_WORK), 1)
    for first in range(0, schedule.evaluations, batch):
        last = min(first + batch, schedule.evaluations)
        search(work, child.genes, order, finds, found, first, last)
        if must_stop():
            break
    *better, final = (
        Find(band, served, fuel, found[band, :n_rows].copy())
        for band in np.flatnonzero(finds["n_rows"] >= 0).tolist()
        for n_rows, _, served, fuel in [finds[band].item()]
    )
    prices = np.concatenate([[run["price"]], price, toll])
    return Individual(child.target_t, final.genes, prices), better


def warm_up() -> None:
    """Compile the local search, or load it from the cache."""
    numbers, rows = np.empty(0, np.int64), np.empty((3, 0), tables.ROW)
    run, lanes, kinds, sites, touched, items, branches = (
        np.zeros(1, getattr(tables, name))
        for name in ("RUN", "LANE", "KIND", "SITE", "TOUCH", "ITEM", "BRANCH")
    )
    work = tables.Work(run, lanes, kinds, sites, numbers, rows, touched, rows, items, branches)
    search(work, rows[0], numbers, np.zeros(3, tables.FIND), rows, 0, 0)
