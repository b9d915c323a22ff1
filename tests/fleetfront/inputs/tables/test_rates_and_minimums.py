"""The columns and settings of format 3."""

import pytest

from fleetfront import read, write
from tests.fleetfront.input_support import advised, import_refusal, imported
from tests.fleetfront.inputs.tables.planner import customers, tables
from tests.fleetfront.output_support import run
from tests.instances import FIXTURES


def trucks(headings, cells):
    return f"id,count,capacity_t,fuel_l_per_km,{headings}\nrigid,2,8,0.25,{cells}\n"


def minimums(instance):
    return [point.min_t for point in instance.demand_points]


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("Cost per km (EUR)", "0.5", "cost_per_km", 0.5),
        ("CostPerKm", "€0.50", "cost_per_km", 0.5),
        ("USD/mile", "1.609344", "cost_per_km", 1),
        ("Rate per 100 km", "50", "cost_per_km", 0.5),
        ("Kosten pro km", "0.5", "cost_per_km", 0.5),
        ("Hourly rate (£)", "£ 31", "cost_per_hour", 31),
        ("Costo por hora", "31", "cost_per_hour", 31),
        ("Day rate (EUR)", "420 EUR", "cost_per_day", 420),
        ("fixed_cost", "420", "cost_per_day", 420),
        ("Cost (EUR/day)", "420", "cost_per_day", 420),
        ("CO2e (g/km)", "650", "co2e_kg_per_km", 0.65),
        ("co2_kg_per_km", "0.65", "co2e_kg_per_km", 0.65),
        ("Emissions kg/km", "0", "co2e_kg_per_km", 0),
        ("Range (miles)", "100", "range_km", 160.9344),
        ("max_distance_km", "95", "range_km", 95),
        ("Reichweite", "200", "range_km", 200),
    ],
)
def test_a_trucks_rates_and_range(tmp_path, heading, cell, key, value):
    instance, _ = imported(tmp_path, tables(tmp_path, trucks=trucks(heading, cell)))
    plain = {"id": "rigid", "count": 2, "capacity_t": 8, "fuel_l_per_km": 0.25}
    assert instance.to_dict()["vehicle_types"] == [plain | {key: value}]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Cost", "9"), ("Purchase price", "9"), ("Day rate", "high"), ("Temperature range", "2-8")],
)
def test_what_is_no_rate_or_range_leaves_the_version_alone(tmp_path, heading, cell):
    assert imported(tmp_path, tables(tmp_path, trucks=trucks(heading, cell)))[0].version == 1


def test_a_rate_that_is_left_out_is_a_warning_and_can_be_added(tmp_path):
    place = tables(tmp_path, trucks=trucks("Cost per km,Tyre cost", "0.5,0.25"))
    assert "ignored 'Tyre cost', so costs may be too low" in imported(tmp_path, place)[1]
    both = ("--column", "cost_per_km=Cost per km", "--column", "cost_per_km=Tyre cost")
    assert imported(tmp_path, place, *both)[0].vehicle_types[0].cost_per_km == 0.75
    assert "choose one of" in import_refusal(tmp_path, place, "--column", "cost=Tyre cost")


def test_grams_of_co2e_do_not_pass_for_kilograms(tmp_path):
    instance, _ = advised(tmp_path, tables(tmp_path, trucks=trucks("CO2", "650")))
    assert instance.vehicle_types[0].co2e_kg_per_km == 0.65


def test_a_toll(tmp_path):
    place = tables(tmp_path, lanes="from,to,km,Toll (EUR)\nYard,Alder,20,7.5\nYard,Birch,9,\n")
    assert [lane.cost_per_trip for lane in imported(tmp_path, place)[0].lanes] == [7.5, None]


def test_minimums_add_up_over_order_lines_and_all_is_a_lines_demand(tmp_path):
    orders = customers("demand_t,Minimum (kg)", "3,all", "5,1500", "2,") + "Alder,,,4,500\n"
    assert minimums(imported(tmp_path, tables(tmp_path, customers=orders))[0]) == [3.5, 1.5, None]


def test_minimums_follow_the_demand_into_kilograms(tmp_path):
    orders = customers("demand,minimum", "3000,90", "5000,", "2000,all")
    assert minimums(advised(tmp_path, tables(tmp_path, customers=orders))[0]) == [0.09, None, 2]


def test_a_minimum_above_the_demand_names_its_row(tmp_path):
    place = tables(tmp_path, customers=customers("demand_t,min_t", "3,1", "5,6", "2,"))
    assert "customers.csv: row 3: 'Birch' needs 6 t but orders 5" in import_refusal(tmp_path, place)


def test_settings_and_the_options_that_replace_them(tmp_path):
    place = tables(tmp_path, settings="name,value\nMixed duties,Yes\nObjective,CO2e\n")
    instance, _ = imported(tmp_path, place)
    assert (instance.mixed_duties, instance.objective) == (True, "co2e")
    assert imported(tmp_path, place, "--no-mixed-duties", "--objective", "fuel")[0].version == 1
    place = tables(tmp_path, settings="name,value\nmixed_duties,maybe\nobjective,time\n")
    message = import_refusal(tmp_path, place)
    assert "row 2: mixed_duties is 'maybe'" in message
    assert "row 3: objective is 'time'" in message


def test_too_few_trucks_names_the_option_that_ends_the_warning(tmp_path):
    place = tables(tmp_path, trucks=trucks("Day rate", "300"))
    assert "With --mixed-duties, a truck may serve several" in imported(tmp_path, place)[1]
    result = run("import", place, "--mixed-duties", "--out", tmp_path / "a.json")
    assert "warning" not in result.err
    assert "rigid 300 a day" in result.out
    assert "least fuel, with mixed duties; --objective cost" in result.out


@pytest.mark.parametrize("name", ["net.xlsx", "net"])
def test_tables_keep_every_key(tmp_path, name):
    instance = read(FIXTURES / "formats" / "instance-3.json")
    write(instance, tmp_path / name)
    assert imported(tmp_path, tmp_path / name)[0].sha256 == instance.sha256


def test_stored_tables_of_version_3_open():
    stored = FIXTURES / "formats"
    assert read(stored / "tables-3").sha256 == read(stored / "instance-3.json").sha256
