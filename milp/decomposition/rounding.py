"""One try at a plan for a level: gather candidate columns, and anneal among them."""

from functools import reduce

import numpy as np
from numpy.random import Generator

from milp.decomposition import candidates
from milp.decomposition.annealing import NOISE_LENGTH, ROW, Choices, Schedule, anneal
from milp.decomposition.relaxation import Relaxation
from milp.sites.columns import Columns
from milp.sites.loading import to_plan
from milp.sites.master import Terms
from milp.sites.pricing import Pricing
from milp.tuning import TUNING
from problem.allocation import Allocation
from problem.arrays import Floats, Ints, rank_in_group

# The share of the candidates that are kept for DCs, and that one point may have.
DC_SHARE, POINT_SHARE = 0.25, 0.03


def attempt(
    relaxation: Relaxation,
    target_t: float,
    rng: Generator,
    known: list[Columns],
    effort: float,
) -> tuple[Allocation, Columns]:
    """A plan, and the candidates that it was made from. Those in `known` are candidates too."""
    pricing, prices = relaxation.pricing, relaxation.prices
    supplies = candidates.for_dcs(relaxation, rng)
    covering = supplies.take(np.arange(len(pricing.dcs)))
    start = covering.joined(candidates.to_start_from(relaxation, target_t))
    fresh = (supplies, Columns.idle(pricing.dcs), candidates.for_points(relaxation, rng))
    columns = reduce(Columns.joined, (start, *known, *fresh)).distinct()
    is_first = np.arange(columns.size) < start.size
    columns = columns.take(np.flatnonzero(is_first | pricing.meets_minimum(columns)))
    place = np.searchsorted(pricing.sites, columns.site)
    reduced_cost = pricing.priced_cost(columns, prices)
    reduced_cost -= reduced_cost[place]  # `start` has a column for each site, in order.
    count = round(effort * TUNING.draw(rng, TUNING.candidates))
    others = _shortlist(rng, reduced_cost, place, len(pricing.dcs), start.size, count)
    sites = np.unique(place[others])
    listed = np.append(sites, others)
    listed = listed[np.argsort(place[listed], kind="stable")]
    short, chosen = columns.take(listed), np.arange(start.size)
    if len(sites):
        first = np.append(np.searchsorted(place[listed], sites), len(listed))
        choices = _choices(pricing, short, first, reduced_cost[listed])
        rows, scale = np.zeros(pricing.n_rows, ROW), _scale(relaxation)
        rows["excess"], rows["weight"] = (
            pricing.total_use(start) - pricing.allowance(target_t),
            scale,
        )
        given = (first[:-1].copy(), rows, prices, scale, len(pricing.stocked))
        chosen[sites] = listed[anneal(choices, *given, _schedule(relaxation, rng))]
    return to_plan(pricing.network, pricing.menu, columns.take(chosen)), short


def _shortlist(
    rng: Generator, reduced_cost: Floats, place: Ints, dcs: int, first: int, count: int
) -> Ints:
    """Of the columns from `first` on, so many of low reduced cost, with some chance in that."""
    noise = rng.lognormal(0, rng.uniform(0.3, 1.5), len(place) - first)
    order = first + np.argsort(reduced_cost[first:] * noise, kind="stable")
    site, rank = place[order], rank_in_group(place[order], np.arange(len(order)))
    for_dcs = (site < dcs) & (rank < max(DC_SHARE * count / max(dcs, 1), 8))
    for_points = (site >= dcs) & (rank < max(POINT_SHARE, 2 / first) * count)
    return np.asarray(order[for_dcs | (for_points & (for_points.cumsum() <= count))])


def _choices(pricing: Pricing, columns: Columns, first: Ints, reduced_cost: Floats) -> Choices:
    terms = pricing.terms(columns)
    is_service = terms.row == pricing.n_rows - 1
    served_t = np.bincount(terms.column, -terms.amount * is_service, columns.size).astype(float)
    others = Terms(*(each[~is_service] for each in terms))
    count, starts, rows, amounts = others.compressed(columns.size)
    by_column = (np.append(starts, count).astype(np.int64), rows.astype(np.int64), amounts)
    return Choices(first, pricing.cost(columns), reduced_cost, served_t, *by_column)


def _site_cost(relaxation: Relaxation) -> float:
    """A site's mean cost, with the dual prices of its trucks."""
    pricing = relaxation.pricing
    rent = relaxation.prices[pricing.fleet_rows] @ relaxation.allowance[pricing.fleet_rows]
    return max(float(relaxation.value + rent), 1e-9) / len(pricing.sites)


def _scale(relaxation: Relaxation) -> Floats:
    """At full service any high price of service is right, so it says nothing of the scale."""
    scale = relaxation.estimate.scale(relaxation.prices)
    tonne = _site_cost(relaxation) * len(relaxation.pricing.sites) / relaxation.target_t
    scale[-1] = min(scale[-1], 4 * tonne)
    return scale


def _schedule(relaxation: Relaxation, rng: Generator) -> Schedule:
    hot = TUNING.draw(rng, TUNING.hot) * _site_cost(relaxation)
    return Schedule(
        np.geomspace(hot, hot / TUNING.cooling, TUNING.stages),
        np.geomspace(TUNING.draw(rng, TUNING.first_penalty), 1, TUNING.stages),
        round(TUNING.draw(rng, TUNING.sweeps)),
        round(TUNING.stages * (1 - TUNING.closing_share)),
        TUNING.service_share,
        *TUNING.weight_factors,
        rng.gumbel(size=NOISE_LENGTH),
    )
