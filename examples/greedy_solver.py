"""A solver of your own: trucks straight from an RDC, cheapest tonnes first, with noise.

Run it with: fleetfront-bench run examples/own_solver.toml
"""

import math
import random
from collections.abc import Iterator

import numpy as np

import fleetfront
from benchmarks import Budget
from fleetfront import Instance, Plan


def warm_up() -> None:
    """Load pandas and compile outside the timer."""
    list(solve(fleetfront.generate("figure2-34", vehicles=3), 0, Budget()))


def solve(instance: Instance, seed: int, budget: Budget, noise: float = 0.0) -> Iterator[Plan]:
    """Yield a plan after each truck is sent."""
    rng = random.Random(seed)
    capacity = {kind.id: kind.capacity_t for kind in instance.vehicle_types}
    wanted = {point.id: point.demand_t for point in instance.demand_points}
    evaluator = fleetfront.Evaluator(instance)
    lanes = evaluator.lanes
    lanes = lanes[
        lanes.origin.isin(rdc.id for rdc in instance.rdcs) & lanes.destination.isin(wanted)
    ]
    cost = (
        lanes.fuel_l / lanes.type.map(capacity) * [rng.uniform(1, 1 + noise) for _ in lanes.index]
    )

    trips, served_t = np.zeros(len(evaluator.lanes), int), 0.0
    for lane in lanes.loc[cost.sort_values().index].itertuples():
        while wanted[lane.destination] > 0 and not budget.spent():
            count = min(lane.trip_limit, math.ceil(wanted[lane.destination] / capacity[lane.type]))
            trips[lane.Index] += count
            score = evaluator.score(trips)
            if score.served_t[0] <= served_t + 1e-9 or score.excess_trucks[0]:
                trips[lane.Index] -= count
                break  # The RDC has no stock left, or no such truck.
            plan = evaluator.plan(trips)
            wanted[lane.destination] -= plan.served_t - served_t
            served_t = plan.served_t
            if not score.short_t[0]:
                yield plan
