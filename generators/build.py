"""Drawing one instance of a family."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import RandomState

from generators.families import FAMILIES, TRUCKS, Family
from generators.rules import (
    as_region,
    with_bases,
    with_day,
    with_electric,
    with_minimums,
    with_rates,
)
from problem import limits
from problem.arrays import Floats
from problem.errors import InputError
from problem.instance import Instance
from problem.objectives import Objective

SPEED_KMH = 50
TOWN_RADIUS_KM = 18
DEMAND_SPREAD, DROP_SPREAD = 0.7, 1.3
CORNER_LAT, CORNER_LON = 48.0, 9.0
KM_PER_DEGREE_LAT, KM_PER_DEGREE_LON = 111.2, 73.3


def generate(
    family: str,
    seed: int = 1,
    *,
    points: int | None = None,
    rdcs: int | None = None,
    dcs: int | None = None,
    vehicles: int | None = None,
    tightness: float = 1.0,
    bases: bool = False,
    day: bool = False,
    electric: bool = False,
    minimums: bool = False,
    mixed_duties: bool = False,
    objective: Objective = "fuel",
) -> Instance:
    """Make an instance of a family; sizes default to the family's.

    The fleet grows with `points` unless `vehicles` is given, and is divided by `tightness`.
    `bases` puts every truck at an RDC or DC, and `day` adds the rules of a realistic day.
    `electric` gives the smaller types a range, `minimums` protects some points, and the `objective`
    of cost brings rates. None changes the map, the demand or the size of the fleet.
    """
    if family not in FAMILIES:
        raise InputError(f"family is {family!r}: choose one of {', '.join(FAMILIES)}")
    shape = FAMILIES[family]
    _require("seed", seed, 0, 2**32 - 1)
    _require("tightness", tightness, 0.01, 1000)
    n_points = _size("points", points, shape.points, 1, limits.MAX_SITES)
    if shape.regional:
        growth = math.sqrt(n_points / shape.points)
        sizes = max(round(shape.rdcs * growth), 1), round(shape.dcs * growth)
        shape = replace(shape, rdcs=sizes[0], dcs=sizes[1], side_km=shape.side_km * growth**0.5)
    n_rdcs = _size("rdcs", rdcs, shape.rdcs, 1, limits.MAX_ORIGINS)
    n_dcs = _size("dcs", dcs, shape.dcs, 0, limits.MAX_ORIGINS)
    usual_fleet = round(sum(shape.fleet.values()) * n_points / shape.points)
    fleet_size = _size("vehicles", vehicles, usual_fleet, 0, limits.MAX_VEHICLES)
    changed = {"p": points, "r": rdcs, "d": dcs, "v": vehicles}
    suffix = "".join(f"-{letter}{size}" for letter, size in changed.items() if size is not None)
    suffix += "" if tightness == 1 else f"-t{tightness:g}"
    suffix += "-bases" * bases + "-day" * day + "-electric" * electric + "-minimums" * minimums
    suffix += "-duties" * mixed_duties + f"-{objective}" * (objective != "fuel")

    # Unlike Generator, RandomState keeps its stream across numpy versions; hashes rely on that.
    rng = RandomState(seed)
    rdc_xy, dc_xy, point_xy = _positions(rng, shape, n_rdcs, n_dcs, n_points)
    demand = _demand(rng, shape, n_points)
    capacity = _dc_capacity(rng, shape, n_dcs, demand.sum())
    opens = rng.randint(6, 13, n_points)
    closes = opens + rng.randint(2, 9, n_points)
    data: dict[str, Any] = {
        "name": f"{family}{suffix}-s{seed}",
        "speed_kmh": SPEED_KMH,
        "max_trips": shape.max_trips,
        "rdcs": _sites("R", rdc_xy, **_supply(rng, shape, n_rdcs, demand.sum())),
        "dcs": _sites("D", dc_xy, capacity_t=capacity.round()),
        "demand_points": _sites("P", point_xy, demand_t=demand, earliest_h=opens, latest_h=closes),
        "vehicle_types": _fleet(shape, round(fleet_size / tightness)),
    }
    if shape.trunk_type:
        for dc in data["dcs"]:
            dc["allowed_types"] = [shape.trunk_type]
        for point in data["demand_points"]:
            point["allowed_types"] = [name for name in shape.fleet if name != shape.trunk_type]
    if shape.untidy:
        data |= {"detour": 1.3, "handling_h": 0.5}
        for site in (*data["rdcs"], *data["dcs"], *data["demand_points"]):
            site["lat"] = round(CORNER_LAT + site.pop("y") / KM_PER_DEGREE_LAT, 4)
            site["lon"] = round(CORNER_LON + site.pop("x") / KM_PER_DEGREE_LON, 4)
    instance = Instance.from_dict(data, family)
    # Each option has its own stream, so it draws the same with or without the other.
    for stream, is_wanted, add in (
        (3, shape.regional, as_region),
        (1, bases or shape.regional, with_bases),
        (2, day, with_day),
        (4, minimums, with_minimums),
    ):
        instance = add(instance, RandomState([seed, stream])) if is_wanted else instance
    instance = with_electric(instance) if electric else instance
    instance = with_rates(instance) if objective == "cost" else instance
    return instance.with_settings(mixed_duties, objective)


def _require(name: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise InputError(f"{name} is {value}: give a number from {least:,} to {most:,}")


def _size(name: str, given: int | None, default: int, least: int, most: int) -> int:
    size = default if given is None else given
    _require(name, size, least, most)
    return size


def _positions(
    rng: RandomState, shape: Family, rdcs: int, dcs: int, points: int
) -> tuple[Floats, Floats, Floats]:
    side = shape.side_km
    if shape.drops or shape.regional:
        rdc_xy, dc_xy, point_xy = (rng.uniform(0, side, (n, 2)) for n in (rdcs, dcs, points))
        return rdc_xy, dc_xy, point_xy
    if shape.hubs:
        rdc_xy = rng.uniform(0.45 * side, 0.55 * side, (rdcs, 2))
        count = max(dcs, 1)
        bearing, reach = rng.uniform(0, 2 * math.pi, count), rng.uniform(0.35, 0.5, (count, 1))
        hubs = side * (0.5 + reach * np.column_stack([np.cos(bearing), np.sin(bearing)]))
        scatter = rng.normal(0, TOWN_RADIUS_KM, (points, 2))
        return rdc_xy, hubs[:dcs], hubs[np.arange(points) % count] + scatter
    if shape.towns:
        towns = rng.uniform(0, side, (shape.towns, 2))
        rdc_xy = rng.uniform(0.1 * side, 0.9 * side, (rdcs, 2))
        # Towns shrink with rank, and DCs stand in the largest.
        dc_xy = towns[np.arange(dcs) % shape.towns] + rng.normal(0, TOWN_RADIUS_KM / 2, (dcs, 2))
        weight = 1 / np.sqrt(np.arange(1, shape.towns + 1))
        home = rng.choice(shape.towns, points, p=weight / weight.sum())
        return rdc_xy, dc_xy, towns[home] + rng.normal(0, TOWN_RADIUS_KM, (points, 2))
    rdc_xy = rng.uniform(0.2 * side, 0.8 * side, (rdcs, 2))
    point_xy = rng.uniform(0, side, (points, 2))
    # A DC pays when it stands on the way to a far customer, so put each most of the way to one.
    far_first = np.argsort(-np.hypot(*(point_xy - rdc_xy[0]).T), kind="stable")
    towards = point_xy[far_first[2 * np.arange(dcs) % points]]
    dc_xy = rdc_xy[0] + 0.75 * (towards - rdc_xy[0]) + rng.normal(0, side / 40, (dcs, 2))
    return rdc_xy, dc_xy, point_xy


def _demand(rng: RandomState, shape: Family, points: int) -> Floats:
    if not (shape.towns or shape.drops or shape.regional):
        return (shape.mean_demand_t * rng.uniform(0.4, 1.6, points)).round(2 if shape.untidy else 0)
    spread, places = (DROP_SPREAD, 2) if shape.drops else (DEMAND_SPREAD, 1)
    centre = math.log(shape.mean_demand_t) - spread**2 / 2
    demand = rng.lognormal(centre, spread, points).round(places)
    return demand.clip(1 / 10**places, shape.max_demand_t)


def _dc_capacity(rng: RandomState, shape: Family, dcs: int, demand_t: float) -> Floats:
    sizes = rng.uniform(0.7, 1.3, dcs)
    if shape.dc_share is None:
        return np.full(dcs, float(math.ceil(demand_t)))
    return sizes * shape.dc_share * demand_t / max(dcs, 1)


def _supply(rng: RandomState, shape: Family, rdcs: int, demand_t: float) -> dict[str, Floats]:
    if shape.supply_share is None:
        return {}
    sizes = rng.uniform(0.2, 1.8, rdcs)
    supply_t = sizes / sizes.sum() * shape.supply_share * demand_t
    return {"supply_t": np.ceil(10 * supply_t) / 10}


def _sites(prefix: str, xy: Floats, **columns: Any) -> list[dict[str, Any]]:
    return [
        {"id": f"{prefix}{row + 1}", "x": round(x, 1), "y": round(y, 1)}
        | {name: float(values[row]) for name, values in columns.items()}
        for row, (x, y) in enumerate(xy.tolist())
    ]


def _fleet(shape: Family, size: int) -> list[dict[str, Any]]:
    shares = np.array(list(shape.fleet.values()))
    # Rounding the running total makes the counts add up to `size` exactly.
    counts = np.diff((shares.cumsum() * size / shares.sum()).round(), prepend=0)
    return [
        {"id": name, "count": int(count), "capacity_t": TRUCKS[name][0]}
        | {"fuel_l_per_km": TRUCKS[name][1]}
        for name, count in zip(shape.fleet, counts, strict=True)
    ]
