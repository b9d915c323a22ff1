import html
import json

import pytest

import fleetfront
from fleetfront import InputError
from fleetfront.outputs.plots.savings import comparison_figure, draw_fronts
from fleetfront.solving.whatif import Scenario, compare, comparison
from fleetfront.solving.whatif.reading import read_scenarios, scenario_of_options
from problem.allocation import Allocation
from problem.assemble import assemble
from problem.network import Network
from problem.search import Outcome, Request
from tests.fleetfront.output_support import csv_rows, run
from tests.instances import FIXTURES, line, line_data

BATTERY = {"id": "battery", "count": 1, "capacity_t": 10, "fuel_l_per_km": 0.1}


@pytest.fixture
def what_if(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "i.json").write_text(line().to_json())
    common = ("--method", "exact", "--levels", "0.3,1", "--jobs", 1, "--out", "out")
    return lambda *options: run("what-if", "i.json", *common, *options)


def test_scenarios_of_a_file_and_of_the_options_with_names_that_stay_text(what_if, tmp_path):
    name = "=_../$\\nope$ [bold]"
    (tmp_path / "s.toml").write_text(f"[[scenario]]\nname = {json.dumps(name)}\nfleet = 0")
    result = what_if("--scenarios", "s.toml", "--fuel-use", "big=0.5", "--dc-distance", 0.9)
    assert result.status == 0
    assert name in result.out
    rows = csv_rows(tmp_path / "out" / "what-if.csv")
    headings = "scenario,level,base_fuel_l,fuel_l,saving,saving_low,saving_high,status"
    assert ",".join(rows[0]) == headings
    assert [list(row.values())[:5] for row in rows[::2]] == [
        [f"'{name}", "0.3", "7.5", "", ""],
        ["fuel-use big=0.5 + dc-distance 0.9", "0.3", "7.5", "3.75", "0.5"],
    ]
    assert (tmp_path / "out" / "what-if.png").read_bytes().startswith(b"\x89PNG")
    folders = list((tmp_path / "out").glob("*/"))
    assert len(folders) == 3
    for folder in folders:
        checked = run("check", folder / "instance.json", folder)
        assert (checked.status, "warning" in checked.out) == (0, False)


def test_another_instance_may_bring_a_new_type_and_lose_a_depot(what_if, tmp_path):
    kinds = [*line_data()["vehicle_types"], BATTERY]
    (tmp_path / "base.json").write_text(line(vehicle_types=kinds, dcs=[]).to_json())
    assert what_if("--against", "base.json", "--against", "i.json").status == 0
    rows = [list(row.values()) for row in csv_rows(tmp_path / "out" / "what-if.csv")]
    assert rows[0] == ["against base.json", "0.3", "7.5", "2.5", *["0.666666667"] * 3, "optimal"]
    assert rows[2][:5] == ["i", "0.3", "7.5", "7.5", "0"]
    page = html.unescape((tmp_path / "out" / "what-if.html").read_text(encoding="utf-8"))
    for text in ("Adds 1 vehicle type: 'battery'.", "Removes 1 DC: 'D'.", "<li>Nothing."):
        assert text in page
    frame = fleetfront.what_if(line(), "exact", against=line(vehicle_types=kinds)).to_frame()
    assert frame.saving[2] == pytest.approx(2 / 3)


def test_a_scenario_whose_time_ran_out_at_once_gives_no_figure(what_if, tmp_path, monkeypatch):
    def out_of_time_for_scenarios(instance, method, start, **options):
        if instance.name == "line":
            return fleetfront.solve(instance, method, **options)
        plans = [Allocation.of_moves(Network.of(instance), plan.moves) for plan in start]
        return assemble(Network.of(instance), Request((0.3, 1)), Outcome(plans), method, {})

    monkeypatch.setattr(comparison, "solve", out_of_time_for_scenarios)
    out = what_if("--fleet", 2).out
    assert ("Not solved" in out, "0.3 7.5 not solved - - -" in " ".join(out.split())) == (True,) * 2
    row = csv_rows(tmp_path / "out" / "what-if.csv")[0]
    assert list(row.values())[2:] == ["7.5", "", "", "", "", "not solved"]


