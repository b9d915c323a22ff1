"""The fixtures were written by release 0.1.0. Never regenerate them."""

import json
import shutil

import pytest

from fleetfront import check, read, read_front
from fleetfront.solving.methods import load
from tests import surface
from tests.benchmarks.support import bench, read_csv
from tests.fleetfront.output_support import csv_rows, run
from tests.instances import FIXTURES

RELEASE = FIXTURES / "release"
SURFACE = json.loads((RELEASE / "surface.json").read_bytes())


def test_public_names_can_be_called_as_before():
    names = surface.names()
    for name, before in SURFACE["names"].items():
        now, by_place = names[name], [each for each in before if each.startswith("positional")]
        assert now[: len(by_place)] == by_place, name
        assert set(before) <= set(now), name
        assert all("=" in each or each.startswith("var_") for each in set(now) - set(before)), name


def test_flags_and_parameters_keep_their_names_and_defaults():
    commands = {tuple(flag.split()[:2]) for flag in SURFACE["flags"]}
    flags = {
        key: value for key, value in surface.flags().items() if tuple(key.split()[:2]) in commands
    }
    for before, now in (SURFACE["flags"], flags), (SURFACE["parameters"], surface.parameters(load)):
        assert {key: now.get(key) for key in before} == before
        assert [key for key in now.keys() - before if now[key] == "required"] == []


def test_generated_instances_keep_their_hashes():
    assert surface.hashes(SURFACE["hashes"]) == SURFACE["hashes"]


@pytest.mark.parametrize("name", ["instance.json", "instance.xlsx", "instance"])
def test_an_instance_opens_whole_in_each_form(name):
    assert read(RELEASE / name).to_json() == (RELEASE / "instance.json").read_text()


def test_a_solved_folder_gives_the_same_plan(tmp_path):
    solved = RELEASE / "solved"
    assert check(read(solved / "instance.json"), read_front(solved)) == []
    assert run("plan", solved, "--service", 0.8, "--out", tmp_path / "plan.csv").status == 0
    for before, now in zip(
        csv_rows(RELEASE / "plan.csv"), csv_rows(tmp_path / "plan.csv"), strict=True
    ):
        assert all(now[key] == before[key] for key in ("type", "from", "to", "trips", "tonnes"))


def test_a_front_as_a_frame_is_its_csv_file():
    frame = read_front(RELEASE / "solved").to_frame().reset_index()
    for column in frame:
        stored = [float(row[column] or "nan") for row in csv_rows(RELEASE / "solved" / "front.csv")]
        assert frame[column].tolist() == pytest.approx(stored, nan_ok=True)


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_plan_passes_the_check(name):
    result = run("check", RELEASE / "instance.json", RELEASE / name)
    assert result.status == 0
    assert "123.8 t" in result.out and "40.8 l" in result.out


def test_a_benchmark_run_gets_the_same_scores(tmp_path):
    out = shutil.copytree(RELEASE / "run", tmp_path / "run")
    assert bench("report", out).exit_code == 0
    for before, now in zip(
        read_csv(RELEASE / "run" / "runs.csv"), read_csv(out / "runs.csv"), strict=True
    ):
        if not before["mean_high_gap"]:  # It was left blank where the fleet is scarce.
            assert float(now["mean_high_gap"] or 0) <= float(now["worst_gap"] or 0)
            del before["mean_high_gap"]
        assert {key: now[key] for key in before} == before
