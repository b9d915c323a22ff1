"""Published folders: reporting on them, and comparing with them."""

import lzma
import shutil
import subprocess
from dataclasses import replace

import pytest

from benchmarks.regression.gate import faults
from benchmarks.reporting.fairness import caveats
from benchmarks.reporting.publish import publish
from benchmarks.reporting.tables import every_run
from benchmarks.reporting.verdict import verdict
from benchmarks.running import environment
from benchmarks.scoring.scores import score
from benchmarks.stored.archive import FILE_NAME, read_archive, without_folders
from fleetfront import InputError
from tests.benchmarks.support import bench, line_suite, quality, read_csv, run_suite, with_record
from tests.instances import FIXTURES

THEIRS = """seeds = 2
levels = [0.3, 1]
methods = [
    { name = "exact" },
    { name = "peer", solver = "test_solvers:seeded", groups = ["lean"] },
    { name = "broken", solver = "test_solvers:fails", parameters = { how = "raises" } },
]"""
MINE = 'compare_with = "theirs"\nmethods = [{ name = "mine", solver = "test_solvers:seeded" }]\n'
LINE = 'instances = [{ file = "line.json", name = "renamed" }]\n'


@pytest.fixture(scope="module", autouse=True)
def no_figures():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("benchmarks.reporting.report.plots", lambda scores: [])
        yield


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    path = line_suite(folder, THEIRS)
    instances = (
        '{ file = "line.json", seconds = 60 }, '
        '{ file = "line.json", fuel_use = 0.8, name = "lean", group = "lean", seconds = 70 }'
    )
    path.write_text(path.read_text().replace('{ file = "line.json" }', instances))
    publish(run_suite(path, folder / "out"), folder / "theirs")
    return folder


def compare(folder, out, text):
    (folder / "mine.toml").write_text(text)
    return run_suite(folder / "mine.toml", out)


def test_a_published_folder_gives_the_tables_of_the_run(folder, tmp_path):
    for name in ("out", "theirs"):
        assert bench("report", folder / name, "--out", tmp_path / name).exit_code == 0
    names = [path.relative_to(tmp_path / "out") for path in (tmp_path / "out").rglob("*.csv")]
    assert len(names) == 8
    for name in names:
        assert read_csv(tmp_path / "theirs" / name) == read_csv(tmp_path / "out" / name)
    assert not (folder / "theirs" / "report.html").exists()


def test_a_rise_that_is_only_rounding_is_not_published(folder, tmp_path):
    scores = score(folder / "theirs")
    quality = ((0.1, 0.5), (0.2, 0.5 + 1e-12), (0.3, 0.75))
    run = with_record(scores.runs[0], quality=quality)
    publish(replace(scores, runs=[run, *scores.runs[1:]]), tmp_path / "once")
    assert score(tmp_path / "once").runs[0].record.quality == ((0.1, 0.5), (0.3, 0.75))
    publish(score(tmp_path / "once"), tmp_path / "twice")
    assert read_archive(tmp_path / "twice") == read_archive(tmp_path / "once")


def test_the_commit_and_the_calibration_are_published(folder):
    records = read_archive(folder / "theirs").records.values()
    facts = {(record.commit, record.calibration_seconds) for record in records}
    assert facts == {(environment.commit(), environment.calibration_seconds())}
    assert "- Calibration run: " in (folder / "theirs" / "README.md").read_text()


def test_only_our_own_checkout_has_a_commit_and_edits_are_marked(tmp_path, monkeypatch):
    def commit(root):
        monkeypatch.setattr(environment, "ROOT", root)
        return environment.commit.__wrapped__()

    git = ["git", "-C", tmp_path, "-c", "user.name=a", "-c", "user.email=a@example.org"]
    subprocess.run([*git, "init", "-q"], check=True)
    subprocess.run([*git, "commit", "-q", "--allow-empty", "-m", "first"], check=True)
    head = subprocess.check_output([*git, "rev-parse", "HEAD"], text=True)[:12]
    (tmp_path / "mag").mkdir()
    (tmp_path / "notes.md").touch()
    assert (commit(tmp_path), commit(tmp_path / "mag")) == (head, "")
    (tmp_path / "mag" / "new.py").touch()
    assert commit(tmp_path) == f"{head} with edits"


