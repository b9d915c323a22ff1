"""Patterns near a level's LP solution, from which a plan is put together."""

import numpy as np
from numpy.random import Generator

from milp.decomposition.relaxation import Relaxation
from milp.sites.patterns import Patterns
from problem.arrays import Floats, Ints, fill_in_turn

SHAKES = 10
PRICE_SPREAD = (0.005, 0.4)
# More points than this add no useful choice, so a larger network is sampled.
MOST_SHAKEN_POINTS = 2500
SUPPLIES_PER_DC = 80


def round_points(relaxation: Relaxation, rng: Generator) -> Patterns:
    """A pattern for each point, drawn from its block's columns with the LP's weights."""
    pricing = relaxation.pricing
    block, tag, weight = relaxation.master.mix()
    own_block = relaxation.estimate.block[len(pricing.dcs) :]
    drawn = np.searchsorted(weight.cumsum(), own_block + rng.random(len(own_block)))
    first, last = (np.searchsorted(block, own_block, side) for side in ("left", "right"))
    rows = tag[drawn.clip(first, last - 1)]
    return pricing.best(pricing.points, np.array(relaxation.tried), rows)[0]


def shake_points(relaxation: Relaxation, rng: Generator) -> Patterns:
    """The points' best patterns at prices a little off the LP's."""
    pricing = relaxation.pricing
    points = sample_points(relaxation, rng)
    shakes = SHAKES * min(MOST_SHAKEN_POINTS // (2 * len(points)) + 1, 16)
    prices = _shaken(relaxation, rng, np.geomspace(*PRICE_SPREAD, shakes))
    rows = np.tile(np.arange(shakes), len(points))
    return pricing.best(np.repeat(points, shakes), prices, rows)[0].distinct()


def supply_dcs(relaxation: Relaxation, rng: Generator, outflow_t: Floats) -> Patterns:
    """Whole trunk trips that bring each DC about its outflow; the first for each DC covers it.

    Most of a DC's vehicles are the LP's, rounded down, which keeps its mix of types. The knapsack
    adds the rest.
    """
    pricing = relaxation.pricing
    network, dcs = pricing.network, pricing.dcs
    count = SUPPLIES_PER_DC * len(dcs)
    site, first = np.tile(dcs, SUPPLIES_PER_DC), np.arange(count) < len(dcs)
    lane, kind, vehicles = _trunk_vehicles(relaxation)
    owner = np.add.outer(
        np.arange(0, count, len(dcs) or 1), np.searchsorted(dcs, network.lane_to[lane])
    )
    kept = (np.floor(vehicles + 1e-6) - (rng.random(owner.shape) < 0.4)).clip(min=0)
    trips = kept.astype(np.int64) * network.trip_limit(lane, kind)
    lane, kind = np.tile(lane, SUPPLIES_PER_DC), np.tile(kind, SUPPLIES_PER_DC)
    owner, trips = owner.ravel(), trips.ravel()
    core = Patterns(site, owner, lane, kind, trips, trips * network.type_capacity_t[kind])

    truck_t = network.type_capacity_t[network.type_count > 0].max()
    offset = truck_t * rng.normal(0, 1, count) * rng.choice([0.5, 2], count)
    wanted = outflow_t[site - network.n_rdcs] + np.where(first, 0, offset)
    brought = np.bincount(owner, core.tonnes, count).astype(float)
    missing: Floats = np.minimum(wanted, network.site_limit_t[site]) - brought
    prices = _shaken(relaxation, rng, np.where(first, 0, rng.choice([0.02, 0.3, 1], count)))
    prices[:, pricing.dc_rows] = 10 * relaxation.shortfall_price  # Cover it all, at least cost.
    rest = pricing.best(site, prices, np.arange(count), limit_t=missing)[0]
    return fill_up(relaxation, core, rest, wanted)


def sample_points(relaxation: Relaxation, rng: Generator) -> Ints:
    return np.sort(rng.permutation(relaxation.pricing.points)[:MOST_SHAKEN_POINTS])


def _shaken(relaxation: Relaxation, rng: Generator, spread: Floats) -> Floats:
    noise = rng.normal(0, 1, (len(spread), len(relaxation.prices))) * spread[:, None]
    return (relaxation.prices + noise * relaxation.estimate.scale(relaxation.prices)).clip(min=0)


def _trunk_vehicles(relaxation: Relaxation) -> tuple[Ints, Ints, Floats]:
    """Lane, type and fractional count of the fully used trunk vehicles in the LP's solution."""
    pricing, network = relaxation.pricing, relaxation.pricing.network
    block, tag, weight = relaxation.master.mix()
    of_dc = (block < len(pricing.dcs)) & ~np.isin(pricing.sites[block], relaxation.settled.site)
    free = pricing.best(pricing.dcs[block[of_dc]], np.array(relaxation.tried), tag[of_dc])[0]
    mixed = Patterns.join([free, relaxation.settled])
    weight = np.append(weight[of_dc], np.ones(len(relaxation.settled)))
    keys, row = np.unique(mixed.lane * network.n_types + mixed.kind, return_inverse=True)
    lane, kind = np.divmod(keys, network.n_types)
    tonnes = np.bincount(row, weight[mixed.owner] * mixed.tonnes)
    return lane, kind, tonnes / (network.type_capacity_t[kind] * network.trip_limit(lane, kind))


def fill_up(relaxation: Relaxation, core: Patterns, rest: Patterns, wanted_t: Floats) -> Patterns:
    """Join the two parts of each supply, and load it as far as the DC's capacity allows.

    An RDC with a limit sends no more than is wanted, as the rest would be missed elsewhere.
    """
    network = relaxation.pricing.network
    both = Patterns.join([core, rest])
    size = network.n_lanes * network.n_types
    moves = (both.owner % max(len(core), 1)) * size + both.lane * network.n_types + both.kind
    keys, row = np.unique(moves[both.trips > 0], return_inverse=True)
    trips = np.bincount(row, both.trips[both.trips > 0]).astype(np.int64)
    owner, (lane, kind) = keys // size, np.divmod(keys % size, network.n_types)
    room = trips * network.type_capacity_t[kind]
    is_limited = np.isfinite(network.origin_limit_t[network.lane_from[lane]])
    most_t = network.site_limit_t[core.site]
    tonnes = fill_in_turn(owner, room, most_t, is_limited.astype(float))
    if is_limited.any():
        needed = fill_in_turn(owner, room, wanted_t.clip(0, most_t), is_limited.astype(float))
        tonnes = np.where(is_limited, needed, tonnes)
    return Patterns(core.site, owner, lane, kind, trips, tonnes)
