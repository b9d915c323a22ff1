"""Nothing that may matter is dropped, merged or made up in silence."""

import openpyxl
import pytest

from tests.fleetfront.input_support import advised, import_refusal, imported
from tests.fleetfront.inputs.tables.planner import (
    NAMED,
    customers,
    demands,
    fleet,
    lanes,
    tables,
    windows,
)
from tests.fleetfront.output_support import run

NO_FILES = dict.fromkeys(NAMED)
# The names of three files, and the headings of each.
LANGUAGES = {
    "spanish": "almacenes,clientes,flota|id_almacén,latitud,longitud|"
    "Código cliente,Latitud,Longitud,Peso (kg),Hora inicio,Hora fin|"
    "Tipo,Cantidad,Carga útil (kg),Consumo (l/100km)",
    "portuguese": "depósitos,lojas,veículos|Nome,Latitude,Longitude|"
    "Loja,Latitude,Longitude,Demanda kg,Abertura,Fechamento|"
    "Tipo de veículo,Quantidade,Capacidade (kg),Consumo (l/100km)",
    "french": "entrepôts,magasins,camions|Entrepôt,Latitude,Longitude|"
    "Nom du magasin,Latitude,Longitude,Poids (kg),Heure d'ouverture,Heure de fermeture|"
    "Modèle,Nombre,Charge utile (kg),Consommation (l/100km)",
    "german": "Lager,Kunden,Fahrzeuge|Standort,Breitengrad,Längengrad|"
    "Kundennummer,Breitengrad,Längengrad,Gesamtgewicht (kg),Zeitfenster von,Zeitfenster bis|"
    "Fahrzeugtyp,Anzahl,Nutzlast (kg),Verbrauch (l/100km)",
    "dutch": "magazijnen,klanten,voertuigen|Naam,Breedtegraad,Lengtegraad|"
    "Klantnummer,Breedtegraad,Lengtegraad,Gewicht (kg),Van,Tot|"
    "Soort,Aantal,Laadvermogen (kg),Verbruik (l/100km)",
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_other_languages(tmp_path, language):
    names, *headings = LANGUAGES[language].split("|")
    rows = ("Y,51,4", "A,51.1,4.2,3000,8:00,12:00", "r,4,8000,25")
    texts = (f"{top}\n{row}\n" for top, row in zip(headings, rows, strict=True))
    place = tables(tmp_path, **NO_FILES, **dict(zip(names.split(","), texts, strict=True)))
    instance, _ = imported(tmp_path, place)
    assert (instance.rdcs[0].id, demands(instance), windows(instance)) == ("Y", {"A": 3}, [(8, 12)])
    assert (fleet(instance), instance.vehicle_types[0].fuel_l_per_km) == ([("r", 4, 8)], 0.25)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"customers": customers("kg,Returns (lb)", "3,1", "5,1", "2,1")}, "is like 'kg'"),
        ({"customers": customers("kg,Urgent", "3,Y", "5,N", "2,Y")}, "says yes or no"),
        (
            {"customers": customers("kg,When", "3,2024-05-01", "5,2024-05-02", "2,2024-05-01")},
            "spans several days ('2024-05-01', '2024-05-02'): --only When=2024-05-01",
        ),
        (
            {"customers": customers("kg,Zone", "3,N1", "5,S1", "2,N1"), "z": "Zone,Gate\nN1,a\n"},
            "'Zone', which is also a key of",
        ),
        (
            {"trucks": "id,count,Payload (kg),fuel\nr,3,8000,0.2\n"}
            | {"customers": customers("Weight", 3, 5, 2)},
            "though others are in kg",
        ),
        ({"depots": "id,lat,lon,Stock\nYard,51,4,90000\n"}, "up to 90,000 t, for a demand of 10 t"),
        ({"trucks": "Plate,payload,fuel\nA,8,0.2\nA,8,0.2\nB,8,0.2\n"}, "'Plate' repeats 'A'"),
        ({"depots": "id,lat,lon,Capacity\nYard,51,4,8\n"}, "may be one truckload"),
        ({"depots": NAMED["depots"] + "Yard,51,4\n"}, "'Yard' is listed again"),
        ({"trucks": "id,payload,fuel,Status\nA,8,0.2,OK\nB,8,0.2,Repair\n"}, "which rows count"),
        ({"customers": customers("demand_t,due_h", "3,24", "5,72", "2,9")}, "span several days"),
        ({"customers": "Run,id,lat,lon,kg\n1,A,51,4.1,3\n2,A,51,4.1,5\n"}, "--only Run=1"),
        ({"freight_costs": "from,to,cost,km\nYard,Alder,9,30\n"}, "but it looks like lanes"),
        (
            {"customers": "customer,gate_id,lat,lon,kg\nA,g1,51,4.1,3\nA,g2,51,4.1,5\n"},
            "merged the rows that share a 'customer', though 'gate_id' differs",
        ),
    ],
)
def test_what_may_matter_is_a_warning(tmp_path, changes, warning):
    assert warning in imported(tmp_path, tables(tmp_path, **changes))[1]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("In service", "YYN"), ("is_available", "110"), ("Out of service", ("", "no", "yes"))],
)
def test_trucks_that_are_off_the_road_are_left_out(tmp_path, heading, cells):
    rows = "".join(f"T{at},8,0.2,{cell}\n" for at, cell in enumerate(cells))
    place = tables(tmp_path, trucks=f"Plate,payload,fuel,{heading}\n{rows}")
    assert fleet(imported(tmp_path, place)[0]) == [("8t", 2, 8)]


