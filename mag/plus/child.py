"""An individual, and its way through the compiled local search."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mag.compiled import Table, filled
from mag.plus import tables
from mag.plus.archive import Incumbent
from mag.plus.estimates import Estimates
from mag.plus.local_search import search
from mag.plus.model import Model, set_unit_costs
from mag.plus.schedule import Schedule
from mag.plus.tuning import TUNING
from problem.arrays import Floats


@dataclass(frozen=True)
class Individual:
    """`duals` are of a tonne served, then of a truck of each pool, then of each origin's limit."""

    target_t: float
    genes: Table
    duals: Floats
    max_dual: float = math.inf


def improve(
    model: Model,
    estimates: Estimates,
    bands: Table,
    child: Individual,
    schedule: Schedule,
    must_stop: Callable[[], bool],
) -> tuple[Individual, list[Incumbent]]:
    """The child after its local search, and the plans met that beat those in `bands`."""
    network, incumbents = model.network, bands.copy()
    pools, sites = model.pools.copy(), model.sites.copy()
    origins = sites[: network.n_origins]
    pools["dual"], origins["dual"] = np.split(child.duals[1:], [len(pools)])
    found = np.empty((len(incumbents), model.max_rows), tables.ROW)
    arrays = {
        "lanes": model.lanes,
        "offers": model.offers,
        "trip_costs": model.trip_costs,
        "pools": pools,
        "sites": sites,
        "customers": model.customers,
        "order": np.random.default_rng(schedule.random).permutation(model.visits),
        "genes": np.ascontiguousarray(child.genes),
        "rows": np.empty(sites["end_row"][-1], tables.ROW),
        "old_rows": np.empty(sites["end_row"][-1], tables.ROW),
        "touched": np.empty(len(sites), np.int64),
        "items": np.empty(TUNING.max_items, tables.ITEM),
        "branches": np.empty(TUNING.max_items + 1, tables.BRANCH),
        "incumbents": incumbents,
        "found": found,
    }
    work = filled(
        tables.WORK,
        arrays,
        **schedule._asdict(),
        n_rdcs=network.n_rdcs,
        n_origins=network.n_origins,
        n_sites=len(sites),
        n_pools=len(pools),
        n_visits=len(model.visits),
        n_genes=len(child.genes),
        n_bands=len(incumbents) - 2,
        max_rows=model.max_rows,
        ruin_size=estimates.ruin_size,
        target=child.target_t,
        has_minimums=bool(network.min_t.any()),
        lacking=network.min_t.sum(),
        headroom=model.reachable_t - child.target_t,
        dual=child.duals[0],
        min_dual=TUNING.min_dual * estimates.mean,
        max_dual=min(TUNING.max_dual * estimates.highest, child.max_dual),
        mean_cost=estimates.mean,
    )
    while search(work) and not must_stop():
        pass
    marked = np.flatnonzero(incumbents["n_rows"] >= 0)
    *better, final = (
        Incumbent(band, served, cost, found[band, :n_rows].copy())
        for band, (n_rows, _, served, cost) in zip(
            marked.tolist(), incumbents[marked].tolist(), strict=True
        )
    )
    duals = np.concatenate([[work["dual"]], pools["dual"], origins["dual"]])
    return Individual(child.target_t, final.genes, duals), better


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    incumbents = np.zeros(2, tables.INCUMBENT)
    search(filled(tables.WORK, {"incumbents": incumbents}))
    names = ("lanes", "offers", "trip_costs", "pools", "sites")
    set_unit_costs(*(np.empty(0, tables.TABLES[name]) for name in names))
