"""The plan check. Rules carry the numbers of the constraints in section 3.1 of the paper."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import SupportsIndex

import numpy as np

from problem.allocation import Allocation
from problem.fleet import ANYWHERE
from problem.network import Network
from problem.plan import Move, Plan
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


@dataclass(frozen=True)
class Violation:
    """A broken rule, and where and by how much it is broken."""

    rule: str
    detail: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.detail}"


def check_plan(network: Network, plan: Plan) -> list[Violation]:
    """Every rule that the plan breaks; none if it is feasible and its totals are true."""
    allocation = Allocation.of_moves(network, plan.moves)
    known = (allocation.lane >= 0) & (allocation.kind >= 0)
    uncut = cache(lambda: _without_cutoffs(network))
    violations = [_unknown(network, plan.moves[row], uncut) for row in np.flatnonzero(~known)]
    violations += [
        Violation(DOMAIN, f"{_name(move)} has {move.vehicles} vehicles and {move.trips} trips")
        for move in plan.moves
        if move.vehicles % 1 or move.trips % 1 or move.vehicles < 0 or move.trips < 0
    ]
    moves = plan.moves
    if not known.all():
        moves = tuple(move for move, keep in zip(moves, known, strict=True) if keep)
        allocation = Allocation.of_moves(network, moves)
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
            rule = SHIFT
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
    used = np.bincount(allocation.kind, allocation.vehicles, network.n_types)
    for index in np.flatnonzero(used > network.type_count):
        kind = network.instance.vehicle_types[index]
        yield Violation(FLEET, f"{used[index]:.0f} of {kind.id} are used, but {kind.count} exist")
    ids, limit, pools = network.site_ids, network.site_limit_t, network.pools
    pool = network.pool(allocation.lane, allocation.kind)
    used = np.bincount(pool[pool >= 0], allocation.vehicles[pool >= 0], len(pools))
    for index in np.flatnonzero((used > pools.count) & (pools.site != ANYWHERE)):
        name, count = network.instance.vehicle_types[pools.kind[index]].id, pools.count[index]
        detail = f"{used[index]:.0f} of {name} leave {ids[pools.site[index]]}"
        yield Violation(BASE, f"{detail}, which has {count}")
    inflow = np.bincount(network.lane_to[allocation.lane], allocation.tonnes, network.n_sites)
    outflow = np.bincount(network.lane_from[allocation.lane], allocation.tonnes, network.n_sites)
    for site in np.flatnonzero(inflow > limit + SITE_TOLERANCE_T):
        rule = DC_CAPACITY if site < network.n_origins else DEMAND
        yield Violation(rule, f"{ids[site]} gets {inflow[site]:.9g} t, over {limit[site]:.9g} t")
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
    for name, claimed, actual, slack in (
        ("service", plan.service, served / network.total_demand_t, max(rounding, CLAIM_TOLERANCE)),
        ("served_t", plan.served_t, served, CLAIM_TOLERANCE),
        ("fuel_l", plan.fuel_l, allocation.fuel_l(network), CLAIM_TOLERANCE),
    ):
        if not math.isclose(claimed, actual, rel_tol=CLAIM_TOLERANCE, abs_tol=slack):
            yield Violation(CLAIM, f"{name} is given as {claimed:.9g}, but is {actual:.9g}")
