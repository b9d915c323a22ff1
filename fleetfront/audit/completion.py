"""From the rows of a table to a plan: filling in the trips and tonnes that they leave open."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from fleetfront.audit.table import Entry
from fleetfront.audit.timing import trips_that_fit
from fleetfront.outputs.plans.trucks import Shuttle
from problem.allocation import Allocation
from problem.arrays import Floats, Ints
from problem.check import MOVE_TOLERANCE_T
from problem.network import Network
from problem.plan import Move


def join_trips(network: Network, entries: list[Entry]) -> list[Entry]:
    """Rows that name the same truck on the same lane are trips of that one truck."""
    groups: dict[object, list[Entry]] = {}
    for entry in entries:
        groups.setdefault((entry.truck_key, entry.origin, entry.destination), []).append(entry)
    joined = [group[0] if len(group) == 1 else _joined(network, group) for group in groups.values()]
    # A truck cannot fill its day on each of its lanes, so there a row with no figures is one trip.
    lanes = Counter(entry.truck_key for entry in joined if network.instance.mixed_duties)
    return [
        _joined(network, [entry]) if lanes[entry.truck_key] > 1 and entry.tonnes is None else entry
        for entry in joined
    ]


def complete(network: Network, entries: list[Entry]) -> tuple[Move, ...]:
    """A move for each entry.

    Open tonnes are set to serve the most. Open trips are those that the tonnes need, as in
    section 4.2 of the paper.
    """
    moves = [Move(e.origin, e.destination, e.type, e.vehicles, 0, e.tonnes or 0.0) for e in entries]
    rows = Allocation.of_moves(network, moves)
    known = np.flatnonzero((rows.lane >= 0) & (rows.kind >= 0)).tolist()
    limit = np.ones(len(moves), np.int64)
    limit[known] = network.trip_limit(rows.lane[known], rows.kind[known])
    room = np.zeros(len(moves))
    for row in (row for row in known if entries[row].tonnes is None and limit[row]):
        trips = _most_trips(network, entries[row], rows.lane[row], int(limit[row]))
        room[row] = trips * network.type_capacity_t[rows.kind[row]]
    rows.tonnes[known] += _best_loads(network, rows.lane[known], rows.tonnes[known], room[known])
    for row, (entry, tonnes) in enumerate(zip(entries, rows.tonnes.tolist(), strict=True)):
        trips = _trips(network, entry, tonnes)
        if entry.trips is None and not limit[row]:  # So that the check says why it cannot go.
            trips = max(trips, entry.vehicles)
        moves[row] = replace(moves[row], trips=trips, tonnes=tonnes)
    return tuple(moves)


def _joined(network: Network, group: list[Entry]) -> Entry:
    tonnes = [entry.tonnes for entry in group]
    return replace(
        group[0],
        rows=tuple(number for entry in group for number in entry.rows),
        trips=sum(
            max(_trips(network, entry, entry.tonnes or 0), entry.trips is None) for entry in group
        ),
        tonnes=None if None in tonnes else sum(filter(None, tonnes)),
        times=tuple(times for entry in group for times in entry.times),
    )


def _trips(network: Network, entry: Entry, tonnes: float) -> int:
    if entry.trips is not None:
        return entry.trips
    if len(entry.times) > 1 or entry.type not in network.type_index:
        return len(entry.times) * entry.vehicles
    capacity = network.type_capacity_t[network.type_index[entry.type]]
    needed = math.ceil((tonnes - MOVE_TOLERANCE_T) / capacity)
    return max(needed, len(entry.times) * entry.vehicles)


def _most_trips(network: Network, entry: Entry, lane: int, each: int) -> int:
    if entry.trips is not None or len(entry.times) > 1:
        return _trips(network, entry, 0)
    if entry.times:
        shift_h = network.type_shift_h[network.type_index[entry.type]]
        each = min(each, max(trips_that_fit(Shuttle.of(network, lane), entry.times[0], shift_h), 1))
    return each * entry.vehicles


def _best_loads(network: Network, lane: Ints, fixed: Floats, room: Floats) -> Floats:
    """The most that can be served with up to `room` more tonnes on each row.

    This is a maximum flow around the fixed tonnes, stated as a linear program. A DC may ship
    more than it gets only where the fixed tonnes force that; the check then reports it. The
    minimums come first, which costs no service, as the flow can be augmented from any other.
    """
    if not room.any():
        return room
    from scipy import sparse
    from scipy.optimize import linprog

    def incidence(ends: Ints) -> sparse.csr_array:
        entries = (np.ones(len(lane)), (ends[lane], np.arange(len(lane))))
        return sparse.csr_array(entries, shape=(network.n_sites, len(lane)))

    into, out_of = incidence(network.lane_to), incidence(network.lane_from)
    shipped = (out_of - into)[network.n_rdcs : network.n_origins]
    scarce = np.flatnonzero(np.isfinite(network.rdc_supply_t))
    capped = sparse.vstack([into, out_of[scarce]])
    caps = np.r_[network.site_limit_t, network.rdc_supply_t[scarce]]
    km = network.lane_km[lane]
    # Among loadings that serve as much, the shorter lanes and the larger trucks come first.
    tie_break = 1e-4 * km / (km.max() or 1) + 1e-6 * (2 - room / room.max())
    cost = tie_break - (network.lane_to[lane] >= network.n_origins)
    needy = np.flatnonzero(network.min_t)
    soft = sparse.vstack([shipped, -into[needy]])
    slack = np.r_[np.zeros(network.n_dcs), -network.min_t[needy]] - soft @ fixed
    result = linprog(
        1e3 * np.r_[cost, np.full(network.n_dcs, 2.0), np.full(len(needy), 0.5)],
        A_ub=sparse.block_array([[capped, None], [soft, -sparse.eye_array(len(slack))]]),
        b_ub=np.r_[(caps - capped @ fixed).clip(min=0), slack],
        bounds=[(0, most) for most in room] + [(0, None)] * len(slack),
    )
    return np.asarray(result.x[: len(lane)], np.float64).clip(0, room).round(9)
