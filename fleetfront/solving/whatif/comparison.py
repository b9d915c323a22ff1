"""Solving an instance and its scenarios within one time limit."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from threading import Event
from typing import Any

from fleetfront.plumbing.notes import note
from fleetfront.solving.carry import absorb, carried, with_plans
from fleetfront.solving.solve import solve
from fleetfront.solving.whatif.savings import CARRIED
from fleetfront.solving.whatif.scenario import Scenario, apply
from problem.allocation import Allocation
from problem.assemble import assemble
from problem.front import Front, reaches
from problem.instance import Instance
from problem.network import Network
from problem.plan import Plan
from problem.search import Outcome, Progress, Request

BASE = "base"
# Carrying a scenario's plans back, merging and writing them take about this many times as long as
# carrying plans to it. With dense fronts that is seconds.
CLOSING_CARRIES = 4
# Where earlier solves overran, a scenario still gets this part of an equal share, so long as the
# whole stays within OVERRUN times the limit.
LEAST_SHARE, OVERRUN = 0.5, 1.1


@dataclass(frozen=True)
class Case:
    """The base or a scenario, solved."""

    name: str
    instance: Instance
    front: Front


@dataclass(frozen=True)
class OtherInstance:
    """A scenario that is given whole, and not as levers."""

    name: str
    instance: Instance

    def like(self, base: Instance) -> Instance:
        """With the base's objective, so that the two can be compared."""
        if self.instance.objective not in ("fuel", base.objective):
            note(f"scenario {self.name!r}", f"solved for the base's objective, {base.objective}")
        return self.instance.with_settings(objective=base.objective)


def compare(
    instance: Instance,
    scenarios: Sequence[Scenario | OtherInstance],
    method: str = "auto",
    *,
    time_limit: float | None = None,
    start: Iterable[Plan] | Front = (),
    on_progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
    **options: Any,
) -> tuple[Case, list[Case]]:
    """The base and each scenario, solved alike. `options` go to `solve`.

    The solves share `time_limit` equally, and time that one leaves goes to the rest. Each
    scenario starts from the base's plans; afterwards plans are carried both ways.
    """
    began = time.monotonic()
    stop = stop or Event()
    names = [BASE, *(scenario.name for scenario in scenarios)]
    changed = [
        apply(instance, s) if isinstance(s, Scenario) else s.like(instance) for s in scenarios
    ]
    networks = [Network.of(each) for each in (instance, *changed)]
    fronts: list[Front] = []
    limit = time_limit or math.inf
    # Preparing grows with the instance as the closing carry and the writing do.
    closing = 2 * (time.monotonic() - began)

    def report(news: Progress) -> None:
        if on_progress is not None:
            done = (len(fronts) + (news.done or 0)) / len(names)
            on_progress(replace(news, message=f"{names[len(fronts)]}: {news.message}", done=done))

    for network in networks:
        carrying = time.monotonic()
        given = carried(network, fronts[0].plans) if fronts else []
        called = time.monotonic()
        closing += CLOSING_CARRIES * (called - carrying)
        spent, turns = called - began, len(names) - len(fronts)
        least = min(LEAST_SHARE * limit / len(names), (OVERRUN * limit - spent) / turns)
        share = max((limit - spent - closing) / turns, least)
        if fronts and (share <= 0 or stop.is_set()):
            fronts.append(_unsolved(network, fronts[0], given))
            continue
        front = solve(
            network.instance,
            method,
            time_limit=max(share, 1e-3) if _is_valid(time_limit) else time_limit,
            start=given if fronts else start,
            on_progress=report,
            stop=stop,
            **options,
        )
        # As in `solve`, loading and compiling a method are not counted.
        began += max(time.monotonic() - called - front.seconds, 0)
        # A method that proves nothing may rightly find nothing new, unless it was stopped.
        if fronts and (stop.is_set() or _has_proof(fronts[0])) and _adds_nothing(front, given):
            front = _unsolved(network, fronts[0], given)
        fronts.append(front)
    fronts = _exchange_plans(networks, fronts)
    base, *cases = map(Case, names, (network.instance for network in networks), fronts)
    return base, cases


def _exchange_plans(networks: list[Network], fronts: list[Front]) -> list[Front]:
    """The base and the scenarios take each other's better plans, so that luck is not a saving.

    A plan that is cut to fit is a new plan, so those go round once more.
    """
    base, *scenarios = plans = [list(front.plans) for front in fronts]
    offered = [plan for own in scenarios for plan in own]
    for may_cut in (True, False):
        if not (gained := absorb(networks[0], base, offered, may_cut)):
            break
        offered = []
        for network, own in zip(networks[1:], scenarios, strict=True):
            offered += absorb(network, own, base if may_cut else gained, may_cut)
    return list(map(with_plans, networks, fronts, plans))


def _has_proof(front: Front) -> bool:
    return any(row.bound for row in front.levels)


def _adds_nothing(front: Front, given: list[Plan]) -> bool:
    def is_given(plan: Plan) -> bool:
        return not plan.moves or any(
            reaches(old.service, plan.service) and old.value <= plan.value * (1 + 1e-9)
            for old in given
        )

    is_open = any(row.status in ("feasible", "unknown") for row in front.levels)
    return is_open and not _has_proof(front) and all(map(is_given, front.plans))


def _is_valid(time_limit: float | None) -> bool:
    """Any other value goes to `solve` as it is, to be ignored or refused there."""
    return time_limit is not None and 0 < time_limit < math.inf


def _unsolved(network: Network, base: Front, plans: Iterable[Plan]) -> Front:
    """A scenario that there was no time for has the carried plans, and no proof."""
    request = Request(levels=tuple(row.level for row in base.levels), seed=base.seed or 0)
    outcome = Outcome([Allocation.of_plan(network, plan) for plan in plans])
    return assemble(network, request, outcome, CARRIED, {})
