"""Carrying plans from one instance to another: from yesterday's, or to a scenario."""

import math
from bisect import bisect_left
from collections.abc import Iterable

import numpy as np

from fleetfront.plumbing.notes import note, shown
from fleetfront.plumbing.wording import percent
from problem.allocation import Allocation
from problem.arrays import Floats, Ints
from problem.assemble import assemble
from problem.check import SITE_TOLERANCE_T, check_allocation, check_plan
from problem.duty import Tour, faults, legs_of, trips_of
from problem.front import SERVICE_TOLERANCE, Front, non_dominated
from problem.network import Network
from problem.plan import Plan
from problem.search import Outcome, Request
from problem.tonnes import DUST_T


def carried(network: Network, plans: Iterable[Plan]) -> list[Plan]:
    """As much of each plan as works in this network, with the fuel and service that it has here."""
    return _feasible(network, (_fitted(network, _usable(network, plan)) for plan in plans))


def carried_from(front: Front, network: Network) -> list[Plan]:
    """`carried`, with a note of how much is left if the front is another instance's."""
    plans = carried(network, front.plans)
    if front.instance.sha256 != network.instance.sha256:
        best = max((plan.service for plan in plans), default=0)
        message = f"its plans are carried over, and the best serves {percent(best)} here"
        place = f"the start front is of another instance ({shown(front.instance.name)})"
        note(place, message if best else "none of its trips can be made here, so it is not used")
    return plans


def absorb(
    network: Network, own: list[Plan], offered: Iterable[Plan], may_cut: bool = True
) -> list[Plan]:
    """Add to `own`, a front's plans, those of another instance that improve it, and return them.

    Without `may_cut`, a plan that breaks a limit here is left out.
    """

    def improves(allocation: Allocation) -> bool:
        service = allocation.served_t(network) / network.total_demand_t - SERVICE_TOLERANCE
        rival = bisect_left(own, service, key=lambda plan: plan.service)
        least = own[rival].value if rival < len(own) else math.inf
        return allocation.cost(network) < least * (1 - 1e-11)

    promising = filter(improves, (_usable(network, plan) for plan in offered))
    if may_cut:
        promising = filter(improves, (_fitted(network, rows) for rows in promising))
    better = _feasible(network, promising)
    both = own + better
    points = np.array([(plan.service, plan.value) for plan in both]).reshape(-1, 2)
    own[:] = [both[index] for index in non_dominated(*points.T)]
    return better


def with_plans(network: Network, front: Front, plans: list[Plan]) -> Front:
    """The front with better plans. Its proofs still hold."""
    if tuple(plans) == front.plans:
        return front
    outcome = Outcome(
        plans=[Allocation.of_plan(network, plan) for plan in plans],
        bounds={
            row.level: row.bound or math.inf
            for row in front.levels
            if row.bound or row.status == "infeasible"
        },
        level_seconds={row.level: row.seconds for row in front.levels if row.seconds is not None},
        max_service_bound=front.max_service_bound,
        top_bound_l=front.top_bound,
        bound_curve=[(corner.service, corner.bound) for corner in front.bound_curve],
        complete=front.complete,
        complete_between=list(front.complete_between),
        conflict=front.conflict,
    )
    request = Request(levels=tuple(row.level for row in front.levels), seed=front.seed or 0)
    merged = assemble(network, request, outcome, front.method, front.parameters)
    return merged.model_copy(update={"seconds": front.seconds})


def _feasible(network: Network, allocations: Iterable[Allocation]) -> list[Plan]:
    plans = (allocation.to_plan(network) for allocation in allocations)
    return [plan for plan in plans if not check_plan(network, plan)]


def _usable(network: Network, plan: Plan) -> Allocation:
    """The trips that can be made here, with vehicles counted by the trip limits here."""
    if plan.duties and network.instance.mixed_duties:
        return _drivable(network, Allocation.of_plan(network, plan).tours())
    old = Allocation.of_moves(network, plan.moves)
    usable = np.flatnonzero((old.lane >= 0) & (old.kind >= 0))
    usable = usable[network.trip_limit(old.lane[usable], old.kind[usable]) > 0]
    columns = (old.lane, old.kind, old.trips, old.tonnes)
    return Allocation.of_trips(network, *(column[usable] for column in columns))


