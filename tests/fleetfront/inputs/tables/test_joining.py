"""Which table is which, and how they fit together."""

import pytest

from tests.fleetfront.input_support import advised, import_refusal, imported
from tests.fleetfront.inputs.tables.planner import NAMED, demands, fleet, lanes, tables, windows

KM = {("70", "201"): 12.5, ("70", "202"): 31, ("70", "203"): 18.2}
NUMBERED = {"customers": "id,demand_t\n201,3\n202,5\n203,2\n", "depots": "id\n70\n"}
LINES = "no,customer,lat,lon,weight_kg,opens\n1,A,51,4.2,900,8\n2,B,51,3.9,1500,\n3,A,51,4.2,400,"


@pytest.mark.parametrize("name", ["distances", "outbound", "road_distance_table"])
@pytest.mark.parametrize(
    "rows",
    ["70,70,0\n201,70,12.5\n202,70,31.0\n203,70,18.2", "70,201,12.5\n70,202,31\n70,203,18.2"],
)
@pytest.mark.parametrize(
    "headings",
    ["source_site_code,destination_site_code,travel_distance_in_km", "FromNode,ToNode,RoadKm"],
)
def test_a_list_of_lanes_is_never_a_matrix(tmp_path, name, rows, headings):
    place = tables(tmp_path, **NUMBERED, **{name: f"{headings}\n{rows}\n"})
    assert lanes(imported(tmp_path, place)[0]) == KM


def test_a_list_of_lanes_under_unknown_headings_is_refused(tmp_path):
    place = tables(tmp_path, **NUMBERED, distances="a,b,c\n70,201,12.5\n70,202,31\n70,203,18.2\n")
    assert lanes(advised(tmp_path, place)[0]) == KM


def test_a_matrix_of_times_is_not_one_of_distances(tmp_path):
    matrix = "{},201,202,203\n70,{},31,18.2\n"
    place = tables(
        tmp_path,
        **NUMBERED,
        km_matrix=matrix.format("", 12.5),
        time_matrix=matrix.format("min", 15),
    )
    instance, _ = imported(tmp_path, place)
    assert (lanes(instance), instance.lanes[0].drive_h) == (KM, 0.25)


def test_lanes_for_other_sites_are_counted_and_left_out(tmp_path):
    text = "from,to,km\nYard,Alder,19\nYard,Birch,25\nYard,Cedar,27\nYard,Elm,33\nElm,Yard,34\n"
    instance, said = imported(tmp_path, tables(tmp_path, distances=text))
    assert len(instance.lanes) == 3
    assert said.count("left out 2 rows") == 1
    misspelt = tables(tmp_path, distances=text.replace("Cedar", "Ceder"))
    assert "correct the id to 'Cedar'" in import_refusal(tmp_path, misspelt)


def test_order_lines_are_summed(tmp_path):
    instance, said = imported(tmp_path, tables(tmp_path, customers=None, orders=LINES))
    assert (demands(instance), windows(instance)) == ({"A": 1.3, "B": 1.5}, [(8, None), (0, None)])
    assert "summed 2 order lines" in said


@pytest.mark.parametrize(
    ("row", "message"), [("A,51,4.3,400,", "lon is '4.3'"), ("A,51,4.2,400,9", "opens is '9'")]
)
def test_order_lines_must_agree(tmp_path, row, message):
    place = tables(tmp_path, customers=None, orders=LINES.replace("A,51,4.2,400,", row))
    assert f"row 4: {message}: row 2 gives 'A' another" in import_refusal(tmp_path, place)


def test_order_lines_of_several_days(tmp_path):
    orders = "Day,customer,lat,lon,kg\nMon,A,51,4.2,900\nTue,A,51,4.2,400\n"
    place = tables(tmp_path, customers=None, orders=orders)
    assert "--only Day=Mon would" in imported(tmp_path, place)[1]
    assert demands(imported(tmp_path, place, "--only", "day=tue")[0]) == {"A": 0.4}


def test_tables_may_each_count_their_ids_from_one(tmp_path):
    changes = {"customers": "id,demand_t\n1,3\n2,5\n3,2\n", "depots": "id\n1\n2\n"}
    trucks = "id,payload,fuel,depot\nvan,8,0.2,2\n"
    place = tables(
        tmp_path, **changes, trucks=trucks, distances="from,to,km\n1,1,5\n2,3,6\n2,2,7\n"
    )
    instance, said = imported(tmp_path, place)
    assert lanes(instance) == {("rdc-1", "1"): 5, ("rdc-2", "3"): 6, ("rdc-2", "2"): 7}
    assert instance.bases[0].site == "rdc-2"
    assert "made these distinct" in said
    place = tables(tmp_path, **changes, distances="from,to,km\n1,2,5\n3,1,6\n")
    assert "these lanes are ambiguous" in import_refusal(tmp_path, place)


@pytest.mark.parametrize("name", ["locations", "customers", "address book"])
def test_a_list_of_sites_is_joined_to_the_orders(tmp_path, name):
    listing = "location_code,opens,closes\nHQ,6,18\n311,7:30,11:00\n312,9,16\n313,8,12\n"
    changes = {"customers": None, "depots": None, name: listing}
    orders, distances = (
        "customer,weight_kg\n311,900\n312,1400\n",
        "from,to,km\nHQ,311,14\nHQ,312,26\n",
    )
    instance, message = advised(
        tmp_path, tables(tmp_path, **changes, orders=orders, distances=distances)
    )
    assert message.endswith("--role HQ=rdc\n")
    assert (demands(instance), windows(instance)) == (
        {"311": 0.9, "312": 1.4},
        [(7.5, 11), (9, 16)],
    )