def test_paths_in_a_suite_are_not_published(folder):
    archive = read_archive(folder / "theirs")
    method = archive.results.suite.methods[0].model_copy(
        update={"parameters": {"files": ["--data=/home/me/a.csv", r"C:\Users\Jo Smith\b.csv"]}}
    )
    keys = {"methods": (method,), "references": "/home/me/refs", "description": "https://a.org/b/c"}
    results = archive.results.model_copy(
        update={"suite": archive.results.suite.model_copy(update=keys)}
    )
    suite = archive.model_copy(update={"results": results}).without_paths().results.suite
    assert suite.methods[0].parameters == {"files": ["--data=a.csv", "b.csv"]}
    assert (suite.references, suite.description) == ("refs", "https://a.org/b/c")
    assert without_folders("5 l/km, ./solver") == "5 l/km, ./solver"


def test_a_new_solver_alone_is_run_on_the_published_terms_and_ranked(folder, tmp_path):
    scores = compare(folder, tmp_path, MINE)
    own = [run.entry for run in scores.runs if not run.entry.published]
    assert [(each.instance, each.method, each.seed, each.budget_seconds) for each in own] == [
        (name, "mine", seed, limit)
        for name, limit in (("line", 60), ("lean", 70))
        for seed in (1, 2)
    ]
    assert [row for row in quality(scores) if row[0] != "mine"] == quality(score(folder / "theirs"))
    assert verdict(scores)[0].endswith("exact (1.0), mine (2.0), broken (3.0).")
    assert faults(scores) == []  # A published failure is not the user's.
    (told,) = caveats(scores)
    assert "from the same kind of machine" in told and "1.00 times as long" in told


def test_other_machines_limits_and_clashing_names_are_told(folder, tmp_path, monkeypatch):
    slower = 2.5 * environment.calibration_seconds()
    monkeypatch.setattr("benchmarks.running.runner.calibration_seconds", lambda: slower)
    monkeypatch.setattr("benchmarks.running.supervisor.machine", lambda: "a laptop")
    text = 'seconds = 9\nseeds = 1\ncontrol = "exact (published)"\n' + LINE
    scores = compare(folder, tmp_path, text + MINE.replace('"mine"', '"exact"'))
    assert list(scores.on("renamed")) == ["exact", "exact (published)", "broken"]
    machines, limits = caveats(scores)
    assert f"another machine ({environment.machine()})" in machines
    assert "2.50 times as long here" in machines
    assert limits.startswith("Warning: 1 of 1 new runs had a time limit")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MINE.replace("theirs", "absent"), "compare_with is 'absent', but .* is no folder"),
        (MINE.replace("theirs", "references"), "(?s)compare_with.*holds no published points"),
        (MINE + 'instances = [{ family = "tight" }]', "has no runs on tight-s1"),
        (MINE + "levels = [0.5]", r"line at other levels: ask for the same, \[0.3, 1.0\]"),
        (MINE.replace('compare_with = "theirs"', "instances = []"), "instances is empty"),
        (MINE + "cores = 2", "its runs had cores = 1"),
        (MINE + 'control = "x"', "control is 'x': choose one of mine, exact, peer, broken"),
        (MINE.replace(" }", ', groups = ["x"] }'), r"methods\[0\].groups has 'x'"),
    ],
)
def test_a_comparison_that_cannot_be_made_is_refused_before_any_run(
    folder, tmp_path, text, message
):
    with pytest.raises(InputError, match=message):
        compare(folder, tmp_path, text)
    assert not (tmp_path / "store").exists()


def test_a_folder_with_no_points_or_with_some_missing_is_refused(folder, tmp_path):
    shutil.copy(folder / "theirs" / "runs.csv", tmp_path)
    with pytest.raises(InputError, match="holds no published points"):
        score(tmp_path)
    lacking = read_archive(folder / "theirs").model_copy(update={"records": {}})
    (tmp_path / FILE_NAME).write_bytes(lzma.compress(lacking.model_dump_json().encode()))
    with pytest.raises(InputError, match="records lacks the run"):
        score(tmp_path)


def test_a_published_folder_of_version_1_opens_whole():
    """The fixture was published from the release's run. Never regenerate it."""
    published, run = score(FIXTURES / "published-1"), score(FIXTURES / "release" / "run")
    assert published.results == run.results
    assert every_run(published).equals(every_run(run))
    assert [each.record.cut_off for each in published.runs] == [
        each.record.cut_off for each in run.runs
    ]
    assert [each.record.levels for each in published.runs] == [
        each.record.levels for each in run.runs
    ]
    assert quality(published) == quality(run)
