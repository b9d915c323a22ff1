"""Saving a mapping, editing it, and using it on next week's files."""

import shutil
import tomllib
from pathlib import Path

import pytest

from fleetfront import read
from tests.fleetfront.input_support import TABLES, import_refusal, imported, remapped, workbook
from tests.fleetfront.inputs.tables.planner import NAMED, customers, demands, fleet, tables
from tests.fleetfront.output_support import run
from tests.instances import FIXTURES

ROOT, STORED = Path(__file__).parents[4], FIXTURES / "formats" / "mapping-1"
SOURCES = [
    *(FIXTURES / name for name in ("formats/tables-2", "formats/tables-2.xlsx")),
    *(FIXTURES / "release" / name for name in ("instance", "instance.xlsx")),
    *sorted(ROOT.glob("examples/*.xlsx")),
]


def saved(parent, *arguments):
    imported(parent, *arguments, "--save-mapping", parent / "map.toml")
    return parent / "map.toml"


def edited(parent, old, new):
    """The stored mapping with one change, and its folder."""
    place = shutil.copytree(STORED, parent / "week")
    text = (place / "mapping.toml").read_text(encoding="utf-8")
    assert old in text
    (place / "mapping.toml").write_text(text.replace(old, new, 1), encoding="utf-8")
    return place, "--mapping", place / "mapping.toml"


def test_a_mapping_of_version_1_opens_whole(tmp_path):
    again = tmp_path / "again.toml"
    for mapping in (STORED / "mapping.toml", again):
        instance, said = imported(tmp_path, STORED, "--mapping", mapping, "--save-mapping", again)
        assert instance.to_json() == (STORED / "instance.json").read_text(encoding="utf-8")
        assert "does not mention" not in said


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.name)
def test_the_saved_mapping_gives_the_same_hash(source):
    assert remapped([source]).sha256 == read(source).sha256


def test_the_summary_sets_the_source_beside_the_instance(tmp_path):
    out = run("import", STORED, "--mapping", STORED / "mapping.toml", "--out", tmp_path / "a").out
    assert "orders 3 of 4, places 4 of 6, slots 2 of 2, trucks 2 of 3" in out
    assert "5.25 in the source, 4.25 imported" in out
    assert "3 in the source, 4 imported" in out


def test_every_choice_is_spelt_out(tmp_path):
    place = tables(tmp_path, customers="Orders\n" + customers("Weight,Phone", "3,1", "5,2", "2,3"))
    text = saved(tmp_path, place, "--speed", 40).read_text(encoding="utf-8")
    assert tomllib.loads(text)["set"] == {"name": place.name, "speed_kmh": 40}
    assert tomllib.loads(text)["sheets"][1] == {
        "table": "demand_points",
        "file": "customers.csv",
        "header_row": 2,
        "columns": {
            **{name: name for name in ("id", "lat", "lon")},
            "demand_t": {"heading": "Weight", "unit": "t"},
        },
        "ignored": ["Phone"],
    }
    assert "# The unit of demand_t is assumed." in text


def test_a_refused_import_saves_its_draft_with_the_questions(tmp_path):
    place = tables(tmp_path, customers=customers("Weight", 3000, 5000, 2000))
    import_refusal(tmp_path, place, "--save-mapping", draft := tmp_path / "draft.toml")
    assert "# QUESTION: 'Weight' has no unit" in draft.read_text(encoding="utf-8")
    assert imported(tmp_path, place, "--mapping", draft)[0].total_demand_t == 10


def test_odd_headings_survive_the_file(tmp_path):
    heading = 'a ""b"" \\ # \x7f é\n[c]'
    place = tables(tmp_path, customers=customers(f'"{heading}"', 3, 5, 2))
    option = "demand_t=" + heading.replace('""', '"')
    assert remapped([place, "--column", option]).total_demand_t == 10


def test_a_mapping_guesses_nothing(tmp_path):
    mapping = saved(tmp_path, tables(tmp_path))
    later = tables(
        tmp_path,
        customers="A new title\n" + customers("opens,demand_t", "8,1", "8,2", "8,3"),
        distances="from,to,km\nYard,Alder,5\n",
    )
    instance, said = imported(tmp_path, later, "--mapping", mapping)
    assert demands(instance) == {"Alder": 1, "Birch": 2, "Cedar": 3}
    assert (instance.demand_points[0].earliest_h, instance.lanes) == (0, None)
    assert "ignored 'opens', which the mapping does not mention" in said
    assert "distances.csv: ignored, as the mapping does not mention it" in said


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"trucks": None}, "it reads trucks.csv, but there is no"),
        ({"customers": customers("Weight", 3, 5, 2)}, "no heading 'demand_t', which the mapping"),
        ({"customers": "id;lat;lon;demand_t\nA;51,1;4,2;3.000\n"}, "3000 with a decimal comma"),
        ({"customers": "id,lat,lon,demand_t\n"}, "no table demand_points with a row"),
        ({"customers": customers("demand_t,Demand T", *["1,2"] * 3)}, "could each be demand_t"),
    ],
)
def test_what_next_weeks_files_lack_is_named(tmp_path, changes, message):
    mapping = saved(tmp_path, tables(tmp_path))
    assert message in import_refusal(tmp_path, tables(tmp_path, **changes), "--mapping", mapping)


