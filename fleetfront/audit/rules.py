"""Every rule that a table of trucks on lanes breaks, with the rows at fault."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from fleetfront.audit import MOST_SHOWN_OF_A_RULE
from fleetfront.audit.completion import complete, join_trips
from fleetfront.audit.duties import duties_of
from fleetfront.audit.table import Entry, plan_sheets, read_entries, row_names
from fleetfront.audit.timing import Timed, time_violations
from fleetfront.inputs.registrations import Registration
from fleetfront.outputs.plans.trucks import Shuttle
from fleetfront.outputs.plans.usage import as_driven
from fleetfront.plumbing.grids.loading import load
from fleetfront.plumbing.grids.numbers import Mark
from fleetfront.plumbing.notes import note
from problem import check
from problem.allocation import Allocation
from problem.check import Violation, check_plan
from problem.network import Network
from problem.plan import Duty, Move, Plan

ONE_LANE = "one lane a truck (constraint 2)"
ONE_ORIGIN = "one origin a truck (mixed_duties)"

# The rules on a sum over rows, and what those rows have in common. Others are on a row or a duty.
_SUMS: dict[str, Callable[[Entry], Hashable]] = {
    check.FLEET: lambda entry: entry.type,
    check.BASE: lambda entry: (entry.origin, entry.type),
    check.SUPPLY: lambda entry: entry.origin,
    check.DC_CAPACITY: lambda entry: entry.destination,
    check.DEMAND: lambda entry: entry.destination,
}
# No part of a plan shows these: a balance is over the rows in and out, and a minimum may have none.
_OF_THE_WHOLE = (check.DC_BALANCE, check.MINIMUM)
Group = list[tuple[Entry, Move]]
Duties = dict[Hashable, Duty] | None


def audit_tables(
    network: Network,
    path: Path,
    decimal: Mark | None = None,
    registrations: Sequence[Registration] = (),
) -> dict[str, tuple[Plan, list[Violation]]]:
    """The plan and its faults, by place. Two sheets that come to the same are given once."""
    results = {}
    for sheet in plan_sheets(load(path)):
        rows = read_entries(sheet, network.instance, decimal)
        entries = join_trips(network, rows)
        moves = complete(network, entries)
        duties = duties_of(network, entries, moves) if network.instance.mixed_duties else None
        plan = as_driven(network, moves, None if duties is None else tuple(duties.values()))
        _note_assumptions(sheet.place, entries, plan)
        results[sheet.place] = (
            plan,
            [
                # First, as it is the cause of others: a truck counts once for each of its lanes.
                *_shared_trucks(entries, network.instance.mixed_duties),
                *_plan_violations(network, entries, plan, duties),
                *_overloaded_trips(network, rows, entries),
                *_time_violations(network, entries, plan.moves),
                *_trucks_from_home(network, entries),
                *_mistaken_trucks(network, entries, registrations),
            ],
        )
    first, *others = results.values()
    if all(not first[1] and not faults and _is_alike(first[0], plan) for plan, faults in others):
        return {str(path): first}
    return results


def _is_alike(one: Plan, other: Plan) -> bool:
    def trips(plan: Plan) -> list[tuple[str, str, str, int]]:
        return sorted((move.origin, move.destination, move.type, move.trips) for move in plan.moves)

    return trips(one) == trips(other) and math.isclose(one.served_t, other.served_t, abs_tol=1e-4)


def _note_assumptions(place: str, entries: list[Entry], plan: Plan) -> None:
    def remark(chosen: list[Entry], text: str) -> None:
        if rows := [number for entry in chosen for number in entry.rows]:
            where = "every row" if len(chosen) == len(entries) else row_names(rows)
            note(place, f"{where}: {text}")

    remark([e for e in entries if e.tonnes is None], "no tonnes given, so loaded to serve the most")
    remark([e for e in entries if e.trips is None], "no trips given, so counted those needed")
    joined = [e for e in entries if len(e.rows) > 1 and not e.is_by_trip]
    remark(joined, "rows of the same truck are its trips")
    idle = [entry for entry, move in zip(entries, plan.moves, strict=True) if not move.tonnes]
    remark(idle, "nothing is carried")
    extra = [e for e in entries if e.trips is not None and len(e.times) > e.trips]
    remark(extra, "more times are listed than trips; fuel follows trips")


def _plan_violations(
    network: Network, entries: list[Entry], plan: Plan, duties: Duties
) -> Iterator[Violation]:
    """Finding a fault's rows takes several checks, so it is done only for those that are shown."""
    found: dict[str, Counter[str]] = defaultdict(Counter)
    for each in check_plan(network, plan):
        found[each.rule][each.detail] += 1
    found.pop(check.DUTIES, None)  # They were made from the moves.
    for rule, details in found.items():
        groups: dict[Hashable, Group] = defaultdict(list)
        for entry, move in zip(entries, plan.moves, strict=True):
            own = entry.duty_key if duties and rule in check.DUTY_RULES.values() else entry.rows
            groups[_SUMS[rule](entry) if rule in _SUMS else own].append((entry, move))
        most = 0 if rule in _OF_THE_WHOLE else MOST_SHOWN_OF_A_RULE
        for detail, place in islice(_faults(network, rule, list(groups.values()), duties), most):
            details[detail] -= 1
            yield Violation(rule, f"{detail} ({place})" if rule in _SUMS else f"{place}: {detail}")
        yield from (Violation(rule, detail) for detail in details.elements())


