"""The table of savings."""

from dataclasses import replace

import pytest

from benchmarks.reporting.scenarios import scenario_savings
from fleetfront import Instance
from tests.benchmarks.support import run_suite, with_record

# One truck, and a full load for each of two points, 10 km and 20 km away.
TWO_POINTS = {
    "name": "two",
    "speed_kmh": 50,
    "max_trips": 3,
    "rdcs": [{"id": "R", "x": 0, "y": 0}],
    "demand_points": [
        {"id": "P", "x": 10, "y": 0, "demand_t": 10},
        {"id": "Q", "x": 0, "y": 20, "demand_t": 10},
    ],
    "vehicle_types": [{"id": "truck", "count": 1, "capacity_t": 10, "fuel_l_per_km": 0.5}],
}
SUITE = """levels = [0.5, 1]
methods = [{ name = "exact" }]
instances = [
    { file = "two.json" },
    { file = "two.json", fuel_use = 0.8, name = "lean" },
    { file = "two.json", mixed_duties = true, name = "mixed" },
]"""


@pytest.fixture(scope="module")
def scores(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenarios")
    (folder / "two.json").write_text(Instance.from_dict(TWO_POINTS).to_json())
    (folder / "suite.toml").write_text(SUITE)
    return run_suite(folder / "suite.toml", folder / "out")


def columns(scores, *names):
    return [tuple(row[name] for name in names) for row in scenario_savings(scores).rows]


def test_mixed_duties_show_the_levels_that_only_they_reach(scores):
    assert columns(scores, "scenario", "level", "base_fuel_l", "fuel_l", "saving") == [
        ("lean", 0.5, 5, 4, pytest.approx(0.2)),
        ("mixed", 0.5, 5, 5, 0),
        ("mixed", 1, None, 15, None),
    ]
    assert columns(scores, "base_trucks", "trucks", "base_top_service", "top_service") == [
        (1, 1, 0.5, 0.5),
        (1, 1, 0.5, 1),
        (None, 1, 0.5, 1),
    ]


def test_runs_that_kept_no_count_of_trucks_still_show_their_savings(scores):
    runs = [with_record(run, trucks=()) for run in scores.runs]
    first, *_ = columns(replace(scores, runs=runs), "saving", "base_trucks", "trucks")
    assert first == (pytest.approx(0.2), None, None)
