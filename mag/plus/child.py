"""An individual, and its way through the compiled local search."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mag.plus import tables
from mag.plus.archive import Find
from mag.plus.compiled import Table
from mag.plus.costs import Costs
from mag.plus.local_search import search
from mag.plus.model import Model
from mag.plus.schedule import Schedule
from problem.arrays import Floats

# Lanes times types looked at between two looks at the clock, and the least for one evaluation.
BATCH_WORK, LEAST_WORK = 1_000_000, 50
# The price of service stays within these multiples of the mean and the highest rough cost.
LEAST_PRICE, MOST_PRICE = 1e-3, 30


@dataclass(frozen=True)
class Individual:
    """`prices` are of a tonne served, then of each vehicle type, then each origin's toll."""

    target_t: float
    genes: Table
    prices: Floats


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
    run, price = work.run, work.kinds["price"]
    toll = work.sites["toll"][: model.network.n_origins]
    for name, value in schedule._asdict().items():
        run[name] = value
    run["target"], run["tonne_fuel"] = child.target_t, costs.mean
    run["points_a_trip"] = costs.points_a_trip
    run["headroom"] = model.reachable_t - child.target_t
    run["least_price"], run["most_price"] = LEAST_PRICE * costs.mean, MOST_PRICE * costs.highest
    run["price"], price[:], toll[:] = model.split_prices(child.prices)

    found = np.empty((len(finds), model.most_rows), tables.ROW)
    order = np.random.default_rng(schedule.random).permutation(model.destinations)
    batch = max(BATCH_WORK // max(len(model.lanes) * len(price) // len(order), LEAST_WORK), 1)
    for first in range(0, schedule.evaluations, batch):
        last = min(first + batch, schedule.evaluations)
        search(work, child.genes, order, finds, found, first, last)
        if must_stop():
            break
    marked = np.flatnonzero(finds["n_rows"] >= 0)
    *better, final = (
        Find(band, served, fuel, found[band, :n_rows].copy())
        for band, (n_rows, _, served, fuel) in zip(
            marked.tolist(), finds[marked].tolist(), strict=True
        )
    )
    prices = np.concatenate([run["price"], price, toll])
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