def test_repeated_options_add_up_or_are_refused(tmp_path):
    text = customers("A,B,Day", "1,2,Mon", "3,,Tue", "4,4,Wed")
    place = tables(tmp_path, customers=text)
    both = (
        "--column",
        "demand=A",
        "--column",
        "demand=B",
        "--only",
        "Day=Mon",
        "--only",
        "Day=Tue",
    )
    instance, said = imported(tmp_path, place, *both, "--speed", 40, "--speed", 60)
    assert (demands(instance), instance.speed_kmh) == ({"Alder": 3, "Birch": 3}, 60)
    assert "--speed: it is given 2 times" in said
    for flag, *values in ("--unit", "mass=t", "mass=kg"), ("--column", "id=A", "id=B"):
        assert "disagree" in import_refusal(tmp_path, place, flag, values[0], flag, values[1])


def test_two_fleets_are_offered_together_and_each_has_its_own_units(tmp_path):
    hired = "id,count,payload,fuel\nvan,2,1500,0.1\n"
    place = tables(tmp_path, trucks=None, own_trucks=NAMED["trucks"], hired_trucks=hired)
    instance, message = advised(tmp_path, place)
    assert message.count("--table vehicle_types=") == 2
    assert fleet(instance) == [("van", 2, 1.5), ("rigid", 4, 8)]


def test_two_versions_of_one_table_are_never_added(tmp_path):
    days = {f"orders_{day}": NAMED["customers"] for day in ("mon", "tue")}
    assert advised(tmp_path, tables(tmp_path, customers=None, **days))[0].total_demand_t == 10


def test_lanes_in_two_files_must_agree(tmp_path):
    place = tables(tmp_path, a="from,to,km\nYard,Alder,19\n", b="from,to,km\nYard,Alder,20\n")
    both = [word for name in "ab" for word in ("--table", f"lanes={place / name}.csv")]
    assert "row 2 of" in import_refusal(tmp_path, place, *both)


@pytest.mark.parametrize("trunk", ["km,Hub\nYard,9\n", "plant,hub,km\nYard,Hub,9\n"])
def test_a_sheet_of_distances_for_each_tier(tmp_path, trunk):
    changes = {
        "hubs": "id,lat,lon,capacity_t\nHub,51,4.1,9\n",
        "trunk_distances": trunk,
        "local_distances": "km,Alder,Birch,Cedar\nHub,20,30,40\n",
    }
    assert sorted(lanes(imported(tmp_path, tables(tmp_path, **changes))[0]).values()) == [
        9,
        20,
        30,
        40,
    ]


@pytest.mark.parametrize("name", ["vehicle_types", "models"])
def test_trucks_take_their_payloads_from_a_table_of_types(tmp_path, name):
    trucks = "Plate,Type\nA,van\nB,rigid\nC,van\n"
    types = {name: "Type,Payload (kg),l/100km\nvan,1500,11\nrigid,8000,25\nartic,24000,36\n"}
    instance, _ = imported(tmp_path, tables(tmp_path, trucks=trucks, **types))
    assert fleet(instance) == [("van", 2, 1.5), ("rigid", 1, 8)]


