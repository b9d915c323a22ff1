from threading import Event

import pytest

from fleetfront import solve
from tests.instances import line

pytestmark = pytest.mark.parametrize(
    "method", ["exact", "exact-dp", "exact-paper", "decomposition", "auto"]
)


def one_point(x, **window):
    return [{"id": "P", "x": x, "y": 0, "demand_t": 40} | window]


def test_zero_distance(method):
    front = solve(line(demand_points=one_point(0), max_trips=None), method)
    assert [(plan.service, plan.fuel_l) for plan in front.plans] == [(1, 0)]
    assert {level.status for level in front.levels} == {"optimal"}


def test_arrival_exactly_at_the_end_of_a_window(method):
    points = one_point(2.5, earliest_h=0.4, latest_h=0.7)
    trucks = [{"id": "T", "count": 1, "capacity_t": 10, "fuel_l_per_km": 1}]
    front = solve(line(demand_points=points, vehicle_types=trucks, max_trips=9), method)
    assert (front.levels[-1].status, front.levels[-1].fuel_l) == ("optimal", 10)


@pytest.mark.parametrize(
    "changes",
    [
        {"demand_points": one_point(900, latest_h=2)},
        {"lanes": []},
        {"max_trips": 0},
        {"vehicle_types": []},
        {"vehicle_types": [{"id": "T", "count": 0, "capacity_t": 10, "fuel_l_per_km": 1}]},
    ],
)
def test_nothing_can_be_served(method, changes):
    front = solve(line(**changes), method, levels=[0, 0.1], jobs=1)
    assert [plan.service for plan in front.plans] == [0]
    assert [level.status for level in front.levels] == ["optimal", "infeasible"]


@pytest.mark.parametrize("dcs", [[], [{"id": "D", "x": 50, "y": 0, "capacity_t": 0}]])
def test_no_dcs_and_a_highest_service_between_levels(method, dcs):
    front = solve(line(dcs=dcs), method, levels=[0.5, 0.9])
    assert [level.status for level in front.levels] == ["optimal", "infeasible"]
    assert (front.plans[-1].served_t, front.plans[-1].fuel_l) == (25, 60)


def test_a_solve_that_is_stopped_at_once_claims_nothing(method):
    stop = Event()
    stop.set()
    front = solve(line(), method, levels=[0.5], stop=stop)
    assert front.levels[0].status in ("feasible", "unknown")


def test_a_tiny_demand_that_is_no_round_number_is_served_in_full(method):
    points = [{"id": "P", "x": 5, "y": 0, "demand_t": 0.01 / 3}]
    front = solve(line(demand_points=points), method, levels=[1])
    assert (front.levels[0].status, front.plans[-1].service) == ("optimal", 1)
