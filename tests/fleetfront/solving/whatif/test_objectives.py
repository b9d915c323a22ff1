"""A what-if in money, and one whose minimums are not met."""

import pytest

from fleetfront import write
from fleetfront.outputs.what_if import comparison_files
from fleetfront.solving.whatif import Case
from tests.fleetfront.day_support import day, one_van_front
from tests.fleetfront.output_support import csv_rows, front_of, run


def test_both_instances_are_compared_in_the_objective_asked_for(tmp_path):
    points = [{"id": "A", "x": 25, "y": 0, "demand_t": 5}]
    plain = {"mixed_duties": False, "objective": "fuel", "demand_points": points}
    write(day(**plain), tmp_path / "own.json")
    write(day({"cost_per_day": 46}, **plain), tmp_path / "hired.json")
    options = ("--objective", "cost", "--method", "mag-plus", "--levels", "1", "--jobs", "1")
    against = ("--against", tmp_path / "hired.json")
    out = run("what-if", tmp_path / "own.json", *against, *options, "--out", tmp_path / "w").out
    assert "base cost" in out
    assert "trucks from 1 to 1; litres from 5 to 5; cost from 135 to 81; kg of CO2e" in out
    (row,) = csv_rows(tmp_path / "w" / "what-if.csv")
    figures = [float(row[name]) for name in ("fuel_l", "base_value", "value", "saving")]
    assert figures == pytest.approx([5, 135, 81, 0.4])
    assert "40% less cost" in (tmp_path / "w" / "what-if.html").read_text(encoding="utf-8")


def test_a_scenario_that_cannot_meet_the_minimums_says_so():
    base, fewer = Case("base", day(), one_van_front(day())), day({"count": 0})
    case = Case("none", fewer, front_of(fewer, conflict="no truck reaches B"))
    page = comparison_files(base, [case], {"base": []})["what-if.html"].decode()
    assert "In the scenario: No plan can meet the minimums: no truck reaches B." in page
