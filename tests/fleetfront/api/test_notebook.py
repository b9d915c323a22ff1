import pkgutil
import subprocess
import sys

import pytest
from matplotlib.figure import Figure

import fleetfront
from fleetfront import InputError, plot, solve, what_if
from tests.fleetfront.output_support import THROUGH_DC, random_front, run
from tests.instances import line


def test_what_if_takes_levers_and_the_options_of_solve():
    result = what_if(line(), "exact", fuel_use={"small": 0.5}, levels=[0.1], jobs=1)
    assert result.to_frame().to_numpy().tolist() == [pytest.approx([0.1, 5, 2.5, 0.5, 0.5, 0.5])]
    assert fleetfront.check(result.instance, result.front) == []
    with pytest.raises(InputError, match=r"(?s)fuel is not a known key.*the levers are fuel_use"):
        what_if(line(), fuel=0.5)


def test_two_fronts_share_axes():
    ax = Figure().subplots()
    for name, instance in (("whole", line()), ("direct", line(dcs=[]))):
        assert plot(front := solve(instance, "exact", jobs=1), ax, label=name) is ax
        assert ax.get_ylim()[1] > front.plans[-1].fuel_l
    dots = dict(zip(*reversed(ax.get_legend_handles_labels()), strict=True))
    assert dots["whole"].get_color() != dots["direct"].get_color()
    assert [text.get_text() for text in ax.get_legend().texts] == list(dots)
    assert ax.get_ylim()[1] > max(dots["whole"].get_ydata())


def test_no_submodule_can_replace_a_public_name():
    modules = {module.name for module in pkgutil.iter_modules(fleetfront.__path__)}
    assert modules & set(fleetfront.__all__) == set()


def test_commands_start_without_the_slow_libraries():
    script = "import sys, fleetfront.cli, benchmarks.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"pandas", "matplotlib", "numba", "highspy", "scipy"} & set(loaded) == set()


def test_version():
    result = run("--version")
    assert (result.status, result.out[:13]) == (0, "fleetfront 0.")


@pytest.mark.parametrize("name", ["problem.py", "milp.py", "mag.py", "generators/__init__.py"])
def test_a_file_that_hides_one_of_our_packages_is_named(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).touch()
    (tmp_path / "script.py").write_text("import fleetfront")
    result = subprocess.run(
        [sys.executable, tmp_path / "script.py"], capture_output=True, text=True
    )
    hiding = tmp_path / name.removesuffix("/__init__.py")
    assert result.stderr.splitlines()[-1].endswith(f"{hiding}: rename yours")


def test_a_folder_of_data_hides_nothing(tmp_path):
    (tmp_path / "problem").mkdir()
    subprocess.run([sys.executable, "-c", "import fleetfront"], cwd=tmp_path, check=True)


def test_nothing_fills_a_notebook_when_it_is_shown():
    instance = fleetfront.generate("figure2-270", points=60)
    front = random_front(instance, seed=1, tries=1)
    for each in (instance, front, front.plans[-1], fleetfront.WhatIf(front, instance, front)):
        assert max(len(repr(each)), len(str(each))) < 4000
    assert f"moves=<{len(front.plans[-1].moves):,} items>" in repr(front.plans[-1])
    assert "Move(origin='D', destination='P'" in repr(THROUGH_DC)
