"""Bases, shifts, access and the other rules of format version 2, as planners write them."""

import pytest

from fleetfront import read, solve
from fleetfront.outputs.instances import write_instance
from tests.fleetfront.input_support import folder, imported, notes, refusal
from tests.instances import FIXTURES, case, line, line_data

FLEET = "id,count,capacity_t,fuel_l_per_km\nbig,2,10,0.25\nbox van,3,2,0.1\n"


def bases(instance):
    return [(base.site, base.type, base.count) for base in instance.bases or ()]


@pytest.mark.parametrize("name", ["tables-2", "tables-2.xlsx"])
def test_stored_tables_of_version_2_open_whole(name):
    assert read(FIXTURES / "formats" / name) == case("rules-all-1")


def test_rules_under_their_usual_names(tmp_path):
    instance = read(
        folder(
            tmp_path,
            rdcs="id,Capacity (kg)\nR,4000\nS,unlimited\n",
            dcs="id,capacity_t,Cut-off\nD,20,6:30\n",
            vehicle_types="id,count,payload,fuel,Max duration (min),Empty fuel (l/100km)\n"
            "big,2,10,0.25,510,18\n",
            lanes="from,to,km,Travel time\nR,D,50,1:15\nD,Q,30,\n",
        )
    )
    (kind,) = instance.vehicle_types
    assert [rdc.supply_t for rdc in instance.rdcs] == [4, None]
    assert (instance.dcs[0].cutoff_h, kind.shift_h, kind.empty_fuel_l_per_km) == (6.5, 8.5, 0.18)
    assert [lane.drive_h for lane in instance.lanes] == [1.25, None]


@pytest.mark.parametrize(
    ("cell", "types"),
    [
        *((cell, None) for cell in ("", "-", "Any", "all")),
        ("none", ()),
        ("Box Van", ("box van",)),
        *((f"big{joint}box van", ("big", "box van")) for joint in (";", ", ", "|", " / ", " or ")),
        ("['big', 'box van']", ("big", "box van")),
    ],
)
def test_lists_of_trucks(tmp_path, cell, types):
    points = f'id,x,y,demand_t,Trucks allowed\nP,1,1,1,"{cell}"\n'
    instance = read(folder(tmp_path, demand_points=points, vehicle_types=FLEET))
    assert instance.demand_points[0].allowed_types == types


def test_a_row_a_truck_with_a_depot_becomes_bases(tmp_path):
    trucks = "Plate,Type,payload,fuel,Start depot\n" + "".join(
        f"T{at},van,2,0.1,{depot}\n" for at, depot in enumerate(["R", "D", "r", ""])
    )
    points = "id,x,y,demand_t,allowed_types\nP,1,1,1,van\n"
    instance = read(folder(tmp_path, vehicle_types=trucks, demand_points=points))
    assert [(k.id, k.count) for k in instance.vehicle_types] == [("van", 3), ("van (no base)", 1)]
    assert bases(instance) == [("R", "van", 2), ("D", "van", 1)]
    assert instance.demand_points[0].allowed_types == ("van", "van (no base)")


def test_trucks_that_a_site_tells_apart_are_not_merged(tmp_path):
    trucks = "Plate,payload,fuel\nA,2,0.1\nB,2,0.1\nC,2,0.1\n"
    points = "id,x,y,demand_t,allowed_types\nP,1,1,1,A C\n"
    instance = read(folder(tmp_path, vehicle_types=trucks, demand_points=points))
    assert [kind.count for kind in instance.vehicle_types] == [2, 1]
    assert instance.demand_points[0].allowed_types == (instance.vehicle_types[0].id,)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"demand_points": "id,x,y,demand_t,allowed_types\nP,1,1,1,big;artic\n"},
            "row 2: allowed_types is 'big;artic': 'artic' is not a vehicle type: add it",
        ),
        ({"bases": "site,type,count\nR,artic,2\n"}, "row 2: type is 'artic': there is no such"),
        ({"bases": "site,type,count\nQ,big,2\n"}, "row 2: site is 'Q': there is no such RDC or DC"),
        ({"bases": "site,type,count\nR,big,1\nR,big,1\n"}, "row 3: type is 'big': an earlier row"),
        ({"bases": "site,type,count\nR,big,2\nD,big,1\n"}, "row 2: 'big' has a count of 2, but"),
        ({"vehicle_types": "id,payload,fuel,shift_h\nbig,9,0.2,0\n"}, "row 2: shift_h is '0'"),
    ],
)
def test_a_bad_rule_is_named_with_its_row(tmp_path, changes, message):
    assert message in refusal(folder(tmp_path, **changes))


@pytest.mark.parametrize(("form", "row"), [("net.json", "vehicle_types[1]"), ("net", "row 3")])
def test_a_shift_too_short_for_any_lane_is_a_warning(tmp_path, form, row):
    big, small = line_data()["vehicle_types"]
    write_instance(
        line(vehicle_types=[big | {"shift_h": 1}, small | {"shift_h": 0.9}]), tmp_path / form
    )
    with notes() as said:
        instance = read(tmp_path / form)
    assert f"{row}: 'small' has a shift_h of 0.9 h, too short for any lane" in said()
    assert "'big'" not in said()
    assert solve(instance, "exact", levels=[0.3], jobs=1).levels[0].status == "optimal"


@pytest.mark.parametrize("form", ["net.json", "net"])
def test_a_changed_fleet_keeps_its_bases_in_proportion(tmp_path, form):
    rows = [{"site": site, "type": "small", "count": 1} for site in "RD"]
    write_instance(line(bases=rows), tmp_path / form)
    for options in (["--vehicles", 9], ["--truck", "small,6,5,0.2"]):
        instance, _ = imported(tmp_path, tmp_path / form, *options)
        assert bases(instance) == [("R", "small", 3), ("D", "small", 3)]
