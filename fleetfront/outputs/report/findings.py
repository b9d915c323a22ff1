"""What limits service, in plain words. A cause is stated only where it is proven."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fleetfront.inputs.model_fit import misfit
from fleetfront.outputs.plans.usage import Usage
from fleetfront.outputs.report.reach import Reach
from fleetfront.plumbing.wording import amount, counted, percent
from problem.arrays import Ints
from problem.check import SITE_TOLERANCE_T
from problem.front import Front, reaches
from problem.network import Network

MOST_NAMES = 12


@dataclass(frozen=True)
class Finding:
    """`limits` tells a proven obstacle from a remark."""

    title: str
    text: str
    limits: bool = False


def findings(network: Network, front: Front, reach: Reach) -> list[Finding]:
    def tonnes(sites: Ints) -> float:
        return float(network.site_limit_t[sites].sum())

    found = []
    total, late = network.total_demand_t, tonnes(reach.unreachable)
    needed, room = tonnes(reach.cut_points), tonnes(reach.cut_dcs)
    if late:
        text = (
            f"No truck can supply {counted(len(reach.unreachable), 'demand point')} in time, from "
            f"an RDC or through a DC: {_sites(network, reach.unreachable)}. That leaves "
            f"{amount(late)} t ({percent(late / total)} of demand) unserved, whatever the fleet."
        )
        found.append(Finding("Out of reach in time", text, limits=True))
    if needed:
        text = (
            f"Only {_sites(network, reach.cut_dcs)} can supply "
            f"{counted(len(reach.cut_points), 'demand point')} in time "
            f"({_sites(network, reach.cut_points)}). The demand there is {amount(needed)} t and "
            f"the DC capacity {amount(room)} t, so {amount(needed - room)} t "
            f"({percent((needed - room) / total)} of demand) goes unserved, whatever the fleet."
        )
        found.append(Finding("Full DCs are a bottleneck", text, limits=True))
    found.append(_verdict(front, max(1 - (late + needed - room) / total, 0)))
    if text := misfit(network.instance) or "":
        found.insert(0, Finding("The model does not fit this work", text, limits=True))
    return [*found, *_used_up(network, front)]


def _verdict(front: Front, ceiling: float) -> Finding:
    """`ceiling` is the service that an unlimited fleet would reach."""
    best = front.plans[-1].service
    bound = 1.0 if front.max_service_bound is None else front.max_service_bound
    if reaches(best, 1):
        return Finding("All demand can be served", "Only the fuel that you allow limits service.")
    if best >= ceiling - 1e-7:
        text = f"The highest service is {percent(best)}, and more trucks would not raise it."
        return Finding("The fleet is not the limit", text)
    unlimited = f"With enough trucks, service could reach {percent(ceiling)}."
    if bound < ceiling - 1e-5:
        found = "" if reaches(best, bound) else f" The best plan found serves {percent(best)}."
        text = f"No plan with this fleet serves more than {percent(bound)}.{found} {unlimited}"
        return Finding("The fleet is too small", text, limits=True)
    text = (
        f"The best plan found serves {percent(best)}. {unlimited} Whether this fleet can serve "
        "more is not proven: solve for longer, or with the decomposition method."
    )
    return Finding("The highest service is not proven", text)


def _used_up(network: Network, front: Front) -> Iterator[Finding]:
    usage = Usage.of(network, front.plans[-1])
    where = "In the plan that serves the most"
    exhausted = [
        f"{kind.id} ({kind.count:,})"
        for kind, used in zip(network.instance.vehicle_types, usage.vehicles, strict=True)
        if 0 < kind.count <= used
    ]
    if exhausted:
        text = f"{where}, every truck of these types is in use: {_names(exhausted)}."
        yield Finding("Exhausted vehicle types", text)
    dcs = np.arange(network.n_rdcs, network.n_origins)
    limit = network.site_limit_t[dcs]
    if len(full := dcs[(limit > 0) & (usage.inflow_t[dcs] >= limit - SITE_TOLERANCE_T)]):
        text = f"{where}, these DCs take in all that they can: {_sites(network, full)}."
        yield Finding("DCs at capacity", text)


def _sites(network: Network, sites: Ints) -> str:
    """The largest first."""
    order = sites[np.argsort(-network.site_limit_t[sites], kind="stable")]
    return _names([network.site_ids[site] for site in order])


def _names(names: Sequence[str]) -> str:
    hidden = len(names) - MOST_NAMES
    return ", ".join(names[:MOST_NAMES]) + (f" and {hidden:,} more" if hidden > 0 else "")
