"""A first plan that meets the minimums, or a proof that there is none and the reason why.

They can be met just when a network that asks for nothing else can be served in full.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fleetfront.plumbing.wording import amount
from problem import limits
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.instance import Instance
from problem.loading import reload
from problem.network import Network
from problem.presolve import useful_lanes
from problem.search import Outcome, Request, Solver
from problem.tonnes import HALF_GRAM_T, in_whole_grams

# Without a first plan a solve has nothing to show, so the search for one gets this long at least.
LEAST_SECONDS = 1
MOST_NAMED = 10
FLEET = "the number of trucks (count)"
# How each rule is lifted: new values for keys of the instance, or of the rows of its lists.
LIFTS: dict[str, dict[str, Any]] = {
    "one lane a truck (--mixed-duties lifts it)": {"mixed_duties": True},
    "the bases (bases)": {"bases": None},
    "site access (allowed_types)": {"dcs.allowed_types": None, "demand_points.allowed_types": None},
    "the shifts (shift_h)": {"vehicle_types.shift_h": None},
    "the range (range_km)": {"vehicle_types.range_km": None},
    "the cap on trips (max_trips)": {"max_trips": None, "lanes.max_trips": None},
    "the DCs' cut-offs (cutoff_h)": {"dcs.cutoff_h": None},
    "the windows (earliest_h, latest_h)": {
        "demand_points.earliest_h": 0.0,
        "demand_points.latest_h": None,
    },
    "the RDCs' supply (supply_t)": {"rdcs.supply_t": None},
    "the DCs' capacity (capacity_t)": {"dcs.capacity_t": limits.MAX_QUANTITY},
    FLEET: {},
}


def meet_minimums(network: Network, request: Request, solve: Solver) -> Outcome:
    """One plan, or a `conflict`, or neither if the time ran out."""
    request = replace(request.muted(), levels=(1.0,), start=(), complete=False)
    least_t, bare = network.min_t, _asking_for(network, network.min_t)
    cut_off_t = least_t * ~np.isin(np.arange(network.n_sites), bare.lane_to[useful_lanes(bare)])
    if cut_off_t.any():
        sites = _named(network, cut_off_t, 0 * cut_off_t)
        rules = _rules_in_the_way(network.instance, cut_off_t, request, solve)
        return Outcome([], conflict=f"no truck can bring goods to {sites}. {rules}")
    for share, is_thorough in (0.3, False), (0.5, True), (1, True):
        turn = request.share(share)
        if not is_thorough and turn.remaining() < LEAST_SECONDS:
            turn = turn.within(LEAST_SECONDS)
        outcome = solve(bare, turn, is_thorough)
        best = max([Allocation.empty(), *outcome.plans], key=lambda plan: plan.served_t(bare))
        if best.served_t(bare) >= bare.total_demand_t - HALF_GRAM_T:
            return Outcome([reload(network, best)])
        bound = 1 if outcome.max_service_bound is None else outcome.max_service_bound
        if (most_t := bound * bare.total_demand_t) < bare.total_demand_t - HALF_GRAM_T:
            got_t = np.bincount(network.lane_to[best.lane], best.tonnes, network.n_sites).astype(
                float
            )
            return Outcome(
                [],
                conflict=f"the minimums come to {amount(bare.total_demand_t)} t, and no plan "
                f"delivers more than {amount(most_t)} t of them. The best that was found falls "
                f"short at {_named(network, least_t, got_t)}. "
                + _rules_in_the_way(network.instance, least_t, request, solve),
            )
    return Outcome([])


def _asking_for(network: Network, wanted_t: Floats) -> Network:
    limit_t = np.append(network.site_limit_t[: network.n_origins], wanted_t[network.n_origins :])
    return in_whole_grams(replace(network, site_limit_t=limit_t, min_t=0 * wanted_t))


def _named(network: Network, least_t: Floats, got_t: Floats) -> str:
    short = np.flatnonzero(got_t < least_t - HALF_GRAM_T)
    names = [
        f"{network.site_ids[site]} ({got_t[site]:g} of {least_t[site]:g} t)"
        for site in short[:MOST_NAMED]
    ]
    return ", ".join(names) + f" and {len(short) - MOST_NAMED:,} more" * (len(short) > MOST_NAMED)


def _rules_in_the_way(instance: Instance, wanted_t: Floats, request: Request, solve: Solver) -> str:
    """A rule is named only once a plan has been found that meets the minimums without it."""

    def suffices(rules: list[str]) -> bool:
        if request.stop.is_set():
            return False
        bare = _asking_for(Network.of(_lifted(instance, wanted_t, rules)), wanted_t)
        # A proof with no reason is of little use, so this may take a moment past the time limit.
        plans = solve(bare, replace(request, time_limit=None), False).plans
        return any(plan.served_t(bare) >= bare.total_demand_t - HALF_GRAM_T for plan in plans)

    rules = [rule for rule in LIFTS if _lifted(instance, wanted_t, [rule]) != instance]
    if alone := [rule for rule in rules if suffices([rule])]:
        return f"In the way: {alone[0]}." + "".join(f" Or else: {rule}." for rule in alone[1:])
    if not suffices(rules):
        return "" if request.stop.is_set() else "In the way: the lanes (lanes, horizon_h)."
    for rule in list(rules):
        if suffices(others := [other for other in rules if other != rule]):
            rules = others
    return f"In the way, together: {' and '.join(rules)}."


def _lifted(instance: Instance, wanted_t: Floats, rules: list[str]) -> Instance:
    changes = {key: value for rule in rules for key, value in LIFTS[rule].items()}
    if FLEET in rules:
        changes |= dict(_ample_fleet(instance, wanted_t))
    for place, value in changes.items():
        table, _, key = place.rpartition(".")
        if table and (rows := getattr(instance, table)):
            key, value = table, tuple(row.model_copy(update={key: value}) for row in rows)
        elif table:
            continue
        instance = instance.model_copy(update={key: value})
    return instance


def _ample_fleet(instance: Instance, wanted_t: Floats) -> Iterator[tuple[str, int]]:
    """In every pool, a truck for each load of the smallest type, to a DC and on from there."""
    payload_t = min((kind.capacity_t for kind in instance.vehicle_types), default=1)
    count = min(2 * int(np.ceil(wanted_t / payload_t).sum()), limits.MAX_VEHICLES)
    yield from (("vehicle_types.count", count), ("bases.count", count))
