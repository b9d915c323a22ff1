"""Solving an instance and its scenarios within one time limit."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from threading import Event
from typing import Any

from fleetfront.solving.solve import solve
from fleetfront.solving.whatif.carry import absorb, carried
from fleetfront.solving.whatif.scenario import Scenario, apply
from problem.allocation import Allocation
from problem.assemble import assemble
from problem.front import Front
from problem.instance import Instance
from problem.network import Network
from problem.plan import Plan
from problem.search import Outcome, Progress, Request

BASE = "base"
# Loading a compiled solver takes less than this; what a warm-up takes beyond it is compiling.
LOADING_S = 2.0
# Carrying a scenario's plans back, merging and writing them take about this many times as long as
# carrying plans to it. With dense fronts that is seconds.
CLOSING_CARRIES = 4


@dataclass(frozen=True)
class Case:
    """The base or a scenario, solved."""

    name: str
    instance: Instance
    front: Front


def compare(
    instance: Instance,
    scenarios: Sequence[Scenario],
    method: str = "auto",
    *,
    time_limit: float | None = None,
    start: Iterable[Plan] = (),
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
    networks = [Network.of(each) for each in (instance, *(apply(instance, s) for s in scenarios))]
    fronts: list[Front] = []
    # Preparing grows with the instance as the closing carry and the writing do.
    deadline = began + (time_limit or math.inf) - 2 * (time.monotonic() - began)

    def report(news: Progress) -> None:
        if on_progress is not None:
            done = (len(fronts) + (news.done or 0)) / len(names)
            on_progress(replace(news, message=f"{names[len(fronts)]}: {news.message}", done=done))

    for network in networks:
        carrying = time.monotonic()
        plans = carried(network, fronts[0].plans) if fronts else start
        called = time.monotonic()
        deadline -= CLOSING_CARRIES * (called - carrying)
        share = (deadline - called) / (len(names) - len(fronts))
        if fronts and (share <= 0 or stop.is_set()):
            fronts.append(_unsolved(network, fronts[0], plans))
            continue
        front = solve(
            network.instance,
            method,
            time_limit=max(share, 1e-3) if _is_valid(time_limit) else time_limit,
            start=plans,
            on_progress=report,
            stop=stop,
            **options,
        )
        if not fronts:  # As in `solve`, compiling on first use is not counted.
            deadline += max(time.monotonic() - called - front.seconds - LOADING_S, 0)
        fronts.append(front)
    base = absorb(networks[0], fronts[0], (plan for front in fronts[1:] for plan in front.plans))
    gained = () if base is fronts[0] else base.plans
    return Case(BASE, instance, base), [
        Case(name, network.instance, absorb(network, front, gained))
        for name, network, front in zip(names[1:], networks[1:], fronts[1:], strict=True)
    ]


def _is_valid(time_limit: float | None) -> bool:
    """Any other value goes to `solve` as it is, to be ignored or refused there."""
    return time_limit is not None and 0 < time_limit < math.inf


def _unsolved(network: Network, base: Front, plans: Iterable[Plan]) -> Front:
    """A scenario that there was no time for has the carried plans, and no proof."""
    request = Request(levels=tuple(row.level for row in base.levels), seed=base.seed or 0)
    outcome = Outcome([Allocation.of_moves(network, plan.moves) for plan in plans])
    return assemble(network, request, outcome, "carried", {})
