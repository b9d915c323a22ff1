"""The plan check. Rules carry the numbers of the constraints in section 3.1 of the paper."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import SupportsIndex

import numpy as np

from problem.allocation import Allocation
from problem.duty import faults, legs_of, trips_of
from problem.fleet import ANYWHERE
from problem.lanes import cycles_in
from problem.network import Network
from problem.objectives import Objective
from problem.plan import Duty, Move, Plan
from problem.tonnes import GRAM_T

# A table's loads are written to the gram, so one may be off by less than that, and a sum by more.
MOVE_TOLERANCE_T = 0.99 * GRAM_T
SITE_TOLERANCE_T = 10 * GRAM_T
CLAIM_TOLERANCE = 1e-6

LANE = "lane (no such lane, or constraints 7 and 8 allow no trip)"
VEHICLE_TYPE = "vehicle type"
FLEET = "fleet size (constraint 2)"
LOAD = "vehicle capacity (constraint 3)"
TRIPS = "trip limit (constraints 1, 4, 7 and 8)"
DC_BALANCE = "DC balance (constraint 5)"
DC_CAPACITY = "DC capacity (constraint 6)"
DEMAND = "demand (constraint 9)"
DOMAIN = "domains (constraint 10)"
CLAIM = "reported totals"
BASE = "base (bases)"
ACCESS = "site access (allowed_types)"
SHIFT = "shift (shift_h)"
CUTOFF = "DC cut-off (cutoff_h)"
SUPPLY = "RDC supply (supply_t)"
RANGE = "range (range_km)"
MINIMUM = "minimum (min_t)"
ONE_LANE = "one lane a truck (mixed_duties)"
WINDOW = "delivery window (constraints 7 and 8)"
DUTIES = "duties"
DUTY_RULES = {"latest_h": WINDOW, "shift_h": SHIFT, "range_km": RANGE, "max_trips": TRIPS}


@dataclass(frozen=True)
class Violation:
    """A broken rule, and where and by how much it is broken."""

    rule: str
    detail: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.detail}"


def check_plan(network: Network, plan: Plan) -> list[Violation]:
    """Every rule that the plan breaks; none if it is feasible and its totals are true."""
    allocation = Allocation.of_plan(network, plan)
    known = (allocation.lane >= 0) & (allocation.kind >= 0)
    uncut = cache(lambda: _without_cutoffs(network))
    violations = list(_duty_violations(network, allocation, lambda: plan.duties or ()))
    if plan.duties and any(min(t.kind, t.trucks, *t.lanes) < 0 for t in allocation.tours()):
        return violations  # Its trucks cannot be counted.
    violations += [_unknown(network, plan.moves[row], uncut) for row in np.flatnonzero(~known)]
    violations += [
        Violation(DOMAIN, f"{_name(move)} has {move.vehicles} vehicles and {move.trips} trips")
        for move in plan.moves
        if move.vehicles % 1 or move.trips % 1 or move.vehicles < 0 or move.trips < 0
    ]
    moves = plan.moves
    if not known.all():
        moves = tuple(move for move, keep in zip(moves, known, strict=True) if keep)
        allocation = replace(Allocation.of_moves(network, moves), duties=allocation.duties)
    violations += _move_violations(network, allocation, moves.__getitem__, uncut)
    violations += _total_violations(network, allocation)
    if known.all():
        violations += _false_claims(network, allocation, plan)
    return violations


def check_allocation(network: Network, allocation: Allocation) -> list[Violation]:
    """The same rules for a solver's own plan, without the cost of naming every move."""
    plan, uncut = (
        cache(lambda: allocation.to_plan(network)),
        cache(lambda: _without_cutoffs(network)),
    )
    return [
        *_duty_violations(network, allocation, lambda: plan().duties or ()),
        *_move_violations(network, allocation, lambda row: plan().moves[row], uncut),
        *_total_violations(network, allocation),
    ]


def _name(move: Move) -> str:
    return f"{move.origin} to {move.destination} by {move.type}"


def _without_cutoffs(network: Network) -> Network:
    instance = network.instance
    dcs = tuple(dc.model_copy(update={"cutoff_h": None}) for dc in instance.dcs)
    return network if dcs == instance.dcs else Network.of(instance.model_copy(update={"dcs": dcs}))


def _lane_trips(network: Network, move: Move) -> int:
    lane = Allocation.of_moves(network, [move]).lane[0]
    return int(network.lane_trips[lane]) if lane >= 0 else 0


