"""Genes that count trips, and their compiled operators.

A solution has a row for each vehicle: an option, and the trips made there. The rows are in no
order, and one with no trips is idle.
"""

import math

import numpy as np
from numpy.random import Generator

from benchmarks.peers.options import (
    DUST_T,
    NONE,
    Bools,
    Genes,
    Ints,
    Options,
    add_trip,
    best_supply,
    has_truck,
)
from problem.jit import kernel

OPTION, TRIPS = 0, 1
# Of so many options drawn at random, a change takes the one that burns least for each tonne.
MOST_DRAWS = 16


@kernel
def cross(options: Options, first: Genes, second: Genes, from_first: Bools) -> Genes:
    """Each site gets its trucks from the parent that its entry of `from_first` names."""
    children = np.zeros_like(first)
    for child in range(len(children)):
        count = 0
        for parent, is_first in ((first[child], True), (second[child], False)):
            for row in range(len(parent)):
                option, trips = parent[row, OPTION], parent[row, TRIPS]
                is_wanted = trips > 0 and from_first[child, options.site[option]] == is_first
                if is_wanted and count < len(parent):
                    children[child, count, OPTION], children[child, count, TRIPS] = option, trips
                    count += 1
    return children


@kernel
def mutate(options: Options, genes: Genes, changes: Ints, rng: Generator) -> None:
    """Each change adds a truck, removes one, replaces one, or gives one a trip more or fewer."""
    for solution in range(len(genes)):
        rows = genes[solution]
        for _ in range(changes[solution]):
            busy, way = np.flatnonzero(rows[:, TRIPS]), rng.random()
            row = busy[int(rng.random() * len(busy))] if len(busy) else 0
            option, trips = rows[row, OPTION], rows[row, TRIPS]
            if way < 0.25 or not len(busy):
                row = np.argmin(rows[:, TRIPS])
                site = options.site[int(rng.random() * len(options.site))]
                option = _draw(options, site, rng)
                trips = 1 + int(rng.random() * options.trip_limit[option])
            elif way < 0.6:
                tonnes = trips * options.capacity_t[option]
                option = _draw(options, options.site[option], rng)
                trips = max(int(tonnes / options.capacity_t[option] + rng.random()), 1)
            else:
                trips = 0 if way < 0.7 else trips + 1 if way < 0.85 else trips - 1
            rows[row] = rows[0]  # The first rows win when a pool runs out.
            rows[0, OPTION], rows[0, TRIPS] = option, min(trips, options.trip_limit[option])


@kernel
def _draw(options: Options, site: int, rng: Generator) -> int:
    first, count = options.first[site], options.first[site + 1] - options.first[site]
    best, least = first, math.inf
    for _ in range(int(min(count, MOST_DRAWS) ** rng.random())):
        option = first + int(rng.random() * count)
        rate = options.fuel_l[option] / min(options.capacity_t[option], options.limit_t[site])
        if rate < least:
            best, least = option, rate
    return int(best)


@kernel
def decode(options: Options, genes: Genes) -> tuple[Ints, Ints, Ints]:
    """Keep to the fleet, and supply the DCs. Returns the arrays of a `csr_array` of trips."""
    made, starts = np.zeros(len(options.lane), np.int64), np.zeros(len(genes) + 1, np.int64)
    trips, column = np.empty(genes.size // 2, np.int64), np.empty(genes.size // 2, np.int64)
    count = 0
    for solution in range(len(genes)):
        for option in _count_trips(options, genes[solution], made):
            trips[count], column[count], made[option] = made[option], options.column[option], 0
            count += 1
        starts[solution + 1] = count
    return trips[:count], column[:count], starts


@kernel
def encode(options: Options, trips: Ints, column: Ints, starts: Ints, genes: Genes) -> None:
    """Write such arrays into empty genes, by rising litres a tonne."""
    for solution in range(len(genes)):
        first, row = starts[solution], 0
        used = options.of_column[column[first : starts[solution + 1]]]
        for at in np.argsort(options.fuel_l[used] / options.capacity_t[used]):
            limit = options.trip_limit[used[at]]
            for left in range(trips[first + at], 0, -limit):
                genes[solution, row, OPTION], genes[solution, row, TRIPS] = (
                    used[at],
                    min(left, limit),
                )
                row += 1


@kernel
def _count_trips(options: Options, rows: Genes, made: Ints) -> Ints:
    """Enter in `made` the trips that the fleet can make, and more for DCs that are short of stock.

    Returns the options that have any.
    """
    free, stock_t = options.pool_count.copy(), options.supply_t.copy()
    used, count = np.empty(len(rows), np.int64), 0
    for row in range(len(rows)):
        option, before = rows[row, OPTION], made[rows[row, OPTION]]
        for _ in range(rows[row, TRIPS]):
            if has_truck(options, option, free, made):
                add_trip(options, option, free, made)
        if made[option] > 0 and before == 0:
            used[count] = option
            count += 1
    for option in used[:count]:
        site = options.site[option]
        load_t = min(made[option] * options.capacity_t[option], options.limit_t[site])
        stock_t[options.origin[option]] -= load_t
        if site < options.n_origins:
            stock_t[site] += load_t
    for dc in range(options.n_origins):
        while stock_t[dc] < -DUST_T:
            option = best_supply(options, dc, free, made, stock_t)
            if option == NONE:
                break
            if made[option] == 0:
                used[count] = option
                count += 1
            add_trip(options, option, free, made)
            stock_t[dc] += options.capacity_t[option]
            stock_t[options.origin[option]] -= options.capacity_t[option]
    return used[:count]
