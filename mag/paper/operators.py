"""The operators of sections 4.3 to 4.6. A row of `fitness` is (service, litres)."""

import numpy as np
from numpy.random import Generator

from mag.duties import NA, Duties
from mag.evaluation import Genes
from problem.arrays import Bools, Floats, Ints


def init(rng: Generator, count: int, duties: Duties) -> Genes:
    """INIT, section 4.3: each solution draws its own chance that a vehicle gets a lane."""
    n_vehicles, n_lanes = len(duties.pool), duties.network.n_lanes
    if not n_lanes:
        return np.full((count, n_vehicles), NA, np.int32)
    genes = rng.integers(n_lanes, size=(count, n_vehicles), dtype=np.int32)
    genes[rng.random(genes.shape) >= rng.random((count, 1))] = NA
    duties.redraw_rows(rng, genes)
    return genes


def random_changes(rng: Generator, count: int, duties: Duties) -> tuple[Ints, Ints]:
    """Vehicles, and for each a new gene drawn evenly from its lanes and `NA`."""
    vehicles = rng.integers(len(duties.pool), size=count)
    lanes = rng.integers(NA, duties.network.n_lanes, size=count)
    duties.redraw(rng, vehicles, lanes)
    return vehicles, lanes


def is_non_dominated(fitness: Floats) -> Bools:
    """Solutions with the same fitness do not dominate each other."""
    order = np.lexsort((fitness[:, 1], -fitness[:, 0]))
    service, fuel = fitness[order].T
    is_record = fuel < np.minimum.accumulate(np.append(np.inf, fuel[:-1]))
    holder = np.maximum.accumulate(np.where(is_record, np.arange(len(fuel)), 0))
    result = np.empty(len(fuel), np.bool_)
    result[order] = (service == service[holder]) & (fuel == fuel[holder])
    return result


def normalising_factor(fitness: Floats) -> float:
    """1/M of formula 1: it makes fuel span the same range as service among these solutions."""
    service_span, fuel_span = np.ptp(fitness, axis=0)
    return float((service_span / fuel_span) ** 2) if service_span > 0 and fuel_span > 0 else 1.0


def distance(first: Floats, second: Floats, factor: float) -> Floats:
    """Formula 1."""
    squares = (first - second) ** 2
    return factor * squares[..., 1] + squares[..., 0]


def best_neighbours(incumbents: Floats, neighbours: Floats, factor: float) -> Ints:
    """Section 4.4: for each incumbent, its furthest neighbour that dominates it, or -1."""
    own = incumbents[:, None]
    no_worse = (neighbours[..., 0] >= own[..., 0]) & (neighbours[..., 1] <= own[..., 1])
    reach = np.where(no_worse, distance(neighbours, own, factor), 0)
    return np.where(reach.max(axis=1) > 0, reach.argmax(axis=1), -1)


def sample(rng: Generator, fitness: Floats, q: float, count: int) -> Ints:
    """SAMPLE, section 4.5: a non-dominated solution with probability `q`, otherwise any."""
    elite = rng.choice(np.flatnonzero(is_non_dominated(fitness)), count)
    return np.where(rng.random(count) < q, elite, rng.integers(len(fitness), size=count))


def crossover(first: Genes, second: Genes, first_cut: float, second_cut: float) -> Genes:
    """CROSSOVER, section 4.5: two children for each pair of rows, one after the other."""
    pairs, size = first.shape
    one, two = int(first_cut * size), int(second_cut * size)
    children = np.empty((2 * pairs, size), np.int32)
    children[0::2, :one], children[0::2, one:] = first[:, :one], second[:, one:]
    children[1::2, :two], children[1::2, two:] = second[:, :two], first[:, two:]
    return children


def mutate(rng: Generator, genes: Genes, q_m: float, duties: Duties) -> None:
    """MUTATE, section 4.5: with probability `q_m`, one gene of a solution changes."""
    rows = np.flatnonzero(rng.random(len(genes)) < q_m)
    vehicles, lanes = random_changes(rng, len(rows), duties)
    genes[rows, vehicles] = lanes


def selection(rng: Generator, fitness: Floats, count: int) -> Ints:
    """SELECTION, section 4.6: the non-dominated, then those nearest to them.

    The paper leaves ties open. By lot alone, copies of a few low-service points would crowd out
    the rest of the front, so each tied point gets a place before any gets a second.
    """
    elite, factor = fitness[is_non_dominated(fitness)], normalising_factor(fitness)
    blocks = np.split(fitness, range(500, len(fitness), 500))  # Blocks bound the memory.
    nearest = [distance(block[:, None], elite, factor).min(axis=1) for block in blocks]
    lot = rng.permutation(len(fitness))
    return lot[np.lexsort((_copy_number(fitness[lot]), np.concatenate(nearest)[lot]))][:count]


def _copy_number(fitness: Floats) -> Ints:
    """For each row, how many earlier rows have the same fitness."""
    _, point = np.unique(fitness.round(9), axis=0, return_inverse=True)
    order = np.argsort(point, kind="stable")
    copies = np.empty(len(order), np.int64)
    copies[order] = np.arange(len(order)) - np.searchsorted(point[order], point[order])
    return copies
