"""Carrying plans between an instance and a scenario of it, so that noise is not read as change."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator

import numpy as np

from problem.allocation import Allocation
from problem.assemble import assemble
from problem.check import check_plan
from problem.front import SERVICE_TOLERANCE, Front
from problem.network import Network
from problem.plan import Plan
from problem.search import Outcome, Request


def carried(network: Network, plans: Iterable[Plan]) -> list[Plan]:
    """The plans that work in this network too, with the fuel and service that they have there."""
    return _feasible(network, _refitted(network, plans))


def absorb(network: Network, front: Front, plans: Iterable[Plan]) -> Front:
    """The front with those of another instance's plans that improve it. Its proofs still hold."""

    def improves(allocation: Allocation) -> bool:
        service = allocation.served_t(network) / network.total_demand_t - SERVICE_TOLERANCE
        rival = bisect_left(front.plans, service, key=lambda plan: plan.service)
        rival_l = front.plans[rival].fuel_l if rival < len(front.plans) else math.inf
        return allocation.fuel_l(network) < rival_l * (1 - 1e-11)

    better = _feasible(network, filter(improves, _refitted(network, plans)))
    if not better:
        return front
    outcome = Outcome(
        plans=[Allocation.of_moves(network, plan.moves) for plan in (*front.plans, *better)],
        bounds={
            row.level: row.bound_l or math.inf
            for row in front.levels
            if row.bound_l or row.status == "infeasible"
        },
        level_seconds={row.level: row.seconds for row in front.levels if row.seconds is not None},
        max_service_bound=front.max_service_bound,
        top_bound_l=front.top_bound_l,
        bound_curve=[(corner.service, corner.bound_l) for corner in front.bound_curve],
        complete=front.complete,
        complete_between=list(front.complete_between),
    )
    request = Request(levels=tuple(row.level for row in front.levels), seed=front.seed or 0)
    merged = assemble(network, request, outcome, front.method, front.parameters)
    return merged.model_copy(update={"seconds": front.seconds})


def _feasible(network: Network, allocations: Iterable[Allocation]) -> list[Plan]:
    plans = (allocation.to_plan(network) for allocation in allocations)
    return [plan for plan in plans if not check_plan(network, plan)]


def _refitted(network: Network, plans: Iterable[Plan]) -> Iterator[Allocation]:
    """Cut deliveries to the demand here, and count vehicles by the trip limits here."""
    for plan in plans:
        old = Allocation.of_moves(network, plan.moves)
        if (old.lane < 0).any():
            continue
        destination = network.lane_to[old.lane]
        inflow = np.bincount(destination, old.tonnes, network.n_sites)[destination]
        limit = network.site_limit_t[destination]
        excess = (destination >= network.n_origins) & (inflow > limit + 1e-7)
        tonnes = old.tonnes * np.divide(limit, inflow, out=np.ones(len(limit)), where=excess)
        needed = np.ceil(tonnes / network.type_capacity_t[old.kind] - 1e-9)
        yield Allocation.of_trips(network, old.lane, old.kind, needed.clip(0, old.trips), tonnes)
