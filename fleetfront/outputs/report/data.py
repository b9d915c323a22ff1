"""The data that the page's script draws."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fleetfront.inputs.registrations import Registration
from fleetfront.outputs.objective import WORDS
from fleetfront.outputs.plans.advice import NEAR_ENOUGH
from fleetfront.outputs.plans.trucks import Trip, longest_duty_h, trucks
from fleetfront.outputs.plans.usage import co2e_kg
from fleetfront.outputs.plots.band import proven_band
from fleetfront.outputs.report.reach import Reach
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.front import Front, bounds_at
from problem.network import Network
from problem.plan import Plan

# About 25 bytes each: with plotly's 5 MB, the page stays well under 15 MB.
MOST_MOVES = 200_000
# The trips on time lines. Working these out takes about half a second.
MOST_TRIPS = 25_000


def page_data(
    network: Network, front: Front, reach: Reach, registrations: Sequence[Registration] = ()
) -> dict[str, Any]:
    instance, band, detailed = network.instance, proven_band(front), detailed_plans(front)
    trips = {index: sum(move.trips for move in front.plans[index].moves) for index in detailed}
    timed = _as_many_as_fit(front, trips, MOST_TRIPS)
    positions = _map_positions(network)
    x, y = _diagram_positions(network) if positions is None else positions
    bounds = bounds_at(front, np.array([plan.service for plan in front.plans])).tolist()
    return {
        "rdcs": network.n_rdcs,
        "origins": network.n_origins,
        "demand_t": network.total_demand_t,
        "objective": WORDS[front.objective]._asdict(),
        "is_map": positions is not None,
        "sites": {
            "id": network.site_ids,
            "x": _scaled(x, y),
            "y": _scaled(y, x),
            "limit_t": network.site_limit_t.round(4).tolist(),
            "supply_t": [rdc.supply_t for rdc in instance.rdcs],
        },
        "unreachable": reach.unreachable.tolist(),
        "types": [{"id": kind.id, "count": kind.count} for kind in instance.vehicle_types],
        "bases": [
            [network.site_index[base.site], network.type_index[base.type], base.count]
            for base in instance.bases or ()
        ],
        "band": band and {"lower": band.lower, "outline": band.outline},
        # A plan of a complete front cannot be cut back to less than the one before it.
        "near_enough": 1 if front.complete else NEAR_ENOUGH,
        "max_service_bound": front.max_service_bound,
        "plans": [
            {
                "service": plan.service,
                "served_t": plan.served_t,
                "fuel_l": plan.fuel_l,
                "value": plan.value,
                "bound": min(bounds[index], plan.value),
                "cost": plan.cost,
                "co2e_kg": co2e_kg(plan),
            }
            | (_details(network, plan) if index in detailed else {"moves": None})
            | {"trucks": _days(network, plan, registrations) if index in timed else None}
            for index, plan in enumerate(front.plans)
        ],
    }


def detailed_plans(front: Front) -> set[int]:
    """The last plan, whatever its size, and the others whose moves fit in the page."""
    moves = {index: len(plan.moves) for index, plan in enumerate(front.plans)}
    return _as_many_as_fit(front, moves, max(MOST_MOVES, len(front.plans[-1].moves)))


def _as_many_as_fit(front: Front, sizes: dict[int, int], room: int) -> set[int]:
    """Of the plans that have a size: the last, the levels', and then others spread evenly."""
    last, of_levels = len(front.plans) - 1, {row.plan for row in front.levels}
    chosen = set()
    # Reversing an index's bits orders them 0, 1/2, 1/4, 3/4 ... of the way along.
    for index in sorted(
        sizes, key=lambda at: (at != last, at not in of_levels, f"{at:032b}"[::-1])
    ):
        if sizes[index] <= room:
            chosen.add(index)
            room -= sizes[index]
    return chosen


def _days(network: Network, plan: Plan, registrations: Sequence[Registration]) -> list[Any]:
    """As lists, which are short in JSON. `truckOf` in timeline.js names their entries."""
    site = network.site_index

    def entries(trip: Trip) -> list[float]:
        minutes = (round(60 * at) for at in (trip.departure_h, trip.arrival_h, trip.return_h))
        return [site[trip.destination], *minutes, round(trip.load_t, 4)]

    return [
        [
            truck.name,
            network.type_index[truck.type],
            site[truck.origin],
            *map(entries, truck.trips()),
        ]
        for truck in trucks(network, plan, registrations)
    ]


def _details(network: Network, plan: Plan) -> dict[str, Any]:
    rows = Allocation.of_plan(network, plan)
    moves = {
        "from": network.lane_from[rows.lane].tolist(),
        "to": network.lane_to[rows.lane].tolist(),
        "type": rows.kind.tolist(),
        "vehicles": rows.vehicles.tolist(),
        "trips": rows.trips.tolist(),
        "tonnes": rows.tonnes.round(4).tolist(),
        "km": network.lane_km[rows.lane].round(1).tolist(),
    }
    if rows.duties is None:
        duty_h = np.ceil(rows.trips / rows.vehicles.clip(min=1)) * network.cycle_h(rows.lane)
        return {"moves": moves, "longest_duty_h": duty_h.max(initial=0)}
    # A truck on several lanes is among the vehicles of each, so it is counted here.
    lane, kind, count = rows.trucks()
    in_use = {"from": network.lane_from[lane], "type": kind, "vehicles": count}
    return {
        "moves": moves,
        "in_use": {key: column.tolist() for key, column in in_use.items()},
        "longest_duty_h": longest_duty_h(network, rows.duties),
    }


def _map_positions(network: Network) -> tuple[Floats, Floats] | None:
    """None unless every site has a position."""
    sites = network.instance.sites
    positions = [site.position for site in sites]
    if None in positions:
        return None
    x, y = np.array(positions, np.float64).T
    if sites[0].lat is not None:  # Centred on the first site, so the date line splits nothing.
        x = ((x - x[0] + 180) % 360 - 180) * math.cos(math.radians(y.mean()))
    return x, y


def _diagram_positions(network: Network) -> tuple[Floats, Floats]:
    """A column for each tier, with sites grouped by their nearest origin so few lanes cross."""
    x, y = np.zeros(network.n_sites), np.zeros(network.n_sites)
    nearest = np.append(network.lane_from, 0)[network.first_lane[:-1]]
    edges = (0, network.n_rdcs, network.n_origins, network.n_sites)
    for tier in range(3):
        sites = np.arange(edges[tier], edges[tier + 1])
        order = sites[np.argsort(-y[nearest[sites]], kind="stable")]
        x[order], y[order] = tier, 1 - (np.arange(len(sites)) + 0.5) / max(len(sites), 1)
    return x, y


def _scaled(values: Floats, others: Floats) -> list[int]:
    """Whole numbers are short in JSON. Both axes get the same scale."""
    span = max(np.ptp(values), np.ptp(others)) or 1.0
    return list(((values - values.min()) / span * 99_999).round().astype(np.int64).tolist())
