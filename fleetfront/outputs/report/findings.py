"""What limits service, in plain words. A cause is stated only where it is proven."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fleetfront.inputs.model_fit import misfit
from fleetfront.outputs.objective import WORDS
from fleetfront.outputs.plans.advice import no_plan
from fleetfront.outputs.plans.usage import Usage
from fleetfront.outputs.report.reach import Reach, without
from fleetfront.plumbing.wording import amount, counted, percent
from problem.allocation import Allocation
from problem.arrays import Ints
from problem.check import SITE_TOLERANCE_T
from problem.front import Front, reaches
from problem.network import Network
from problem.plan import Plan

MOST_NAMES, MOST_TYPES = 12, 5
NEARLY_ALL = 0.9
# Above the rounding of a cut, as a share of the demand.
LEAST_SHARE = 1e-5

MIXED_DUTIES_ADVICE = (
    "The same trucks may serve more if each can work several lanes: solve with --mixed-duties."
)

# The rules that can close a lane: a finding's title, and the words for lifting the rule.
CLOSING_RULES = {
    "bases": ("No truck is based where it is needed", "If trucks could start anywhere"),
    "allowed_types": ("Site access keeps trucks out", "If every site let every type in"),
    "shift_h": ("Shifts are too short", "If shifts had no limit"),
    "range_km": ("Ranges are too short", "If trucks had no limit of range"),
    "cutoff_h": ("DC cut-offs leave too little time", "If DCs had no cut-offs"),
}


@dataclass(frozen=True)
class Finding:
    """`limits` tells a proven obstacle from a remark. `items` are a list under the text."""

    title: str
    text: str
    limits: bool = False
    items: Sequence[str] = ()


def findings(network: Network, front: Front, reach: Reach) -> list[Finding]:
    if not front.plans:
        unmet = Finding("The minimums are not met", no_plan(front), limits=True)
        return [unmet, *_out_of_reach(network, reach), *_bottleneck(network, reach)]
    unfit = misfit(network.instance)
    ceiling = max(1 - reach.lost_t / network.total_demand_t, 0)
    return [
        *([Finding("The model does not fit this work", unfit, limits=True)] if unfit else []),
        *_out_of_reach(network, reach),
        *_bottleneck(network, reach),
        _verdict(network, front, ceiling, is_unfit=bool(unfit)),
        *_minimums(network, front),
        *_used_up(network, front),
    ]


def may_gain_by_mixing(network: Network, front: Front) -> bool:
    """Whether trucks run out and more would raise the service, so a better use of them might."""
    instance = network.instance
    if instance.mixed_duties or not front.plans or reaches(best := front.plans[-1].service, 1):
        return False
    ceiling = 1 - Reach.of(network).lost_t / instance.total_demand_t - LEAST_SHARE
    is_proven_short = front.max_service_bound is not None and front.max_service_bound < ceiling
    runs_out = (Usage.of(network, front.plans[-1]).vehicles >= network.pools.count).any()
    return bool(best < ceiling and (is_proven_short or runs_out))


def _out_of_reach(network: Network, reach: Reach) -> Iterator[Finding]:
    """A rule is a cause if an unlimited fleet serves more once that rule alone is lifted."""
    if not reach.lost_t:
        return

    def lifted(*rules: str) -> Reach:
        other = without(network.instance, rules)
        return reach if other == network.instance else Reach.of(Network.of(other))

    def no_truck(title: str, points: Ints, why: str) -> Finding:
        text = (
            f"No truck can supply {counted(len(points), 'demand point')} {why}: "
            f"{_sites(network, points)}. That leaves "
            f"{_share(network, network.site_limit_t[points].sum())} unserved, whatever the fleet."
        )
        return Finding(title, text, limits=True)

    late = np.intersect1d(reach.unreachable, lifted(*CLOSING_RULES).unreachable)
    if len(late):
        yield no_truck("Out of reach in time", late, "in time, from an RDC or through a DC")
    unexplained = np.setdiff1d(reach.unreachable, late)
    for rule, (title, condition) in CLOSING_RULES.items():
        other = lifted(rule)
        if (gain := reach.lost_t - other.lost_t) > LEAST_SHARE * network.total_demand_t:
            text = f"{condition}, an unlimited fleet would serve another {_share(network, gain)}."
            if len(freed := np.setdiff1d(reach.unreachable, other.unreachable)):
                text += f" It would reach these, as no truck can now: {_sites(network, freed)}."
            unexplained = np.setdiff1d(unexplained, freed)
            yield Finding(title, text, limits=True)
    if len(unexplained):
        why = "under the rules on bases, access, shifts, ranges and cut-offs, taken together"
        yield no_truck("Out of reach under the rules", unexplained, why)


def _bottleneck(network: Network, reach: Reach) -> Iterator[Finding]:
    if not len(reach.cut_points):
        return
    needed = network.site_limit_t[reach.cut_points].sum()
    room, is_rdc = (
        network.origin_limit_t[reach.cut_origins].sum(),
        reach.cut_origins < network.n_rdcs,
    )
    if is_rdc.all():
        title, what = "RDC supply is a bottleneck", "RDC supply"
    elif is_rdc.any():
        title, what = "RDC supply and full DCs are a bottleneck", "supply and DC capacity"
    else:
        title, what = "Full DCs are a bottleneck", "DC capacity"
    text = (
        f"All that can reach {counted(len(reach.cut_points), 'demand point')} "
        f"({_sites(network, reach.cut_points)}) must pass {_sites(network, reach.cut_origins)}. "
        f"The demand there is {amount(needed)} t and the {what} {amount(room)} t, so "
        f"{_share(network, needed - room)} goes unserved, whatever the fleet."
    )
    yield Finding(title, text, limits=True)


def _verdict(network: Network, front: Front, ceiling: float, is_unfit: bool) -> Finding:
    """`ceiling` is the service that an unlimited fleet would reach."""
    best, has_bases = front.plans[-1].service, bool(network.instance.bases)
    bound = 1.0 if front.max_service_bound is None else front.max_service_bound
    trucks = "trucks at today's bases" if has_bases else "trucks"
    if reaches(best, 1):
        return Finding("All demand can be served", _cost_of_all(network, front))
    if best >= ceiling - 1e-7:
        text = f"The highest service is {percent(best)}, and more {trucks} would not raise it."
        return Finding("The fleet is not the limit", text)
    unlimited = f"With enough {trucks}, service could reach {percent(ceiling)}."
    if bound < ceiling - LEAST_SHARE:
        found = "" if reaches(best, bound) else f" The best plan found serves {percent(best)}."
        limit = f"plan with this fleet serves more than {percent(bound)}.{found}"
        title, text = "Trucks run out", f"No {limit} {unlimited}"
        if not network.instance.mixed_duties:
            rule = "a truck for each drop" if is_unfit else "one lane a truck"
            title = f"With {rule}, trucks run out"
            text = f"With one lane a truck, no {limit} {MIXED_DUTIES_ADVICE} {unlimited}"
        if has_bases:  # Nothing here proves that the same trucks, standing elsewhere, fall short.
            text += " To see if moving trucks is enough, run what-if with --free-bases."
        return Finding(title, text, limits=True)
    text = (
        f"The best plan found serves {percent(best)}. {unlimited} Whether this fleet can serve "
        "more is not proven: solve for longer, or with the decomposition method."
    )
    if may_gain_by_mixing(network, front):
        text += f" {MIXED_DUTIES_ADVICE}"
    return Finding("The highest service is not proven", text)


def _cost_of_all(network: Network, front: Front) -> str:
    top, words, fleet = front.plans[-1], WORDS[front.objective], int(network.type_count.sum())
    text = f"That takes {amount(top.fuel_l)} l and {top.trucks:,} of {counted(fleet, 'truck')}."
    less = front.cheapest(NEARLY_ALL) or top
    if less is not top and top.value:
        share, last = percent(1 - less.value / top.value), percent(1 - less.service)
        text += f" The last {last} of the demand takes {share} of the {words.name}."
    return text


def _minimums(network: Network, front: Front) -> Iterator[Finding]:
    if len(points := np.flatnonzero(network.min_t)):
        text = (
            f"Every plan delivers {_share(network, network.min_t.sum())} to "
            f"{counted(len(points), 'demand point')}: {_sites(network, points)}. The cheapest "
            f"plan found serves {percent(front.plans[0].service)}."
        )
        yield Finding("The minimums are met", text)


def _fleet_in_use(network: Network, plan: Plan, usage: Usage) -> Iterator[Finding]:
    """A line for each type that runs out somewhere, the largest share of the payload first."""
    pools, rows = network.pools, Allocation.of_moves(network, plan.moves)
    idle = pools.count - usage.vehicles
    kinds = np.unique(pools.kind[(pools.count > 0) & (idle <= 0)])
    if not len(kinds):
        return

    def line(kind: int) -> str:
        name, count = network.instance.vehicle_types[kind].id, network.type_count[kind]
        spare = np.flatnonzero((pools.kind == kind) & (idle > 0))
        if not len(spare):
            return f"{name}: all {count:,} in use"
        where = network.site_ids[pools.site[spare[0]]] if len(spare) == 1 else f"{len(spare)} bases"
        return f"{name}: {count - idle[spare].sum():,} of {count:,} in use, and the rest at {where}"

    kinds = kinds[np.argsort(-(network.type_count * network.type_capacity_t)[kinds], kind="stable")]
    items = [line(kind) for kind in kinds[:MOST_TYPES]]
    if len(kinds) > MOST_TYPES:
        items.append(f"and {counted(len(kinds) - MOST_TYPES, 'more type')}")
    in_use = int(usage.vehicles.sum())
    mean_h = (rows.trips * network.cycle_h(rows.lane)).sum() / in_use
    used = f"{in_use:,} of {counted(int(network.type_count.sum()), 'truck')}"
    text = f"The plan that serves the most uses {used}, for {amount(mean_h)} h each on average."
    if (idle > 0).any():
        yield Finding("Truck types that run out", text, items=items)
    else:
        yield Finding("Every truck is in use", text)


def _used_up(network: Network, front: Front) -> Iterator[Finding]:
    if reaches(front.plans[-1].service, 1):
        return
    usage, where = Usage.of(network, front.plans[-1]), "In the plan that serves the most"
    yield from _fleet_in_use(network, front.plans[-1], usage)
    rdcs, dcs = np.split(np.arange(network.n_origins), [network.n_rdcs])
    for title, what, sites, used_t in (
        ("RDCs at their supply", "RDCs ship all that they have", rdcs, usage.outflow_t),
        ("DCs at capacity", "DCs take in all that they can", dcs, usage.inflow_t),
    ):
        limit = network.origin_limit_t[sites]
        if len(full := sites[(limit > 0) & (used_t[sites] >= limit - SITE_TOLERANCE_T)]):
            yield Finding(title, f"{where}, these {what}: {_sites(network, full)}.")


def _share(network: Network, tonnes: float) -> str:
    return f"{amount(tonnes)} t ({percent(tonnes / network.total_demand_t)} of demand)"


def _sites(network: Network, sites: Ints) -> str:
    """The largest first."""
    order = sites[np.argsort(-network.site_limit_t[sites], kind="stable")]
    return _names([network.site_ids[site] for site in order])


def _names(names: Sequence[str]) -> str:
    hidden = len(names) - MOST_NAMES
    return ", ".join(names[:MOST_NAMES]) + (f" and {hidden:,} more" if hidden > 0 else "")
