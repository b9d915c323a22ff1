"""A solver of your own: full trucks straight from an RDC, cheapest tonnes first, with noise.

Run it with: fleetfront-bench run examples/own_solver.toml
"""

import math
import random
from collections.abc import Iterator

from benchmarks import Budget
from fleetfront import Instance, Move


def solve(
    instance: Instance, seed: int, budget: Budget, noise: float = 0.0
) -> Iterator[list[Move]]:
    """Yield a plan after each truck is sent. Sites must have x and y."""
    rng = random.Random(seed)
    options = []
    for rdc in instance.rdcs:
        for point in instance.demand_points:
            km = instance.detour * math.dist(rdc.position, point.position)
            if km / instance.speed_kmh > instance.window(point)[1]:
                continue
            for kind in instance.vehicle_types:
                litres_a_tonne = km * kind.fuel_l_per_km / kind.capacity_t
                options.append((litres_a_tonne * rng.uniform(1, 1 + noise), rdc, point, kind))

    wanted = {point.id: point.demand_t for point in instance.demand_points}
    free = {kind.id: kind.count for kind in instance.vehicle_types}
    moves: list[Move] = []
    for _, rdc, point, kind in sorted(options, key=lambda option: option[0]):
        while free[kind.id] and wanted[point.id] > 0 and not budget.spent():
            tonnes = min(kind.capacity_t, wanted[point.id])
            wanted[point.id] -= tonnes
            free[kind.id] -= 1
            moves = [*moves, Move(rdc.id, point.id, kind.id, vehicles=1, trips=1, tonnes=tonnes)]
            yield moves
