"""Small tables of shapes that were once misread, each in a folder of `tests/fixtures/tables`."""

import shlex
import shutil

import pytest

from fleetfront import read
from tests.fleetfront.input_support import advised, imported
from tests.fleetfront.inputs.tables.planner import demands, fleet, lanes, windows
from tests.fleetfront.output_support import run
from tests.instances import FIXTURES

USUAL = "depots.csv customers.csv trucks.csv"
COMMANDS = {
    "absurd-suggestion": USUAL,
    "city-or-name-beats-id": USUAL,
    "closed-lane-kept": f"{USUAL} lanes.csv",
    "data-row-taken-as-header": "depots.csv customers.csv --table vehicle_types=frota.csv",
    "day-number-read-as-window": USUAL,
    "demand-in-several-columns": USUAL,
    "depot-row-not-offered": "stops.csv trucks.csv",
    "lanes-in-two-files": "plants.csv hubs.csv customers.csv trucks.csv inbound_lanes.csv "
    "outbound_lanes.csv",
    "lookup-joined-by-row-number": f"{USUAL} slots.csv",
    "named-table-taken-for-demand": "depots.csv customers.csv vehicle_list.csv",
    "no-warning-fewer-trucks-than-points": USUAL,
    "non-english-headings": "bodegas.csv tiendas.csv camiones.csv --default fuel_l_per_km=usual",
    "repeated-lane-refused": f"{USUAL} distances.csv",
    "repeated-option-drops-first": "depots.csv customers.csv own_trucks.csv hired_trucks.csv "
    "--table vehicle_types=own_trucks.csv --table vehicle_types=hired_trucks.csv",
    "same-truck-counted-each-day": USUAL,
    "sheet-cannot-be-left-out": "net.xlsx",
    "supply-left-in-tonnes": f"{USUAL} --unit demand_points.demand_t=kg "
    "--unit vehicle_types.capacity_t=kg",
    "truckload-read-as-site-capacity": f"{USUAL} hubs.csv --unit dcs.capacity_t=kg",
    "yes-no-read-as-count": USUAL,
}


@pytest.fixture
def case(tmp_path, monkeypatch):
    """Goes to a copy of the case's folder, and imports it in the given way."""

    def enter(name, how=imported, *more):
        shutil.copytree(FIXTURES / "tables" / name, tmp_path / "in", dirs_exist_ok=True)
        monkeypatch.chdir(tmp_path / "in")
        return how(tmp_path, *shlex.split(COMMANDS[name]), *more)

    return enter


def test_a_time_is_not_offered_as_a_supply_or_a_shift(case):
    _, said = case("absurd-suggestion")
    assert "--column" not in said
    assert "--default shift_h=10 " in said


def test_sites_in_one_town_keep_their_own_ids(case):
    assert demands(case("city-or-name-beats-id")[0]) == {"K1": 4, "K2": 5, "K3": 6}


def test_a_blocked_lane_is_no_lane(case):
    instance, said = case("closed-lane-kept")
    assert lanes(instance) == {("Yard", "Ash"): 14, ("Yard", "Cedar"): 19}
    assert "no lane leads to 'Birch'" in said
    both = ("--only", "blocked_flag=false", "--only", "blocked_flag=true")
    assert len(case("closed-lane-kept", imported, *both)[0].lanes) == 3


def test_a_row_of_data_is_not_the_header(case):
    instance, message = case("data-row-taken-as-header", advised)
    assert "among 'Matricula', 'Modelo', 'Lotacao Kg'" in message
    assert fleet(instance) == [("6t", 2, 6), ("11t", 1, 11)]


def test_a_days_number_is_not_a_window(case):
    instance, said = case("day-number-read-as-window")
    assert windows(instance) == [(0, None)] * 2
    assert "'deadline_day', which spans several days" in said


def test_demand_in_several_columns_is_added(case):
    name = "demand-in-several-columns"
    assert demands(case(name, advised)[0]) == {"Ash": 7.4, "Birch": 9.6}
    _, said = case(name, imported, "--column", "demand_t=Weight ambient (kg)")
    assert "'Chilled (kg)', which is like" in said
    assert "'Frozen (kg)', which is like" in said


