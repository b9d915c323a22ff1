"""`solve` keeps these, so that `plan` can call each truck by its registration."""

import pytest

from fleetfront import read
from fleetfront.inputs.registrations import collecting
from tests.fleetfront.inputs.tables.planner import tables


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
