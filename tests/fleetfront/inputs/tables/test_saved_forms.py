"""The same tables, as people and spreadsheets save them."""

from datetime import time
from pathlib import Path

import openpyxl
import pytest

from fleetfront import read, solve
from tests.fleetfront.input_support import TABLES, folder, notes, refusal, workbook

CLEAN = TABLES["demand_points"]
HEADER, FIRST, SECOND = CLEAN.splitlines()
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "old mac": CLEAN.replace("\n", "\r"),
    "decimal commas": EUROPEAN,
    "declared separator": f"sep=;\r\n{EUROPEAN}",
    "title with commas": f"Orders, north, May\n\n{EUROPEAN}",
    "padded": CLEAN.replace(",", " , ").replace("007", '"007"'),
    "capitals": CLEAN.upper(),
    "empty rows": f"\n{HEADER}\n,,,,,\n{FIRST}\n  \n,-,-,-,,\n{SECOND}\n,,,,,\n",
    "dashes": CLEAN.replace(",,", ",-,-"),
    "units row": f"id,x,y,Demand,Opens,Closes\n,km,km,kg,h,h\n{FIRST}\n{SECOND}\n".replace(
        "12.5", "12500"
    ).replace(",10,", ",10000,"),
    "totals row": f"{CLEAN}Total,,,22.5,,\n",
    "repeated header": f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}\n",
    "usual names": "Notes,Customer,Y,X,Demand (kg),Time Window\nside door,007,-4,100,12500,"
    "8:30 AM-12:00 PM\n,Q,0,25,10000,\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_gives_the_clean_instance(tmp_path, form):
    assert read(folder(tmp_path, demand_points=FORMS[form])) == read(folder(tmp_path))


def test_what_was_assumed_or_ignored_is_said(tmp_path):
    place = folder(
        tmp_path,
        settings="name,value\nspeed_kmh,50\nmax_trip,2\n",
        demand_points=None,
        Customers="Orders\nCode,x,y,Demand,Phone\nP,1,1,5,123\nTotal,,,5,\n",
        old_orders="id\n",
    )
    with notes() as said:
        read(place)
    for expected in (
        "Customers.csv: taken as the table demand_points",
        "ignored what is above the header in row 2",
        "'Demand' as demand_t (in t, assumed)",
        "ignored column 'Phone'",
        "ignored row 4, which holds totals",
        "ignored setting 'max_trip'",
        "old_orders.csv: ignored",
        f"no name is set, so assumed '{place.name}'",
    ):
        assert expected in said()


def test_problems_of_all_tables_come_together(tmp_path):
    place = folder(
        tmp_path,
        settings="name,value\nspeed_kmh,50\n\ndetour,-1\n",
        dcs="id,x,y\nD,50,0\n",
        demand_points=f"{HEADER}\nP,1,1,lots,,\nQ,1,,-2,,\nR,1,1,1,22:00,02:30\n",
        vehicle_types="id,count,capacity_t,mpg\nbig,2.5,10,9\n",
    )
    lines = refusal(place).replace(f"{place}/", "").splitlines()
    starts = [
        "settings.csv: row 4: detour is '-1': it should be greater than 0",
        "dcs.csv: no column capacity_t among 'id', 'x', 'y'",
        "demand_points.csv: row 2: demand_t is 'lots'",
        "demand_points.csv: row 3: y is empty",
        "demand_points.csv: row 3: demand_t is '-2'",
        "demand_points.csv: row 4: latest_h is '02:30': the window closes before it opens at 22 h: "
        "if it crosses midnight, write the end as 26:30",
        "vehicle_types.csv: row 2: count is '2.5'",
        "vehicle_types.csv: row 2: mpg is '9': mpg may be US gallons (mpg-us) or UK",
    ]
    assert [line[: len(start)] for line, start in zip(lines, starts, strict=True)] == starts


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand_points": f"{HEADER}\nP,1,1,12,5,8,12\n"}, "beyond the last heading"),
        ({"demand_points": f'{HEADER}\n"P,1,1,1,,\nQ,1,1,1,,\n'}, "row 2 is not valid CSV"),
        ({"demand_points": "id,x,y,demand,Demand\nP,1,1,1,2\n"}, "could each be demand_t"),
        ({"demand_points": "id,x,y,Demand (pallets)\nP,1,1,1\n"}, "no column demand_t"),
        ({"demand_points": "id,demand_t\nP,1\n"}, "no columns lat and lon"),
        ({"demand_points": "id,x,y,demand_t\n#REF!,1,1,1\n"}, "spreadsheet error"),
        ({"demand_points": ""}, "the file is empty"),
        ({"settings": "name,value\nspeed_kmh,50\nhandling_h,0,5\n"}, "row 3: handling_h"),
        ({"settings": "name,value\nspeed_kmh,50\nspeed_kmh,60\n"}, "could each be speed_kmh"),
        ({"settings": "name,value\nversion,4\n"}, "upgrade Fleetfront"),
        ({"settings": None}, "speed_kmh"),
        ({"rdcs": None}, "no table rdcs"),
    ],
)
def test_a_fault_is_never_read_as_data(tmp_path, changes, message):
    assert message in refusal(folder(tmp_path, **changes))


