"""A network on which the kernels are compiled before a solve's clock starts."""

from problem.instance import Instance
from problem.network import Network


def sample_network() -> Network:
    kinds = [(2, 0.1), (3.1, 0.14), (4.3, 0.19)]
    instance = {
        "name": "warm-up",
        "speed_kmh": 50,
        "max_trips": 2,
        "rdcs": [{"id": "R", "x": 0, "y": 0}],
        "dcs": [{"id": "D", "x": 9, "y": 0, "capacity_t": 9}],
        "demand_points": [{"id": f"P{y}", "x": 10, "y": y, "demand_t": 9} for y in range(3)],
        "vehicle_types": [
            {"id": f"T{load}", "count": 3, "capacity_t": load, "fuel_l_per_km": fuel}
            for load, fuel in kinds
        ],
    }
    return Network.of(Instance.from_dict(instance))
