import pytest

from fleetfront import solve
from tests.fleetfront.input_support import import_refusal, imported

SOLOMON = """TOY

VEHICLE
NUMBER     CAPACITY
  1         200

CUSTOMER
CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME

 0   0    0    0    0   240   0
 1  30   40   50   40    50  10
 2  10.5  0  450  100   120  30
"""
VRPLIB = """NAME : mixed
DIMENSION : 4
VEHICLES : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 900 0
3 100 0
4 500 1000
DEMAND_SECTION
1 0
2 0
3 30
4 90
CAPACITY_SECTION
1 40
2 40
3 100
VEHICLES_FIXED_COST_SECTION
1 5
2 5
3 9
DEPOT_SECTION
1
2
EOF
"""
EXPLICIT = """NAME : matrix
DIMENSION : 3
CAPACITY : 10
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : LOWER_ROW
EDGE_WEIGHT_SECTION
7
9 4
DEMAND_SECTION
1 0
2 3
3 4
EOF
"""
CONTARDO = (
    "2\t1\t1\t50\t200\t0\t0\t0\t\n0 9.5 0 1\n1 90 5 20\n2 95 0 30\n3 80 0 60 70\n4 0 0 9 500\n"
)


def saved(tmp_path, text, ending="\n"):
    (tmp_path / "toy").write_text(text, newline=ending)
    return tmp_path / "toy"


def fleet(instance):
    return [(kind.count, kind.capacity_t) for kind in instance.vehicle_types]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("text", [SOLOMON, VRPLIB, EXPLICIT, CONTARDO], ids=range(4))
def test_defaults_reach_full_service(tmp_path, text, ending):
    instance, said = imported(tmp_path, saved(tmp_path, text, ending))
    assert "a truck serves one lane a day" in said
    assert solve(instance, "exact", levels=[1], jobs=1).levels[0].status == "optimal"


def test_solomon_keeps_travel_time_in_step_with_windows(tmp_path):
    instance, _ = imported(tmp_path, saved(tmp_path, SOLOMON))
    first, second = instance.demand_points
    # 240 units are 12 h, so the first point, 50 units away, is reached just as it closes.
    assert (first.x, first.y, first.earliest_h, first.latest_h) == (75, 100, 2, 2.5)
    assert (second.x, second.demand_t, instance.handling_h) == (26.25, 45, 1)
    assert fleet(instance) == [(5, 20)]


def test_several_depots_and_a_mixed_fleet(tmp_path):
    instance, said = imported(tmp_path, saved(tmp_path, VRPLIB))
    assert [(site.id, site.x) for site in instance.rdcs] == [("1", 0), ("2", 180)]
    # Four small trucks are needed; a quarter more makes five, split two to one and rounded up.
    assert fleet(instance) == [(4, 8), (2, 20)]
    assert "ignored VEHICLES_FIXED_COST" in said


def test_explicit_distances_become_lanes(tmp_path):
    instance, _ = imported(tmp_path, saved(tmp_path, EXPLICIT))
    assert [(lane.destination, lane.distance_km) for lane in instance.lanes] == [("2", 7), ("3", 9)]


def test_platforms_are_rdcs_and_satellites_dcs(tmp_path):
    instance, said = imported(tmp_path, saved(tmp_path, CONTARDO))
    assert [site.id for site in instance.sites] == ["4", "3", "1", "2"]
    assert (instance.dcs[0].capacity_t, instance.total_demand_t) == (7, 5)
    assert fleet(instance) == [(3, 5), (1, 20)]
    assert "ignored platform capacities" in said


def test_options_override_the_file(tmp_path):
    options = "--horizon 24 --km-per-unit 1 --tonnes-per-unit 0.01 --handling 0 --vehicles 9"
    instance, _ = imported(tmp_path, saved(tmp_path, SOLOMON), *options.split())
    assert (instance.speed_kmh, instance.handling_h, instance.total_demand_t) == (10, 0, 5)
    assert fleet(instance) == [(9, 2)]
    instance, _ = imported(tmp_path, saved(tmp_path, SOLOMON), "--truck", "van,4,1.5,0.1")
    assert fleet(instance) == [(4, 1.5)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SOLOMON.replace("450", "4S0"), "line 12"),
        (SOLOMON.replace("200", "0"), "capacity is 0"),
        (SOLOMON.partition(" 1  30")[0], "no customers"),
        (VRPLIB.replace("4 90\n", ""), "DEMAND_SECTION has 3 values"),
        (VRPLIB.replace("3 30\n4 90", "4 90\n3 30"), "line 13"),
        (VRPLIB.replace("900", "nan"), "line 7"),
        (VRPLIB.replace("2\nEOF", "9\nEOF"), "nodes from 1 to 4"),
        (VRPLIB.replace("EUC_2D", "GEO"), "EDGE_WEIGHT_TYPE is GEO"),
        (VRPLIB.replace(": 4", ": 999999999"), "the limit is 200,000"),
        (VRPLIB.partition("DEMAND")[0], "DEMAND_SECTION is missing"),
        (CONTARDO.replace("4 0 0 9 500\n", ""), "announces 4 sites, but 3 follow"),
        ("Dear planner,\n", "does not read this format"),
    ],
    ids=range(12),
)
def test_bad_files(tmp_path, text, message):
    assert message in import_refusal(tmp_path, saved(tmp_path, text))
