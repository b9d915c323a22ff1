"""From a benchmark's unitless numbers to kilometres, tonnes, hours and a fleet."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fleetfront.inputs.fleets import USUAL_SPEED_KMH, usual_fuel_l_per_km
from fleetfront.inputs.vrp.benchmark import Benchmark
from fleetfront.inputs.vrp.rules import with_vehicle_rules
from fleetfront.plumbing.notes import note, warn
from problem.errors import InputError
from problem.instance import Instance
from problem.lanes import all_lanes, trips_in_window

DAY_H = 12.0
LARGEST_TRUCK_T = 25.0
SPARE_FLEET = 1.25


@dataclass(frozen=True)
class Scales:
    km_per_unit: float | None = None
    tonnes_per_unit: float | None = None
    keep_rules: bool = False


def convert(source: Benchmark, path: Path, scales: Scales, given: dict[str, Any]) -> Instance:
    """`given` holds keys of the instance that options have set."""
    capacities = [*source.fleet, *filter(None, [source.trunk_capacity])]
    if not source.customers or source.demand[source.customers].sum() <= 0:
        raise InputError(f"{path}: no customer has any demand: correct the file")
    if not all(0 < capacity < math.inf for capacity in capacities):
        raise InputError(f"{path}: a vehicle capacity is {min(capacities):g}: make it above 0")
    largest = max(capacities or [10 * float(source.demand.max())])
    tonnes = scales.tonnes_per_unit or _round_scale(LARGEST_TRUCK_T / largest)
    day_h = given.get("horizon_h", DAY_H)
    start, length = _day(source, path)
    km, speed = _space(source, scales.km_per_unit, given.get("speed_kmh"), day_h, length)
    # Without windows there is no day to scale, but a unit of time still drives a unit of distance.
    hours = day_h / length if length else km / speed
    note(path, f"one unit of distance is {km:.4g} km, driven at {speed:.4g} km/h")
    note(path, f"one unit of demand is {tonnes:.4g} t")
    windows = f"; one unit of time is {60 * hours:.4g} min" if length else ", with no windows"
    note(path, f"the day is {day_h:g} h long{windows}")
    data: dict[str, Any] = {"name": source.name, "speed_kmh": speed, "horizon_h": day_h}
    if source.service is not None and "handling_h" not in given:
        data["handling_h"] = _tidy(source.service[source.customers].mean() * hours)
        note(path, f"handling takes the mean service time, {60 * data['handling_h']:.4g} min")
    data |= _network(source, km, tonnes, hours, start) | {"vehicle_types": []} | given
    for node, rdc in zip(source.depots, data["rdcs"], strict=True):
        if scales.keep_rules and node in source.supplies:
            rdc["supply_t"] = _tidy(source.supplies[node] * tonnes)
    instance = Instance.from_dict(data, str(path))
    if source.satellites:
        note(path, "platforms are RDCs and satellites DCs; platforms may also deliver directly")
    if source.ignored:
        note(path, f"ignored {', '.join(source.ignored)}")
    if source.rule_names and not scales.keep_rules:
        warn(path, f"ignored {' and '.join(source.rule_names)}, which --rules would use")
    if "vehicle_types" not in given:
        fleet = _fleet(source, instance, source.fleet or {largest: 0}, tonnes, path)
        instance = Instance.from_dict(dict(instance) | {"vehicle_types": fleet}, str(path))
    if scales.keep_rules and source.rule_names and not source.supplies:
        return with_vehicle_rules(instance, source, tonnes, hours, path)
    return instance


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")


def _round_scale(most: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is at most `most`."""
    power = 10.0 ** math.floor(math.log10(most))
    return _tidy(power * max(step for step in (1, 2, 5) if step * power <= most * (1 + 1e-9)))


def _day(source: Benchmark, path: Path) -> tuple[float, float | None]:
    """When the first depot opens, and for how long anything is open."""
    if source.windows is None:
        return 0.0, None
    start = float(source.windows[source.depots, 0].min())
    last_customer = float(source.windows[source.customers, 1].max()) - start
    last_depot = float(source.windows[source.depots, 1].max()) - start
    if last_customer <= 0:
        raise InputError(f"{path}: every window closes by {start:g}, as the depot opens: mend them")
    # Some files give the depot a huge number to mean that it never closes.
    return start, last_depot if 1 <= last_depot / last_customer <= 4 else last_customer