def test_a_lookup_that_is_numbered_is_joined_by_the_heading_that_names_it(tmp_path):
    changes = {
        "customers": "id,lat,lon,demand_t,tw_id\n1,51.1,4,3,2\n2,51.2,4,5,1\n",
        "time_windows": "id,start,end\n1,6:00,8:00\n2,10:00,12:00\n",
        "trucks": "id,type_id\nK1,2\nK2,2\n",
        "truck_types": "id,payload,fuel\n1,1.5,0.1\n2,9,0.25\n",
    }
    instance, _ = imported(tmp_path, tables(tmp_path, **changes))
    assert windows(instance) == [(10, 12), (6, 8)]
    assert [(kind.count, kind.capacity_t) for kind in instance.vehicle_types] == [(2, 9)]


def test_a_column_whose_name_rules_it_out_is_no_guess(tmp_path):
    place = tables(tmp_path, customers=customers("zip,priority", "10,1", "20,2", "30,3"))
    assert "--column demand_points" not in import_refusal(tmp_path, place)


def test_orders_find_their_sites_by_their_cells(tmp_path):
    changes = {
        "orders": "Invoice,From,Goes to,kg\nI1,700,702,900\nI2,700,703,400\nI3,700,702,100\n",
        "centres": "id,lat,lon\n701,51,4.3\n700,51,4\n702,51.1,4\n703,51.2,4\n",
    }
    instance, _ = advised(tmp_path, tables(tmp_path, customers=None, depots=None, **changes))
    assert (instance.rdcs[0].id, demands(instance)) == ("700", {"702": 1, "703": 0.4})


@pytest.mark.parametrize(
    "changes",
    [
        {"hubs": "id,lat,lon,capacity_t\nH,50.5,4.5,90\n"},
        {"trucks": "id,payload,fuel,start_lat,start_lon\nr,8,0.2,50.5,4.5\n"},
    ],
)
def test_no_depot_is_made_up_while_a_table_has_one(tmp_path, changes):
    instance, message = advised(tmp_path, tables(tmp_path, depots=None, **changes))
    assert "made up" not in message
    assert [(rdc.lat, rdc.lon) for rdc in instance.rdcs] == [(50.5, 4.5)]


def test_a_column_of_depots_that_names_none_is_asked_about(tmp_path):
    place = tables(tmp_path, trucks="id,payload,fuel,Garage\nr,8,0.2,Smith & Sons\n")
    assert advised(tmp_path, place)[0].bases is None


def test_degrees_under_x_and_y_are_not_km(tmp_path):
    renamed = {name: NAMED[name].replace("lat,lon", "y,x") for name in ("customers", "depots")}
    instance, message = advised(tmp_path, tables(tmp_path, **renamed))
    assert "'x' and 'y' look like degrees" in message
    assert instance.sites == imported(tmp_path, tables(tmp_path))[0].sites
    in_km, _ = imported(tmp_path, tables(tmp_path, **renamed), "--unit", "x=km")
    assert (in_km.rdcs[0].x, in_km.rdcs[0].y) == (4, 51)


def test_lanes_may_use_an_id_that_is_named_after_its_sheet(tmp_path):
    areas = "area_id,name,lat,lon,demand_t\nA1,Alder,51.1,4.2,3\n"
    place = tables(tmp_path, customers=None, areas=areas, lanes="from,to,km\nYard,A1,20\n")
    assert lanes(imported(tmp_path, place)[0]) == {("Yard", "Alder"): 20}


def test_another_days_sheet_of_orders_is_a_warning(tmp_path):
    place, book = tables(tmp_path, customers=None), openpyxl.Workbook()
    for page in (book.active, book.create_sheet("Tuesday")):
        for line in NAMED["customers"].splitlines():
            page.append(line.split(","))
    book.save(place / "orders.xlsx")
    last = run("import", place, "--out", tmp_path / "i.json").err.splitlines()[-1]
    assert last.startswith("warning: ")
    assert "'Tuesday': ignored in favour of" in last
