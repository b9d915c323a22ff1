import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.running import executors
from benchmarks.running.cases import build_cases
from benchmarks.running.planning import plan_tasks
from benchmarks.running.supervisor import run_job
from benchmarks.suite import read_suite
from fleetfront import InputError
from tests.benchmarks.support import line_suite, lines, quality, run_suite, wait_for
from tests.benchmarks.test_runner import is_gone, waiting_suite


@pytest.fixture
def cluster(tmp_path_factory):
    """The address of a scheduler, and the processes of its two workers."""
    home = tmp_path_factory.mktemp("cluster")
    file = home / "scheduler.json"

    def address():
        with suppress(OSError, ValueError):
            return json.loads(file.read_text())["address"]

    command = [sys.executable, "-P", Path(__file__).with_name("dask_node.py"), file]
    environment = os.environ | {"TMPDIR": str(home)}
    nodes = [
        subprocess.Popen([*command, role], cwd=home, env=environment)
        for role in ("scheduler", "worker", "worker")
    ]
    try:
        yield wait_for(address), nodes[1:]
    finally:
        for node in nodes:
            node.kill()
            node.wait()


def test_dask_gives_the_same_fronts_though_a_worker_is_killed(tmp_path, cluster):
    address, workers = cluster
    suite, diary = waiting_suite(tmp_path), tmp_path / "diary"
    (tmp_path / "hold").touch()
    with ThreadPoolExecutor(1) as background:
        running = background.submit(run_suite, suite, tmp_path / "a", executors.cluster(address))
        try:
            wait_for(lambda: len(lines(diary)) >= 5 or running.done())  # Both are in a held run.
            solvers = {int(call.split()[1]) for call in lines(diary)}
            assert len(solvers) == 2
            wait_for(lambda: len(list(tmp_path.glob("a/store/[!.]*"))) == 3)
            workers[0].kill()
            wait_for(lambda: any(map(is_gone, solvers)))
        finally:
            (tmp_path / "hold").unlink()
        on_dask = running.result(timeout=120)
    assert len(lines(diary)) == 6 + 1  # Only the run that was cut short is repeated.
    assert not any(run.failed for run in on_dask.runs)
    assert quality(on_dask) == quality(run_suite(suite, tmp_path / "b"))


def test_a_job_needs_none_of_the_clients_files_but_the_same_code(tmp_path):
    path = line_suite(tmp_path, 'methods = [{ name = "far_away:solve" }]')
    (tmp_path / "far_away.py").write_text(
        "from fleetfront import Move\n"
        "def solve(*_): return [[Move('R', 'Q', 'small', 1, 1, 3.0)]]\n"
    )
    suite = read_suite(path)
    (task,) = plan_tasks(suite, path, build_cases(suite, path), None)
    for name in ("far_away.py", "line.json", "suite.toml"):
        (tmp_path / name).unlink()
    assert run_job(task.job).points == ((0, 0), (0.1, 5))
    assert "source differs" in run_job(replace(task.job, code="older")).error


def test_a_bad_address_is_bad_input():
    with pytest.raises(InputError, match="tcp://HOST:PORT"), executors.cluster("nonsense://x"):
        pass
