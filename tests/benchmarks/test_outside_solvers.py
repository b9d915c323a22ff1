"""Other people's solvers: what they can be, and that only what is checked and in time counts."""

import json
import sys
import time
from pathlib import Path

import pytest

import fleetfront
from benchmarks.budget import deadline
from benchmarks.reporting import tables
from benchmarks.running import execute
from benchmarks.running.cases import build_cases
from benchmarks.running.delivery import Deliveries
from benchmarks.running.planning import plan_tasks
from benchmarks.running.supervisor import Worker, run_job
from benchmarks.running.trace import Trace
from benchmarks.scoring.contradictions import contradictions
from benchmarks.suite import read_suite
from problem.network import Network
from tests.benchmarks.solvers import TO_Q
from tests.benchmarks.support import line_suite, run_suite, wait_for, with_record
from tests.benchmarks.test_runner import is_gone
from tests.instances import line, line_data

HALF_OF_Q, ALL_OF_Q = (pytest.approx(1 / 6), 5), (pytest.approx(1 / 3), 7.5)
MOVE = {"from": "R", "to": "Q", "type": "small", "vehicles": 1, "trips": 1, "tonnes": 5}
SEND_HALF = f"echo '{json.dumps({'moves': [MOVE]})}' >> \"$2\""
SEND_ALL = f"echo '{json.dumps([MOVE | {'type': 'big', 'tonnes': 10}])}' >> \"$2\""
# Fills 400 MiB, and then spends 0.3 s of CPU time.
HEAVY = """import time
held, began = b"x" * (400 << 20), time.process_time()
while time.process_time() < began + 0.3: pass
time.sleep(0.5)"""
# Four processes share one core, and each spends 0.1 s of CPU time.
CROWD = """import os, time
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
os.fork(), os.fork()
while time.process_time() < 0.1: pass
time.sleep(0.3)"""


def script_suite(folder, *lines, seconds=30):
    script = folder / "solver.sh"
    script.write_text("\n".join(["#!/bin/sh", *lines, ""]))
    script.chmod(0o755)
    command = '["./solver.sh", "{instance}", "{out}", "{seed}", "{seconds}", "--at={levels}"]'
    method = f'{{ name = "script", command = {command}, seconds = {seconds} }}'
    return line_suite(folder, f"levels = [0.1, 0.3]\nmethods = [{method}]")


def function_suite(folder, function, parameters="", settings="levels = [0.1, 0.3]"):
    method = f'{{ name = "test_solvers:{function}", parameters = {{ {parameters} }} }}'
    return line_suite(folder, f"{settings}\nmethods = [{method}]")


def only_run(suite):
    (run,) = run_suite(suite, suite.parent / "out").runs
    return run


def only_job(path):
    suite = read_suite(path)
    return plan_tasks(suite, path, build_cases(suite, path), None)[0].job


def test_a_shell_script_is_a_solver(tmp_path):
    claim = """printf '\\n{"level": 0.1, "bound_l": 5}' >> "$2" """
    told = 'cp "$1" seen.json; echo "$3 $4 $5" > told'
    run = only_run(script_suite(tmp_path, told, SEND_HALF, "sleep 0.3", SEND_ALL, claim))
    assert run.record.points == ((0, 0), HALF_OF_Q, ALL_OF_Q)
    assert [(row.status, row.bound_l) for row in run.record.levels] == [
        ("optimal", 5),
        ("feasible", 5),
    ]
    assert [finds.points[0][1] for finds in run.record.trace][-1] == 7.5
    assert run.record.trace[-1].seconds >= 0.3
    assert fleetfront.read(tmp_path / "seen.json") == line()
    assert (tmp_path / "told").read_text() == f"{run.entry.solver_seed} 30 --at=0.1,0.3\n"


def test_a_command_is_ended_at_its_deadline_with_all_that_it_started(tmp_path):
    orphan = "(sleep 600 & echo $! > orphan)"
    unfinished = """printf '{"moves": [' >> "$2" """
    suite = script_suite(
        tmp_path, orphan, SEND_HALF, unfinished, "sleep 600", SEND_ALL, seconds=0.1
    )
    run = only_run(suite)
    assert (run.failed, run.record.cut_off) == (False, True)
    assert run.record.points == ((0, 0), HALF_OF_Q)
    assert is_gone(int((tmp_path / "orphan").read_text()))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux hands orphans to the worker")
