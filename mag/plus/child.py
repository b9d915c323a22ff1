"""An individual, and its way through the compiled local search."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mag.compiled import Table
from mag.plus import tables
from mag.plus.archive import Find
from mag.plus.costs import Costs
from mag.plus.knapsack import MAX_ITEMS
from mag.plus.local_search import search
from mag.plus.model import Model
from mag.plus.schedule import Schedule
from problem.arrays import Floats

# Lanes times pools looked at between two looks at the clock, and the least for one evaluation.
BATCH_WORK, LEAST_WORK = 1_000_000, 50
# The price of service stays within these multiples of the mean and the highest rough cost.
LEAST_PRICE, MOST_PRICE = 1e-3, 30


@dataclass(frozen=True)
class Individual:
    """`prices` are of a tonne served, then of each pool, then each origin's toll."""

    target_t: float
    genes: Table
    prices: Floats
    most_price: float = math.inf


def improve(
    model: Model,
    costs: Costs,
    bands: Table,
    child: Individual,
    schedule: Schedule,
    must_stop: Callable[[], bool],
) -> tuple[Individual, list[Find]]:
    """The child after its local search, and the plans met that beat those in `bands`."""
    network, finds = model.network, bands.copy()
    pools, sites = model.pools.copy(), model.sites.copy()
    price, pools["price"], sites["toll"][: network.n_origins] = model.split_prices(child.prices)
    found = np.empty((len(finds), model.most_rows), tables.ROW)
    arrays = {
        "lanes": model.lanes,
        "offers": model.offers,
        "pools": pools,
        "sites": sites,
        "customers": model.customers,
        "order": np.random.default_rng(schedule.random).permutation(model.visits),
        "genes": np.ascontiguousarray(child.genes),
        "rows": np.empty(model.n_rows, tables.ROW),
        "old_rows": np.empty(model.n_rows, tables.ROW),
        "touched": np.empty(len(sites), np.int64),
        "items": np.empty(MAX_ITEMS, tables.ITEM),
        "branches": np.empty(MAX_ITEMS + 1, tables.BRANCH),
        "finds": finds,
        "found": found,
    }
    work = _header(
        arrays,
        **schedule._asdict(),
        n_rdcs=network.n_rdcs,
        n_origins=network.n_origins,
        n_sites=len(sites),
        n_pools=len(pools),
        n_visits=len(model.visits),
        n_genes=len(child.genes),
        n_bands=len(finds) - 2,
        most_rows=model.most_rows,
        points_a_trip=costs.points_a_trip,
        target=child.target_t,
        headroom=model.reachable_t - child.target_t,
        price=price,
        least_price=LEAST_PRICE * costs.mean,
        most_price=min(MOST_PRICE * costs.highest, child.most_price),
        tonne_fuel=costs.mean,
    )
    batch = max(BATCH_WORK // max(model.pairs_a_site, LEAST_WORK), 1)
    for first in range(0, schedule.evaluations, batch):
        search(work, first, min(first + batch, schedule.evaluations))
        if must_stop():
            break
    marked = np.flatnonzero(finds["n_rows"] >= 0)
    *better, final = (
        Find(band, served, fuel, found[band, :n_rows].copy())
        for band, (n_rows, _, served, fuel) in zip(
            marked.tolist(), finds[marked].tolist(), strict=True
        )
    )
    prices = np.concatenate([[work["price"]], pools["price"], sites["toll"][: network.n_origins]])
    return Individual(child.target_t, final.genes, prices), better


def warm_up() -> None:
    """Compile the local search, or load it from the cache."""
    finds = np.zeros(2, tables.FIND)
    search(_header({"finds": finds}), 0, 0)


def _header(arrays: dict[str, Table], **values: float) -> tables.Work:
    """The record that a search works on. It holds only addresses: keep the arrays alive."""
    values |= {name: array.ctypes.data for name, array in arrays.items()}
    record = tuple(values.get(name, 0) for name in tables.WORK.names or ())
    return np.array([record], tables.WORK)[0]
