import numpy as np
import pytest

from problem.lanes import great_circle_km, trips_in_window
from problem.network import Network
from problem.presolve import reachable_demand_t, useful_lanes
from problem.tonnes import target_t, tonnage_unit
from tests.instances import case, line


def lanes_of(instance, chosen=None):
    network = Network.of(instance)
    ids = network.site_ids
    return {
        ids[network.lane_from[lane]] + ids[network.lane_to[lane]]: int(network.lane_trips[lane])
        for lane in (range(network.n_lanes) if chosen is None else chosen(network))
    }


@pytest.mark.parametrize(
    ("drive", "handling", "opens", "closes", "trips"),
    [
        (1, 0, 8, 12, 3),
        (1, 0, 8, 11.99, 2),
        (1, 0.5, 8, 12, 2),
        (3, 0, 0, 8, 1),  # The window opens before a truck can be there.
        (3, 0, 0, 2.99, 0),
        (0.1 + 0.2, 0, 0, 0.3, 1),  # Arrives exactly at the end, but for rounding.
        (0.05, 0, 0.4, 0.7, 4),
        (0, 1, 8, 10, 3),
    ],
)
def test_trips_in_a_window(drive, handling, opens, closes, trips):
    found = trips_in_window(np.array([drive]), handling, np.array([opens]), np.array([closes]))
    assert found.tolist() == [trips]


def test_a_quarter_of_the_equator():
    km = great_circle_km(np.array([[0.0, 0.0]]), np.array([[90.0, 0.0]]))
    assert km[0] == pytest.approx(6371.0088 * np.pi / 2)


def test_the_instance_caps_trips():
    assert lanes_of(line()) == {"RD": 3, "RP": 1, "DP": 2, "RQ": 3, "DQ": 3}


def test_only_listed_lanes_exist_and_their_own_cap_wins():
    lanes = [
        {"from": "R", "to": "Q", "distance_km": 25, "max_trips": 5},
        {"from": "R", "to": "D", "distance_km": 50},
        {"from": "R", "to": "P", "distance_km": 600},
    ]
    assert lanes_of(line(lanes=lanes)) == {"RQ": 5, "RD": 3}


def test_tonnage_caps_the_trips_when_nothing_else_does():
    instance = line(max_trips=None, lanes=[{"from": "R", "to": "P", "distance_km": 0}])
    assert lanes_of(instance) == {"RP": 4}


def test_a_dc_lane_is_dropped_where_an_rdc_is_as_near():
    assert set(lanes_of(line(), useful_lanes)) == {"RD", "RP", "DP", "RQ"}


def test_a_point_behind_a_dc_that_gets_no_stock_is_out_of_reach():
    lanes = [{"from": "D", "to": "P", "distance_km": 5}, {"from": "R", "to": "Q", "distance_km": 5}]
    assert reachable_demand_t(Network.of(line(lanes=lanes))) == 10


def test_targets_rise_to_what_can_be_served():
    network = Network.of(line())
    assert tonnage_unit(network) == pytest.approx(5)
    assert [target_t(network, level) for level in (0, 0.1, 0.5)] == pytest.approx([0, 5, 15])
    assert tonnage_unit(Network.of(case("tight-1"))) == pytest.approx(0.001)
