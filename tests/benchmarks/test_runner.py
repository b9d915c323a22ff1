import signal
import subprocess
import sys

import numpy as np
import psutil
import pytest

from benchmarks.running import executors, references
from benchmarks.running.cases import Case
from benchmarks.suite import InstanceEntry
from tests.benchmarks.support import line_suite, lines, quality, run_suite, wait_for
from tests.instances import case, line, optima

FAULTS = {
    "raises": "ValueError: <script>",
    "crashes": "crashed while solving, with exit status 7",
    "hangs": "killed: still solving after 0.5 s",
    "overloads": "plan 0 is infeasible: vehicle capacity",
    "lies": "plan 0 is infeasible: reported totals",
    "invents": "there is no site 'nowhere'",
    "forgets": "the solver returned NoneType",
}


def waiting_suite(folder):
    return line_suite(
        folder,
        f"""seeds = 6
        [[methods]]
        name = "test_solvers:waits"
        parameters = {{ diary = '{folder / "diary"}', allowed = '{folder / "hold"}' }}
        """,
    )


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_failures_are_recorded_and_only_they_are_tried_again(tmp_path):
    failing = "".join(
        f"""[[methods]]
        name = "{how}"
        solver = "test_solvers:fails"
        kill_after = {0.5 if how == "hangs" else 60}
        parameters = {{ how = "{how}", unless = '{tmp_path / "mended"}' }}
        """
        for how in FAULTS
    )
    sound = f"""[[methods]]
        name = "test_solvers:seeded"
        parameters = {{ diary = '{tmp_path / "diary"}' }}"""
    suite = line_suite(tmp_path, failing + sound)
    *failed, last = run_suite(suite, tmp_path / "out").runs
    for run, message in zip(failed, FAULTS.values(), strict=True):
        assert message in run.record.error
        assert run.hypervolume_ratio == 0
    assert "Traceback" in failed[0].record.log
    assert not last.failed

    (tmp_path / "mended").touch()
    assert not any(run.failed for run in run_suite(suite, tmp_path / "out").runs)
    assert len(lines(tmp_path / "diary")) == 1


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_suite_resumes_with_nothing_lost_or_repeated(tmp_path, how):
    suite, out, diary = waiting_suite(tmp_path), tmp_path / "out", tmp_path / "diary"
    (tmp_path / "hold").touch()
    # A background job inherits an ignored Ctrl-C, so put the usual handler back.
    main = "import signal as s, benchmarks.cli as c; s.signal(2, s.default_int_handler); c.main()"
    command = [sys.executable, "-c", main, "run", suite, "--out", out, "--jobs", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as harness:
        try:
            wait_for(lambda: len(lines(diary)) == 4 and len(list(out.glob("store/[!.]*"))) == 3)
        finally:
            harness.send_signal(how)
        assert "Traceback" not in harness.communicate()[1]
    wait_for(lambda: is_gone(int(lines(diary)[-1].split()[1])))

    (tmp_path / "hold").unlink()
    resumed = run_suite(suite, out)
    seeds = [run.entry.solver_seed for run in resumed.runs]
    assert [int(call.split()[0]) for call in lines(diary)] == seeds[:4] + seeds[3:]
    assert quality(resumed) == quality(run_suite(suite, tmp_path / "undisturbed"))


def test_one_job_and_two_give_the_same_fronts(tmp_path):
    suite = line_suite(
        tmp_path,
        """seeds = 3
        methods = [
            { name = "test_solvers:seeded" },
            { name = "mag", parameters = { population = 3, offspring = 2, generations = 1 } },
        ]""",
    )
    one, two = (run_suite(suite, tmp_path / f"{n}", executors.local(n)) for n in (1, 2))
    assert quality(one) == quality(two)
    assert len({run.record.points for run in one.runs}) > 3
    record = one.runs[0].record
    assert record.peak_mib > 20
    assert record.cpu_seconds is not None
    assert "numpy" in record.versions
    assert "cores" in record.machine


def test_a_damaged_record_is_run_again(tmp_path):
    suite = line_suite(tmp_path, 'methods = [{ name = "test_solvers:seeded" }]')
    before = run_suite(suite, tmp_path / "out")
    next((tmp_path / "out" / "store").iterdir()).write_text('{"format": "fleetfr')
    assert quality(run_suite(suite, tmp_path / "out")) == quality(before)


def test_the_warm_up_is_outside_the_timer_and_its_limit(tmp_path):
    suite = line_suite(tmp_path, 'methods = [{ name = "slow_start:solve", kill_after = 1 }]')
    (tmp_path / "slow_start.py").write_text(
        "import time\ndef warm_up(): time.sleep(1.5)\ndef solve(*_): return []\n"
    )
    (run,) = run_suite(suite, tmp_path / "out").runs
    assert not run.failed


def test_reported_points_earn_no_more_than_the_checked_plans(tmp_path):
    suite = line_suite(tmp_path, 'methods = [{ name = "test_solvers:boasts" }]')
    (run,) = run_suite(suite, tmp_path / "out").runs
    assert run.record.points == ((0, 0), (pytest.approx(1 / 3), 25 * 0.3))
    assert [finds.points for finds in run.record.trace] == [((0.3333333, 7.5),)]


def test_a_method_can_be_given_the_time_that_another_took(tmp_path):
    suite = line_suite(
        tmp_path,
        """methods = [
            { name = "test_solvers:boasts", same_time_as = "slow" },
            { name = "slow", solver = "test_solvers:seeded", parameters = { pause = 1.05 } },
        ]""",
    )
    slow, paced = run_suite(suite, tmp_path / "out").runs
    assert slow.record.seconds <= paced.entry.budget_seconds < slow.record.seconds + 1


def test_an_instance_with_no_stored_reference_gets_a_proven_one(tmp_path):
    suite = line_suite(tmp_path, 'methods = [{ name = "test_solvers:boasts" }]')
    (tmp_path / "line.json").write_text(line(name="another").to_json())
    (run,) = run_suite(suite, tmp_path / "out").runs
    assert run.case.reference.kind == "complete front"
    assert run.case.reference.source == "exact-dp"
    # A tenth of the demand takes one small truck over the 25 km to Q; the plan sends a big one.
    assert run.gaps[0] == pytest.approx(0.3 / 0.2 - 1)


def test_a_warm_worker_does_not_run_a_module_that_has_been_edited(tmp_path):
    served = []
    for function, tonnes in (("first", "3"), ("second", "6.0")):
        suite = line_suite(tmp_path, f'methods = [{{ name = "edited:{function}" }}]')
        (tmp_path / "edited.py").write_text(
            "from fleetfront import Move\n"
            f"first = second = lambda *_: [[Move('R', 'Q', 'big', 1, 1, {tonnes})]]\n"
        )
        served.append(run_suite(suite, tmp_path / "out").runs[0].points[-1, 0])
    assert served == pytest.approx([0.1, 0.2])


def test_a_complete_front_that_runs_out_of_time_is_scored_against_a_bound(tmp_path):
    suite = tmp_path / "suite.toml"
    method = '{ name = "exact-dp", complete = true, seconds = 0.001 }'
    suite.write_text(f'instances = [{{ family = "tight", seed = 100 }}]\nmethods = [{method}]')
    (run,) = run_suite(suite, tmp_path / "out").runs
    assert not run.record.complete and run.case.reference.kind == "lower bound"


def test_a_reference_is_a_true_bound_when_time_runs_out(tmp_path):
    entry = InstanceEntry(file="small-34-6-1.json")
    small = Case("small", entry, case("small-34-6-1"), None)
    reference = references.store_reference(small, tmp_path, 1e-3, 1, lambda news: None)
    levels, fuel = np.array(list(optima("small-34-6-1").items())).T
    assert reference.kind == "lower bound"
    assert (reference.fuel_l(levels) <= fuel * (1 + 1e-6)).all()
    assert reference.fuel_l(levels).sum() > 0.8 * fuel.sum()
    assert references.store_reference(small, tmp_path, 1e-3, 1, lambda news: None) is None