def test_the_mapping_of_one_workbook_fits_another(tmp_path):
    mapping = saved(tmp_path, workbook(tmp_path / "monday.xlsx"))
    points = TABLES["demand_points"].replace("12.5", "3")
    later = workbook(tmp_path / "tuesday.xlsx", demand_points=points, Tolls="a,b")
    instance, said = imported(tmp_path, later, "--mapping", mapping)
    assert instance.total_demand_t == 13
    assert "ignored 'Tolls'" in said
    text = mapping.read_text(encoding="utf-8")
    mapping.write_text(text.replace('sheet = "dcs"', 'sheet = "Hubs"'), encoding="utf-8")
    assert "no sheet 'Hubs'" in import_refusal(tmp_path, later, "--mapping", mapping)


def test_a_file_under_a_new_name_is_never_passed_over_for_the_old_one(tmp_path):
    place = tables(tmp_path)
    mapping = saved(tmp_path, place)
    (new := place / "tuesday.csv").write_text(customers("demand_t", 1, 1, 1))
    files = (place / "depots.csv", place / "trucks.csv", new)
    assert "does not mention" in import_refusal(tmp_path, *files, "--mapping", mapping)
    moved = ("--mapping", mapping, "--table", f"demand_points={new}")
    assert imported(tmp_path, *files, *moved)[0].total_demand_t == 3


def test_options_edit_a_saved_mapping(tmp_path):
    options = "--only Day=Tue --table lanes=- --name Tuesday --truck van,2,3 --vehicles 2"
    instance, _ = imported(tmp_path, STORED, "--mapping", STORED / "mapping.toml", *options.split())
    assert (instance.name, demands(instance), instance.lanes) == ("Tuesday", {"S3": 1}, None)
    assert fleet(instance) == [("van", 2, 3)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "upgrade Fleetfront"),
        ("version = 1", "version = ", "not valid TOML"),
        ("fleetfront-mapping", "other", "it lacks format"),
        ("header_row", "head_row", "sheets[1].head_row is not a known key"),
        ('table = "lanes"', 'table = "roads"', "choose one of settings, rdcs"),
        ("columns.window", "columns.hours", "sites has no column 'hours'"),
        ('unit = "kg"', 'unit = "stone"', "the unit of capacity_t is 'stone': choose one of t"),
        ('id = "Shop"', 'id = ["Shop", "Slot"]', "id cannot be a sum"),
        ('layout = "pairs"', 'layout = "matrix"', "a matrix is only for lanes"),
        ('X = "dc", ', "", "row 3: Kind is 'X': say"),
        ('lookup_by = "Slot"', 'lookup_by = "Time"', "no sheet has the heading 'Time'"),
        ('Day = "Mon"', 'Date = "Mon"', "no heading 'Date', which the mapping has for only"),
        ('Day = "Mon"', 'Day = "Sun"', "there is no row where Day is Sun"),
        ('unit_heading = "Unit"', 'unit_heading = "UoM"', "no heading 'UoM'"),
        ('other_ids = ["Name"]', 'other_ids = ["Title"]', "no heading 'Title'"),
        ("speed_kmh = 45", "", "no usable speed_kmh"),
        ("speed_kmh = 45", "speed_kmh = -4", "speed_kmh is -4"),
        ("header_row = 2\nlabel", "header_row = 9\nlabel", "no labels"),
    ],
)
def test_a_bad_mapping_is_refused_with_its_cause(tmp_path, old, new, message):
    assert message in import_refusal(tmp_path, *edited(tmp_path, old, new))


def test_a_mapping_never_takes_the_place_of_a_table_or_the_instance(tmp_path):
    place = tables(tmp_path)
    assert ".toml" in import_refusal(tmp_path, place, "--save-mapping", place / "depots.csv")
    assert (place / "depots.csv").read_text() == NAMED["depots"]
    instance = FIXTURES / "formats" / "instance-1.json"
    message = import_refusal(tmp_path, instance, "--save-mapping", tmp_path / "map.toml")
    assert "it is not a table: leave out --save-mapping" in message


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("mapping.toml", "\n", "\r"),
        ("mapping.toml", " = ", "\xa0=\xa0"),
        ("orders.csv", "Mon", "MON."),
    ],
)
def test_a_mapping_and_its_filters_survive_retyping(tmp_path, file, old, new):
    place = shutil.copytree(STORED, tmp_path / "week")
    (place / file).write_bytes((place / file).read_bytes().replace(old.encode(), new.encode()))
    instance, _ = imported(tmp_path, place, "--mapping", place / "mapping.toml")
    assert instance == read(STORED / "instance.json")


def test_a_sheet_with_no_rows_still_has_the_key_of_its_lookup(tmp_path):
    message = import_refusal(tmp_path, *edited(tmp_path, '"Mon"', '"Sun"'))
    assert "there is no row where Day is Sun" in message
    assert "no sheet has the heading" not in message
