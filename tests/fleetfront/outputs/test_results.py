import hashlib
from pathlib import Path

import pytest

from fleetfront import InputError, read, solve
from fleetfront.inputs.reading import read_front
from fleetfront.outputs.plots.band import proven_band
from fleetfront.outputs.plots.front import front_figure
from fleetfront.outputs.results import FILES, result_files
from fleetfront.plumbing.together import write_together
from fleetfront.plumbing.wording import amount, percent
from tests.fleetfront.output_support import awkward, csv_rows, front_of, random_front
from tests.instances import line


def write_results(instance, front, folder):
    return write_together(folder, result_files(instance, front))


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def test_the_folder_holds_the_front_and_its_instance(tmp_path):
    instance = awkward()
    front = solve(instance, "exact", levels=[0.3], jobs=1)
    written = write_results(instance, front, tmp_path)
    files = contents(tmp_path)
    assert set(files) == {path.name for path in written}
    assert set(files) == {"front.json", "front.csv", "front.png", "instance.json", "report.html"}
    assert tuple(result_files(instance, front)) == FILES
    assert read_front(tmp_path / "front.json") == front
    assert read(tmp_path / "instance.json") == instance
    assert hashlib.sha256(files["instance.json"]).hexdigest() == front.instance.sha256
    assert files["front.png"].startswith(b"\x89PNG")
    rows = csv_rows(tmp_path / "front.csv")
    assert [float(row["served_t"]) for row in rows] == [plan.served_t for plan in front.plans]
    assert [rows[1][name] for name in ("fuel_l", "vehicles", "trips")] == ["7.5", "1", "1"]


def test_a_front_of_only_the_empty_plan_is_written(tmp_path):
    instance = line(vehicle_types=[])
    write_results(instance, front_of(instance, max_service_bound=0), tmp_path)
    assert [row["service"] for row in csv_rows(tmp_path / "front.csv")] == ["0.0"]


def test_a_failure_to_draw_changes_nothing(tmp_path, monkeypatch):
    (tmp_path / "front.json").write_text("old")
    monkeypatch.setattr("fleetfront.outputs.plots.front.front_png", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        write_results(line(), front_of(line()), tmp_path)
    assert contents(tmp_path) == {"front.json": b"old"}


@pytest.mark.parametrize("step", ["write_bytes", "replace"])
def test_a_failure_at_the_last_file_puts_the_others_back(tmp_path, monkeypatch, step):
    write_together(tmp_path, {"a": b"old a", "c": b"old c"})
    real, calls = getattr(Path, step), []

    def fail_third(*arguments):
        calls.append(arguments)
        if len(calls) == 3:
            raise PermissionError(13, "Permission denied")
        return real(*arguments)

    monkeypatch.setattr(Path, step, fail_third)
    with pytest.raises(InputError, match=r"c: cannot write \(Permission denied\)"):
        write_together(tmp_path, {"a": b"new", "b": b"new", "c": b"new"})
    assert contents(tmp_path) == {"a": b"old a", "c": b"old c"}


def test_a_folder_in_the_way_changes_nothing(tmp_path):
    (tmp_path / "b").mkdir()
    with pytest.raises(InputError, match="b: cannot write"):
        write_together(tmp_path, {"a": b"new", "b": b"new"})
    assert contents(tmp_path) == {"b": False}


def test_the_band_holds_the_complete_front():
    band = proven_band(solve(line(), "exact", levels=[0.3, 0.6], jobs=1))
    truth = solve(line(), "exact", complete=True, jobs=1)
    assert max(litres for _, litres in band.lower) > 0
    assert all(litres <= truth.cheapest(at).fuel_l + 1e-6 for at, litres in band.lower)
    assert all(litres >= truth.cheapest(at).fuel_l - 1e-6 for at, litres in band.upper)


def test_no_band_is_drawn_without_a_proof():
    assert proven_band(random_front(line(), 1)) is None


def test_a_title_is_not_read_as_mathematics():
    (axes,) = front_figure(front_of(awkward())).axes
    assert axes.get_title("left") == r"\$\nope\$ <i>day</i>"


def test_rounding_never_claims_all_or_nothing():
    shares = (0, 0.00002, 0.5, 0.6481, 0.99996, 1)
    assert list(map(percent, shares)) == ["0%", "0.002%", "50%", "64.8%", "99.996%", "100%"]
    assert list(map(amount, (0, 0.0252, 12.0, 12345.67))) == ["0", "0.0252", "12", "12,345.7"]
