"""A small day with duties, rates and a minimum, whose figures are easy to work out."""

from problem.allocation import Allocation
from problem.network import Network
from problem.plan import Duty, Move, Plan
from tests.fleetfront.output_support import front_of
from tests.instances import line

VAN = {"id": "van", "count": 2, "capacity_t": 5, "fuel_l_per_km": 0.2, "shift_h": 8}
RATES = {"cost_per_km": 0.5, "cost_per_hour": 10, "cost_per_day": 100}


def day(van=(), **changes):
    """From R, a round trip to A takes 1 h and to B 2 h. A is open 6 to 8, and B 10 to 13."""
    data = {
        "max_trips": None,
        "mixed_duties": True,
        "objective": "cost",
        "rdcs": [{"id": "R", "x": 0, "y": 0}, {"id": "S", "x": 0, "y": 25}],
        "dcs": [],
        "demand_points": [
            {"id": "A", "x": 25, "y": 0, "demand_t": 8, "earliest_h": 6, "latest_h": 8},
            {
                "id": "B",
                "x": 50,
                "y": 0,
                "demand_t": 5,
                "earliest_h": 10,
                "latest_h": 13,
                "min_t": 5,
            },
        ],
        "vehicle_types": [VAN | RATES | dict(van)],
    }
    return line(**(data | changes))


def one_van_front(instance, **proofs):
    """One van goes to A twice and then to B: 200 km and 4 h at work, for a cost of 240."""
    moves = Move("R", "A", "van", 1, 2, 8), Move("R", "B", "van", 1, 1, 5)
    duties = (Duty("R", "van", 1, ("A", "A", "B")),)
    plan = Plan(service=1, served_t=13, fuel_l=20, moves=moves, duties=duties)
    return front_of(instance, [Allocation.of_plan(Network.of(instance), plan)], **proofs)
