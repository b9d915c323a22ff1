"""The sheet `trips`, out and back. R to D and D to P take 1 h each, and P is open 8 to 10."""

import openpyxl
import pytest

from fleetfront import write
from fleetfront.inputs.registrations import Registration
from fleetfront.outputs.plans import export
from fleetfront.outputs.plans.export import plan_tables, write_tables
from fleetfront.outputs.plans.remarks import shortfall
from fleetfront.outputs.plans.trucks import trucks
from problem.network import Network
from tests.fleetfront.inputs.tables.planner import tables
from tests.fleetfront.output_support import THROUGH_DC, csv_rows, run
from tests.instances import FIXTURES, line, line_data

BIG, SMALL = line_data()["vehicle_types"]
FLEET = """Registration,Type,Base,capacity_t,fuel_l_per_km
EF 3,van,North,2,0.1
AB 1,rigid,North,8,0.25
CD 2,rigid,Yard,8,0.25
"""


@pytest.fixture
def workbook(tmp_path):
    write(line(vehicle_types=[BIG | {"shift_h": 9}, SMALL]), tmp_path / "i.json")
    write_tables(plan_tables(Network.of(line()), THROUGH_DC, 2.5), tmp_path / "p.xlsx")
    return tmp_path / "p.xlsx"


def checked(workbook, sheet, **cells):
    book = openpyxl.load_workbook(workbook)
    for address, value in cells.items():
        book[sheet][address] = value
    book.save(workbook)
    return run("check", workbook.with_name("i.json"), workbook)


def test_a_row_a_trip():
    rows = plan_tables(Network.of(line()), THROUGH_DC, 2.5)["trips"]
    assert [rows[1], *rows[-2:]] == [
        (1, "big", 1, "R", "D", "00:00", "01:00", "02:00", "00:00-24:00", 10, 100),
        (3, "small", 1, "D", "P", "07:00", "08:00", "09:00", "08:00-10:00", 5, 100),
        (3, "small", 2, "D", "P", "09:00", "10:00", "11:00", "08:00-10:00", 3, 100),
    ]


def test_every_sheet_prints_one_page_wide_under_its_header(workbook):
    book = openpyxl.load_workbook(workbook)
    assert book["trips"].page_setup.orientation == "landscape"
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert (sheet.page_setup.fitToHeight, sheet.print_title_rows) == (0, "$1:$1")


def test_the_summary_counts_the_points_that_get_nothing():
    summary = dict(plan_tables(Network.of(line()), THROUGH_DC, 2.5)["summary"])
    assert (summary["points_with_nothing"], summary["points_part_served"]) == (1, 1)
    said = "Of 2 demand points, 1 gets nothing, and 1 only a part. With nothing: 'Q'."
    assert shortfall(Network.of(line()), THROUGH_DC) == said


def test_trips_too_many_to_read_back_are_left_out(monkeypatch, caplog):
    monkeypatch.setattr(export, "MAX_CELLS", 50)
    assert "trips" not in plan_tables(Network.of(line()), THROUGH_DC, 2.5)
    assert "6 rows are too many" in caplog.text


def test_a_workbook_as_written_gets_one_verdict_and_no_notes(workbook, caplog):
    assert checked(workbook, "trips").out.count("breaks no rule") == 1
    assert caplog.text == ""


@pytest.mark.parametrize("name", ["plan-1-with-trips.xlsx", "plan-1-trips.csv"])
def test_a_stored_plan_still_opens(workbook, name):
    out = run("check", workbook.with_name("i.json"), FIXTURES / "outputs" / name).out
    assert out.endswith("no rule. It serves 60% of demand (18 t) on 70 l of fuel.\n")
    assert out.count("\n") == 1