def test_a_detached_child_ends_with_its_command(tmp_path):
    detach = "(setsid sh -c 'echo $$ > daemon; exec sleep 60' &)"
    run = only_run(script_suite(tmp_path, detach, "until [ -s daemon ]; do sleep 0.02; done"))
    assert not run.failed
    assert wait_for(lambda: is_gone(int((tmp_path / "daemon").read_text())), seconds=30)


@pytest.mark.parametrize("cores", [1, 2])
def test_a_command_may_have_a_thread_for_each_core(tmp_path, cores):
    suite = script_suite(tmp_path, "echo $OMP_NUM_THREADS $OPENBLAS_NUM_THREADS > told")
    suite.write_text(f"cores = {cores}\n{suite.read_text()}")
    only_run(suite)
    assert (tmp_path / "told").read_text() == f"{cores} {cores}\n"


@pytest.mark.skipif(not Path("/proc/self/schedstat").exists(), reason="the system does not tell")
def test_waiting_for_a_core_is_measured(tmp_path):
    (tmp_path / "crowd.py").write_text(CROWD)
    record = only_run(script_suite(tmp_path, f"'{sys.executable}' crowd.py")).record
    assert record.core_wait_seconds > 0.1


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo no licence; exit 3", "the command ended with exit status 3"),
        (f'{SEND_HALF}; echo done >> "$2"', "line 2 of its output is not JSON"),
        (SEND_HALF.replace("5", "6"), "line 1 of its output is infeasible: vehicle capacity"),
        (SEND_HALF.replace("{", '{"fuel_l": 1, ', 1), "fuel_l is given as 1, but is 5"),
        ("""echo '{"level": 80, "bound_l": 1}' >> "$2" """, "is no plan or bound: level is 80"),
    ],
)
def test_a_faulty_command_fails(tmp_path, script, message):
    run = only_run(script_suite(tmp_path, script))
    assert message in run.error
    assert ("no licence" in run.record.log) == ("exit" in script)


def test_a_command_travels_with_its_job_and_an_edit_makes_it_stale(tmp_path):
    before, job = (only_job(script_suite(tmp_path, each)) for each in (SEND_HALF, SEND_ALL))
    assert before.key != job.key
    (tmp_path / "solver.sh").unlink()
    assert run_job(job).points == ((0, 0), ALL_OF_Q)


@pytest.mark.parametrize("parent", ["script", "script that does not wait", "function"])
def test_child_processes_are_measured(tmp_path, parent):
    (tmp_path / "heavy.py").write_text(HEAVY + "\nopen('done', 'w')" * (parent != "function"))
    start = f"'{sys.executable}' heavy.py"
    if parent == "function":
        suite = function_suite(tmp_path, "delegates", f"script = {json.dumps(HEAVY)}")
    elif parent == "script":
        suite = script_suite(tmp_path, start, "true")
    else:
        suite = script_suite(tmp_path, f"({start} &)", "until [ -e done ]; do sleep 0.1; done")
    record = only_run(suite).record
    assert record.peak_mib > 400
    assert record.cpu_seconds >= 0.25


def test_the_worker_is_measured_and_not_its_launcher(tmp_path, monkeypatch):
    job = only_job(function_suite(tmp_path, "seeded", "pause = 0.2"))
    launcher = tmp_path / "python"
    launcher.write_text(f"#!/bin/sh\n'{sys.executable}' \"$@\"\nexit $?\n")
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    worker = Worker()
    try:
        assert worker.run(job).peak_mib > 30
    finally:
        worker.close()


def as_line(moves):
    plan = fleetfront.Plan(service=1 / 3, served_t=10, fuel_l=7.5, moves=moves)
    return plan.model_dump_json().encode()