def _unknown(network: Network, move: Move, uncut: Callable[[], Network]) -> Violation:
    if move.type not in network.type_index:
        return Violation(VEHICLE_TYPE, f"{_name(move)}: the fleet has no type {move.type!r}")
    for end in (move.origin, move.destination):
        if end not in network.site_index:
            return Violation(LANE, f"{_name(move)}: there is no site {end!r}")
    rule = CUTOFF if _lane_trips(uncut(), move) else LANE
    return Violation(rule, f"{_name(move)} cannot be driven in time")


def _duty_violations(
    network: Network, allocation: Allocation, named: Callable[[], tuple[Duty, ...]]
) -> Iterator[Violation]:
    if (tours := allocation.duties) is None:
        return

    def broken(rule: str, at: int, fault: str) -> Violation:
        duty = named()[at]
        return Violation(rule, f"{duty.origin} to {', '.join(duty.to)} by {duty.type} {fault}")

    for at, tour in enumerate(() if network.instance.mixed_duties else tours):
        if len(set(tour.lanes)) > 1:
            yield broken(ONE_LANE, at, "works several lanes, which needs mixed_duties")
    legs = legs_of(network, (lane for tour in tours for lane in tour.lanes if lane >= 0))
    for at, (kind, trucks, lanes) in enumerate(tours):
        if kind < 0:
            yield broken(VEHICLE_TYPE, at, "names a type that the fleet does not have")
        elif trucks < 1 or trucks % 1 or not lanes:
            yield broken(DOMAIN, at, f"has {trucks} trucks and {len(lanes)} trips")
        elif min(lanes) < 0:
            yield broken(LANE, at, "has a trip on no lane, or one that cannot be driven in time")
        else:
            for key, fault in faults(network, kind, [legs[lane] for lane in lanes]):
                yield broken(DUTY_RULES[key], at, fault)
    yield from _unmatched_moves(network, allocation)


def _unmatched_moves(network: Network, rows: Allocation) -> Iterator[Violation]:
    trips, trucks = trips_of(rows.tours())
    planned: dict[tuple[int, int], list[int]] = {key: [0, 0] for key in trips}
    for lane, kind, *counts in np.c_[rows.lane, rows.kind, rows.trips, rows.vehicles].tolist():
        before = planned.get((lane, kind), [0, 0])
        planned[lane, kind] = [before[0] + counts[0], before[1] + counts[1]]
    ids, kinds = network.site_ids, list(network.type_index)
    for (lane, kind), counts in planned.items():
        if min(lane, kind) >= 0 and counts != [trips[lane, kind], trucks[lane, kind]]:
            yield Violation(
                DUTIES,
                f"{ids[network.lane_from[lane]]} to {ids[network.lane_to[lane]]} by {kinds[kind]} "
                f"has {trips[lane, kind]} trips of {trucks[lane, kind]} trucks in the duties, but "
                f"{counts[0]} of {counts[1]} in the moves",
            )


def _move_violations(
    network: Network,
    allocation: Allocation,
    move_at: Callable[[SupportsIndex], Move],
    uncut: Callable[[], Network],
) -> Iterator[Violation]:
    lane, kind = allocation.lane, allocation.kind
    is_let_in = network.access.allows(network.lane_to[lane], kind)
    is_at_home = network.pool(lane, kind) >= 0
    for row in np.flatnonzero(~is_let_in & (allocation.trips > 0)):
        yield Violation(ACCESS, f"{_name(move_at(row))}: that type may not deliver there")
    for row in np.flatnonzero(~is_at_home & (allocation.vehicles + allocation.trips > 0)):
        yield Violation(BASE, f"{_name(move_at(row))}: no truck of that type is based there")
    trip_limit = network.trip_limit(lane, kind)
    most_trips = allocation.vehicles * trip_limit
    most_tonnes = allocation.trips * network.type_capacity_t[allocation.kind]
    for row in np.flatnonzero(~(allocation.tonnes >= -MOVE_TOLERANCE_T)):
        yield Violation(DOMAIN, f"{_name(move_at(row))} carries {move_at(row).tonnes:g} t")
    for row in np.flatnonzero((allocation.trips > most_trips) & is_let_in & is_at_home):
        move, rule = move_at(row), TRIPS
        if move.vehicles and trip_limit[row] < network.lane_trips[lane[row]]:
            in_range = cycles_in(network.type_range_km[kind[row]], 2 * network.lane_km[lane[row]])
            rule = RANGE if in_range == trip_limit[row] else SHIFT
        elif move.trips <= move.vehicles * _lane_trips(uncut(), move):
            rule = CUTOFF
        yield Violation(
            rule,
            f"{_name(move)} makes {move.trips} trips, but {move.vehicles} vehicles "
            f"can make {most_trips[row]}",
        )
    for row in np.flatnonzero(allocation.tonnes > most_tonnes + MOVE_TOLERANCE_T):
        move = move_at(row)
        yield Violation(
            LOAD,
            f"{_name(move)} carries {move.tonnes:.9g} t, but {move.trips} trips "
            f"hold {most_tonnes[row]:.9g} t",
        )


