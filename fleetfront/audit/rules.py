"""Every rule that a table of trucks on lanes breaks, with the rows at fault."""

from collections.abc import Iterator, Sequence
from pathlib import Path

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
_RULES_OF_A_MOVE = (check.LANE, check.VEHICLE_TYPE, check.LOAD, check.TRIPS, check.DOMAIN)


def audit_table(
    network: Network, path: Path, decimal: Mark | None = None
) -> tuple[Plan, list[Violation]]:
    entries = join_trips(network, read_entries(path, network.instance, decimal))
    plan = complete(network, entries)
    _note_assumptions(path, entries, plan)
    return plan, [
        *_move_violations(network, entries, plan.moves),
        *_time_violations(network, entries, plan.moves),
        *_shared_trucks(entries),
        *(each for each in check_plan(network, plan) if each.rule not in _RULES_OF_A_MOVE),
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


def _move_violations(
    network: Network, entries: Sequence[Entry], moves: tuple[Move, ...]
) -> Iterator[Violation]:
    """The plan check knows no rows, so halve the moves until each fault has its own."""
    part = Plan.model_construct(service=0, served_t=0, fuel_l=0, moves=moves)
    found = [each for each in check_plan(network, part) if each.rule in _RULES_OF_A_MOVE]
    if len(moves) == 1:
        yield from (Violation(each.rule, f"{entries[0].place}: {each.detail}") for each in found)
    elif found:
        for half in (slice(len(moves) // 2), slice(len(moves) // 2, None)):
            yield from _move_violations(network, entries[half], moves[half])


def _time_violations(
    network: Network, entries: list[Entry], moves: tuple[Move, ...]
) -> Iterator[Violation]:
    lanes = Allocation.of_moves(network, moves).lane
    for entry, move, lane in zip(entries, moves, lanes, strict=True):
        if lane >= 0 and entry.times and entry.vehicles:
            busiest = -(-move.trips // move.vehicles)
            name = f"{entry.place}: {entry.origin} to {entry.destination}"
            for each in time_violations(Shuttle.of(network, lane), entry.times, busiest):
                yield Violation(each.rule, f"{name} {each.detail}")


def _shared_trucks(entries: list[Entry]) -> Iterator[Violation]:
    first: dict[tuple[str, str], Entry] = {}
    for entry in entries:
        if entry.truck is not None and entry.vehicles == 1:
            other = first.setdefault((entry.truck, entry.type), entry)
            if other is not entry:
                detail = f"truck {entry.truck} already has another lane in {other.place}"
                yield Violation(ONE_LANE, f"{entry.place}: {detail}")
