"""Dual prices for a tonne served, a truck of each pool and a tonne at each origin.

They follow a multiplicative subgradient method with a proportional term, whose formulas are in
`Tuning`. The plan stays feasible, so a subgradient measures use against a small reserve: what has
run out gets dearer, what lies idle gets cheaper, and both drift to the points that gain most.
"""

import math

from mag.compiled import Entry, Table
from mag.plus.tables import Work
from mag.plus.tuning import TUNING
from problem.jit import step
from problem.tonnes import DUST_T


@step
def update_duals(work: Work, step_size: float, rounds: float) -> None:
    """Move each dual by about `step_size` of itself for each round since the last update."""
    follow = _update_service_dual(work, step_size, rounds)
    floor = max(TUNING.dual_floor * work.mean_cost, TUNING.step_floor * work.step_size * work.dual)
    for at in range(work.n_pools):
        pool = work.pools[at]
        subgradient = 1 - _held_back(pool) / _reserve(pool)
        response = TUNING.pool_response * (subgradient - pool.subgradient)
        change = follow + step_size * (rounds * subgradient + response)
        pool.dual, pool.subgradient = _moved(pool.dual, floor * pool.payload, change), subgradient
    for at in range(work.n_origins):
        place = work.sites[at]
        unused = 1 - place.shipped / (place.limit + DUST_T)
        subgradient = _clip(1 - unused / TUNING.origin_reserve)
        change = follow + step_size * (rounds * subgradient + subgradient - place.subgradient)
        place.dual, place.subgradient = _moved(place.dual, floor, change), subgradient
    work.effort += work.n_pools + work.n_origins


@step
def _update_service_dual(work: Work, step_size: float, rounds: float) -> float:
    """Returns the change, as a logarithm, with which the other duals should follow."""
    rent = reserved = scarcity = 0.0
    for at in range(work.n_pools):
        pool = work.pools[at]
        rent += pool.dual * (pool.count - pool.free)
        scarcity += pool.dual * (pool.count - pool.free) * pool.subgradient
        reserved += pool.dual * _held_back(pool)
    # The penalty phase will put the reserve to work, so count what it will bring.
    shortfall = work.target - work.served - min(reserved / work.dual, work.headroom) - DUST_T
    least = math.copysign(TUNING.min_subgradient, shortfall)
    subgradient = _clip(shortfall / (TUNING.service_band * work.target) + least)
    # Where the trucks' rent outweighs the true cost, all duals have to move far, and together.
    share = rent / (rent + abs(work.cost) + DUST_T)
    pace = TUNING.service_pace / (1 - TUNING.coupling * share)
    # While the pools have run out, dearer service would only chase their duals up.
    if shortfall > 0 and work.headroom > DUST_T:
        pace *= max(1 - TUNING.scarcity_damping * max(scarcity / (rent + DUST_T), 0.0), 0.0)
    change = step_size * (pace * rounds * subgradient + subgradient - work.subgradient)
    before, work.subgradient = work.dual, subgradient
    work.dual = min(max(before * math.exp(change), work.min_dual), work.max_dual)
    return float(share * math.log(work.dual / before))


@step
def _reserve(pool: Entry) -> float:
    return float(TUNING.min_reserve + TUNING.pool_reserve * pool.count)


@step
def _held_back(pool: Entry) -> float:
    """The free trucks that the reserve accounts for."""
    return float(min(float(pool.free), max(2 * _reserve(pool), 1.0)))


@step
def set_inbound_costs(work: Work) -> None:
    """What a tonne costs to bring to each DC in full trucks, duals included."""
    for dc in range(work.n_rdcs, work.n_origins):
        place = work.sites[dc]
        place.inbound_cost = math.inf if place.last_lane > place.first_lane else 0.0
        for at in range(place.first_lane, place.last_lane):
            lane = work.lanes[at]
            for offer_at in range(lane.first_offer, lane.last_offer):
                offer = work.offers[offer_at]
                pool = work.pools[offer.pool]
                cost = work.trip_costs[lane.cost_shift + offer_at] / min(pool.payload, place.limit)
                truck_t = min(pool.payload * offer.trip_limit, place.limit)
                cost += (pool.truck_cost + pool.dual) / truck_t
                place.inbound_cost = min(place.inbound_cost, cost + work.sites[lane.origin].dual)
            work.effort += lane.last_offer - lane.first_offer


@step
def change_in_objective(work: Work, served_before: float) -> float:
    """How much worse the change in hand makes the plan.

    With dual weight w, the objective is cost + w * (duals of the trucks and tonnes used) + dual of
    service * (shortfall / w - surplus * w). At w = 1 that is the Lagrangian, and trunk trips are
    paid by the tonne. As w falls to 0 it becomes cost alone, with the target a hard limit.
    """
    short = min(work.served, work.target) - min(served_before, work.target)
    beyond = work.served - served_before - short
    change = -penalty(work, work.weight) * short - work.dual * work.weight * beyond
    for at in range(work.n_touched):
        site = work.touched[at]
        place = work.sites[site]
        trips = _priced(work, work.rows, place.first_row, place.last_row)
        trips -= _priced(work, work.old_rows, place.first_row, place.old_last_row)
        if work.n_rdcs <= site < work.n_origins:
            more = place.shipped - place.old_shipped
            change += work.weight * place.dual * more
            change += trips if work.weight < 1 else place.inbound_cost * more
        else:
            change += trips
    return float(change)


@step
def penalty(work: Work, weight: float) -> float:
    """For a tonne of shortfall: dual of service / w, unless the schedule caps it."""
    return float(min(work.dual / weight, work.max_penalty))


@step
def _priced(work: Work, rows: Table, first: int, last: int) -> float:
    cost = 0.0
    for at in range(first, last):
        row = rows[at]
        origin, pool = work.lanes[row.lane].origin, work.pools[row.pool]
        supply_dual = work.sites[origin].dual if origin < work.n_rdcs else 0.0
        cost += row.trips * row.trip_cost + row.trucks * pool.truck_cost
        cost += work.weight * (row.trucks * pool.dual + row.tonnes * supply_dual)
    return cost


@step
def _moved(dual: float, floor: float, change: float) -> float:
    return min(max((dual + floor) * math.exp(change) - floor, 0.0), 1e30)


@step
def _clip(subgradient: float) -> float:
    return min(max(subgradient, -1.0), 1.0)