def test_a_row_that_is_called_a_depot_comes_before_a_made_up_one(case):
    instance, message = case("depot-row-not-offered", advised)
    assert message.endswith("--role 0=rdc\n")
    assert demands(instance) == {"1": 6, "2": 7}


def test_lanes_in_two_files_are_one_table(case):
    instance, _ = case("lanes-in-two-files")
    outbound = {("Hub", "Ash"): 25, ("Hub", "Birch"): 15, ("Hub", "Cedar"): 50}
    assert lanes(instance) == {("Mill", "Hub"): 40, **outbound}


def test_a_lookup_is_joined_on_its_key_and_not_its_row_number(case):
    assert windows(case("lookup-joined-by-row-number")[0]) == [(16, 18), (6, 8), (16, 18)]


def test_a_list_of_vehicles_comes_before_a_made_up_fleet(case):
    instance, message = case("named-table-taken-for-demand", advised)
    assert "--truck" not in message
    assert fleet(instance) == [("K-11", 1, 9), ("K-12", 1, 7)]


def test_fewer_trucks_than_points_is_a_warning(case):
    _, said = case("no-warning-fewer-trucks-than-points")
    assert "at most 2 of 8 points (25% of the demand). The fleet holds 20 t, for 12 t" in said


def test_spanish_names_and_headings(case):
    instance, _ = case("non-english-headings")
    assert [rdc.id for rdc in instance.rdcs] == ["B1"]
    assert (demands(instance), fleet(instance)) == ({"T1": 3, "T2": 4.5}, [("5t", 2, 5)])


def test_a_lane_may_be_listed_twice_alike(case):
    assert list(lanes(case("repeated-lane-refused")[0]).values()) == [14, 25, 19]


def test_a_table_may_be_named_twice(case):
    assert fleet(case("repeated-option-drops-first")[0]) == [("artic", 6, 24), ("rigid", 2, 10)]


def test_a_roster_counts_each_truck_once(case):
    instance, said = case("same-truck-counted-each-day")
    assert fleet(instance) == [("rigid", 1, 9), ("van", 1, 1.5)]
    assert "'TRUCK_CODE' repeats 'K-11', 'K-12'" in said


@pytest.mark.parametrize("options", [(), ("--table", "lanes=-")])
def test_a_sheet_that_names_no_site_is_not_the_lanes(case, options):
    instance, _ = case("sheet-cannot-be-left-out", imported, *options)
    assert (instance.total_demand_t, instance.lanes) == (28, None)


def test_a_supply_far_beyond_the_demand_is_doubted(case):
    _, said = case("supply-left-in-tonnes")
    assert "up to 900 t, for a demand of 0.855 t in all" in said
    instance, _ = case("supply-left-in-tonnes", imported, "--unit", "rdcs.supply_t=kg")
    assert [rdc.supply_t for rdc in instance.rdcs] == [0.009, 0.9]


def test_a_truckload_as_a_sites_capacity_is_doubted(case):
    _, said = case("truckload-read-as-site-capacity")
    assert "may be one truckload" in said
    assert "'topWeight', which is like 'dispatchLoadCapacityWeight'" in said


def test_yes_and_no_are_not_a_count(case):
    assert fleet(case("yes-no-read-as-count")[0]) == [("10t", 2, 10)]


@pytest.mark.parametrize("name", COMMANDS)
def test_the_saved_mapping_needs_only_the_folder(case, tmp_path, name):
    def either(parent, *arguments):
        is_refused = run("import", *arguments, "--out", parent / "tried.json").status
        return (advised if is_refused else imported)(parent, *arguments)

    instance, _ = case(name, either, "--save-mapping", tmp_path / "map.toml")
    moved = shutil.copytree(tmp_path / "in", tmp_path / "next week")
    result = run("import", moved, "--mapping", tmp_path / "map.toml", "--out", tmp_path / "b.json")
    assert "the mapping" not in result.err
    assert read(tmp_path / "b.json").sha256 == instance.sha256
