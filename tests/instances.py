"""Tiny instances that many tests share."""

import json
from collections import Counter
from pathlib import Path

import numpy as np

from fleetfront import Instance, read
from problem.lanes import all_lanes

FIXTURES = Path(__file__).parent / "fixtures"
RULES = ("none", "bases", "allowed", "shift", "drive", "supply", "cutoff", "empty", "all")
RULE_CASES = [f"rules-{rule}-1" for rule in RULES]
DAY_CASES = [f"day-{key}-1" for key in ("cost", "co2e", "range", "minimum", "duties", "all")]
DAY_CASES += ["day-all-2"]


def case(name):
    return read(FIXTURES / "cases" / f"{name}.json")


def optima(name):
    """Level to least fuel, or None where the level cannot be reached."""
    rows = json.loads((FIXTURES / "cases" / "optima.json").read_text())[name]
    return {float(level): fuel for level, fuel in rows.items()}


def line_data(**changes):
    """R, D, P and Q at 0, 50, 100 and 25 km along a road driven at 50 km/h."""
    return {
        "name": "line",
        "speed_kmh": 50,
        "max_trips": 3,
        "rdcs": [{"id": "R", "x": 0, "y": 0}],
        "dcs": [{"id": "D", "x": 50, "y": 0, "capacity_t": 20}],
        "demand_points": [
            {"id": "P", "x": 100, "y": 0, "demand_t": 20, "earliest_h": 8, "latest_h": 10},
            {"id": "Q", "x": 25, "y": 0, "demand_t": 10},
        ],
        "vehicle_types": [
            {"id": "big", "count": 1, "capacity_t": 10, "fuel_l_per_km": 0.3},
            {"id": "small", "count": 2, "capacity_t": 5, "fuel_l_per_km": 0.2},
        ],
    } | changes


def line(**changes):
    return Instance.from_dict(line_data(**changes))


def tiny(seed, points=2, vehicles=3):
    """A random instance with odd capacities, tight windows and a scarce fleet."""
    rng = np.random.default_rng(seed)

    def number(low, high):
        return round(float(rng.uniform(low, high)), 3)

    def site(name, low, high):
        return {"id": name, "x": number(low, high), "y": number(0, 40)}

    def point(index):
        opens = number(0, 6)
        window = {"earliest_h": opens, "latest_h": opens + number(0.5, 4)}
        return site(f"P{index}", 30, 110) | {"demand_t": number(2, 20)} | window

    large = int(rng.integers(1, vehicles))
    return Instance.from_dict(
        {
            "name": f"tiny-{seed}",
            "speed_kmh": 50,
            "handling_h": float(rng.choice([0, 0.25])),
            "max_trips": int(rng.integers(1, 4)),
            "rdcs": [site("R", 0, 10)],
            "dcs": [site("D", 50, 90) | {"capacity_t": number(5, 30)}],
            "demand_points": [point(index) for index in range(points)],
            "vehicle_types": [
                {"id": "A", "count": large, "capacity_t": number(7, 14)}
                | {"fuel_l_per_km": number(0.2, 0.35)},
                {"id": "B", "count": vehicles - large, "capacity_t": number(2, 7)}
                | {"fuel_l_per_km": number(0.1, 0.2)},
            ],
        }
    )


def with_random_rules(instance, seed):
    """The instance with a second RDC, and each of version 2's rules about half the time."""
    rng, data = np.random.default_rng([seed, 2]), instance.to_dict()

    def number(low, high):
        return round(float(rng.uniform(low, high)), 2)

    def some(rows):
        is_used = rng.random() < 0.6
        return [row for row in rows if is_used and rng.random() < 0.65]

    first, names = data["rdcs"][0], [kind["id"] for kind in data["vehicle_types"]]
    data["rdcs"].append({"id": "R+", "x": first["x"] + number(0, 40), "y": number(0, 40)})
    origins = [site["id"] for site in data["rdcs"] + data["dcs"]]
    for rdc in some(data["rdcs"]):
        rdc["supply_t"] = number(0.1 * instance.total_demand_t, 0.7 * instance.total_demand_t)
    for dc in some(data["dcs"]):
        dc["cutoff_h"] = number(1, 5)
    for site in some(data["dcs"] + data["demand_points"]):
        site["allowed_types"] = [name for name in names if rng.random() < 0.7]
    for kind in some(data["vehicle_types"]):
        kind["shift_h"] = number(1.5, 7)
    for kind in some(data["vehicle_types"]):
        kind["empty_fuel_l_per_km"] = number(0.05, 0.3)
    data["bases"] = [
        {"site": site, "type": kind["id"], "count": count}
        for kind in some(data["vehicle_types"])
        for site, count in Counter(rng.choice(origins, kind["count"]).tolist()).items()
    ]
    if rng.random() < 0.5:
        implied = Instance.from_dict(data)
        ids, lanes = [site.id for site in implied.sites], all_lanes(implied)
        data["lanes"] = [
            {"from": ids[origin], "to": ids[end], "distance_km": round(km, 1)}
            | {"drive_h": number(km / 90, km / 35)}
            for origin, end, km in zip(*(column.tolist() for column in lanes[:3]), strict=True)
        ]
    return Instance.from_dict(data)


def tiny_with_rules(seed, points=2, vehicles=3):
    return with_random_rules(tiny(seed, points, vehicles), seed)
