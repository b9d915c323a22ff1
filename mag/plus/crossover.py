"""Recombination by site: a child has one parent's trips into each site, never a blend.

A DC and the points that it serves in either parent form a region, which is inherited whole, so
that supply and deliveries stay together. Any other point is a region of its own. The local search
later drops what the fleet cannot make.
"""

import numpy as np
from numpy.random import Generator

from mag.compiled import Table
from mag.plus.model import Model
from problem.arrays import Bools, Floats, Ints


def at_random(model: Model, first: Table, second: Table, rng: Generator) -> Table:
    """Toss a coin for each region or, half of the time, for each site."""
    from_second = rng.random(len(model.sites)) < 0.5
    if rng.random() < 0.5:
        from_second = from_second[_regions(model, first, second)]
    return _child(model, first, second, from_second)


def by_price(model: Model, first: Table, second: Table, prices: Floats) -> Table:
    """Take each region from the parent that serves it more profitably at these prices."""
    region = _regions(model, first, second)
    saving = _site_costs(model, first, prices) - _site_costs(model, second, prices)
    return _child(model, first, second, np.bincount(region, saving, len(region))[region] > 0)


def _regions(model: Model, first: Table, second: Table) -> Ints:
    region = np.arange(len(model.sites))
    for genes in (second, first):
        lanes = model.lanes[genes["lane"]]
        from_dc = lanes[lanes["origin"] >= model.network.n_rdcs]
        region[from_dc["site"]] = from_dc["origin"]
    return region


def _site_costs(model: Model, genes: Table, prices: Floats) -> Floats:
    """Fuel, vehicles and tolls, less the worth of the tonnes served, for each site."""
    network, lanes = model.network, model.lanes[genes["lane"]]
    service, vehicle, toll = model.split_prices(prices)
    cost = genes["trips"] * lanes["km"] * model.pools["fuel"][genes["pool"]]
    cost += genes["vehicles"] * vehicle[genes["pool"]]
    delivered = np.where(lanes["site"] >= network.n_origins, genes["tonnes"], 0)
    cost -= delivered * (service - toll[lanes["origin"]])
    return np.bincount(lanes["site"], cost, len(model.sites)).astype(np.float64)


def _child(model: Model, first: Table, second: Table, from_second: Bools) -> Table:
    site = model.lanes["site"]
    parts = [first[~from_second[site[first["lane"]]]], second[from_second[site[second["lane"]]]]]
    return np.concatenate(parts)
