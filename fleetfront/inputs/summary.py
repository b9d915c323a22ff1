"""What an import understood, in figures that show a wrong unit at a glance."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from fleetfront.plumbing.notes import listed
from fleetfront.plumbing.wording import amount, counted, percent
from problem.instance import Instance
from problem.lanes import all_lanes
from problem.limits import MAX_QUANTITY
from problem.network import Network
from problem.objectives import WORDING
from problem.offers import Offers
from problem.records import DemandPoint, VehicleType

_TYPES_SHOWN = 5


def summary(instance: Instance) -> dict[str, str]:
    """A line for each label."""
    demands = [point.demand_t for point in instance.demand_points]
    kinds, km = instance.vehicle_types, all_lanes(instance).km
    more = f"; and {counted(len(kinds) - _TYPES_SHOWN, 'more type')}" * (len(kinds) > _TYPES_SHOWN)
    lines = {
        "Demand": (
            f"{amount(sum(demands))} t in all, typically {amount(median(demands))} t a point "
            f"({_span(demands, 't')})"
        ),
        "Fleet": "; ".join(map(_trucks, kinds[:_TYPES_SHOWN])) + more or "none",
        "Windows": _windows(instance),
        "Distances": (
            f"{_span((km.min(), km.max()), 'km')}, typically {amount(float(np.median(km)))} km, "
            f"on {counted(len(km), 'lane')}, at {amount(instance.speed_kmh)} km/h"
        )
        if len(km)
        else "no lanes",
        "Rates": "; ".join(filter(None, map(_rates, kinds[:_TYPES_SHOWN]))),
        "Plans": _plans(instance),
        "Limits": _limits(instance),
        "Unreachable": _unreachable(instance),
    }
    return {label: text for label, text in lines.items() if text}


def _span(values: Sequence[float], unit: str) -> str:
    ends = dict.fromkeys((amount(min(values)), amount(max(values))))
    return f"{' to '.join(ends)} {unit}"


def _trucks(kind: VehicleType) -> str:
    shift = f", {amount(kind.shift_h)} h shift" if kind.shift_h else ""
    reach = f", {amount(kind.range_km)} km range" if kind.range_km else ""
    return (
        f"{kind.count:,} x {kind.id} ({amount(kind.capacity_t)} t, {kind.fuel_l_per_km:.3g} "
        f"l/km{shift}{reach})"
    )


def _rates(kind: VehicleType) -> str:
    rates = {
        "a km": kind.cost_per_km,
        "an hour": kind.cost_per_hour,
        "a day": kind.cost_per_day,
        "kg of CO2e a km": kind.co2e_kg_per_km,
    }
    given = [f"{amount(rate)} {unit}" for unit, rate in rates.items() if rate is not None]
    return f"{kind.id} {', '.join(given)}" if given else ""


def _plans(instance: Instance) -> str:
    rule = "mixed duties" if instance.mixed_duties else "one lane a truck"
    text = f"least {WORDING[instance.objective].name}, with {rule}"
    if instance.has_rates and instance.objective == "fuel":
        return f"{text}; --objective cost would minimise the cost"
    if instance.objective == "cost" and not instance.has_rates:
        return f"{text}; but no truck or lane has a rate, so every plan costs 0"
    return text


def _windows(instance: Instance) -> str:
    points = instance.demand_points
    windows = [instance.window(p) for p in points if p.earliest_h or p.latest_h is not None]
    if not windows:
        return f"none, so every point is open all day (0:00 to {_clock(instance.horizon_h)})"
    opens, closes = zip(*windows, strict=True)
    length = median(end - start for start, end in windows)
    return (
        f"between {_clock(min(opens))} and {_clock(max(closes))}, typically {amount(length)} h "
        f"long, at {len(windows):,} of {counted(len(points), 'point')}"
    )


def _clock(hours: float) -> str:
    hour, minute = divmod(round(60 * hours), 60)
    return f"{hour}:{minute:02}"


def _limits(instance: Instance) -> str:
    supplies = [rdc.supply_t for rdc in instance.rdcs if rdc.supply_t is not None]
    capacities = [dc.capacity_t for dc in instance.dcs if dc.capacity_t < MAX_QUANTITY]
    based = sum(base.count for base in instance.bases or ())
    closed = sum(
        site.allowed_types is not None
        for sites in (instance.dcs, instance.demand_points)
        for site in sites
    )
    least = [point.min_t for point in instance.demand_points if point.min_t]
    tolls = [lane.cost_per_trip for lane in instance.lanes or () if lane.cost_per_trip]
    parts = (
        supplies and f"an RDC supplies {_span(supplies, 't')}",
        capacities and f"a DC takes {_span(capacities, 't')}",
        based and f"{counted(based, 'truck')} at bases",
        closed and f"{counted(closed, 'site')} for some trucks only",
        least and f"a minimum at {counted(len(least), 'point')}, {amount(sum(least))} t in all",
        tolls and f"{counted(len(tolls), 'lane')} at {_span(tolls, 'a trip')}",
    )
    return "; ".join(str(part) for part in parts if part)


def _unreachable(instance: Instance) -> str:
    points = _unreachable_points(instance)
    if not points:
        return "none"
    share = percent(sum(point.demand_t for point in points) / instance.total_demand_t)
    return (
        f"{counted(len(points), 'point')} with {share} of the demand, which no truck can reach in "
        f"time: {listed((point.id for point in points), 5)}"
    )


def _unreachable_points(instance: Instance) -> list[DemandPoint]:
    network = Network.of(instance)
    offers = Offers.of(network, np.arange(network.n_lanes))
    is_usable = (offers.last > offers.first) & (network.origin_limit_t[network.lane_from] > 0)
    is_reached = np.arange(network.n_sites) < network.n_rdcs
    for _tier in range(2):
        is_reached[network.lane_to[is_usable & is_reached[network.lane_from]]] = True
    pairs = zip(instance.demand_points, is_reached[network.n_origins :], strict=True)
    return [point for point, reached in pairs if point.demand_t and not reached]
