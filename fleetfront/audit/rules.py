"""Every rule that a table of trucks on lanes breaks, with the rows at fault."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from itertools import islice
from pathlib import Path

from fleetfront.audit import MOST_SHOWN_OF_A_RULE
from fleetfront.audit.completion import complete, join_trips
from fleetfront.audit.table import Entry, read_entries, row_names
from fleetfront.audit.timing import time_violations
from fleetfront.outputs.plans.trucks import Shuttle
from fleetfront.plumbing.grids.numbers import Mark
from fleetfront.plumbing.notes import note
from problem import check
from problem.allocation import Allocation
from problem.check import Violation, check_plan
from problem.network import Network
from problem.plan import Move, Plan

ONE_LANE = "one lane a truck (constraint 2)"

# The rules on a sum over rows, and what those rows have in common. Other rules are on one row.
_SUMS: dict[str, Callable[[Entry], Hashable]] = {
    check.FLEET: lambda entry: entry.type,
    check.BASE: lambda entry: (entry.origin, entry.type),
    check.SUPPLY: lambda entry: entry.origin,
    check.DC_CAPACITY: lambda entry: entry.destination,
    check.DEMAND: lambda entry: entry.destination,
}
Group = list[tuple[Entry, Move]]


def audit_table(
    network: Network, path: Path, decimal: Mark | None = None
) -> tuple[Plan, list[Violation]]:
    entries = join_trips(network, read_entries(path, network.instance, decimal))
    plan = complete(network, entries)
    _note_assumptions(path, entries, plan)
    return plan, [
        *_plan_violations(network, entries, plan),
        *_time_violations(network, entries, plan.moves),
        *_shared_trucks(entries),
        *_trucks_from_home(network, entries),
    ]


def _note_assumptions(path: Path, entries: list[Entry], plan: Plan) -> None:
    def remark(chosen: list[Entry], text: str) -> None:
        if rows := [number for entry in chosen for number in entry.rows]:
            where = "every row" if len(chosen) == len(entries) else row_names(rows)
            note(path, f"{where}: {text}")

    remark([e for e in entries if e.tonnes is None], "no tonnes given, so loaded to serve the most")
    remark([e for e in entries if e.trips is None], "no trips given, so counted those needed")
    remark([e for e in entries if len(e.rows) > 1], "rows of the same truck are its trips")
    idle = [entry for entry, move in zip(entries, plan.moves, strict=True) if not move.tonnes]
    remark(idle, "nothing is carried")
    extra = [e for e in entries if e.trips is not None and len(e.times) > e.trips]
    remark(extra, "more times are listed than trips; fuel follows trips")


def _plan_violations(network: Network, entries: list[Entry], plan: Plan) -> Iterator[Violation]:
    """Finding a fault's rows takes several checks, so it is done only for those that are shown."""
    found: dict[str, Counter[str]] = defaultdict(Counter)
    for each in check_plan(network, plan):
        found[each.rule][each.detail] += 1
    for rule, details in found.items():
        groups: dict[Hashable, Group] = defaultdict(list)
        for entry, move in zip(entries, plan.moves, strict=True):
            groups[_SUMS[rule](entry) if rule in _SUMS else entry.rows].append((entry, move))
        # A DC's balance is over the rows both in and out, so no part of the plan shows it.
        most = 0 if rule == check.DC_BALANCE else MOST_SHOWN_OF_A_RULE
        for detail, place in islice(_faults(network, rule, list(groups.values())), most):
            details[detail] -= 1
            yield Violation(rule, f"{detail} ({place})" if rule in _SUMS else f"{place}: {detail}")
        yield from (Violation(rule, detail) for detail in details.elements())


def _faults(network: Network, rule: str, groups: list[Group]) -> Iterator[tuple[str, str]]:
    """The plan check knows no rows, so halve the groups until each fault has its own."""
    moves = tuple(move for group in groups for _, move in group)
    part = Plan.model_construct(service=0, served_t=0, fuel_l=0, moves=moves)
    details = [each.detail for each in check_plan(network, part) if each.rule == rule]
    if len(groups) == 1:
        place = row_names([number for entry, _ in groups[0] for number in entry.rows])
        yield from ((detail, place) for detail in details)
    elif details:
        yield from _faults(network, rule, groups[: len(groups) // 2])
        yield from _faults(network, rule, groups[len(groups) // 2 :])


def _time_violations(
    network: Network, entries: list[Entry], moves: tuple[Move, ...]
) -> Iterator[Violation]:
    rows = Allocation.of_moves(network, moves)
    for entry, move, lane, kind in zip(entries, moves, rows.lane, rows.kind, strict=True):
        if lane >= 0 and entry.times and entry.vehicles:
            busiest = -(-move.trips // move.vehicles)
            shift_h = float(network.type_shift_h[kind]) if kind >= 0 else math.inf
            name = f"{entry.place}: {entry.origin} to {entry.destination}"
            for each in time_violations(Shuttle.of(network, lane), entry.times, busiest, shift_h):
                yield Violation(each.rule, f"{name} {each.detail}")


def _shared_trucks(entries: list[Entry]) -> Iterator[Violation]:
    first: dict[tuple[str, str], Entry] = {}
    for entry in entries:
        if entry.truck is not None and entry.vehicles == 1:
            other = first.setdefault((entry.truck, entry.type), entry)
            if other is not entry:
                detail = f"truck {entry.truck} already has another lane in {other.place}"
                yield Violation(ONE_LANE, f"{entry.place}: {detail}")


def _trucks_from_home(network: Network, entries: list[Entry]) -> Iterator[Violation]:
    """Where the type has no base at the origin, the plan check has said so."""
    homes = {(base.site, base.type) for base in network.instance.bases or ()}
    for entry in entries:
        if entry.base not in ("", entry.origin) and (entry.origin, entry.type) in homes:
            detail = f"a truck based at {entry.base} cannot serve a lane from {entry.origin}"
            yield Violation(check.BASE, f"{entry.place}: {detail}")