def test_the_base_shows_beside_a_scenario_that_lies_on_it():
    base, cases = compare(line(), [Scenario(name="same")], "exact", levels=[0.5], jobs=1)
    under, over = comparison_figure(base, cases, draw_fronts).axes[0].lines
    assert (under.get_xydata() == over.get_xydata()).all()
    assert under.get_linewidth() > 3 * over.get_linewidth()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "nothing is changed"),
        ("--fuel-use 80%", "--fuel-use is '80%': give one factor such as 0.8"),
        ("--fuel-use -1", "fuel_use is -1"),
        ("--fuel-use nan", "fuel_use is nan"),
        ("--fuel-use 0.8 --fuel-use big=1", "'0.8', with no id"),
        ("--fleet big=1 --fleet big=2", "names 'big' twice"),
        ("--vehicles 3", "give TYPE=COUNT"),
        ("--vehicles big=1.5", "vehicles.big is 1.5"),
        ("--close-dc X", "use an id such as 'D'"),
        ("--fleet 2 --time-limit 0", "the time limit is 0"),
        ("--fleet 2 --time-limit nan", "the time limit is nan"),
        ("--against none.json", "none.json: there is no such file"),
        ("--scenarios none.toml", "none.toml: there is no such file"),
    ],
)
def test_bad_options_write_nothing(what_if, tmp_path, options, message):
    result = what_if(*options.split())
    assert (result.status, (tmp_path / "out").exists()) == (2, False)
    assert message in result.err


def test_a_name_cannot_be_used_twice(what_if, tmp_path):
    (tmp_path / "s.toml").write_text('[[scenario]]\nname = "a"\n' * 2)
    assert "the name 'a' is taken" in what_if("--scenarios", "s.toml").err


def test_levers_take_several_ids():
    scenario = scenario_of_options({"vehicles": ["a=b=3", "c=0"], "close_dc": ["D", "E"]})
    assert (scenario.vehicles, scenario.close_dc) == ({"a=b": 3, "c": 0}, ("D", "E"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_stored_file_opens_however_it_is_saved(tmp_path, encoding):
    text = (FIXTURES / "outputs" / "scenarios-1.toml").read_text(encoding="utf-8")
    (tmp_path / "s.toml").write_text(text, encoding=encoding, newline="\r\n")
    assert read_scenarios(tmp_path / "s.toml") == [
        Scenario(name="Café", fuel_use={"big": 0.8}, dc_distance=0.9, fleet=2, vehicles={"big": 1}),
        Scenario(name="2030", dc_capacity=2, close_dc=("D",), demand=1.1, window_width={"P": 2}),
    ]


def test_old_line_ends_and_no_break_spaces(tmp_path):
    (tmp_path / "s.toml").write_bytes('[[scenario]]\rname\xa0= "a\xa0b"\rfleet =\xa02'.encode())
    assert read_scenarios(tmp_path / "s.toml") == [Scenario(name="a\xa0b", fleet=2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[scenario]]\nfuel_use = 0,8", r"not valid TOML: .*line 2"),
        ("# nothing", "there is no list of scenarios"),
        ("[greener]\nfuel_use = 0.8", r"greener is not a known key: start each .* \[\[scenario"),
        ("version = 2", "version is 2"),
        ("[[scenario]]\n[[scenario]]\nname = 'b'\nfleet = 'x'", "(?s)1: name is missing.*2: fleet"),
        ("a = " + "[" * 5000, "not valid TOML"),
    ],
    ids=range(6),
)
def test_bad_files_are_explained(tmp_path, text, message):
    (tmp_path / "s.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_scenarios(tmp_path / "s.toml")


def test_a_stray_byte_gets_a_remedy_that_applies(tmp_path):
    (path := tmp_path / "s.toml").write_bytes('name = "Café"\n'.encode() + b"# \xeb")
    result = run("what-if", tmp_path / "i.json", "--scenarios", path, "--out", tmp_path)
    assert result.err.endswith("which is not UTF-8: save it as UTF-8\n")
