import json
import shutil
import subprocess

import pytest

from benchmarks import stored
from benchmarks.regression.baseline import Baseline
from benchmarks.regression.history import read_history
from benchmarks.scoring.contradictions import contradictions
from benchmarks.scoring.scores import score
from benchmarks.stored.reference import Reference
from benchmarks.stored.results import read_results
from benchmarks.suite import find_suite, read_suite
from fleetfront import InputError
from tests.benchmarks.support import bench, line_suite, run_suite
from tests.instances import FIXTURES

STORED = FIXTURES / "benchmark"


def gate(command, suite):
    folder = suite.parent
    options = ("--baseline", folder / "baseline.json", "--out", folder / "out", "--jobs", 1)
    return bench(command, "--suite", suite, *options)


def edit(path, change):
    data = json.loads(path.read_text())
    change(data)
    path.write_text(json.dumps(data))


@pytest.fixture
def exact(tmp_path):
    suite = line_suite(tmp_path, 'levels = [0.1, 0.5]\nmethods = [{ name = "exact" }]')
    assert gate("baseline", suite).exit_code == 0
    return suite


def test_the_gate_passes_a_solver_and_fails_it_without_local_search(tmp_path):
    suite = tmp_path / "suite.toml"
    text = """seeds = 3
    instances = [{ family = "case-study", points = 300 }]
    [[methods]]
    name = "mag-plus"
    evaluations = 20_000
    """
    suite.write_text(text)
    assert gate("baseline", suite).exit_code == 0
    assert gate("regress", suite).exit_code == 0
    suite.write_text(text + "parameters = { local_search = false }")
    weakened = gate("regress", suite)
    assert weakened.exit_code == 1
    assert "case-study-p300-s1, mag-plus: hypervolume_ratio went from" in weakened.output


def test_the_gate_runs_the_defaults_with_no_time_limit():
    suite = read_suite(find_suite("regress"))
    assert not any(method.parameters for method in suite.methods)
    assert not any(each.seconds for each in (suite, *suite.instances, *suite.methods))
    (auto,) = (method for method in suite.methods if method.target == "auto")
    met = [entry for entry in suite.instances if auto.runs_on(entry)]
    assert any(entry.vehicles for entry in met) and any(entry.bases and entry.day for entry in met)


def test_the_gate_fails_a_decomposition_with_no_patience(tmp_path):
    suite = tmp_path / "suite.toml"
    text = """levels = [0.2, 0.4]
    instances = [{ family = "tight", bases = true, day = true }]
    [[methods]]
    name = "decomposition"
    """
    suite.write_text(text)
    assert gate("baseline", suite).exit_code == 0
    suite.write_text(text + "parameters = { patience = 0 }")
    assert "decomposition: mean_proven_gap went from" in gate("regress", suite).output


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"optima": {"0.1": 5.001}}, "line, exact: the optimum at level 0.1 changed from 5.001 l"),
        ({"optima": {"0.1": None}}, "changed from unreachable to 5 l"),
        ({"optima": {"0.2": 5}}, "the optimum at level 0.2 is no longer proven"),
        ({"sha256": "other"}, "line, exact: the instance has changed"),
        ({"method": "gone"}, "line, gone: it is not in the suite"),
        ({"measures": {"mean_gap": {"value": -0.1, "tolerance": 0.05}}}, "mean_gap went from"),
        ({"measures": {"mean_gap": {"value": -0.1, "tolerance": 0.2}}}, "passed"),
        ({"measures": {"mean_gap": {"value": 0.5, "tolerance": 0}}}, "passed"),
        ({"seconds": 1e-9}, "passed"),
    ],
)
def test_what_gates_and_what_does_not(exact, change, message):
    edit(exact.with_name("baseline.json"), lambda data: data["rows"][0].update(change))
    result = gate("regress", exact)
    assert message in result.output
    assert result.exit_code == (0 if message == "passed" else 1)


@pytest.mark.parametrize(("factor", "message"), [(1.01, "a plan serves"), (0.99, "its bound at")])
def test_a_violated_bound_fails_the_gate_and_is_never_accepted(exact, factor, message):
    before = exact.with_name("baseline.json").read_text()
    edit(
        next(exact.with_name("references").iterdir()),
        lambda data: data.update(points=[(s, f * factor) for s, f in data["points"]]),
    )
    for command in ("regress", "baseline"):
        result = gate(command, exact)
        assert result.exit_code == 1
        assert f"line, exact, seed 1: bound violated: {message}" in result.output
    assert exact.with_name("baseline.json").read_text() == before


def test_sound_bounds_raise_no_alarm(exact):
    assert contradictions(run_suite(exact, exact.parent / "out")) == []


def test_a_bad_baseline_is_bad_input(tmp_path):
    (tmp_path / "baseline.json").write_text("{}")
    with pytest.raises(InputError, match=r"baseline\.json: rows is missing"):
        gate("regress", tmp_path / "suite.toml")


def test_history(tmp_path):
    def git(*arguments):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        subprocess.run(["git", "-C", tmp_path, *identity, *arguments], check=True)

    path = tmp_path / "baseline.json"
    shutil.copy(STORED / "baseline.json", path)
    git("init", "-q")
    for seconds in (1, 2):
        edit(path, lambda data, seconds=seconds: data["rows"][0].update(seconds=seconds))
        git("add", path.name)
        git("commit", "-qm", "Accept", "--no-gpg-sign")
    assert [each.rows[0].seconds for each in read_history(path).values()] == [1, 2]
    assert bench("history", "--baseline", path, "--out", tmp_path / "history.png").exit_code == 0
    assert (tmp_path / "history.png").read_bytes().startswith(b"\x89PNG")


def test_files_of_version_1_still_open():
    assert stored.load(Baseline, STORED / "baseline.json", "").rows[0].optima[0.1] == 5
    reference = stored.load(Reference, STORED / "reference.json", "")
    assert read_results(STORED).cases[0].reference == reference
    assert score(STORED).runs[0].gaps.tolist() == [0, 0]
