import csv
import tempfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from fleetfront import InputError, Instance, read, solve
from fleetfront.outputs.instances import write_instance
from tests.fleetfront.input_support import notes
from tests.instances import line, line_data, tiny, tiny_with_rules

FORMS = ("net.json", "net.xlsx", "net")
UNSHRUNK = (Phase.explicit, Phase.generate)  # Shrinking through workbooks takes minutes.
TRICKY = [
    *("007", "=SUM(A1)", "'=x", "'s-Hertogenbosch", "-", "\u2013", "n/a", "#N/A", "Total", "id"),
    *(" a", "a\n", "a\r\nb", 'a" ,b', "a;b;c;d;e;f;g", "e\u0301", "a\xa0b", "_x0041_", "_x005F_"),
    *("1e3", "1,234", "kg", "(t)", "\x00", "```", "sep=;", "東京", "TRUE", "P", "p"),
    *("none", "None", "all", "*", "[]", "big; small", "big, small", "BIG"),
]
names = st.sampled_from(TRICKY) | st.text(st.characters(codec="utf-8"), min_size=1, max_size=6)
amounts = st.floats(0.001, 1e9) | st.sampled_from([1.234, 0.375, 1.0, 45_000.5])


@st.composite
def instances(draw):
    rdc, dc, first, last = draw(st.lists(names, min_size=4, max_size=4, unique=True))
    axes = draw(st.sampled_from([("x", "y"), ("lat", "lon"), ()]))
    pairs = st.lists(st.sampled_from([(rdc, dc), (rdc, first), (dc, last)]), unique=True)
    cap = st.none() | st.integers(0, 5)

    def site(name, **more):
        return {"id": name, **{axis: draw(st.floats(-90, 90)) for axis in axes}, **more}

    def point(name):
        opens, closes = sorted(draw(st.tuples(amounts, amounts)))
        window = draw(st.sampled_from([{}, {"earliest_h": opens, "latest_h": closes}]))
        return site(name, demand_t=draw(amounts), **window)

    return Instance.from_dict(
        {
            "name": draw(names),
            "speed_kmh": draw(amounts),
            "detour": draw(amounts),
            "max_trips": draw(cap),
            "rdcs": [site(rdc)],
            "dcs": [site(dc, capacity_t=draw(amounts))],
            "demand_points": [point(first), point(last)],
            "vehicle_types": [
                {"id": name, "count": 1, "capacity_t": 5.651, "fuel_l_per_km": draw(amounts)}
                for name in draw(st.lists(names, max_size=2, unique=True))
            ],
            "lanes": None
            if axes and draw(st.booleans())
            else [
                {"from": a, "to": b, "distance_km": draw(amounts), "max_trips": draw(cap)}
                for a, b in draw(pairs)
            ],
        }
    )


def named(name):
    data = line_data(name=name)
    data["demand_points"][-1]["id"] = data["vehicle_types"][-1]["id"] = name
    return Instance.from_dict(data)


def ruled(name):
    data = named(name).to_dict()
    data["dcs"][0] |= {"allowed_types": [], "cutoff_h": 0.5}
    data["demand_points"][0]["allowed_types"] = [name, "big"]
    data["demand_points"][1]["allowed_types"] = [name]
    return Instance.from_dict(data | {"bases": [{"site": "D", "type": name, "count": 2}]})


def assert_round_trips(instance):
    with tempfile.TemporaryDirectory() as scratch:
        for form in FORMS:
            write_instance(instance, Path(scratch, form))
            assert read(Path(scratch, form)).to_json() == instance.to_json()


@settings(max_examples=40, derandomize=True, deadline=None, database=None, phases=UNSHRUNK)
@given(instances())
@example(line(lanes=[]))
@example(line(demand_points=[{"id": "P", "x": 1, "y": 1, "demand_t": 1, "latest_h": 0.375}]))
def test_every_form_keeps_the_instance(instance):
    assert_round_trips(instance)


@pytest.mark.parametrize("name", sorted(set(TRICKY) - {"P"}), ids=ascii)
def test_every_form_keeps_a_tricky_name(name):
    assert_round_trips(named(name))
    assert_round_trips(ruled(name))


@pytest.mark.parametrize("seed", range(12))
def test_every_form_keeps_the_rules(seed):
    assert_round_trips(tiny_with_rules(seed))


@pytest.mark.parametrize("seed", range(3))
def test_every_form_has_the_same_optimum_and_needs_no_note(tmp_path, seed):
    optima = []
    for form in FORMS:
        write_instance(tiny(seed), tmp_path / form)
        with notes() as said:
            instance = read(tmp_path / form)
        assert not said()
        front = solve(instance, "exact", levels=[0.3], jobs=1)
        optima.append((front.levels[0].status, front.levels[0].fuel_l, front.plans[-1].service))
    assert optima[0][0] in ("optimal", "infeasible")
    assert optima[0] == optima[1] == optima[2]


def test_a_name_is_never_a_formula(tmp_path):
    for form in FORMS:
        write_instance(named("=SUM(A1)"), tmp_path / form)
    cell = openpyxl.load_workbook(tmp_path / "net.xlsx")["demand_points"]["A3"]
    assert (cell.value, cell.data_type) == ("=SUM(A1)", "s")
    rows = list(csv.reader((tmp_path / "net" / "demand_points.csv").read_text().splitlines()))
    assert rows[2][0] == "'=SUM(A1)"


def test_an_earlier_instance_leaves_no_table_behind(tmp_path):
    lanes, bases = [{"from": "R", "to": "Q", "distance_km": 1}], ruled("small").bases
    write_instance(line(lanes=lanes, bases=bases), tmp_path)
    write_instance(line(), tmp_path)
    assert read(tmp_path) == line()


def test_one_csv_file_cannot_hold_an_instance(tmp_path):
    with pytest.raises(InputError, match="folder of CSV files"):
        write_instance(line(), tmp_path / "net.csv")
