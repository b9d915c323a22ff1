"""Whether one lane a truck is what limits service. It compiles nothing, and takes a moment."""

from collections import defaultdict
from itertools import islice

import numpy as np

from problem.allocation import Allocation
from problem.check import SITE_TOLERANCE_T
from problem.duty import Leg, faults, legs_of
from problem.front import Front, reaches
from problem.network import Network
from problem.offers import Offers

# It gives up after trying so many trips, and tries each in so many trucks.
MOST_TRIPS, MOST_TRUCKS = 3000, 12


def service_with_mixed_duties(network: Network, front: Front) -> float | None:
    """A service that mixed duties reach, and that it is proven one lane a truck cannot; or None.

    It is that of the front's last plan with more trips fitted into its trucks' days. A solve with
    mixed duties usually reaches more.
    """
    bound = front.max_service_bound
    if network.instance.mixed_duties or not front.plans or bound is None or reaches(bound, 1):
        return None
    plan = Allocation.of_plan(network, front.plans[-1])
    service = (plan.served_t(network) + _more_tonnes(network, plan)) / network.total_demand_t
    return None if reaches(bound, service - 1e-6) else min(service, 1.0)


def _more_tonnes(network: Network, plan: Allocation) -> float:
    """First fit of trips from RDCs to the points that are short, the shortest trips first."""
    origin, end = network.lane_from, network.lane_to
    short_t = network.site_limit_t - np.bincount(end[plan.lane], plan.tonnes, network.n_sites)
    shipped_t = np.bincount(origin[plan.lane], plan.tonnes, network.n_sites)
    supply_t = network.rdc_supply_t - shipped_t[: network.n_rdcs]
    is_wanted = (end >= network.n_origins) & (short_t[end] > SITE_TOLERANCE_T)
    lanes = np.flatnonzero(is_wanted & (origin < network.n_rdcs))
    lanes = lanes[np.argsort(network.cycle_h(lanes), kind="stable")[:MOST_TRIPS]]
    legs = legs_of(network, [*lanes.tolist(), *plan.lane.tolist()])
    days: dict[tuple[int, int], list[list[Leg]]] = defaultdict(list)
    for kind, trucks, made in sorted(plan.tours(), key=lambda tour: len(tour.lanes)):
        days[origin[made[0]], kind] += [[legs[lane] for lane in made] for _ in range(trucks)]
    offers, more_t = Offers.of(network, lanes), 0.0
    place, row = offers.pairs()
    for lane, kind in islice(zip(lanes[place], offers.kind[row], strict=True), MOST_TRIPS):
        load_t = min(network.type_capacity_t[kind], short_t[end[lane]], supply_t[origin[lane]])
        if load_t > SITE_TOLERANCE_T and _fits(network, kind, days[origin[lane], kind], legs[lane]):
            short_t[end[lane]] -= load_t
            supply_t[origin[lane]] -= load_t
            more_t += load_t
    return float(more_t)


def _fits(network: Network, kind: int, days: list[list[Leg]], leg: Leg) -> bool:
    """Add the trip to the first day that can take it, and send that day to the back."""
    for at, day in enumerate(days[:MOST_TRUCKS]):
        for place in range(len(day) + 1):
            longer = [*day[:place], leg, *day[place:]]
            if not any(faults(network, kind, longer)):
                days[at:] = [*days[at + 1 :], longer]
                return True
    return False
