import lzma
import re
import shutil
import socket
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.markers import MarkerStyle

from benchmarks.reporting import across, figures, style, tables, targets
from benchmarks.reporting.fairness import cpu_warnings
from benchmarks.reporting.table import Table
from benchmarks.reporting.verdict import verdict
from benchmarks.scoring.scores import score
from benchmarks.stored.record import Store
from fleetfront import check
from fleetfront.inputs.reading import read, read_front
from tests.benchmarks.support import bench, line_suite, read_csv, with_record

# It names figures and a table of an earlier release.
SUITE = """seeds = 5
keep_plans = true
tables = ["indicators"]
figures = ["figure2", "figure3", "attainment", "quality-over-time", "time-against-size", "profile"]
methods = [
    { name = "exact" },
    { name = "peer <b>", solver = "test_solvers:seeded" },
    { name = "broken", solver = "test_solvers:fails", seeds = 1, parameters = { how = "raises" } },
]"""
FIGURES = ["figure2", "figure3", "attainment", "targets", "time-against-size"]


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    suite = line_suite(folder, SUITE)
    scenario = '{ file = "line.json" }, { file = "line.json", fuel_use = 0.8, name = "lean" }'
    suite.write_text(suite.read_text().replace('{ file = "line.json" }', scenario))
    assert bench("references", suite, "--out", folder / "references", "--jobs", 1).exit_code == 0
    result = bench("run", suite, "--out", folder / "out", "--jobs", 1)
    assert result.exit_code == 1
    assert "line, broken, seed 1: failed" in result.output
    return folder / "out"


def test_runs_csv_has_every_run(out):
    rows = [row for row in read_csv(out / "runs.csv") if row["instance"] == "line"]
    assert [row["status"] for row in rows] == ["ok"] * 10 + ["failed"]
    assert {"instance", "method", "seed", "seconds", "hypervolume"} <= set(rows[0])
    assert [float(rows[0][key]) for key in ("mean_gap", "missed_levels")] == [0, 0]
    assert int(rows[5]["missed_levels"]) > 0
    assert rows[-1]["hypervolume"] == ""


def test_the_page_is_self_contained_and_escaped(out):
    page = (out / "report.html").read_text()
    assert all(link.startswith(("data:", "#")) for link in re.findall('(?:src|href)="(.*?)"', page))
    assert page.count("<img") == len(FIGURES)
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert "peer &lt;b&gt;" in page
    assert "complete front" in page


def test_the_studies(out):
    *_, test, _ = read_csv(out / "tables" / "tests.csv")
    assert (test["instance"], test["a12"], test["winner"]) == ("line", "1", "exact")
    first, peer, *_ = read_csv(out / "tables" / "summary.csv")
    assert 0 < float(first["seconds_to_best_peer"]) <= float(first["seconds_to_target"])
    assert (peer["seconds_to_best_peer"], first["front"], peer["front"]) == ("", "sweep", "whole")
    proof = read_csv(out / "tables" / "proofs.csv")[0]
    assert (proof["asked_for"], proof["proven"], proof["worst_proven_gap"]) == ("levels", "5", "0")
    exact = [row for row in read_csv(out / "tables" / "savings.csv") if row["method"] == "exact"]
    savings = [float(row[key]) for row in exact for key in ("saving", "saving_low", "saving_high")]
    assert savings == pytest.approx([0.2] * max(len(savings), 3), abs=1e-5)


@pytest.mark.parametrize(("seeds", "instances"), [(3, []), (4, ["line", "lean"])])
def test_an_instance_is_tested_only_with_enough_seeds_to_name_a_winner(out, seeds, instances):
    scores = score(out)
    fewer = replace(scores, runs=[run for run in scores.runs if run.entry.seed <= seeds])
    assert [row["instance"] for row in across.tests(fewer).rows if "a12" in row] == instances


def test_kept_fronts_pass_the_check(out):
    fronts = list((out / "fronts" / "lean").iterdir())
    assert len(fronts) == 10
    instance = read(out / "instances" / "lean.json")
    assert not any(check(instance, read_front(path)) for path in fronts)


