"""The duties that the rows of a table come to, where a truck may work several lanes."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import chain, islice, permutations

from fleetfront.audit.table import Entry
from problem.allocation import Allocation
from problem.duty import faults, legs_of
from problem.network import Network
from problem.plan import Duty, Move

# Enough for every order of seven trips.
MOST_LEGS = 7 * 5040
# Of one truck on one of several lanes. More are a slip, which the limit on a move's trips reports.
MOST_TRIPS = 1000


def duties_of(
    network: Network, entries: Sequence[Entry], moves: Sequence[Move]
) -> dict[Hashable, Duty]:
    """By `Entry.duty_key`, over the moves that can be driven.

    Only the trips of a truck with several lanes are listed in full. The check of its move covers
    a truck with one, so its duty serves to count it.
    """
    rows, days = Allocation.of_moves(network, moves), defaultdict(list)
    for entry, move, lane, kind in zip(entries, moves, rows.lane.tolist(), rows.kind, strict=True):
        if min(lane, kind) >= 0 and move.vehicles and move.trips:
            days[entry.duty_key].append((move, lane))
    duties = {}
    for key, day in days.items():
        first, lanes = day[0][0], [day[0][1]]
        if len(day) > 1:
            lanes = [lane for move, lane in day for _ in range(min(move.trips, MOST_TRIPS))]
            lanes = _in_order(network, network.type_index[first.type], lanes)
        to = tuple(network.site_ids[network.lane_to[lane]] for lane in lanes)
        duties[key] = Duty(first.origin, first.type, first.vehicles, to)
    return duties


def _in_order(network: Network, kind: int, lanes: list[int]) -> list[int]:
    """An order that can be driven, or failing that the rows'. Stated times are checked apart."""
    legs = legs_of(network, lanes)
    by_deadline = sorted(lanes, key=lambda lane: legs[lane].latest + legs[lane].cycle)
    for order in chain([lanes], islice(permutations(by_deadline), 1 + MOST_LEGS // len(lanes))):
        broken = {key for key, _ in faults(network, kind, [legs[lane] for lane in order])}
        if broken.isdisjoint(("latest_h", "shift_h")):
            return list(order)
    return lanes
