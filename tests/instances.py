"""Tiny instances that many tests share."""

import json
from pathlib import Path

import numpy as np

from fleetfront import Instance, read

FIXTURES = Path(__file__).parent / "fixtures"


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