def test_the_allowance():
    assert [deadline(seconds) for seconds in (2, 60, None)] == [3.5, 69, float("inf")]
    assert [deadline(seconds, 0) for seconds in (2, 60, None)] == [2.35, 63.25, float("inf")]


def counted(items, seconds, n_sites=4):
    """The plans and the claims that count, if all come so long after the start of a 2 s run."""
    trace = Trace()
    trace.elapsed = lambda: seconds
    deliveries = Deliveries(trace, 2, n_sites)
    deliveries.take_all(items)
    plans, claims, _ = deliveries.check(Network.of(line()))
    return len(plans), len(claims)


@pytest.mark.parametrize("form", [list, lambda moves: {"moves": moves}, as_line])
def test_the_allowance_grows_with_what_is_handed_over(form):
    plan = form([TO_Q])
    assert [counted([plan], seconds) for seconds in (2.3, 2.4)] == [(1, 0), (0, 0)]
    assert [counted([plan] * 400, seconds) for seconds in (2.5, 2.6)] == [(400, 0), (0, 0)]
    assert [counted([plan], seconds, n_sites=1818) for seconds in (3.2, 3.3)] == [(1, 0), (0, 0)]
    assert counted([plan] * 5000, 3.6) == (0, 0)


def test_plans_that_came_within_the_time_limit_put_nothing_off():
    deliveries = Deliveries(Trace(), 600, 0)
    deliveries.take_all([[TO_Q]] * 100)
    assert deliveries.deadline == deadline(600, 0)


def test_a_bound_has_the_longest_allowance():
    items = [[TO_Q], {"level": 0.1, "bound_l": 5}]
    assert [counted(items, seconds) for seconds in (3.4, 3.6)] == [(0, 1), (0, 0)]


def test_a_method_of_ours_that_is_a_little_late_keeps_its_bounds(tmp_path, monkeypatch):
    job = only_job(line_suite(tmp_path, 'methods = [{ name = "exact", seconds = 60 }]'))
    monkeypatch.setattr(Trace, "elapsed", lambda _: 65)
    record = execute.execute(job, tmp_path, lambda stage: None)
    assert record.cut_off and record.points == ((0, 0),)
    assert dict(record.claims)[0.1] == pytest.approx(5)
    assert record.service_claim == pytest.approx(25 / 30, abs=1e-5)


@pytest.mark.parametrize(
    ("how", "counted"), [("returns", ()), ("yields", (HALF_OF_Q,)), ("delivers", (HALF_OF_Q,))]
)
def test_a_late_plan_gains_nothing(tmp_path, how, counted):
    suite = function_suite(tmp_path, "dawdles", f'how = "{how}"', "seconds = 0.1")
    scores = run_suite(suite, tmp_path / "out")
    assert scores.runs[0].record.points == ((0, 0), *counted)
    (row,) = tables.problems(scores).rows
    assert (row["status"], row["reason"]) == ("late", "only what came in time counts")


def test_a_run_that_was_cut_off_is_listed_as_late_however_soon_it_ended(tmp_path):
    scores = run_suite(line_suite(tmp_path, 'methods = [{ name = "mag", seconds = 60 }]'), tmp_path)
    (run,) = scores.runs
    assert not run.late
    assert with_record(run, cut_off=True).late


def test_a_late_method_of_ours_gains_nothing_either(tmp_path, monkeypatch):
    job = only_job(line_suite(tmp_path, 'methods = [{ name = "exact", seconds = 0.1 }]'))
    front = fleetfront.solve(line(), "exact", jobs=1)
    monkeypatch.setattr(execute, "solve", lambda *_, **__: time.sleep(1.2) or front)
    record = execute.execute(job, tmp_path, lambda stage: None)
    assert (record.points, {row.status for row in record.levels}) == (((0, 0),), {"unknown"})


def test_a_late_method_of_ours_keeps_the_plans_that_it_met_in_time(tmp_path, monkeypatch):
    job = only_job(line_suite(tmp_path, 'methods = [{ name = "exact", seconds = 0.5 }]'))
    solve = execute.solve
    monkeypatch.setattr(
        execute, "solve", lambda *given, **named: (solve(*given, **named), time.sleep(1.7))[0]
    )
    record = execute.execute(job, tmp_path, lambda stage: None)
    assert record.cut_off and len(record.points) > 1
    assert not any(row.bound_l for row in record.levels)


