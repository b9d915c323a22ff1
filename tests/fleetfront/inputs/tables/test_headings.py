"""Headings by their words, units from a column, and the columns that are left over."""

import pytest

from tests.fleetfront.input_support import advised, import_refusal, imported
from tests.fleetfront.inputs.tables.planner import customers, demands, fleet, tables, windows
from tests.fleetfront.output_support import run


@pytest.mark.parametrize(
    "headings",
    [
        "SHOP_TIME_WINDOW_FROM_MIN,SHOP_TIME_WINDOW_TO_MIN",
        "acmeWindowStartMinutes,acmeWindowEndMinutes",
        "tw_early (min),tw_late (min)",
        "Earliest delivery time [mins],Latest delivery time [mins]",
        "customer.open.from.min,customer.open.until.min",
        "timewindowfrommin,timewindowtomin",
        "Minutes from,Minutes to",
        "Not before (min),No later than (min)",
    ],
)
def test_windows(tmp_path, headings):
    text = customers(f"demand_t,{headings}", "3,450,600", "5,510,870", "2,420,540")
    instance, _ = imported(tmp_path, tables(tmp_path, customers=text))
    assert windows(instance) == [(7.5, 10), (8.5, 14.5), (7, 9)]


@pytest.mark.parametrize(
    "heading", ["availableVehicles", "NUM_TRUCKS", "# of lorries", "Qty available", "veh_count"]
)
def test_counts(tmp_path, heading):
    text = f"id,vehicleTypeId,{heading},capacity_t,fuel_l_per_km\n1,rigid,6,8,0.25\n2,van,9,2,0.1\n"
    instance, _ = imported(tmp_path, tables(tmp_path, trucks=text))
    assert fleet(instance) == [("rigid", 6, 8), ("van", 9, 2)]


@pytest.mark.parametrize(
    "heading", ["Axle count", "Vehicle number", "Pallet count", "Shift", "Unit"]
)
def test_a_heading_that_only_shares_a_word_is_not_the_column(tmp_path, heading):
    cell = "days" if heading == "Shift" else 3
    text = f"id,{heading},capacity_t,fuel_l_per_km\nrigid,{cell},8,0.25\n"
    instance, _ = imported(tmp_path, tables(tmp_path, trucks=text))
    assert (fleet(instance), instance.version) == ([("rigid", 1, 8)], 1)


@pytest.mark.parametrize(
    ("heading", "cell"), [("Capacity", 4), ("DEPOT_MAX_CAPACITY_KG", 4000), ("Stock (t/day)", 4)]
)
def test_a_depots_capacity_is_its_supply(tmp_path, heading, cell):
    text = f"id,lat,lon,{heading}\nYard,51,4,{cell}\n"
    assert imported(tmp_path, tables(tmp_path, depots=text))[0].rdcs[0].supply_t == 4


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("weight,weight_unit", ("3000,KG", "5000,kg", "2000,")),
        ("UoM,Qty", ("kg,3000", "t,5", "tonnes,2")),
        ("Demand,Volume,Volume unit,Demand unit", ("3000,1,m3,kg", "5,1,m3,t", "2,1,m3,t")),
        ("Order,Gross weight (kg)", ("71,3000", "72,5000", "73,2000")),
        ("Qty,Unit,kg ordered", ("1,box,3000", "1,box,5000", "1,box,2000")),
        ("WEIGHTKG", (3000, 5000, 2000)),
    ],
)
def test_units_of_demand(tmp_path, headings, cells):
    instance, _ = imported(tmp_path, tables(tmp_path, customers=customers(headings, *cells)))
    assert demands(instance) == {"Alder": 3, "Birch": 5, "Cedar": 2}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("Pallets", (6, 10, 4)), ("Qty,Unit", ("6,pallets", "10,pallets", "4,pallets"))],
)
def test_pallets_are_never_tonnes(tmp_path, headings, cells):
    instance, message = advised(tmp_path, tables(tmp_path, customers=customers(headings, *cells)))
    assert "demand_t=500kg" in message
    assert instance.total_demand_t == 10


@pytest.mark.parametrize(
    ("changes", "option"),
    [
        (
            {"customers": customers("demand_t,First call", "3,8:00", "5,9:00", "2,9:00")},
            "earliest_h=First call",
        ),
        (
            {"customers": customers("demand_t,Godziny", "3,8-9", "5,9-11", "2,9-12")},
            "window=Godziny",
        ),
        (
            {"customers": customers("demand_t,service_min", "3,10", "5,20", "2,15")},
            "--handling 0.25",
        ),
        (
            {"trucks": "id,On the road count,payload,fuel\n" + "a,3,8,0.2\nb,3,8,0.2\nc,3,8,0.2\n"},
            "count=On the road count",
        ),
        ({"customers": customers("Qty,Unit weight kg", "3,25", "5,25", "2,25")}, "demand_t=25kg"),
        ({"customers": customers("demand_t,ab (min)", "3,450", "5,510", "2,420")}, "earliest_h=ab"),
        ({"trucks": "id,count,payload,fuel,Speed (mph)\na,3,8,0.2,25\n"}, "--speed 40.2"),
        (
            {"trucks": "id,count,payload,fuel,Active\na,3,8,0.2,Yes\nb,1,8,0.2,No\n"},
            "--only Active=Yes",
        ),
    ],
)
def test_a_column_that_may_matter_is_a_warning_after_the_notes(tmp_path, changes, option):
    result = run("import", tables(tmp_path, **changes), "--out", tmp_path / "x.json")
    *notes, warning = result.err.replace("'", "").replace('"', "").splitlines()
    assert warning.startswith("warning: ")
    assert option in warning
    assert [line[:5] for line in notes] == ["note:"] * 4


@pytest.mark.parametrize(("cells", "truck"), [("8,3", ("a", 3, 8)), ("8000,kg", ("a", 1, 8))])
def test_units_of_a_fleet_are_trucks_or_kilograms(tmp_path, cells, truck):
    place = tables(tmp_path, trucks=f"id,payload,Units,fuel\na,{cells},0.2\n")
    assert fleet(imported(tmp_path, place)[0]) == [truck]


def test_one_cause_gives_one_message(tmp_path):
    trucks = "truck_type,capacity_tons,fuel_kmpl\n" + "".join(f"t{n},{n},7\n" for n in range(1, 40))
    message = import_refusal(tmp_path, tables(tmp_path, trucks=trucks))
    assert message.count("error:") == 1
    assert "likewise row 3 ('2')" in message
    assert "34 more rows" in message


def test_an_import_ends_with_what_was_understood(tmp_path):
    text = customers("demand_t,opens,closes", "3,8,12", "5,0,0:06", "2,,")
    out = run("import", tables(tmp_path, customers=text), "--out", tmp_path / "x.json").out
    for expected in (
        "1 RDCs, 0 DCs, 3 demand points",
        "10 t in all, typically 3 t a point (2 to 5 t)",
        "4 x rigid (8 t, 0.25 l/km)",
        "between 0:00 and 12:00",
        "17.9 to 23.8 km",
        "1 point with 50% of the demand, which no truck can reach in time: 'Birch'",
    ):
        assert expected in out


def test_parcels_are_called_multi_stop_work(tmp_path):
    _, said = imported(tmp_path, tables(tmp_path, customers=customers("weight_kg", 22, 35, 18)))
    assert "multi-stop" in said
    assert "multi-stop" not in imported(tmp_path, tables(tmp_path))[1]
