"""What is implausible is refused, and the command that a refusal prints gets in."""

import pytest

from fleetfront import read
from fleetfront.outputs.instances import write_instance
from tests.fleetfront.input_support import advised, import_refusal, imported
from tests.fleetfront.inputs.tables.planner import NAMED, customers, demands, fleet, tables, windows
from tests.instances import line

TIMED = "from,to,distance_km,drive_h\nYard,Alder,20,0.5\nYard,Birch,30,0.75\nYard,Cedar,25,0.5\n"
RIGHT = {
    "settings": "name,value\nname,day\nspeed_kmh,50\nhandling_h,0.25\n",
    "trucks": "id,count,capacity_t,fuel_l_per_km,shift_h\nrigid,4,8,0.25,9\n",
    "customers": customers("demand_t,earliest_h,latest_h", "3,0.5,10", "5,8.5,14.5", "2,7,9"),
    "distances": TIMED,
}


@pytest.mark.parametrize(
    ("table", "edits"),
    [
        ("trucks", {"capacity_t": "maxWeight", ",8,": ",8000,"}),
        ("trucks", {"fuel_l_per_km": "fuel", "0.25": "25"}),
        ("trucks", {"fuel_l_per_km": "Fuel economy", "0.25": "4"}),
        ("trucks", {"shift_h": "Max duration", ",9": ",540"}),
        ("trucks", {"shift_h": "max_shift", ",9": ",32400"}),
        ("trucks", {"capacity_t": "Tons"}),
        ("customers", {"demand_t": "Weight", ",3,": ",3000,", ",5,": ",5000,", ",2,": ",2000,"}),
        ("customers", {"demand_t": "Zamowione"}),
        ("customers", {"_h": "", "0.5,10": "30,600", "8.5,14.5": "510,870", "7,9": "420,540"}),
        ("customers", {"_h": "", "0.5,10": "0030,1000", "8.5,14.5": "0830,1430", "7,9": "700,900"}),
        ("depots", {"lat,lon": "lon,lat"}),
        ("distances", {"distance_km": "distance", "0,0": "0000,0", "25,": "25000,"}),
        ("distances", {"drive_h": "Travel time", "0.5": "30", "0.75": "45"}),
        ("distances", {"from,to,distance_km": "skad,dokad,trasa"}),
        ("settings", {"speed_kmh,50": "speed,50000"}),
        ("settings", {"handling_h,0.25": "service time,15"}),
    ],
)
def test_the_printed_command_gives_the_right_instance(tmp_path, table, edits):
    text = (NAMED | RIGHT)[table]
    for old, new in edits.items():
        text = text.replace(old, new)
    instance, _ = advised(tmp_path, tables(tmp_path, **(RIGHT | {table: text})))
    assert instance == read(tables(tmp_path, **RIGHT))


def test_kilograms_in_a_unit_column_cast_doubt_on_the_demand(tmp_path):
    trucks = "type,maxWeight,weight_unit,fuel_l_per_km\nbox,3200,KG,0.14\nartic,23000,KG,0.36\n"
    place = tables(tmp_path, trucks=trucks, customers=customers("Total Weight", 1350, 2240, 610))
    instance, message = advised(tmp_path, place)
    assert "--unit mass=kg" in message
    assert fleet(instance) == [("box", 1, 3.2), ("artic", 1, 23)]
    assert instance.total_demand_t == pytest.approx(4.2)


def test_what_is_stated_is_believed(tmp_path):
    place = tables(tmp_path, trucks="id,payload,Fuel (l/km)\nbarge,900,6\n")
    instance, _ = imported(tmp_path, place, "--unit", "vehicle_types.capacity_t=t")
    assert fleet(instance) == [("barge", 1, 900)]


def test_tables_that_were_written_here_are_believed(tmp_path):
    barge = {"id": "barge", "count": 1, "capacity_t": 900, "fuel_l_per_km": 6}
    points = [{"id": "P", "lat": 80, "lon": 15, "demand_t": 90_000}]
    rdcs = [{"id": "R", "lat": 15, "lon": 80}]
    odd = line(speed_kmh=900, vehicle_types=[barge], rdcs=rdcs, dcs=[], demand_points=points)
    write_instance(odd, tmp_path)
    assert read(tmp_path) == odd


@pytest.mark.parametrize(("lat", "lon"), [(39.9, 116.4), (40.7, -74.0), (12.9, 77.6)])
def test_positions_that_are_all_swapped(tmp_path, lat, lon):
    sites = f"id,Latitude,Longitude,demand_t\nP,{lon},{lat},3\n"
    instance, _ = advised(
        tmp_path, tables(tmp_path, customers=sites, depots=sites.replace("P", "R"))
    )
    assert {(site.lat, site.lon) for site in instance.sites} == {(lat, lon)}


def test_one_swapped_row_is_named(tmp_path):
    place = tables(tmp_path, customers=NAMED["customers"].replace("51.20,3.90", "3.90,51.20"))
    assert "row 3: lat is '3.90': latitude and longitude look swapped" in import_refusal(
        tmp_path, place
    )
    assert imported(tmp_path, place, "--column", "lat=lat")[0].demand_points[1].lat == 3.9


def test_faults_that_hide_behind_others_come_in_the_first_refusal(tmp_path):
    nodes = (
        "No,Kind,lat,lon,pack_wt,first_tm,last_tm\n0,A,51,4,-,,\n1,B,51.1,4,900,9:00,12:00\n"
        "2,B,51.2,4,1500,10:00,11:00\n3,C,51,4.1,-,,\n4,C,51,4.2,-,,\n"
    )
    place = tables(
        tmp_path, customers=None, depots=None, input_node=nodes, trucks="id,cap\nv,2000\n"
    )
    instance, message = advised(tmp_path, place)
    assert "no column fuel_l_per_km" in message
    assert "which no road truck has" in message
    assert (demands(instance), fleet(instance)) == ({"1": 0.9, "2": 1.5}, [("v", 1, 2)])
    assert windows(instance) == [(9, 12), (10, 11)]


def test_a_missing_depot_and_fleet_get_stand_ins(tmp_path):
    instance, message = advised(tmp_path, tables(tmp_path, depots=None, trucks=None))
    assert message.count("made up") == 2
    assert (instance.rdcs[0].lat, instance.vehicle_types[0].count) == (51.0667, 3)


def test_windows_on_several_days_get_the_first(tmp_path):
    cells = (f"3,2024-05-0{day} 08:00,2024-05-0{day} 12:00" for day in (4, 1, 1))
    instance, _ = advised(
        tmp_path, tables(tmp_path, customers=customers("demand_t,opens,closes", *cells))
    )
    assert (list(demands(instance)), windows(instance)) == (["Birch", "Cedar"], [(8, 12)] * 2)


def test_a_depot_among_the_customers_is_found_by_its_lack_of_demand(tmp_path):
    place = tables(tmp_path, depots=None, customers=NAMED["customers"] + "Main depot,51,4,\n")
    instance, _ = advised(tmp_path, place)
    assert (instance.rdcs[0].id, instance.total_demand_t) == ("Main depot", 10)