def _space(
    source: Benchmark, km: float | None, speed: float | None, day_h: float, length: float | None
) -> tuple[float, float]:
    """Km a unit, and speed. With windows, keep the file's rule that time equals distance."""
    if length:
        km = km or (speed or USUAL_SPEED_KMH) * day_h / length
        return km, speed or _tidy(km * length / day_h)
    speed = speed or USUAL_SPEED_KMH
    nearest = np.full(len(source.ids), np.inf)
    for depot in source.depots:
        if source.distances is not None:
            nearest = np.minimum(nearest, source.distances[depot])
        elif source.xy is not None:
            nearest = np.minimum(nearest, np.hypot(*(source.xy - source.xy[depot]).T))
    farthest = max(float(np.nan_to_num(nearest[source.customers]).max()), 1.0)
    return km or min(1.0, _round_scale(speed * day_h / 2 / farthest)), speed


def _network(
    source: Benchmark, km: float, tonnes: float, hours: float, start: float
) -> dict[str, Any]:
    def site(node: int) -> dict[str, Any]:
        row: dict[str, Any] = {"id": source.ids[node]}
        if source.xy is not None:
            row["x"], row["y"] = map(_tidy, source.xy[node] * km)
        return row

    def point(node: int) -> dict[str, Any]:
        row = site(node) | {"demand_t": _tidy(source.demand[node] * tonnes)}
        if source.windows is not None:
            window = (source.windows[node] - start).clip(min=0) * hours
            row["earliest_h"], row["latest_h"] = map(_tidy, window)
        return row

    customers = source.customers
    network = {
        "rdcs": [site(node) for node in source.depots],
        "dcs": [
            site(node) | {"capacity_t": _tidy(capacity * tonnes)}
            for node, capacity in source.satellites.items()
        ],
        "demand_points": [point(node) for node in customers],
    }
    if source.distances is not None:
        network["lanes"] = [
            {"from": source.ids[depot], "to": source.ids[node]}
            | {"distance_km": _tidy(source.distances[depot, node] * km)}
            for depot in source.depots
            for node in customers
        ]
    return network


def _fleet(
    source: Benchmark, instance: Instance, mix: dict[float, int], tonnes: float, path: Path
) -> list[dict[str, Any]]:
    """The file's mix, enlarged because a truck here serves one lane and not a route."""
    stated = sum(mix.values())
    wanted = max(stated, SPARE_FLEET * _trucks_needed(instance, min(mix) * tonnes, path))
    counts = {
        capacity: math.ceil(wanted * (count / stated if stated else 1) - 1e-9)
        for capacity, count in mix.items()
    }
    if trunk := source.trunk_capacity:
        loads = sum(math.ceil(capacity / trunk) for capacity in source.satellites.values())
        counts[trunk] = counts.get(trunk, 0) + loads
    fleet: list[dict[str, Any]] = [
        {"id": f"truck-{_tidy(capacity * tonnes):.12g}t", "count": count}
        | {"capacity_t": _tidy(capacity * tonnes)}
        | {"fuel_l_per_km": usual_fuel_l_per_km(capacity * tonnes)}
        for capacity, count in sorted(counts.items())
    ]
    kinds = ("{count:,} of {capacity_t:g} t at {fuel_l_per_km:g} l/km".format(**k) for k in fleet)
    in_file = f"the file has {stated:,}" if stated else "the file gives no count"
    note(
        path,
        f"a truck serves one lane a day, so assumed {', '.join(kinds)} ({in_file}); "
        "--vehicles or --truck sets another fleet",
    )
    return fleet


def _trucks_needed(instance: Instance, capacity_t: float, path: Path) -> int:
    """Trucks of this size that serve every reachable point straight from an RDC."""
    origin, destination, _, cap, drive_h = all_lanes(instance)
    opens, closes = np.array([instance.window(site) for site in instance.sites]).T[:, destination]
    trips = trips_in_window(drive_h, instance.handling_h, opens, closes)
    best = np.zeros(len(instance.sites))
    np.maximum.at(best, destination, np.minimum(trips, cap) * (origin < len(instance.rdcs)))
    demand = np.array([point.demand_t for point in instance.demand_points])
    best = best[-len(demand) :]
    if late := int(((best == 0) & (demand > 0)).sum()):
        note(path, f"no truck from an RDC reaches {late:,} of the customers in time")
    return int(np.ceil(demand / (capacity_t * best.clip(min=1))).sum())
