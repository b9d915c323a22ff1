from datetime import datetime, time

import openpyxl
import pytest

from fleetfront import read
from tests.fleetfront.input_support import TABLES, folder, import_refusal, imported, workbook
from tests.fleetfront.output_support import run


def test_one_sheet_with_coded_roles_and_a_fleet_with_no_fuel(tmp_path):
    nodes, fleet = openpyxl.Workbook(), openpyxl.Workbook()
    for row in (
        ["ID", "type", "lng   ", "lat   ", "net_wt", "first_tm", "last_tm"],
        [0, 1, 10.5, 50.5, "-", time(8), datetime(1900, 1, 1)],
        [1, 2, 10.6, 50.4, 250, time(9), time(12)],
        [2, 3, 10.7, 50.3, "-", "-", "-"],
    ):
        nodes.active.append(row)
    fleet.active.append(["vehicle_type_name ", "max_weight ", "vehicle_cnt"])
    fleet.active.append(["van", 2, "unlimited"])
    fleet.create_sheet("Description").append(["vehicle_cnt", "INT", "how many"])
    nodes.save(tmp_path / "a.xlsx")
    fleet.save(tmp_path / "b.xlsx")
    options = (
        "--role 1=rdc --role 2=demand_point --role 3=ignore --column demand=net_wt "
        "--unit demand=kg "
        "--column earliest_h=first_tm --column latest_h=last_tm --default fuel_l_per_km=0.14"
    )
    instance, said = imported(tmp_path, tmp_path / "a.xlsx", tmp_path / "b.xlsx", *options.split())
    data = instance.to_dict()
    assert data["rdcs"] == [{"id": "0", "lat": 50.5, "lon": 10.5}]
    assert [list(row.values()) for row in data["demand_points"]] == [["1", 50.4, 10.6, 0.25, 9, 12]]
    assert [list(row.values()) for row in data["vehicle_types"]] == [["van", 1, 2, 0.14]]
    assert "no speed_kmh is set, so assumed 50" in said
    assert "'Description': ignored" in said


def test_a_depot_flag_a_matrix_and_trucks_from_options(tmp_path):
    (tmp_path / "a.csv").write_text("city,order,is_depot\nHub,0,True\nTown,500,False\n")
    (tmp_path / "b.csv").write_text(",Hub,Town\nHub,0,10\nTown,10,0\n")
    options = ["--unit", "mass=kg", "--unit", "distance=miles", "--truck", "van,3,1.65"]
    instance, said = imported(tmp_path, tmp_path / "a.csv", tmp_path / "b.csv", *options)
    assert (instance.rdcs[0].id, instance.total_demand_t) == ("Hub", 0.5)
    assert [lane.distance_km for lane in instance.lanes] == [16.09344]
    assert instance.vehicle_types[0].fuel_l_per_km == 0.11
    assert "assumed 0.11 l/km" in said


def test_a_table_may_come_from_a_named_sheet(tmp_path):
    book = workbook(tmp_path / "other.xlsx", Tuesday="id,x,y,demand_t\nT,1,1,3\nU,1,1,\n")
    options = ["--table", f"demand_points={book}:tuesday", "--default", "demand_points.demand_t=4"]
    instance, _ = imported(tmp_path, folder(tmp_path), *options, "--speed", 70)
    assert [point.demand_t for point in instance.demand_points] == [3, 4]
    assert instance.speed_kmh == 70


def test_the_option_that_a_message_names_settles_it(tmp_path):
    place = folder(tmp_path, demand_points='id,x,y,demand_t,opens\nP,1,1,"1,234",0.375\n')
    message = import_refusal(tmp_path, place)
    assert "--decimal point" in message
    assert "--unit time=" in message
    instance, _ = imported(tmp_path, place, "--decimal", "point", "--unit", "time=day")
    assert (instance.total_demand_t, instance.demand_points[0].earliest_h) == (1234, 9)


def test_json_converts_to_a_workbook(tmp_path):
    instance, _ = imported(tmp_path, folder(tmp_path))
    assert run("import", tmp_path / "imported.json", "--out", tmp_path / "net.xlsx").status == 0
    assert read(tmp_path / "net.xlsx") == instance


def test_a_source_is_never_overwritten(tmp_path):
    place = folder(tmp_path)
    assert "would overwrite" in run("import", place, "--out", place).err
    assert (place / "rdcs.csv").read_text() == TABLES["rdcs"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--column demand_t=Ordered", "has that heading"),
        ("--column weight=x", "choose one of id, lat"),
        ("--column demand_t", "NAME=VALUE"),
        ("--unit fuel=mpg", "mpg-us, mpg-uk"),
        ("--unit count=kg", "has no unit"),
        ("--role 1=boss", "choose rdc, dc"),
        ("--role 1=rdc", "--column role="),
        ("--table depots=x.csv", "choose one of settings, rdcs"),
        ("--truck van,2", "ID,COUNT,TONNES"),
        ("--truck van,-2,1,0.1", "count is -2"),
        ("--speed nan", "above 0"),
        ("--km-per-unit 2", "use --unit"),
        ("--encoding klingon", "such as cp1252"),
    ],
)
def test_bad_options(tmp_path, options, message):
    assert message in import_refusal(tmp_path, folder(tmp_path), *options.split())
