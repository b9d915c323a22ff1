"""Simulated annealing over one column for each site, with the linking rows penalised.

The energy is the sum of the columns' reduced costs, plus for each row `penalty x price` for a unit
of slack and `penalty x weight` for a unit of excess. At a penalty of 1, a feasible plan's energy is
its distance from the LP's bound. The penalty starts low, so that sites can trade trucks and stock
one at a time, and a row's weight rises for as long as the row is broken.
"""

from typing import Any, NamedTuple

import numpy as np

from problem.arrays import Floats, Ints
from problem.jit import kernel, step
from problem.tonnes import GRAMS_A_TONNE, HALF_GRAM_T

# Of the row's scale. The most only keeps the sums finite.
LEAST_WEIGHT, MOST_WEIGHT = 0.3, 1e9
ROW = np.dtype([(name, "f8") for name in ("excess", "per_slack", "per_excess", "weight")])
NOISE_LENGTH = 2**12


class Choices(NamedTuple):
    """Site `s` has the columns from `first_column[s]`, and column `c` the terms from `first[c]`.

    A term uses an `amount` of a `row`. Service is not among those, but in `served_t`.
    """

    first_column: Ints
    cost: Floats
    reduced_cost: Floats
    served_t: Floats
    first: Ints
    row: Ints
    amount: Floats


class Schedule(NamedTuple):
    """Each of the `temperatures` has its penalty, and so many `sweeps` over the sites.

    `Tuning` explains the next three, and `noise` is a sample of Gumbel's distribution.
    """

    temperatures: Floats
    penalties: Floats
    sweeps: int
    closing: int
    service_share: float
    rise: float
    fall: float
    noise: Floats


@kernel
def anneal(
    choices: Choices,
    current: Ints,
    rows: Any,
    prices: Floats,
    scale: Floats,
    n_stocks: int,
    schedule: Schedule,
) -> Ints:
    """The best columns met: with the fewest trucks too many, then tonnes short, then least cost.

    The `rows` are those of `Pricing`, with the `excess` of the `current` columns' use over the
    allowance. What an origin ships beyond its stock is not served. Each step draws a site's column
    from the Boltzmann distribution, as the one of least energy less the temperature times noise.
    """
    first_column, costs, reduced_cost, served_t, first, row_of, amount = choices
    service, best, noise = rows[len(rows) - 1], current.copy(), schedule.noise
    cost = lost = trucks = 0.0
    for at in range(len(rows) - 1):
        lost += max(rows[at].excess, 0.0) if at < n_stocks else 0.0
        trucks += 0.0 if at < n_stocks else max(rows[at].excess, 0.0)
    least, draw = (trucks, _grams(service.excess + lost), cost), 0
    for stage, temperature in enumerate(schedule.temperatures):
        _reweigh(rows, prices, scale, n_stocks, lost, schedule, stage)
        for turn in range(schedule.sweeps * len(current)):
            site = turn % len(current)
            old = new = current[site]
            for sign in (-1.0, 1.0):  # Take the old column off, choose, and put the new one on.
                if sign > 0:
                    lowest, draw = np.inf, (draw * 5 + turn + 1) % NOISE_LENGTH
                    for column in range(first_column[site], first_column[site + 1]):
                        energy = (
                            reduced_cost[column]
                            - temperature * noise[(draw + column) % NOISE_LENGTH]
                        )
                        short = service.excess + lost - served_t[column]
                        for term in range(first[column], first[column + 1]):
                            row = rows[row_of[term]]
                            was, now = row.excess, row.excess + amount[term]
                            energy += _penalty(row, now) - _penalty(row, was)
                            short += (max(now, 0.0) - max(was, 0.0)) * (row_of[term] < n_stocks)
                        energy += _penalty(service, short)
                        if energy < lowest:
                            lowest, new = energy, column
                service.excess -= sign * served_t[new]
                for term in range(first[new], first[new + 1]):
                    row = rows[row_of[term]]
                    over = max(row.excess + sign * amount[term], 0.0) - max(row.excess, 0.0)
                    row.excess += sign * amount[term]
                    lost += over if row_of[term] < n_stocks else 0.0
                    trucks += 0.0 if row_of[term] < n_stocks else over
            current[site], cost = new, cost + (costs[new] - costs[old])
            if new != old and (trucks, _grams(service.excess + lost), cost) < least:
                least = (trucks, _grams(service.excess + lost), cost - 1e-12 * abs(cost))
                for each in range(len(best)):
                    best[each] = current[each]
    return best


@step
def _grams(short_t: float) -> float:
    """Whole, so that rounding noise decides no tie."""
    return float(max(np.floor(short_t * GRAMS_A_TONNE + 0.5), 0.0))


@step
def _penalty(row: Any, excess: float) -> float:
    return float(max(excess * row.per_excess, -excess * row.per_slack))


@step
def _reweigh(
    rows: Any,
    prices: Floats,
    scale: Floats,
    n_stocks: int,
    lost: float,
    schedule: Schedule,
    stage: int,
) -> None:
    service = len(rows) - 1
    for at, row in enumerate(rows):
        is_broken = row.excess + (lost if at == service else 0.0) > HALF_GRAM_T
        weight = row.weight * (schedule.rise if is_broken else schedule.fall)
        if n_stocks <= at < service and stage >= schedule.closing:
            weight = row.weight * schedule.rise
        elif at == service and stage >= schedule.closing:
            weight = min(weight, 10 * scale[at])
        weight = min(max(weight, LEAST_WEIGHT * scale[at]), MOST_WEIGHT * scale[at])
        if at < n_stocks:  # A tonne that is not there costs no more than its service is worth.
            weight = min(weight, max(prices[service] - prices[at], 1e-9 * scale[at]))
        share = schedule.penalties[stage] * (schedule.service_share if at == service else 1.0)
        row.weight, row.per_slack, row.per_excess = weight, share * prices[at], share * weight
