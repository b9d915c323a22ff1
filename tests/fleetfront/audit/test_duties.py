"""`fleetfront check` where a truck may work several lanes."""

import pytest

from tests.fleetfront.day_support import day, one_van_front
from tests.fleetfront.output_support import run, saved

BOTH = "truck,from,to,trips / 1,R,A,2 / 1,R,B,1"


def check(tmp_path, instance, table, *options):
    (tmp_path / "i.json").write_text(instance.to_json(), encoding="utf-8")
    (tmp_path / "p.csv").write_text(table.replace(" / ", "\n"), encoding="utf-8")
    return run("check", tmp_path / "i.json", tmp_path / "p.csv", *options)


@pytest.mark.parametrize(
    ("table", "served", "cost"),
    [
        (BOTH, 13, 240),
        ("truck,from,to,trips / 1,R,B,1 / 1,R,A,2", 13, 240),
        ("truck,from,to / 1,R,A / 1,R,B", 10, 205),
        ("truck,from,to,arrival / 1,R,B,10:00 / 1,R,A,7:00", 10, 205),
        ("from,to / R,A / R,B", 13, 340),
    ],
)
def test_a_truck_counts_and_costs_once(tmp_path, table, served, cost):
    result = check(tmp_path, day(), table)
    assert result.status == 0
    assert f"({served} t)" in result.out
    assert f"at a cost of {cost}." in result.out


def test_one_truck_is_enough_only_with_mixed_duties(tmp_path):
    instance = day({"count": 1}, mixed_duties=False)
    first = check(tmp_path, instance, BOTH).out.splitlines()[0]
    assert first.endswith("truck 1 already has another lane in row 2, which needs mixed_duties")
    assert check(tmp_path, instance, BOTH, "--mixed-duties").status == 0


@pytest.mark.parametrize(
    ("van", "table", "fault"),
    [
        ({"range_km": 150}, BOTH, "range (range_km): rows 2, 3: R to A, A, B by van drives 200 km"),
        ({"shift_h": 4.25}, BOTH, "shift (shift_h): rows 2, 3: R to A, A, B by van takes 4.5 h"),
        ({"count": 1}, "from,to / R,A / R,B", "2 of van are used, but 1 exist (rows 2, 3)"),
        ({}, "truck,from,to / 1,S,A / 1,R,B", "row 3: truck 1 already starts from S in row 2"),
        ({}, "from,to / R,A", "minimum (min_t): B gets 0 t, under 5 t"),
        ({}, f"{BOTH} / 1,R,Z,1", "row 4"),
        ({}, "truck,from,to,arrival / 1,R,A,9:00 / 1,R,B,12:00", "row 2: R to A arrives"),
    ],
)
def test_a_broken_duty_names_its_rule_and_rows(tmp_path, van, table, fault):
    result = check(tmp_path, day(van), table)
    assert result.status == 1
    assert fault in result.out.splitlines()[0]
    assert "has 1 fault" in result.out


def test_open_loads_go_to_the_minimums_first(tmp_path):
    scarce = day(rdcs=[{"id": "R", "x": 0, "y": 0, "supply_t": 6}])
    assert check(tmp_path, scarce, BOTH).status == 0


def test_a_saving_is_in_the_objectives_unit(tmp_path):
    folder = saved(tmp_path, day(), one_van_front(day(), bounds={1.0: 200}))
    out = check(tmp_path, day(), "from,to / R,A / R,B", "--front", folder).out
    assert "You could save 100 (29.4%)" in out
    assert "No plan serves as much for under 200" in out
