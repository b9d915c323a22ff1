"""Settling the DCs' trunk trips a few DCs at a time, with new prices after each step.

The LP runs fractions of trunk trips. Where one trip is a large share of a DC's flow, whole trips
move the prices too far for the candidates near the LP's prices to follow.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from milp.decomposition.candidates import round_points, supply_dcs
from milp.decomposition.relaxation import Relaxation
from milp.sites.patterns import Patterns
from problem.arrays import Ints

STEPS = 2
TOLERANCE = 1e-3
FREED_SHARE_RANGE = (0.1, 0.6)
# The share of a DC's price that a tonne of supply over or under its outflow is taken to cost.
STIFFNESS_RANGE = (0.02, 0.3)


def dive(
    root: Relaxation, rng: Generator, best: Patterns | None, should_stop: Callable[[], bool]
) -> Relaxation:
    """A relaxation with every DC's supply settled; most as in `best`, if there is one."""
    dcs = rng.permutation(len(root.pricing.dcs))
    relaxation = root
    if best is not None:
        free = max(2, round(rng.uniform(*FREED_SHARE_RANGE) * len(dcs)))
        relaxation = root.settling(best.take(dcs[free:]))
        relaxation.converge(TOLERANCE, should_stop)
        dcs = dcs[:free]
    for batch in np.array_split(dcs, min(STEPS, len(dcs))):
        relaxation = relaxation.settling(_nearest_supplies(relaxation, rng, batch))
        relaxation.converge(TOLERANCE, should_stop)
    return relaxation


def _nearest_supplies(relaxation: Relaxation, rng: Generator, batch: Ints) -> Patterns:
    """For each DC, a cheap supply in whole trips that is close to what the LP ships from it."""
    pricing, first_dc = relaxation.pricing, relaxation.pricing.network.n_rdcs
    outflow_t = pricing.total_use(round_points(relaxation, rng))[pricing.dc_rows]
    supplies = supply_dcs(relaxation, rng, outflow_t)
    row = supplies.site - first_dc
    misfit_t = np.abs(np.bincount(supplies.owner, supplies.tonnes, len(supplies)) - outflow_t[row])
    stiffness = rng.uniform(*STIFFNESS_RANGE) * relaxation.estimate.scale(relaxation.prices)[row]
    cost = pricing.cost(supplies, relaxation.prices) + stiffness * misfit_t * rng.lognormal(
        0, 0.3, len(row)
    )
    cheapest = np.lexsort((cost, supplies.site))
    first = np.searchsorted(supplies.site[cheapest], pricing.dcs[batch])
    return supplies.take(cheapest[first])