def _drivable(network: Network, tours: Iterable[Tour]) -> Allocation:
    """Of each duty the trips that still fit, as far as the trucks last, loaded anew."""
    from problem.loading import load_trips  # Slow to load.

    tours = [tour for tour in tours if tour.kind >= 0]
    made = [(lane, tour.kind) for tour in tours for lane in tour.lanes if lane >= 0]
    lane, kind = np.array(made, np.int64).reshape(-1, 2).T
    pool_of = dict(
        zip(
            made,
            np.where(network.trip_limit(lane, kind), network.pool(lane, kind), -1).tolist(),
            strict=True,
        )
    )
    legs, free, kept = legs_of(network, lane.tolist()), network.pools.count.tolist(), []
    for own, trucks, lanes in sorted(tours, key=lambda tour: -len(tour.lanes)):
        day: list[int] = []
        for each in lanes:
            is_open = pool_of.get((each, own), -1) >= 0
            if is_open and not any(faults(network, own, [legs[at] for at in (*day, each)])):
                day.append(each)
        if day and (count := min(trucks, free[pool_of[day[0], own]])):
            free[pool_of[day[0], own]] -= count
            kept.append(Tour(own, count, tuple(day)))
    trips = trips_of(kept)[0]
    lane, kind = np.array(list(trips), np.int64).reshape(-1, 2).T
    return load_trips(network, lane, kind, np.array(list(trips.values()))).driven_by(kept)


def _fitted(network: Network, rows: Allocation) -> Allocation:
    """Each limit in turn is met by cutting the moves that bring the fewest tonnes a truck."""
    is_trunk = network.lane_to[rows.lane] < network.n_origins
    is_from_dc = network.lane_from[rows.lane] >= network.n_rdcs
    left_at_dcs_t = rows.tonnes[is_trunk].sum() - rows.tonnes[is_from_dc].sum()
    if rows.duties or (left_at_dcs_t <= SITE_TOLERANCE_T and not check_allocation(network, rows)):
        return rows
    order = np.argsort(-rows.tonnes / rows.vehicles, kind="stable")
    lane, kind = rows.lane[order], rows.kind[order]
    origin, destination = network.lane_from[lane], network.lane_to[lane]
    capacity = network.type_capacity_t[kind]

    def by_site(sites: Ints, tonnes: Floats) -> Floats:
        return np.bincount(sites, tonnes, network.n_sites).astype(np.float64)

    vehicles = _capped(rows.vehicles[order], network.pool(lane, kind), network.pools.count)
    trips = np.minimum(rows.trips[order], vehicles * network.trip_limit(lane, kind))
    tonnes = np.clip(rows.tonnes[order], 0, trips * capacity)
    tonnes = _capped(tonnes, destination, network.site_limit_t)
    tonnes = _capped(tonnes, origin, network.origin_limit_t)
    # A DC ships only what it still gets, and then gets only what it still ships.
    stock = np.r_[network.rdc_supply_t, by_site(destination, tonnes)[network.n_rdcs :]]
    tonnes = _capped(tonnes, origin, stock)
    wanted = np.r_[by_site(origin, tonnes)[: network.n_origins], np.full(network.n_points, np.inf)]
    tonnes = _capped(tonnes, destination, wanted)
    needed = np.ceil((tonnes - DUST_T) / capacity).clip(0, trips)
    return Allocation.of_trips(network, lane, kind, needed, tonnes)


def _capped(amounts: Floats | Ints, groups: Ints, limits: Floats | Ints) -> Floats:
    """Each amount in turn takes what those before it have left of its group's limit."""
    left, taken = limits.tolist(), []
    for amount, group in zip(amounts.tolist(), groups.tolist(), strict=True):
        taken.append(min(amount, left[group]))
        left[group] -= taken[-1]
    return np.array(taken, np.float64)
