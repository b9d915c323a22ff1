"""Suites whose instances are solved at one level each."""

import lzma
import shutil

import pytest

from benchmarks.running.cases import build_cases
from benchmarks.running.optima import read_optima
from benchmarks.suite import find_suite, read_suite
from fleetfront import InputError
from tests.benchmarks.support import bench, read_csv
from tests.brute_force import least_fuel
from tests.instances import line, tiny

HEADER = "instance,level,published_l\n"
SUITE = """
tables = ["optima", "plans"]
instances = [{ optima = "optima.csv" }]
methods = [{ name = "highs", solver = "benchmarks.peers:highs" }, { name = "mine:solve" }]
"""
# Two trips to Q serve a third of `line` for 10 l, where one does it for 7.5 l.
MINE = """
import fleetfront
def solve(instance, seed, budget):
    if instance.name == "line":
        yield fleetfront.evaluate(instance, [("R", "Q", "small", 2)])
        yield {"level": budget.levels[0], "bound_l": 5}
    yield {"max_service_bound": 1}
"""


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "private").mkdir()
    (folder / "line.json").write_text(line().to_json())
    (folder / "tiny.json.xz").write_bytes(lzma.compress(tiny(1).to_json().encode()))
    (tmp_path / "suite.toml").write_text(SUITE)
    (tmp_path / "mine.py").write_text(MINE)
    return folder


def test_a_folder_is_scored_against_its_optima_and_published_without_them(tmp_path, folder):
    def run(line_l):
        rows = f"line,0.3,{line_l}\ntiny,0.4,{least_fuel(tiny(1), 0.4):.1f}\n"
        (folder / "optima.csv").write_text(HEADER + rows)
        result = bench(
            "run", tmp_path / "suite.toml", "--folder", folder, "--out", out, "--jobs", 1
        )
        return result, read_csv(out / "tables" / "optima.csv")

    out, published = tmp_path / "out", tmp_path / "published"
    result, (highs, mine) = run("7.5")
    assert result.exit_code == 0
    counts = ("optima_found", "proven_to_0.05%", "no_plan", "contradicted")
    assert [[int(row[key]) for key in counts] for row in (highs, mine)] == [
        [2, 2, 0, 0],
        [0, 0, 1, 0],
    ]
    assert float(mine["worst_excess"]) == pytest.approx(1 / 3)
    first, second = read_csv(out / "tables" / "plans.csv")
    assert (first["level"], second["level"], first["mine:solve_proven_gap"]) == ("0.3", "0.4", "1")

    assert bench("publish", out, "--out", published).exit_code == 0
    files = [path for path in published.rglob("*") if path.is_file()]
    texts = {path.name: path.read_bytes() for path in files}
    assert set(texts) == {"README.md", "runs.csv", "runs.json.xz", "optima.csv", "plans.csv"}
    texts["runs.json.xz"] = lzma.decompress(texts["runs.json.xz"])
    assert not any(bytes(tmp_path) in text or b"demand_t" in text for text in texts.values())
    assert "--folder DIR" in (published / "README.md").read_text()

    for wrong_l, fault in ("7.7", "a plan burns 7.5 l"), ("7.3", "its bound is 7.5 l"):
        result, (highs, _) = run(wrong_l)
        assert (result.exit_code, highs["contradicted"]) == (1, "1") and fault in result.output


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "optima.csv: there is no such file.*--folder"),
        ("instance,published_l\nline,7\n", "first line lacks level"),
        (HEADER, "no rows"),
        (HEADER + "line,90,7\n", "line 2.*level"),
        (HEADER + "line,1,7\ntiny,1\n", "line 3.*published_l"),
        (HEADER + "line,1,nan\n", "line 2.*published_l"),
        (HEADER + "other,1,7\n", "other.json: there is no such file"),
        (HEADER + "damaged,1,7\n", "damaged.json.xz: cannot unpack it"),
        (HEADER + "line,1,7\nline,0.5,3\n", "also called 'line'"),
    ],
)
def test_a_bad_folder_is_refused(folder, text, message):
    shutil.copy(folder / "line.json", folder / "damaged.json.xz")
    if text is not None:
        (folder / "optima.csv").write_text(text)
    path = find_suite("optima")
    with pytest.raises(InputError, match=f"(?s){message}"):
        build_cases(read_suite(path), path, folder)


def test_the_optima_may_be_saved_by_a_spreadsheet(folder):
    (folder / "optima.csv").write_text("Level; Instance ;published_l\n  \n0.3;line;7.50\n;;\n")
    [(name, level, optimum, _)] = read_optima(folder / "optima.csv")
    assert (name, level, optimum.fuel_l) == ("line", 0.3, 7.5)
    assert optimum.tolerance_l == pytest.approx(0.005, abs=1e-5)
