"""Columns near a level's LP solution, from which a plan is put together."""

import numpy as np
from numpy.random import Generator

from milp.decomposition.relaxation import Relaxation
from milp.sites.columns import Columns
from milp.sites.pricing import Pricing
from problem.arrays import Floats, fill_in_turn
from problem.tonnes import HALF_GRAM_T

# Prices are disturbed by these shares of their scale.
PRICE_SPREAD = (0.005, 0.4)
# The knapsacks that are solved for the points, at least and for each one, and for all the DCs.
POINT_KNAPSACKS, KNAPSACKS_A_POINT, DC_KNAPSACKS = 2000, 5, 600
# More points than this add no useful choice, so a larger network is sampled.
MOST_POINTS = 2500


def to_start_from(relaxation: Relaxation, target_t: float) -> Columns:
    """Each point's best column, but none that leaves more unserved than the target allows.

    An LP within its tolerance may not pay for the trip that a point's last few kilos need.
    """
    pricing, points = relaxation.pricing, relaxation.pricing.points
    best, demand_t = (
        pricing.best(points, relaxation.prices)[0],
        pricing.network.site_limit_t[points],
    )
    is_short = demand_t - best.total(best.tonnes) > demand_t.sum() - target_t + HALF_GRAM_T
    if not is_short.any():
        return best
    prices = np.tile(relaxation.prices, (2, 1))
    prices[1, -1] = relaxation.shortfall_price
    return pricing.best(points, prices, is_short.astype(np.int64))[0]


def for_points(relaxation: Relaxation, rng: Generator) -> Columns:
    """The points' best columns at prices a little off the LP's."""
    pricing = relaxation.pricing
    points = np.sort(rng.permutation(pricing.points)[:MOST_POINTS])
    count = min(max(POINT_KNAPSACKS // len(points), KNAPSACKS_A_POINT), 100)
    spread = np.geomspace(*PRICE_SPREAD, count) * rng.lognormal(0, 0.3, count)
    prices, rows = _disturbed(relaxation, rng, spread), np.tile(np.arange(count), len(points))
    return pricing.best(np.repeat(points, count), prices, rows)[0]


def for_dcs(relaxation: Relaxation, rng: Generator) -> Columns:
    """Whole trunk trips that bring each DC about its LP inflow; the first for each DC covers it.

    Most of a DC's trucks are the LP's, rounded down, which keeps its mix of types. The knapsack
    adds the rest.
    """
    pricing = relaxation.pricing
    network, menu, dcs = pricing.network, pricing.menu, pricing.dcs
    mix, weight = relaxation.solution(dcs)
    each = int(np.clip(DC_KNAPSACKS // max(len(dcs), 1), 6, 50))
    count, site = each * len(dcs), np.tile(dcs, each)
    keys, row = np.unique(mix.entry * len(menu.pool) + mix.offer, return_inverse=True)
    entry, offer = np.divmod(keys, len(menu.pool))
    tonnes = np.bincount(row, weight[mix.owner] * mix.tonnes, len(keys))
    trucks = np.floor(tonnes / (menu.capacity_t * menu.trip_limit)[offer] + 1e-6)
    kept = (trucks - (rng.random((each, len(keys))) < 0.4)).clip(min=0).astype(np.int64)
    dc = np.searchsorted(dcs, network.lane_to[menu.lane[entry]])
    owner, trips = np.add.outer(len(dcs) * np.arange(each), dc), kept * menu.trip_limit[offer]
    moves = (np.tile(entry, each), np.tile(offer, each), trips.ravel())
    core = Columns.of_moves(site, owner.ravel(), *moves, (trips * menu.capacity_t[offer]).ravel())

    is_first = np.arange(count) < len(dcs)
    offset = menu.capacity_t.max() * rng.normal(0, 1, count) * rng.choice([0.5, 2], count)
    inflow_t = np.bincount(dc, tonnes, len(dcs)).astype(np.float64)
    wanted_t = np.tile(inflow_t, each) + np.where(is_first, 0, offset)
    missing_t = np.minimum(wanted_t, network.site_limit_t[site]) - core.total(core.tonnes)
    prices = _disturbed(relaxation, rng, np.where(is_first, 0, rng.choice([0.02, 0.3, 1], count)))
    prices[:, pricing.dc_rows] = 10 * relaxation.shortfall_price  # Cover it all, at least cost.
    rest = pricing.best(site, prices, np.arange(count), limit_t=missing_t)[0]
    return filled(pricing, core.joined(rest), wanted_t)


def filled(pricing: Pricing, supplies: Columns, wanted_t: Floats) -> Columns:
    """The supplies, loaded as far as their DCs' capacities allow.

    Column `c + len(wanted_t)` is more of column `c`. An RDC with a limit sends no more than is
    wanted, as the rest would be missed elsewhere.
    """
    network, menu, count = pricing.network, pricing.menu, len(wanted_t)
    shape, made = (count, len(menu.lane), len(menu.pool)), supplies.trips > 0
    moves = (supplies.owner[made] % max(count, 1), supplies.entry[made], supplies.offer[made])
    keys, row = np.unique(np.ravel_multi_index(moves, shape), return_inverse=True)
    trips = np.bincount(row, supplies.trips[made], len(keys)).astype(np.int64)
    (owner, entry, offer), site = np.unravel_index(keys, shape), supplies.site[:count]
    room_t, most_t = trips * menu.capacity_t[offer], network.site_limit_t[site]
    is_limited = np.isfinite(network.origin_limit_t[menu.origin[entry]])
    full_t, needed_t = (
        fill_in_turn(owner, room_t, limit_t, is_limited.astype(float))
        for limit_t in (most_t, wanted_t.clip(0, most_t))
    )
    return Columns.of_moves(
        site, owner, entry, offer, trips, np.where(is_limited, needed_t, full_t)
    )


def _disturbed(relaxation: Relaxation, rng: Generator, spread: Floats) -> Floats:
    noise = rng.normal(0, 1, (len(spread), len(relaxation.prices))) * spread[:, None]
    return (relaxation.prices + noise * relaxation.estimate.scale(relaxation.prices)).clip(min=0)
