"""Suites and commands for the harness's tests."""

import csv
import shutil
import time
from dataclasses import replace
from pathlib import Path

from typer.testing import CliRunner

from benchmarks import stored
from benchmarks.cli import app
from benchmarks.running import executors
from benchmarks.running.runner import Runner
from benchmarks.scoring.scores import score
from benchmarks.stored.record import as_points
from benchmarks.stored.reference import Reference, file_name
from benchmarks.suite import read_suite
from fleetfront import solve
from problem.front import InstanceStamp
from tests.instances import line


def line_suite(folder, text):
    """A suite on the `line` instance, whose complete front is stored beside it."""
    instance = line()
    stamp = InstanceStamp(name=instance.name, sha256=instance.sha256)
    front = solve(instance, "exact", complete=True, jobs=1)
    points = as_points([(plan.service, plan.fuel_l) for plan in front.plans])
    reference = Reference.of(stamp, "complete front", "exact", points)
    stored.save(reference, folder / "references" / file_name(stamp))
    (folder / "line.json").write_text(instance.to_json())
    shutil.copy(Path(__file__).with_name("solvers.py"), folder / "test_solvers.py")
    path = folder / "suite.toml"
    path.write_text(f'references = "references"\ninstances = [{{ file = "line.json" }}]\n{text}')
    return path


def run_suite(path, out, executor=None, **options):
    """Run and score, without the cost of a report."""
    Runner(read_suite(path), path, out, **options).run(executor or executors.local(1), "")
    return score(out)


def with_record(run, **keys):
    return replace(run, record=run.record.model_copy(update=keys))


def quality(scores):
    return [
        (run.entry.method, run.entry.seed, run.record.error, run.record.points)
        for run in scores.runs
    ]


def bench(*arguments):
    return CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def lines(path):
    return path.read_text().splitlines() if path.exists() else []