def test_an_orders_own_number_is_not_a_site(tmp_path):
    listing = "id,lat,lon\n1,51.1,4\n2,51.2,4\n3,51.3,4\n"
    place = tables(tmp_path, customers=listing, orders="id,customer_id,demand_t\n1,3,4\n2,3,1\n")
    instance, said = imported(tmp_path, place)
    assert [(p.id, p.lat, p.demand_t) for p in instance.demand_points] == [("3", 51.3, 5)]
    assert "left out sites with no order: '1', '2'" in said


@pytest.mark.parametrize("as_folder", [True, False])
@pytest.mark.parametrize(
    "names",
    [
        ("table_customers", "table_depots", "table_vehicles"),
        ("2-StoreList", "PLANTS 2024", "OurFleet"),
        "abc",
    ],
)
def test_tables_under_other_names(tmp_path, names, as_folder):
    depots = (
        "DEPOT_CODE,LATITUDE,LONGITUDE,DEPOT_OPEN_FROM_MIN,DEPOT_OPEN_TO_MIN\nYard,51,4,300,1140\n"
    )
    texts = dict(zip(names, (NAMED | {"depots": depots}).values(), strict=True))
    place = tables(tmp_path, **dict.fromkeys(NAMED), **texts)
    instance, _ = imported(tmp_path, *([place] if as_folder else place.iterdir()))
    assert [site.id for site in instance.sites] == ["Yard", "Alder", "Birch", "Cedar"]
    assert fleet(instance) == [("rigid", 4, 8)]


def test_a_table_with_no_demand_is_never_the_demand_points(tmp_path):
    warehouses = "warehouse_id,warehouse_name,latitude,longitude\nW1,Yard,51,4\n"
    assert imported(tmp_path, tables(tmp_path, warehouses=warehouses))[0].rdcs[0].id == "Yard"
    assert "demand_t" in import_refusal(
        tmp_path, tables(tmp_path, customers=None, warehouses=warehouses)
    )


@pytest.mark.parametrize("name", ["old_distances", "trips"])
def test_files_that_only_lie_beside_the_tables_change_nothing(tmp_path, name):
    place = tables(tmp_path, **{name: "from,to,distance_km,tonnes\nYard,Alder,5,3\n"})
    assert imported(tmp_path, place)[0].lanes is None


@pytest.mark.parametrize(
    "other",
    [
        {"all_sites": "id,role,lat,lon,demand\nYard,depot,51,4,\nElm,store,51,4.4,9\n"},
        {"customer_addresses": "id,lat,lon,street\nAlder,50,4,High St\n"},
        {"hub_contacts": "id,lat,lon,phone\nH,51,4,123\n"},
        {"distance notes": "Ask,Sam\nabout,tolls\n"},
    ],
)
def test_a_likely_name_is_not_enough_beside_a_full_set_of_tables(tmp_path, other):
    instance, _ = imported(tmp_path, tables(tmp_path, **other), "--name", "day")
    assert instance == imported(tmp_path, tables(tmp_path), "--name", "day")[0]


def test_warehouses_with_a_capacity_are_dcs_if_there_are_rdcs(tmp_path):
    warehouses = "warehouse_id,country,lat,lon,storage_capacity\nW,BE,51,4.1,7\n"
    assert imported(tmp_path, tables(tmp_path, warehouses=warehouses))[0].dcs[0].capacity_t == 7
    alone, _ = imported(tmp_path, tables(tmp_path, depots=None, warehouses=warehouses))
    assert (alone.rdcs[0].supply_t, alone.dcs) == (7, ())


def test_a_role_that_no_row_has_is_not_taken_for_an_id(tmp_path):
    nodes = "id,type,lat,lon,demand_t\n1,1,51,4,\n3,2,51,4.1,5\n"
    place = tables(tmp_path, customers=None, depots=None, nodes=nodes)
    options = "--role 1=rdc --role 2=demand_point --role 3=ignore"
    assert demands(imported(tmp_path, place, *options.split())[0]) == {"3": 5}


def test_a_list_of_sites_may_say_what_kind_of_shop_each_is(tmp_path):
    listing = "id,type,lat,lon\nA,kiosk,51,4.1\nB,bakery,51,4.2\n"
    place = tables(tmp_path, customers="id,demand_t\nA,3\n", locations=listing)
    assert imported(tmp_path, place)[0].demand_points[0].lon == 4.1


def test_a_list_of_lanes_with_no_headings_gets_no_guess(tmp_path):
    place = tables(tmp_path, **NUMBERED, distances="70,201,12.5\n70,202,31\n70,203,18.2\n")
    assert import_refusal(tmp_path, place).endswith("add or correct the headings\n")


def test_distances_with_no_origin_start_at_the_only_depot(tmp_path):
    place = tables(tmp_path, **NUMBERED, distances="customer,km\n201,12.5\n202,31\n203,18.2\n")
    assert lanes(advised(tmp_path, place)[0]) == KM


def test_sites_with_no_ids_are_named_after_their_rows(tmp_path):
    place = tables(tmp_path, customers="lat,lon,demand_t\n51.1,4,3\n")
    assert demands(advised(tmp_path, place)[0]) == {"demand_point 2": 3}
