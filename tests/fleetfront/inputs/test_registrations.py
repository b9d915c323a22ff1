"""`solve` keeps these, so that `plan` can call each truck by its registration."""

import pytest

from fleetfront import read
from fleetfront.inputs.registrations import collecting
from tests.fleetfront.inputs.tables.planner import tables
from tests.fleetfront.output_support import csv_rows, run

PLATES = "Plate,Type,Base,capacity_t,fuel_l_per_km\nAB 1,rigid,Yard,8,0.25\n=CD,rigid,Yard,8,0.25"
NAMES = [("AB 1", "rigid", "Yard"), ("=CD", "rigid", "Yard")]


@pytest.mark.parametrize(
    ("headings", "rows", "expected"),
    [
        ("Registration,Type", ["AB 1,rigid", "CD 2,rigid"], ["AB 1/rigid", "CD 2/rigid"]),
        ("Registration,Type", [",rigid", "CD 2,rigid"], ["CD 2/rigid"]),
        ("id,Plate,Type", ["1,AB 1,rigid", "2,CD 2,rigid"], ["AB 1/rigid", "CD 2/rigid"]),
        ("Registration", ["AB 1", "CD 2"], ["AB 1/8t", "CD 2/8t"]),
        ("Model,Plate", ["rigid,AB 1", "rigid,CD 2"], ["AB 1/rigid", "CD 2/rigid"]),
        ("Plate,Type,Base", ["AB 1,rigid,Yard"], ["AB 1/rigid/Yard"]),
        ("Model", ["rigid", "rigid"], []),
        ("id,count", ["rigid,2"], []),
    ],
)
def test_a_fleet_with_a_row_a_truck_gives_its_registrations(tmp_path, headings, rows, expected):
    lines = [f"{headings},capacity_t,fuel_l_per_km", *(f"{row},8,0.25" for row in rows)]
    folder = tables(tmp_path, trucks="\n".join(lines), settings="name,value\nspeed_kmh,50")
    with collecting() as found:
        instance = read(folder)
    assert ["/".join(filter(None, each)) for each in found] == expected
    assert instance == read(folder)


def registrations_of(path):
    with collecting() as found:
        read(path)
    return found


@pytest.mark.parametrize("name", ["week.json", "week.xlsx", "week"])
def test_an_import_through_a_mapping_keeps_them(tmp_path, name):
    folder, mapping, out = tables(tmp_path, trucks=PLATES), tmp_path / "m.toml", tmp_path / name
    run("import", folder, "--out", tmp_path / "first.json", "--save-mapping", mapping)
    result = run("import", folder, "--out", out, "--mapping", mapping)
    assert f"Truck names  in {name}.registrations.csv" in result.out
    assert registrations_of(out) == NAMES
    assert run("import", out, "--out", tmp_path / "copy.json").status == 0
    assert registrations_of(tmp_path / "copy.json") == NAMES


def test_solve_passes_on_those_of_an_import(tmp_path):
    out = tmp_path / "week.json"
    run("import", tables(tmp_path, trucks=PLATES), "--out", out)
    assert run("solve", out, "--levels", 0.3, "--out", tmp_path / "front").status == 0
    assert csv_rows(tmp_path / "front" / "registrations.csv")[0]["truck"] == "AB 1"


def test_those_of_an_earlier_import_are_neither_a_table_nor_kept(tmp_path):
    folder = tables(tmp_path, trucks=PLATES)
    out = folder / "week.json"
    first, second = (run("import", folder, "--out", out) for _ in range(2))
    assert first == second
    assert run("import", folder, "--out", out, "--truck", "van,3,8").status == 0
    assert registrations_of(out) == []