def _total_violations(network: Network, allocation: Allocation) -> Iterator[Violation]:
    lanes, kinds, trucks = allocation.trucks()
    used = np.bincount(kinds, trucks, network.n_types)
    for index in np.flatnonzero(used > network.type_count):
        kind = network.instance.vehicle_types[index]
        yield Violation(FLEET, f"{used[index]:.0f} of {kind.id} are used, but {kind.count} exist")
    ids, limit, pools = network.site_ids, network.site_limit_t, network.pools
    pool = network.pool(lanes, kinds)
    used = np.bincount(pool[pool >= 0], trucks[pool >= 0], len(pools))
    for index in np.flatnonzero((used > pools.count) & (pools.site != ANYWHERE)):
        name, count = network.instance.vehicle_types[pools.kind[index]].id, pools.count[index]
        detail = f"{used[index]:.0f} of {name} leave {ids[pools.site[index]]}"
        yield Violation(BASE, f"{detail}, which has {count}")
    inflow = np.bincount(network.lane_to[allocation.lane], allocation.tonnes, network.n_sites)
    outflow = np.bincount(network.lane_from[allocation.lane], allocation.tonnes, network.n_sites)
    for site in np.flatnonzero(inflow > limit + SITE_TOLERANCE_T):
        rule = DC_CAPACITY if site < network.n_origins else DEMAND
        yield Violation(rule, f"{ids[site]} gets {inflow[site]:.9g} t, over {limit[site]:.9g} t")
    least = network.min_t
    for site in np.flatnonzero((inflow < least - SITE_TOLERANCE_T) & (least > 0)):
        yield Violation(
            MINIMUM, f"{ids[site]} gets {inflow[site]:.9g} t, under {least[site]:.9g} t"
        )
    for rdc in np.flatnonzero(outflow[: network.n_rdcs] > network.rdc_supply_t + SITE_TOLERANCE_T):
        detail = f"{ids[rdc]} ships {outflow[rdc]:.9g} t, over {network.rdc_supply_t[rdc]:.9g} t"
        yield Violation(SUPPLY, detail)
    for dc in range(network.n_rdcs, network.n_origins):
        if outflow[dc] > inflow[dc] + SITE_TOLERANCE_T:
            detail = f"{ids[dc]} ships {outflow[dc]:.9g} t, but gets {inflow[dc]:.9g} t"
            yield Violation(DC_BALANCE, detail)


def _false_claims(network: Network, allocation: Allocation, plan: Plan) -> Iterator[Violation]:
    served = allocation.served_t(network)
    # A solver works out service in whole grams, of each payload and of each site's limit.
    rounding = GRAM_T * (allocation.trips.sum() + network.n_sites) / network.total_demand_t
    measured: tuple[tuple[str, float | None, Objective | None], ...] = (
        ("value", plan.stated_value, None),
        ("cost", plan.cost, "cost"),
        ("co2e_kg", plan.co2e_kg, "co2e"),
    )
    for name, claimed, actual, slack in (
        ("service", plan.service, served / network.total_demand_t, max(rounding, CLAIM_TOLERANCE)),
        ("served_t", plan.served_t, served, CLAIM_TOLERANCE),
        ("fuel_l", plan.fuel_l, allocation.fuel_l(network), CLAIM_TOLERANCE),
        *(
            (name, stated, allocation.cost(network, objective), CLAIM_TOLERANCE)
            for name, stated, objective in measured
            if stated is not None
        ),
    ):
        if not math.isclose(claimed, actual, rel_tol=CLAIM_TOLERANCE, abs_tol=slack):
            yield Violation(CLAIM, f"{name} is given as {claimed:.9g}, but is {actual:.9g}")
