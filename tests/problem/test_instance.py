import json

import pytest

from fleetfront import InputError, Instance
from problem import limits
from tests.instances import line, line_data

POINT = {"id": "P", "x": 1, "y": 1, "demand_t": 5}
TRUCK = {"id": "T", "count": 1, "capacity_t": 5, "fuel_l_per_km": 0.2}
LANE = {"from": "R", "to": "P", "distance_km": 5}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"speed_kmh": 0}, "speed_kmh is 0"),
        ({"speed_kmh": True}, "speed_kmh is True"),
        ({"speed_kmh": float("nan")}, "speed_kmh is nan"),
        ({"speed": 50}, "speed is not a known key"),
        ({"rdcs": []}, "rdcs is empty"),
        ({"rdcs": [{"id": "R"}]}, "'R' has no position"),
        ({"rdcs": [{"id": "R", "x": 1}]}, "give x and y"),
        ({"rdcs": [{"id": "R", "lat": 1, "lon": 2}]}, "use one kind"),
        ({"rdcs": [{"id": "D", "x": 0, "y": 0}]}, "'D' is used 2 times"),
        ({"demand_points": [POINT | {"demand_t": -1}]}, r"demand_points\[0\].demand_t is -1"),
        ({"demand_points": [POINT | {"demand_t": 0}]}, "has no demand"),
        ({"demand_points": [POINT | {"earliest_h": 22, "latest_h": 2}]}, "latest_h as 26"),
        ({"vehicle_types": [TRUCK | {"count": 1.5}]}, "count is 1.5"),
        ({"vehicle_types": [TRUCK, TRUCK]}, "'T' is used 2 times"),
        ({"lanes": [LANE | {"to": "X"}]}, "'X' is not a site"),
        ({"lanes": [LANE | {"from": "Q"}]}, "is not a lane"),
        ({"lanes": [LANE, LANE]}, "listed twice"),
        ({"demand_points": [POINT] * (limits.MAX_SITES + 1)}, "the limit is 200,000"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(changes, message):
    with pytest.raises(InputError, match=f"depot.json: .*{message}"):
        Instance.from_dict(line_data(**changes), "depot.json")


def test_problems_are_reported_together():
    with pytest.raises(InputError) as raised:
        line(speed_kmh=-1, detour=0)
    assert len(str(raised.value).splitlines()) == 2


def test_json_round_trip():
    instance = line(lanes=[LANE], name="Łódź")
    assert Instance.from_dict(json.loads(instance.to_json())) == instance


def test_the_hash_follows_the_content_and_not_its_spelling():
    assert line(speed_kmh=50.0, horizon_h=24).sha256 == line().sha256
    assert line(speed_kmh=51).sha256 != line().sha256
