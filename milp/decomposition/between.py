"""Plans between the levels: where to look for more, and what can be had for nothing."""

from collections.abc import Iterator

import numpy as np

from milp.incumbents import Found
from milp.sites.loading import to_plan
from milp.sites.pricing import Pricing
from problem.allocation import Allocation
from problem.arrays import Floats, spans


def widest_holes(served_t: Floats, spacing_t: float) -> list[float]:
    """Targets that leave no hole wider than the spacing, those in the widest holes first."""
    width = np.diff(served_t)
    parts = np.ceil(width / spacing_t).astype(np.int64)
    hole, place = spans(np.ones(len(parts), np.int64), (parts - 1).clip(min=0))
    # The middle of a hole comes first, and then the middles of its halves.
    reach = width[hole] / parts[hole] * (place & -place)
    targets = served_t[hole] + width[hole] * place / parts[hole]
    return list(targets[np.argsort(-reach, kind="stable")].tolist())


def cut_backs(pricing: Pricing, found: Found, step_t: float) -> Iterator[Found]:
    """The plan with ever fewer deliveries, those that burn the most for a tonne dropped first."""
    network, plan = pricing.network, found.plan
    delivery = np.flatnonzero(network.lane_to[plan.lane] >= network.n_origins)
    move, nth = spans(np.zeros(len(delivery), np.int64), plan.trips[delivery])
    move = delivery[move]
    payload = network.type_capacity_t[plan.kind[move]]
    load = (plan.tonnes[move] - nth * payload).clip(1e-12, payload)
    order = np.argsort(-network.trip_fuel_l(plan.lane[move], plan.kind[move]) / load, kind="stable")
    move, load = move[order], load[order]
    wanted = np.arange(step_t, found.served_t, step_t)
    for count in np.unique(np.searchsorted(load.cumsum(), wanted, "right").clip(min=1)).tolist():
        trips = plan.trips - np.bincount(move[:count], minlength=len(plan.lane))
        tonnes = plan.tonnes - np.bincount(move[:count], load[:count], len(plan.lane))
        fewer = Allocation.of_trips(network, plan.lane, plan.kind, trips, tonnes.clip(min=0))
        yield Found.of(network, to_plan(network, pricing.patterns_of(fewer)))
