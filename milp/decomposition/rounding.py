"""One attempt at a plan for a level: gather candidate patterns, and search among them."""

import numpy as np
from numpy.random import Generator

from milp.decomposition import beam
from milp.decomposition.candidates import round_points, shake_points, supply_dcs
from milp.decomposition.relaxation import Relaxation
from milp.decomposition.remedies import relieve_points, top_up_dcs
from milp.sites.patterns import Patterns
from problem.arrays import Floats, Ints
from problem.tonnes import DUST_T

MOST_CHANGES = 800
MOST_CHANGES_PER_SITE = 32
# By the last step, going over an allowance hurts this many times its price.
FINAL_FEEL_OVER = 30


def attempt(
    relaxation: Relaxation, rng: Generator, width: int, caution: float, start: Patterns | None
) -> Patterns:
    """A pattern for each site: `start`, or the LP rounded at random, with the best changes made.

    `caution` is the share of a row's price that the first step feels. Low values find cheaper
    plans, and high ones are surer to end inside every allowance.
    """
    pricing = relaxation.pricing
    rounded = round_points(relaxation, rng)
    outflow_t = pricing.total_use(rounded)[pricing.dc_rows]
    supplies = supply_dcs(relaxation, rng, outflow_t)
    is_fresh = start is None
    if start is None:
        covering = supplies.take(np.arange(len(pricing.dcs)))
        start = Patterns.join([covering.replacing(relaxation.settled), rounded])
    others = [supplies, rounded, round_points(relaxation, rng), shake_points(relaxation, rng)]
    excess = pricing.total_use(start) - relaxation.allowance
    over, ranking = relaxation.estimate.scale(relaxation.prices), relaxation.prices
    leading = start
    if not is_fresh and (is_over := excess > DUST_T).any():
        leading = Patterns.join([start, top_up_dcs(relaxation, start, excess)]).distinct()
        others.append(relieve_points(relaxation, rng, excess))
        ranking = ranking + min(caution, 1) * over * is_over
        # A few kilograms over can take a whole trip to mend, so they must weigh as much.
        over[is_over] *= (pricing.network.type_capacity_t.mean() / excess[is_over]).clip(1, 1e3)
    pool = Patterns.join([leading, *others]).distinct()

    # `start` has a pattern for each site in order, and leads the pool.
    current = np.searchsorted(start.site, pool.site)
    cost = pricing.cost(pool, ranking)
    cost[len(start) : len(leading)] = -np.inf
    options = _pick_options(rng, cost, current, len(pricing.dcs), len(start))
    if not len(options):
        return start
    changes, pattern = _as_changes(relaxation, rng, pool, options, current[options])
    along = np.linspace(0, 1, len(changes.first) - 1)
    weights = beam.Weights(
        relaxation.prices,
        over,
        min(caution, 1) ** (1 - along),
        2 * caution * (FINAL_FEEL_OVER / (2 * caution)) ** along**2,
        relaxation.shortfall_price,
        len(pricing.stocked),
    )
    made = beam.search(excess, changes, weights, width)
    chosen, picked = np.arange(len(start)), pattern[made[made >= 0]]
    chosen[current[picked]] = picked
    return pool.take(chosen)


def _pick_options(rng: Generator, cost: Floats, current: Ints, dcs: int, sites: int) -> Ints:
    """The patterns of lowest reduced cost, grouped by site, with the DCs first."""
    jitter = rng.lognormal(0, rng.uniform(0.3, 1.5), len(cost) - sites)
    extra = (cost - cost[current])[sites:] * jitter
    order = np.argsort(extra, kind="stable")
    site = current[sites:][order]
    by_site = np.argsort(site, kind="stable")
    rank = np.empty(len(order), np.int64)
    rank[by_site] = np.arange(len(order)) - np.searchsorted(site[by_site], site[by_site])
    is_dc = site < dcs
    kept = rank < MOST_CHANGES_PER_SITE
    kept &= is_dc | ((kept & ~is_dc).cumsum() <= MOST_CHANGES)
    order, site, is_dc = order[kept], site[kept], is_dc[kept]
    _, first_seen, group = np.unique(site, return_index=True, return_inverse=True)
    return np.asarray(sites + order[np.lexsort((first_seen[group], ~is_dc))], np.int64)


def _as_changes(
    relaxation: Relaxation, rng: Generator, pool: Patterns, options: Ints, current: Ints
) -> tuple[beam.Changes, Ints]:
    """The beam's steps, and the pattern behind each change."""
    pricing = relaxation.pricing
    starts = np.flatnonzero(np.diff(current, prepend=-1))
    pattern = np.insert(options, starts, current[starts])
    first = np.append(starts + np.arange(len(starts)), len(pattern))
    staying = np.repeat(first[:-1], np.diff(first))
    involved = pool.take(pattern)
    use, fuel = (
        pricing.use(involved, np.arange(len(pattern)), len(pattern)),
        pricing.fuel_l(involved),
    )
    shift = use - use[staying]
    change, row = np.nonzero(np.abs(shift) > 1e-11)
    key = (shift * 1e6).round().astype(np.int64) @ rng.integers(2**63, size=pricing.n_rows)
    first_term = np.searchsorted(change, np.arange(len(pattern) + 1))
    row = np.ascontiguousarray(row)
    return beam.Changes(
        first, fuel - fuel[staying], key, first_term, row, shift[change, row]
    ), pattern
