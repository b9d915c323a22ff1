"""Inside someone's program: Ctrl-C, a failing solver, and their own use of HiGHS."""

import signal
import threading
from contextlib import contextmanager

import highspy
import pytest

from fleetfront import generate, solve, write
from milp import program
from problem.search import SolverError
from tests.fleetfront.output_support import run
from tests.instances import line

ENDLESS = {
    "exact": {"complete": True},
    "auto": {"complete": True},
    "exact-dp": {"complete": True},
    "exact-paper": {"complete": True},
    "decomposition": {"levels": [step / 500 for step in range(1, 500)]},
    "mag": {"parameters": {"generations": 10**6}},
    "mag-plus": {"parameters": {"evaluations": 10**9}},
}


@contextmanager
def ctrl_c_after(seconds):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(seconds, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("method", ENDLESS)
def test_ctrl_c_is_raised_and_the_work_stops(method, jobs):
    solve(line(), method, time_limit=0.1)
    instance, stop, before = generate("figure2-270"), threading.Event(), set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt), ctrl_c_after(0.4):
        solve(instance, method, jobs=jobs, time_limit=60, stop=stop, **ENDLESS[method])
    for thread in set(threading.enumerate()) - before:
        thread.join(20)
        assert not thread.is_alive()
    assert not stop.is_set()


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_solver_error_is_raised(monkeypatch, jobs):
    monkeypatch.setattr(program, "run_mip", lambda *given: highspy.HighsModelStatus.kSolveError)
    with pytest.raises(SolverError, match="HiGHS failed with 'Solve error'"):
        solve(line(), "exact", jobs=jobs)


def test_a_solver_error_ends_a_command_with_a_message(monkeypatch, tmp_path):
    monkeypatch.setattr(program, "run_mip", lambda *given: highspy.HighsModelStatus.kSolveError)
    write(line(), tmp_path / "line.json")
    result = run("solve", tmp_path / "line.json", "--method", "exact", "--out", tmp_path)
    assert result.status.startswith("error: HiGHS failed")


def test_a_failure_of_the_presolve_is_got_round(monkeypatch):
    expected, real = solve(line(), "exact").levels, program.run_mip

    def fails_with_presolve(highs, request):
        spared = highs.getOptionValue("presolve")[1] == "off"
        return real(highs, request) if spared else highspy.HighsModelStatus.kPresolveError

    monkeypatch.setattr(program, "run_mip", fails_with_presolve)
    found = solve(line(), "exact").levels
    assert [(row.status, row.fuel_l) for row in found] == [(r.status, r.fuel_l) for r in expected]


@pytest.mark.parametrize("method", ["exact", "decomposition"])
def test_the_callers_own_highs_works_before_and_after(method):
    highspy.Highs.resetGlobalScheduler(True)  # Another test may have fixed this thread's.
    for _ in range(2):
        assert solve(line(), method, levels=[0.5], jobs=1).levels[0].status == "optimal"
        theirs = highspy.Highs()
        theirs.silent()
        theirs.setOptionValue("threads", 2)
        theirs.maximize(theirs.addIntegral(ub=3.5))
        assert theirs.getModelStatus() == highspy.HighsModelStatus.kOptimal
