"""Recombination by site: a child has one parent's trips into each site, never a blend.

Where two parents differ, points and the DCs that serve them in either form separate regions. A
region that is inherited whole keeps its trunk trips as full as they were, which is what a local
search finds hardest. The local search later drops what the fleet cannot make.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mag.compiled import Table
from mag.plus.model import Model
from problem.arrays import Bools, Floats, Ints


class Parent(NamedTuple):
    """For each site: the tonnes served there, and its trips' cost less the worth of those."""

    genes: Table
    served: Floats
    cost: Floats


def priced(model: Model, genes: Table, prices: Floats) -> Parent:
    service, vehicle, toll = model.split_prices(prices)
    site, origin, km = (model.lanes[name][genes["lane"]] for name in ("site", "origin", "km"))
    cost = genes["trips"] * km * model.pools["fuel"][genes["pool"]]
    cost += genes["vehicles"] * vehicle[genes["pool"]] + genes["tonnes"] * toll[origin]
    served = np.bincount(site, genes["tonnes"], len(model.sites)).astype(np.float64)
    served[: model.network.n_origins] = 0
    return Parent(genes, served, np.bincount(site, cost, len(served)) - service * served)


def at_random(model: Model, first: Parent, second: Parent, rng: Generator) -> Table:
    """Toss a coin for each region or, half of the time, for each site."""
    from_second = rng.random(len(model.sites)) < 0.5
    if rng.random() < 0.5:
        from_second = from_second[_regions(model, first, second)]
    return _child(model, first, second, from_second).genes


def by_price(model: Model, first: Parent, second: Parent) -> Parent:
    """Take each region from the parent that serves it more profitably."""
    region = _regions(model, first, second)
    saving = np.bincount(region, first.cost - second.cost, len(region))
    return _child(model, first, second, saving[region] > 0)


def on_the_way(model: Model, below: Parent, above: Parent, target_t: float) -> Table:
    """Walk from one parent to the other to the target, cheapest region for a tonne first."""
    region = _regions(model, below, above)
    saving = np.bincount(region, below.cost - above.cost, len(region))
    more = np.bincount(region, above.served - below.served, len(region))
    is_taken = (more <= 0) & (saving > 0)
    steps = np.flatnonzero(more > 0)
    steps = steps[np.argsort(-saving[steps] / more[steps], kind="stable")]
    wanted = target_t - below.served.sum() - more[is_taken].sum()
    is_taken[steps[more[steps].cumsum() - more[steps] / 2 < wanted]] = True
    return _child(model, below, above, is_taken[region]).genes


def _regions(model: Model, first: Parent, second: Parent) -> Ints:
    """For each site, the lowest number among the sites of its region."""
    lanes = np.append(first.genes["lane"], second.genes["lane"])
    dc, point = model.lanes["origin"][lanes], model.lanes["site"][lanes]
    is_link = (dc >= model.network.n_rdcs) & (first.cost != second.cost)[point]
    dc, point, region = dc[is_link], point[is_link], np.arange(len(model.sites))
    while (region[dc] != region[point]).any():
        np.minimum.at(region, point, region[dc])
        np.minimum.at(region, dc, region[point])
    return region


def _child(model: Model, first: Parent, second: Parent, from_second: Bools) -> Parent:
    site = model.lanes["site"]
    lanes = np.append(first.genes["lane"], second.genes["lane"])
    is_second = np.arange(len(lanes)) >= len(first.genes)
    rows = np.flatnonzero(from_second[site[lanes]] == is_second)
    rows = rows[np.argsort(lanes[rows], kind="stable")]  # Trunk trips get their vehicles first.
    return Parent(
        np.concatenate([first.genes, second.genes]).take(rows),
        np.where(from_second, second.served, first.served),
        np.where(from_second, second.cost, first.cost),
    )
