import json
import signal
from threading import Event

import pytest

from fleetfront import Progress, generate, read, solve
from fleetfront.cli import solve as solve_command
from fleetfront.cli.options import parse_levels
from fleetfront.outputs.report.findings import may_gain_by_mixing
from fleetfront.solving import auto
from problem.network import Network
from tests.fleetfront.output_support import run
from tests.instances import line


@pytest.fixture
def instance(tmp_path):
    path = tmp_path / "line.json"
    path.write_text(line().to_json())
    return path


def test_solve_writes_its_files_and_says_what_auto_chose(instance, tmp_path):
    result = run("solve", instance, "--levels", "0.5,1", "--out", tmp_path / "out")

    assert (result.status, result.err) == (0, "")
    assert "by exact-dp (chosen by auto)" in result.out
    assert "Highest service: 83.33%, and with one lane a truck no plan serves more." in result.out
    assert "solve with --mixed-duties." in result.out
    levels = json.loads((tmp_path / "out/front.json").read_text())["levels"]
    assert [(row["status"], row["fuel_l"]) for row in levels] == [
        ("optimal", 27.5),
        ("infeasible", None),
    ]
    assert read(tmp_path / "out/instance.json") == line()
    assert run("check", instance, tmp_path / "out/front.json").status == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--levels", "90"], "write 90% as 0.9"),
        (["--levels", "half"], "'half'"),
        (["--step", "0"], "--step is 0"),
        (["--step", "0.5", "--complete"], "exclude each other"),
        (["--method", "magic"], "choose one of"),
        (["--method", "mag", "--complete"], "use exact"),
        (["--time-limit", "-1"], "above 0"),
        (["--jobs", "0"], "1 or more"),
        (["--seed", "-1"], "the seed is -1"),
        (["--set", "speed=3"], "speed is not a known key"),
        (["--set", "speed"], "NAME=VALUE"),
    ],
)
def test_a_bad_option_is_explained_and_nothing_is_written(instance, tmp_path, options, message):
    result = run("solve", instance, *options, "--out", tmp_path / "out")
    assert result.status == 2
    assert message in result.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("signals", [[signal.SIGINT], [signal.SIGTERM] * 2], ids=["Ctrl-C", "TERM"])
def test_a_signal_keeps_what_was_found(instance, tmp_path, monkeypatch, signals):
    solve, stops = solve_command.solve, []

    def interrupt_after_the_first_level(news: Progress):
        if news.message.startswith("level"):
            for each in signals:
                signal.raise_signal(each)
            stops[0].wait(10)

    def interrupted(*arguments, **options):
        stops.append(options["stop"])
        options |= {"on_progress": interrupt_after_the_first_level}
        return solve(*arguments, **options)

    monkeypatch.setattr(solve_command, "solve", interrupted)
    # Were the handler to fall back to the default, a second signal would end the test run.
    monkeypatch.setattr(signal, "SIG_DFL", signal.SIG_IGN)
    options = ("--method", "exact", "--levels", "0.1,0.6", "--jobs", 1)
    result = run("solve", instance, *options, "--out", tmp_path / "out")

    assert result.status == 0
    assert "interrupted" in result.out
    levels = json.loads((tmp_path / "out/front.json").read_text())["levels"]
    assert [row["status"] for row in levels] == ["optimal", "feasible"]


def test_generate_writes_the_seeded_instance(tmp_path):
    assert run("generate", "ten-points", "--seed", 7, "--out", tmp_path / "a.json").status == 0
    assert read(tmp_path / "a.json") == generate("ten-points", 7)


def test_steps_end_at_full_service():
    assert parse_levels(0.3, None, False) == [0.3, 0.6, 0.9, 1.0]
    assert parse_levels(0.25, None, False) == [0.25, 0.5, 0.75, 1.0]


def test_auto_chooses_by_size():
    small, large = (Network.of(generate(family)) for family in ("ten-points", "case-study"))
    assert auto.lead(small) == "exact-dp"
    assert auto.lead(large) == "decomposition"
    assert auto.lead(small, asks_for_gap=True) == "decomposition"


def test_a_search_that_stopped_with_trucks_to_spare_does_not_blame_one_lane_a_truck():
    stopped = Event()
    stopped.set()
    network = Network.of(line())
    assert not may_gain_by_mixing(network, solve(line(), "decomposition", stop=stopped))
    assert may_gain_by_mixing(network, solve(line(), "mag", jobs=1))