@pytest.mark.parametrize(
    ("sheet", "cells", "fault"),
    [
        ("trips", {"J6": 2, "J7": 6}, "(constraint 3): row 7: D to P carries 6 t, more than"),
        ("trips", {"G7": "10:30", "H7": "11:30"}, "row 7: D to P arrives at 10:30, outside"),
        (
            "trips",
            {"H7": "10:30"},
            "row 7: D to P arrives at 10:00, so cannot be back before 11:00",
        ),
        ("trips", {"H2": "02:30"}, "row 3: R to D cannot leave before 02:30"),
        ("trips", {"H3": "09:30"}, "is on duty from 00:00 to 09:30, over its shift of 9 h"),
        ("trucks", {"H2": "00:00 | 01:30"}, "row 2: R to D cannot leave before 02:00"),
    ],
)
def test_an_edit_to_either_sheet_is_checked(workbook, sheet, cells, fault):
    result = checked(workbook, sheet, **cells)
    assert (result.status, fault in result.out) == (1, True), result
    assert f"sheet '{sheet}': the plan has 1 fault." in result.out


def test_sheets_that_differ_are_both_summed_up(workbook):
    result = checked(workbook, "trips", J7=1)
    assert result.status == 0
    assert "'trucks': the plan breaks no rule. It serves 60%" in result.out
    assert "'trips': the plan breaks no rule. It serves 53.3%" in result.out


def test_a_trucks_times_are_checked_across_destinations_and_its_lanes_named_first(workbook):
    cells = {"E3": "Q", "F3": "01:30", "G3": "02:00", "H3": "10:00"}
    lines = [each for each in checked(workbook, "trips", **cells).out.splitlines() if "row" in each]
    assert lines[0].startswith("one lane a truck (constraint 2): row 3: truck 1")
    assert "row 3: R to Q cannot leave before 02:00" in lines[-2]
    assert "rows 2, 3: truck 1 is on duty from 00:00 to 10:00" in lines[-1]


def test_without_numbered_trips_a_return_column_means_nothing(workbook):
    workbook.with_name("p.csv").write_text("truck,from,to,type,arrival,return\n1,R,Q,big,9:00,yes")
    assert run("check", workbook.with_name("i.json"), workbook.with_name("p.csv")).status == 0


def test_trucks_prefer_a_registration_of_their_origin_and_numbers_avoid_those_taken():
    named = [Registration("1", "small", "R"), Registration("X", "small", "D")]
    assert [truck.name for truck in trucks(Network.of(line()), THROUGH_DC, named)] == [2, "X", "1"]
    based = line(bases=[{"site": "D", "type": "small", "count": 2}])
    assert [truck.name for truck in trucks(Network.of(based), THROUGH_DC, named)] == [2, "X", 3]


@pytest.fixture
def solved(tmp_path):
    depots = "id,lat,lon\nYard,51.00,4.00\nNorth,51.30,4.00\n"
    source = tables(tmp_path, trucks=FLEET, depots=depots, settings="name,value\nspeed_kmh,50")
    assert run("solve", source, "--method", "exact", "--levels", 1, "--out", tmp_path).status == 0
    return source


def test_registrations_go_from_the_fleet_to_the_sheet_and_are_checked(solved, tmp_path):
    assert run("plan", tmp_path, "--service", "max", "--out", tmp_path / "p.csv").status == 0
    path = tmp_path / "p-trips.csv"
    found = {(row["truck"], row["type"], row["from"]) for row in csv_rows(path)}
    assert found == {
        ("EF 3", "van", "North"),
        ("AB 1", "rigid", "North"),
        ("CD 2", "rigid", "Yard"),
    }
    assert run("check", solved, path).status == 0
    path.write_text(path.read_text().replace("CD 2", "AB 1", 1).replace("EF 3", "CD 2"))
    for instance in (solved, tmp_path / "instance.json"):
        out = run("check", instance, path).out
        assert "truck AB 1 is based at North, not Yard" in out
        assert "truck CD 2 is a rigid, not a van" in out

    path = tmp_path / "registrations.csv"
    path.write_text(path.read_text() + "AB 1,lorry,South\n")
    error = run("plan", tmp_path, "--service", "max", "--out", tmp_path / "p.csv").err
    for text in ("another row has it too", "no such type", "no such RDC or DC"):
        assert text in error

    run("solve", tmp_path / "instance.json", "--method", "exact", "--levels", 1, "--out", tmp_path)
    assert not path.exists()
