"""Candidates for a plan that goes over some rows, mostly on trucks that it leaves idle.

They cost too much to turn up near the LP's prices, but full service may need them.
"""

import numpy as np
from numpy.random import Generator

from milp.decomposition.candidates import fill_up, sample_points
from milp.decomposition.relaxation import Relaxation
from milp.sites.patterns import Patterns
from problem.arrays import Bools, Floats

# How far the prices of the rows in trouble are raised, in multiples of their scale.
TILTS = (0.3, 3.0)


def relieve_points(relaxation: Relaxation, rng: Generator, excess: Floats) -> Patterns:
    pricing, scale = relaxation.pricing, relaxation.estimate.scale(relaxation.prices)
    is_over, tilts = excess > 1e-9, np.outer(TILTS, scale)
    is_tight = is_over | _used_up(relaxation, excess)
    prices = relaxation.prices + np.vstack([tilts * is_over, tilts * is_tight])
    prices[:, -1] += prices[:, pricing.stock_rows].max(axis=1, initial=0) + 0.1 * scale[-1]
    points = sample_points(relaxation, rng)
    rows = np.tile(np.arange(len(prices)), len(points))
    return pricing.best(np.repeat(points, len(prices)), prices, rows)[0]


def top_up_dcs(relaxation: Relaxation, plan: Patterns, excess: Floats) -> Patterns:
    """Each DC's supply in the plan, with trips added for what it ships and does not get."""
    pricing, scale = relaxation.pricing, relaxation.estimate.scale(relaxation.prices)
    prices = relaxation.prices + 100 * scale * _used_up(relaxation, excess)
    prices[pricing.dc_rows] = 1e6 * relaxation.shortfall_price  # Worth a trip, however little.
    missing_t = excess[pricing.dcs - pricing.network.n_rdcs]
    extra = pricing.best(pricing.dcs, prices, limit_t=np.where(missing_t > 1e-9, missing_t, 0))[0]
    supplies = plan.take(np.arange(len(pricing.dcs)))
    brought_t = np.bincount(supplies.owner, supplies.tonnes, len(supplies))
    return fill_up(relaxation, supplies, extra, brought_t + missing_t)


def _used_up(relaxation: Relaxation, excess: Floats) -> Bools:
    rows, fleet = np.zeros(len(excess), bool), relaxation.pricing.fleet_rows
    rows[fleet] = excess[fleet] >= 0
    return rows
