"""No finished work is lost: not to a folder that fails, nor to an interruption."""

import errno
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from fleetfront import generate, read_front, solve, write
from fleetfront.cli import solve as solve_command
from milp import exact
from problem.compiling import COMPILING, StoppedError, announce_compiling
from problem.search import Request
from tests.fleetfront.output_support import THROUGH_DC, run
from tests.instances import line

# The command, with a kernel whose compiling never ends.
SLOW_COMPILER = """
import threading
from numba.extending import overload
from fleetfront.cli import main
from milp import exact
from problem.jit import kernel

def endless(): ...

@overload(endless)
def _():
    threading.Event().wait()

@kernel
def warm_up():
    endless()

def start():
    exact.warm_up = warm_up
    main()
"""


@pytest.fixture
def arguments(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(line(), "line.json")
    return "line.json", "--method", "exact", "--levels", "0.5", "--out"


@pytest.mark.parametrize(
    ("out", "message"),
    [
        ("line.json/out", "line.json is a file"),
        ("link", "link is a link that leads nowhere"),
        ("taken", "report.html: cannot write (Is a directory)"),
        (f"new/{'x' * 300}", "cannot write there (File name too long)"),
    ],
    ids=range(4),
)
def test_a_folder_that_cannot_be_written_is_refused_before_the_solve(
    arguments, monkeypatch, out, message
):
    Path("link").symlink_to("gone")
    Path("taken/report.html").mkdir(parents=True)
    monkeypatch.delattr(solve_command, "solve")
    result = run("solve", *arguments, out)
    assert (result.status, message in result.err) == (2, True)


def test_so_is_a_full_disk(arguments, monkeypatch):
    limit_disk(monkeypatch, 0)
    assert "out: cannot write there (No space left" in run("solve", *arguments, "out").err


def limit_disk(monkeypatch, most_bytes):
    real = Path.write_bytes

    def write_bytes(path, data):
        if len(data) > most_bytes:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(path, data)

    monkeypatch.setattr(Path, "write_bytes", write_bytes)


def test_if_the_folder_fails_during_the_solve_the_results_are_saved_elsewhere(
    arguments, monkeypatch
):
    def solve_and_spoil(*values, **options):
        Path("out").write_text("in the way")
        return solve(*values, **options)

    monkeypatch.setattr(solve_command, "solve", solve_and_spoil)
    result = run("solve", *arguments, "out")
    (folder,) = Path.cwd().glob("fleetfront-results-*")
    assert (result.status, "27.5" in result.out) == (2, True)
    assert f"the results are saved in {folder} instead" in result.err
    assert read_front(folder).levels[0].fuel_l == 27.5
    assert (folder / "report.html").exists()


@pytest.mark.parametrize("command", [["solve"], ["what-if", "--fleet", 2]], ids=lambda c: c[0])
def test_where_there_is_little_room_the_plans_are_saved_without_pictures(
    arguments, monkeypatch, command
):
    monkeypatch.setenv("HOME", str(Path.cwd()))
    limit_disk(monkeypatch, 25_000)
    result = run(*command, *arguments, "out")
    (folder,) = Path.cwd().glob("fleetfront-results-*")
    assert f"without their pictures are saved in {folder}" in result.err
    assert "27.5" in result.out
    assert read_front(min(folder.rglob("front.json"))).levels[0].status == "optimal"


@pytest.mark.skipif(os.name == "nt", reason="signals cannot be sent to one process there")
@pytest.mark.parametrize(("sent", "has_earlier"), [(signal.SIGINT, True), (signal.SIGTERM, False)])
def test_a_signal_while_compiling_ends_the_command(arguments, sent, has_earlier):
    Path("slow.py").write_text(SLOW_COMPILER)
    if has_earlier:
        Path("front.json").write_text("yesterday's")
    command = [sys.executable, "-c", "import slow; slow.start()", "solve", *arguments, "."]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        try:
            assert process.stderr.readline() == f"note: exact: {COMPILING}\n"
            process.send_signal(sent)
            out, err = process.communicate(timeout=120)
        finally:
            process.kill()
    assert (process.returncode, err) == (130 if has_earlier else 0, "")
    assert "interrupted" in out.lower()
    assert (Path("front.json").read_text() == "yesterday's") == has_earlier


def test_plans_to_start_from_outlast_a_stop_while_compiling(monkeypatch):
    stop, ended = threading.Event(), threading.Event()

    def compile_slowly():
        announce_compiling()
        stop.set()
        ended.wait()

    monkeypatch.setattr(exact, "warm_up", compile_slowly)
    try:
        assert solve(line(), "exact", start=[THROUGH_DC], stop=stop).plans[-1].served_t >= 18
    finally:
        ended.set()


def test_auto_keeps_what_it_has_when_stopped_while_a_later_method_compiles(monkeypatch):
    prepare, prepared = Request.prepare, set()

    def stop_at_the_second_method(request, method, warm_up):
        prepared.add(method)
        if len(prepared) > 1:
            raise StoppedError
        prepare(request, method, warm_up)

    monkeypatch.setattr(Request, "prepare", stop_at_the_second_method)
    front = solve(generate("figure2-270", points=40), levels=[0.5], jobs=1)
    assert (len(prepared), front.plans[-1].service > 0) == (2, True)
