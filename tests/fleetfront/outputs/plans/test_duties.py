"""Handing out a plan with duties, rates and minimums."""

import pytest

from fleetfront.outputs.report.html import report_html
from fleetfront.outputs.results import result_files
from tests.fleetfront.day_support import day, one_van_front
from tests.fleetfront.output_support import csv_rows, front_of, run, saved


def planned(tmp_path, instance, *options):
    folder = saved(tmp_path, instance, one_van_front(instance, bounds={1.0: 200}))
    return run("plan", folder, "--out", tmp_path / "p.csv", *options)


def column(path, *names):
    return [" ".join(row[name] for name in names) for row in csv_rows(path)]


def test_a_truck_on_two_lanes_has_the_shortest_day(tmp_path):
    out = planned(tmp_path, day(), "--service", "max").out
    assert "on 20 l of fuel, at a cost of 240, with 1 truck." in out
    assert "serves 100% for under 200, so this one is at most 20% above the least cost" in out
    assert "The longest duty is 4.5 h" in out
    assert "That covers the exhaust" in out
    trips = column(tmp_path / "p-trips.csv", "truck", "trip", "to", "departure", "return", "load_t")
    assert trips == ["1 1 A 06:30 07:30 5", "1 2 A 07:30 08:30 3", "1 3 B 09:00 11:00 5"]
    assert column(tmp_path / "p.csv", "truck", "to", "trips", "cost") == ["1 A 2 170", "1 B 1 70"]
    assert {"trucks 1", "cost 240"} <= set(column(tmp_path / "p-summary.csv", "name", "value"))


@pytest.mark.parametrize("name", ["p.csv", "p-trips.csv", "p.xlsx"])
def test_check_reads_the_duties_back(tmp_path, name):
    planned(tmp_path, day(), "--service", "max")
    run("plan", tmp_path, "--service", "max", "--out", tmp_path / "p.xlsx")
    result = run("check", tmp_path / "instance.json", tmp_path / name)
    assert result.status == 0
    assert "at a cost of 240.\nIt uses 1 truck" in result.out
    assert "ignored" not in result.err


def test_cutting_back_drops_no_minimum_though_it_is_the_dearest(tmp_path):
    out = planned(tmp_path, day(), "--service", "0.6").out
    assert "cut back, which saves 35." in out
    assert column(tmp_path / "p-trips.csv", "to", "load_t") == ["A 5", "B 5"]


def test_a_types_own_co2e_is_not_by_the_litre(tmp_path):
    electric = day({"fuel_l_per_km": 0, "co2e_kg_per_km": 0.1}, objective="co2e")
    folder = saved(tmp_path, electric, one_van_front(electric))
    out = run("plan", folder, "--service", "1", "--out", tmp_path / "p.csv").out
    assert "It emits 20 kg of CO2e" in out
    assert "by each type's own co2e_kg_per_km" in out
    assert column(tmp_path / "p.csv", "co2e_kg") == ["10", "10"]
    result = run("plan", folder, "--service", "1", "--co2e", "3", "--out", tmp_path / "p.csv")
    assert (result.status, "solve again" in result.err) == (2, True)


@pytest.mark.parametrize(
    ("conflict", "said"),
    [("B needs 5 t", "No plan can meet the minimums: B needs 5 t."), (None, "No plan was found")],
)
def test_a_front_with_no_plan_says_why(tmp_path, conflict, said):
    front = front_of(day(), conflict=conflict)
    assert result_files(day(), front)["front.png"]
    assert said in report_html(day(), front)
    folder = saved(tmp_path, day(), front)
    result = run("plan", folder, "--service", "max", "--out", tmp_path / "p.csv")
    assert (result.status, said in result.err) == (2, True)
