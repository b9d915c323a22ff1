"""Degenerate instances, each with the highest service that it allows."""

from tests.instances import line

HERE = {"x": 0, "y": 0}
EDGE_CASES = {
    "zero distance": (
        line(max_trips=None, dcs=[], demand_points=[{"id": "P", "demand_t": 95} | HERE]),
        1,
    ),
    "arrival as the window closes": (
        line(demand_points=[{"id": "P", "x": 100, "y": 0, "demand_t": 10, "latest_h": 2}]),
        1,
    ),
    "nothing reachable": (
        line(dcs=[], demand_points=[{"id": "P", "x": 100, "y": 0, "demand_t": 9, "latest_h": 1}]),
        0,
    ),
    "no DCs": (line(dcs=[]), 25 / 30),
    "no vehicle types": (line(vehicle_types=[]), 0),
    "no vehicles": (
        line(vehicle_types=[{"id": "T", "count": 0, "capacity_t": 5, "fuel_l_per_km": 0.2}]),
        0,
    ),
    "no fuel burned": (
        line(vehicle_types=[{"id": "T", "count": 3, "capacity_t": 10, "fuel_l_per_km": 0}]),
        1,
    ),
    "no supply": (line(rdcs=[{"id": "R", "supply_t": 0} | HERE]), 0),
    "little supply": (line(rdcs=[{"id": "R", "supply_t": 12.5} | HERE]), 12.5 / 30),
    "every truck at a DC that gets no stock": (
        line(
            bases=[
                {"site": "D", "type": "big", "count": 1},
                {"site": "D", "type": "small", "count": 2},
            ]
        ),
        0,
    ),
    "only through a DC": (
        line(
            lanes=[
                {"from": "R", "to": "D", "distance_km": 50},
                {"from": "D", "to": "P", "distance_km": 10},
            ]
        ),
        20 / 30,
    ),
}