def test_what_is_published_names_no_path_or_host(out, tmp_path):
    assert bench("publish", out, "--out", tmp_path).exit_code == 1  # It shows the failure too.
    text = (tmp_path / "README.md").read_text() + (tmp_path / "runs.csv").read_text()
    text += lzma.decompress((tmp_path / "runs.json.xz").read_bytes()).decode()
    assert "`fleetfront-bench run suite.toml --jobs 1`" in text
    assert "2 failed" in text
    assert not any(word in text for word in (str(out.parent), "/some/where"))
    assert not re.search(rf"Hardware: .*\b{re.escape(socket.gethostname())}\b", text)


def test_publishing_keeps_png_and_csv_and_removes_only_its_own_stale_files(out, tmp_path):
    stale = ("figures/fronts.png", "figures/figure2.svg", "figures/profile.png", "tables/gaps.tex")
    for name in (*stale, "tables/sweeps.md", "tables/my.md"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("old")
    bench("publish", out, "--out", tmp_path)
    assert {path.name for path in tmp_path.glob("figures/*")} == {f"{f}.png" for f in FIGURES}
    assert [path.name for path in tmp_path.glob("tables/*") if path.suffix != ".csv"] == ["my.md"]
    readme = (tmp_path / "README.md").read_text()
    assert "## Summary" in readme and "## What each method proves" not in readme
    assert all((tmp_path / link).exists() for link in re.findall(r"\]\((.*?)\)", readme))
    assert {path.suffix for path in out.glob("tables/summary.*")} == {".csv", ".md", ".tex"}
    assert (out / "figures" / "figure2.svg").exists()


def changed(scores, cases=None, **keys):
    update = {"suite": scores.results.suite.model_copy(update=keys)}
    update["cases"] = cases or scores.results.cases
    return replace(scores, results=scores.results.model_copy(update=update))


def test_a_suite_that_names_no_figures_gets_the_usual_ones_in_few_panels(out):
    scores = score(out)
    first = scores.results.cases[0]
    many = [first.model_copy(update={"name": f"file {at}"}) for at in range(40)]
    plots = list(figures.plots(changed(scores, many, figures=())))
    assert [plot.name for plot in plots] == ["fronts", "gap-by-level", "targets"]
    assert all(len(plot.figure.axes) == 9 and "Of 40 instances" in plot.note for plot in plots[:2])


def test_the_verdict_follows_the_data(out):
    scores = score(out)
    exact, peer, broken, reference = verdict(scores)
    assert exact.startswith("exact (10-level sweep) took") and "0.00% at worst" in exact
    assert "It proved 100 of 100 levels" in exact and "missed" in peer
    assert broken.endswith("2 of its 2 runs failed.")
    assert reference.startswith("The reference is the complete front on 2 of 2 instances")
    page = (out / "report.html").read_text()
    assert page.index(exact) < page.index("<img")
    asked = scores.results.suite.methods[0].model_copy(update={"complete": True})
    unfinished = [with_record(run, complete=False) for run in scores.runs]
    told = verdict(replace(changed(scores, methods=(asked,)), runs=unfinished))[0]
    assert told.endswith("on 0 of 2 instances. It did not finish on line, lean.")


@pytest.mark.parametrize(
    ("seconds", "cpu", "wait", "is_warned_of"),
    [
        pytest.param(10, 5, 5, True, id="one thread on half a core"),
        pytest.param(10, 10, 10, True, id="two threads on one core"),
        pytest.param(10, 10, 0.1, False, id="one thread"),
        pytest.param(10, 1, 0, False, id="asleep"),
        pytest.param(10, 19, 60, False, id="eight threads on its two cores"),
        pytest.param(0.1, 0.02, 0.08, False, id="over at once"),
        pytest.param(10, 5, None, False, id="not measured"),
    ],
)
def test_only_a_run_that_was_kept_from_its_cores_is_warned_of(
    out, seconds, cpu, wait, is_warned_of
):
    scores = changed(score(out), cores=2)
    run = with_record(scores.runs[0], seconds=seconds, cpu_seconds=cpu, core_wait_seconds=wait)
    assert bool(cpu_warnings(replace(scores, runs=[run]))) == is_warned_of


def test_the_warning_is_shown_wherever_the_verdict_is(out, tmp_path, monkeypatch):
    monkeypatch.setattr("benchmarks.reporting.report.plots", lambda scores: [])
    copy = shutil.copytree(out, tmp_path / "out")
    run = with_record(score(copy).runs[0], seconds=100, cpu_seconds=1, core_wait_seconds=99)
    Store(copy).save(run.entry.key, run.record)
    printed = " ".join(bench("report", copy).output.split())
    bench("publish", copy, "--out", tmp_path)
    for text in printed, (copy / "report.html").read_text(), (tmp_path / "README.md").read_text():
        assert "The least was 1%, for exact on line, seed 1." in text


def drawn(scores, name):
    (plot,) = figures.plots(changed(scores, figures=(name,)))
    return plot.figure


def at_the_limit(run, is_proven):
    run = with_record(run, seconds=10.0, levels=run.record.levels if is_proven else ())
    return replace(run, entry=run.entry.model_copy(update={"budget_seconds": 10.0}))


def test_a_run_that_was_stopped_is_not_proven(out):
    scores = score(out)
    runs = [at_the_limit(run, is_proven=run.entry.seed > 2) for run in scores.runs]
    row = tables.proofs(replace(scores, runs=runs)).rows[0]
    assert (row["runs"], row["proven"], row["seconds"]) == (5, 3, 10)


def test_targets_count_when_they_are_reached_and_instances_count_equally(out):
    scores = score(out)
    line, lean = (scores.on(name)["exact"].runs for name in ("line", "lean"))
    # Within 0.9% of the best front lie 20 of the 40 targets.
    runs = [with_record(run, seconds=20.0, quality=((1, 0.991), (10, 1))) for run in line]
    runs.append(with_record(lean[0], seconds=100.0, quality=((100, 1),)))
    curve, end = targets.draw(replace(scores, runs=runs)).axes[0].lines
    times, shares = curve.get_data()
    assert shares[np.searchsorted(times, [0.5, 5, 50, 110])].tolist() == [0, 0.25, 0.5, 1]
    assert end.get_xydata().tolist() == [[100, 1]]


@pytest.mark.parametrize("is_proven", [True, False])
def test_a_time_limit_is_not_shown_as_growth(out, monkeypatch, is_proven):
    monkeypatch.setattr(figures, "_kind", lambda case: "one series")
    scores = score(out)
    small, large = scores.results.cases
    runs = [at_the_limit(run, is_proven) if run.case.base else run for run in scores.runs]
    scores = changed(replace(scores, runs=runs), (small, large.model_copy(update={"points": 99})))
    joined, hollow = drawn(scores, "time-against-size").axes[0].lines[:2]
    assert np.isfinite(joined.get_xydata()[:, 1]).tolist() == [True, is_proven]
    assert hollow.get_xydata().tolist() == ([] if is_proven else [[99, 10]])


@pytest.mark.parametrize("is_proven", [True, False])
def test_the_method_that_proves_the_complete_front_is_its_line(out, is_proven):
    scores = score(out)
    asked = scores.results.suite.methods[0].model_copy(update={"complete": True})
    runs = [with_record(run, complete=is_proven) for run in scores.runs]
    figure = drawn(changed(replace(scores, runs=runs), methods=(asked,)), "figure2")
    labels = [text.get_text() for text in figure.legends[0].texts]
    assert labels == (["complete front (exact)"] if is_proven else ["complete front", "exact"])


def test_high_levels_are_relative_to_the_highest_service(out):
    run = score(out).runs[0]
    scarce = run.case.reference.model_copy(update={"points": ((0, 0), (0.5, 10))})
    run = replace(run, case=run.case.model_copy(update={"reference": scarce}))
    assert run.levels[run.high_gaps > -1].tolist() == [0.4, 0.5]
    coarse = replace(run, levels=run.levels[[1, 6]])
    assert coarse.levels[coarse.high_gaps > -1].tolist() == [0.2]


def test_table_forms():
    table = Table("t", "", "", [{"method": "=a|b_c", "mean_gap": 0.01234, "seconds": None}])
    assert table.csv().splitlines()[1] == "'=a|b_c,0.01234,"
    assert table.markdown().splitlines()[2] == r"| =a\|b_c | 1.234% | - |"
    assert r"=a\textbar{}b\_c & 1.234\% & - \\" in table.latex()


def test_each_method_keeps_a_look_of_its_own():
    names = [*style.KNOWN, *"abcdefg"]
    looks = style.looks(names)
    assert len({look.colour for look in looks.values()}) == len(names)
    assert len({look.marker for look in looks.values()}) == len(names)
    assert all(MarkerStyle(look.marker).is_filled() for look in looks.values())
    assert style.looks(["mine", "mag"])["mag"] == looks["mag"]