def _faults(
    network: Network, rule: str, groups: list[Group], duties: Duties
) -> Iterator[tuple[str, str]]:
    """The plan check knows no rows, so halve the groups until each fault has its own."""
    moves = tuple(move for group in groups for _, move in group)
    keys = dict.fromkeys(entry.duty_key for group in groups for entry, _ in group)
    theirs = None if duties is None else tuple(duties[key] for key in keys if key in duties)
    part = Plan.model_construct(service=0, served_t=0, fuel_l=0, moves=moves, duties=theirs)
    details = [each.detail for each in check_plan(network, part) if each.rule == rule]
    if len(groups) == 1:
        place = row_names([number for entry, _ in groups[0] for number in entry.rows])
        yield from ((detail, place) for detail in details)
    elif details:
        yield from _faults(network, rule, groups[: len(groups) // 2], duties)
        yield from _faults(network, rule, groups[len(groups) // 2 :], duties)


def _overloaded_trips(
    network: Network, rows: list[Entry], entries: list[Entry]
) -> Iterator[Violation]:
    """One trip may carry too much, although the truck's total fits its trips."""

    def is_over(entry: Entry) -> bool:
        if entry.type not in network.type_index or entry.trips is None or entry.tonnes is None:
            return False
        capacity_t = network.type_capacity_t[network.type_index[entry.type]]
        return bool(entry.tonnes > entry.trips * capacity_t + check.MOVE_TOLERANCE_T)

    hidden = {number for entry in entries if not is_over(entry) for number in entry.rows}
    for row in rows:
        if row.rows[0] in hidden and is_over(row):
            detail = f"{row.origin} to {row.destination} carries {row.tonnes:.9g} t"
            yield Violation(check.LOAD, f"{row.place}: {detail}, more than a {row.type} holds")


def _time_violations(
    network: Network, entries: list[Entry], moves: tuple[Move, ...]
) -> Iterator[Violation]:
    days: dict[Hashable, list[Timed]] = defaultdict(list)
    lanes = Allocation.of_moves(network, moves).lane
    for entry, move, lane in zip(entries, moves, lanes, strict=True):
        if lane >= 0 and entry.times and entry.vehicles:
            busiest = -(-move.trips // move.vehicles)
            days[entry.truck_key].append(Timed(entry, Shuttle.of(network, lane), busiest))
    shifts = {kind.id: kind.shift_h for kind in network.instance.vehicle_types}
    for day in days.values():
        yield from time_violations(day, shifts.get(day[0].entry.type) or math.inf)


def _shared_trucks(entries: list[Entry], may_mix: bool) -> Iterator[Violation]:
    first: dict[Hashable, Entry] = {}
    for entry in entries:
        other = first.setdefault(entry.truck_key, entry)
        truck = f"{entry.place}: truck {entry.truck} already"
        if may_mix and other.origin != entry.origin:
            yield Violation(ONE_ORIGIN, f"{truck} starts from {other.origin} in {other.place}")
        elif not may_mix and other is not entry:
            remedy = ", which needs mixed_duties" * (other.origin == entry.origin)
            yield Violation(ONE_LANE, f"{truck} has another lane in {other.place}{remedy}")


def _trucks_from_home(network: Network, entries: list[Entry]) -> Iterator[Violation]:
    """Where the type has no base at the origin, the plan check has said so."""
    homes = {(base.site, base.type) for base in network.instance.bases or ()}
    for entry in entries:
        if entry.base not in ("", entry.origin) and (entry.origin, entry.type) in homes:
            detail = f"a truck based at {entry.base} cannot serve a lane from {entry.origin}"
            yield Violation(check.BASE, f"{entry.place}: {detail}")


def _mistaken_trucks(
    network: Network, entries: list[Entry], registrations: Sequence[Registration]
) -> Iterator[Violation]:
    """A plain number may only count the rows, so it is not taken for a registration."""
    known = {each.truck: each for each in registrations if not each.truck.isdigit()}
    based = {base.type for base in network.instance.bases or ()}
    for entry in entries:
        if (truck := known.get(entry.truck or "")) is None:
            continue
        name = f"{entry.place}: truck {truck.truck}"
        if truck.type != entry.type:
            yield Violation(check.VEHICLE_TYPE, f"{name} is a {truck.type}, not a {entry.type}")
        elif truck.type in based and truck.base not in (None, entry.origin):
            yield Violation(check.BASE, f"{name} is based at {truck.base}, not {entry.origin}")