@pytest.mark.parametrize(
    "text",
    [
        "Setting;Value\nSpeed (mph);50\nHandling (min);30\nhorizon_h;18:00\n",
        "speed_mph,50\nhandling,0:30\nhorizon,18\n",
        "name,value,unit\nspeed,50,mph\nhandling,30,minutes\nhorizon_h,18,h\n",
        "speed_mph,handling_min,horizon_h\n50,30,18\n",
    ],
)
def test_settings_take_units(tmp_path, text):
    instance = read(folder(tmp_path, settings=text))
    assert (instance.speed_kmh, instance.handling_h, instance.horizon_h) == (80.4672, 0.5, 18)


def test_a_window_may_close_at_midnight(tmp_path):
    instance = read(folder(tmp_path, demand_points=f"{HEADER}\nP,1,1,1,18:00,00:00\n"))
    assert instance.demand_points[0].latest_h == 24


def test_a_workbook_with_time_cells_and_an_id_shown_with_zeros(tmp_path):
    rows = [[], [None, *HEADER.split(",")], [None, 7, 100, -4, 12.5, time(8, 30), time(12)]]
    path = workbook(
        tmp_path / "NET.XLSX", demand_points=[*rows, [None, "Q", 25, 0, 10]], Notes="hi"
    )
    book = openpyxl.load_workbook(path)
    book["demand_points"]["B3"].number_format = "000"
    book.save(path)
    assert read(path) == read(folder(tmp_path))


def test_hidden_rows_and_merged_cells_are_pointed_out(tmp_path):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "net.xlsx"))
    book["demand_points"].merge_cells("F2:F3")
    book["demand_points"].row_dimensions[3].hidden = True
    book.save(path)
    with notes() as said:
        assert read(path) == read(folder(tmp_path))
    assert "such as F2:F3" in said()
    assert "hidden rows" in said()


def test_a_formula_with_no_saved_value_is_not_an_empty_cell(tmp_path):
    rows = [HEADER.split(","), ["P", 1, 1, 1, 8, "=E2+2"]]
    message = refusal(workbook(tmp_path / "net.xlsx", demand_points=rows))
    assert "sheet 'demand_points': row 2: latest_h is '=E2+2': the formula has no saved" in message


def test_the_example_workbook_needs_no_note_and_reaches_95_percent():
    with notes() as said:
        instance = read(Path(__file__).parents[4] / "examples" / "depot-network.xlsx")
    assert not said()
    assert solve(instance, "exact", levels=[0.95], jobs=1).levels[0].status == "optimal"