def test_a_report_gains_nothing_and_a_plan_counts_from_when_it_came(tmp_path):
    run = only_run(function_suite(tmp_path, "foretells"))
    (came, ratio), (ended, _) = run.trace.tolist()
    assert ratio == pytest.approx(run.hypervolume_ratio, abs=1e-5)
    assert 0.2 <= came <= ended - 0.19


@pytest.mark.parametrize("has_stored_reference", [True, False])
def test_a_false_bound_gains_nothing(tmp_path, has_stored_reference):
    # The plan burns 7.5 l. That is the least for a third of the demand, but 5 l serve a tenth.
    suite = function_suite(tmp_path, "claims", "bounds = [[0.1, 7.5], [0.3, 7.5]]")
    if not has_stored_reference:
        (tmp_path / "line.json").write_text(line(name="another").to_json())
    scores = run_suite(suite, tmp_path / "out")
    (run,) = scores.runs
    assert [(row.status, row.bound_l) for row in run.record.levels] == [
        ("feasible", None),
        ("optimal", 7.5),
    ]
    assert run.gaps.tolist() == pytest.approx([0.5, 0], abs=1e-5)
    (fault,) = contradictions(scores)
    assert "its bound at 0.1 is 7.5 l, but a plan burns 5" in fault


@pytest.mark.parametrize(("bound", "proven"), [(0.85, 1), (0.95, 0), (0.5, 0)])
def test_a_level_above_a_standing_bound_on_service_counts_as_proven(tmp_path, bound, proven):
    # Five sixths of the demand can be served, so the last bound is false.
    method = f'name = "test_solvers:bounds_service", parameters = {{ bound = {bound} }}'
    suite = line_suite(tmp_path, f"levels = [0.8, 0.9]\nmethods = [{{ {method} }}]")
    scores = run_suite(suite, tmp_path / "out")
    (run,) = scores.runs
    assert (run.proven_levels, len(contradictions(scores))) == (proven, bound == 0.5)


def test_a_returned_front_keeps_its_proof_that_the_minimums_cannot_be_met(tmp_path):
    suite = line_suite(tmp_path, 'methods = [{ name = "test_solvers:wraps_exact" }]')
    data = line_data() | {"version": 3}
    for point in data["demand_points"]:
        point["min_t"] = point["demand_t"]
    (tmp_path / "line.json").write_text(json.dumps(data))
    run = only_run(suite)
    assert (run.record.points, run.proven_levels) == ((), 10)


def test_files_named_like_our_packages_disturb_nothing(tmp_path):
    suite = line_suite(
        tmp_path,
        """levels = [0.3]
        methods = [
            { name = "milp:solve" }, { name = "exact" }, { name = "test_solvers:wraps_exact" }
        ]""",
    )
    (tmp_path / "milp.py").write_text("from problem import PLANS\ndef solve(*_): return PLANS")
    (tmp_path / "problem.py").write_text(f"PLANS = [[{MOVE}]]")
    for name in ("mag.py", "generators.py"):
        (tmp_path / name).write_text("raise SystemExit")
    worker, tasks = Worker(), read_suite(suite)  # A new one has yet to import our solvers.
    try:
        own, *exact = (
            worker.run(task.job)
            for task in plan_tasks(tasks, suite, build_cases(tasks, suite), None)
        )
    finally:
        worker.close()
    assert own.points == ((0, 0), HALF_OF_Q)
    assert [record.levels[0].fuel_l for record in exact] == [7.5, 7.5]
    assert exact[1].claims == ((0.3, pytest.approx(7.5)),)


def test_a_function_gets_the_trace_of_a_solve_as_a_built_in_method_does(tmp_path):
    run = only_run(function_suite(tmp_path, "follows_a_solve"))
    assert run.record.points == ((0, 0),)
    assert 7.5 in [fuel_l for finds in run.record.trace for _, fuel_l in finds.points]
