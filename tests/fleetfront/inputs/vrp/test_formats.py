"""Two-echelon files, layouts of weights, the files' own rules, and formats that are not read."""

import zipfile

import pytest

from fleetfront import solve
from tests.fleetfront.input_support import import_refusal, imported
from tests.fleetfront.inputs.vrp.test_import import CONTARDO, EXPLICIT, SOLOMON, VRPLIB, saved

HEAD = (
    "NAME : toy\nTYPE : 2ECVRP\nSATELLITES : 1\nCUSTOMERS : 2\nFLEET_SECTION\nL1CAPACITY : "
    "200\nL2CAPACITY : 50\nL1FLEET: 1\nL2FLEET: 2\n"
)
SECTIONS = (
    f"{HEAD}NODE_COORD_SECTION\n1 0 0\n2 90 5\n3 95 0\nSATELLITE_SECTION\n1 80 0\n"
    "DEMAND_SECTION\n1 0\n2 20\n3 30\nDEPOT_SECTION\n 0\n -1\nEOF\n"
)
FROM_ZERO = SECTIONS.replace("\n1 0", "\n0 0")
LETTERED = (
    f"{HEAD}NODE_WEIGHT_DEMAND_SECTION:\nc1\t90\t5\t20\t-1\nc 1 95 0 30 "
    "-1\ns1\t80\t0\t1\t-1\nd0\t0\t0\t1000\t-1\n-1\t\t\nEOF\n"
)
COMMENTED = (
    "!-----\n!Trucks: (total #, capacity, cost per distance, fixcost)\n1,200,1,0\n"
    "!CityFreighters: (max cf/sat, total #, cap, cost/dist, fixcost)\n9,2,50,1,0\n"
    "!Stores: (first: depot x,y; then: satellites)\n0,0   80,0,0.5\n!Customers:\n90,5,20  95,0,30\n"
)
DELLAERT = " 90 5 100 200 20 10\n 95 0 150 600 30 10\n 80 0 10\n 0 0 0\n 1 200 50\n 2 50 25"


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("text", [SECTIONS, FROM_ZERO, LETTERED, COMMENTED, DELLAERT], ids=range(5))
def test_two_echelon_formats_give_one_network(tmp_path, text, ending):
    instance, _ = imported(tmp_path, saved(tmp_path, text, ending))
    assert [site.position for site in instance.sites] == [(0, 0), (80, 0), (90, 5), (95, 0)]
    assert [point.demand_t for point in instance.demand_points] == [2, 3]
    assert (instance.dcs[0].capacity_t, instance.version) == (5, 1)
    assert [kind.capacity_t for kind in instance.vehicle_types] == [5, 20]
    assert solve(instance, "exact", levels=[1], jobs=1).levels[0].status == "optimal"


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 7 9 7\n0 4 9 4 0"),
        ("UPPER_ROW", "7\n9\n4"),
        ("LOWER_DIAG_ROW", "0 7 0 9 4 0"),
        ("UPPER_DIAG_ROW", "0 7\n9 0\n4 0"),
    ],
)
def test_line_breaks_mean_nothing_among_weights(tmp_path, layout, weights):
    text = EXPLICIT.replace("LOWER_ROW", layout).replace("7\n9 4", weights)
    assert [lane.distance_km for lane in imported(tmp_path, saved(tmp_path, text))[0].lanes] == [
        7,
        9,
    ]


def test_depots_and_durations_are_kept_on_request(tmp_path):
    text = VRPLIB.replace("EDGE_W", "VEHICLES_MAX_DURATION : 2000\nEDGE_W")
    path = saved(
        tmp_path, text.replace("DEPOT_S", "VEHICLES_DEPOT_SECTION\n1 1\n2 2\n3 2\nDEPOT_S")
    )
    plain, said = imported(tmp_path, path)
    assert plain.version == 1
    assert "which --rules would use" in said
    instance, _ = imported(tmp_path, path, "--rules", "--vehicles", 12)
    assert [(base.site, base.count) for base in instance.bases] == [("1", 4), ("2", 4), ("2", 4)]
    assert [kind.shift_h for kind in instance.vehicle_types] == [8, 8]


def test_platform_capacities_are_kept_on_request(tmp_path):
    assert imported(tmp_path, saved(tmp_path, CONTARDO), "--rules")[0].rdcs[0].supply_t == 50


@pytest.mark.parametrize(
    "text",
    [
        "2 4 2 2\n0 80\n0 80\n1 37 52 0 7 1 4 1 2 4 8\n",
        "25 200 1\n0 40 50 0 0 1236 0 0 0\n1 45 68 -10 912 967 90 11 0\n",
        "20\n5\n\n6 7\n19 44\n",
        "NAME : tour\nTYPE : TSP\nDIMENSION : 2\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF\n",
        "Route #1: 2 1\nCost 12\n",
        '{"jobs": [], "vehicles": []}',
        VRPLIB.replace("EUC_2D", "GEO"),
        SOLOMON.replace("0\n 1  30", "0 0\n 1  30")
        .replace("10\n", "10 0\n")
        .replace("30\n", "30 0\n"),
    ],
    ids=range(8),
)
@pytest.mark.parametrize("name", ["toy", "toy.txt"])
def test_another_format_is_told_so(tmp_path, text, name):
    (tmp_path / name).write_text(text)
    assert "does not read this format" in import_refusal(tmp_path, tmp_path / name)


def test_another_kind_of_workbook_is_told_so(tmp_path):
    with zipfile.ZipFile(tmp_path / "net.ods", "w") as archive:
        archive.writestr("content.xml", "<x/>")
    assert "does not read this format" in import_refusal(tmp_path, tmp_path / "net.ods")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SECTIONS.replace("3 30\n", ""), "list different nodes"),
        (LETTERED.replace("c 1 95 0 30 -1\n", ""), "CUSTOMERS is 2, but 1 follow"),
        (COMMENTED.replace("95,0,30", "95,0"), "line 9 has '95 0'"),
        (DELLAERT.replace("600 ", ""), "line 2"),
    ],
    ids=range(4),
)
def test_damaged_files(tmp_path, text, message):
    assert message in import_refusal(tmp_path, saved(tmp_path, text))
