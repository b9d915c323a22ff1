import pytest

from fleetfront import generate
from fleetfront.inputs.model_fit import misfit
from tests.fleetfront.output_support import run
from tests.instances import line

VANS = {"id": "van", "count": 2, "capacity_t": 1.5, "fuel_l_per_km": 0.1}
ARTICS = {"id": "artic", "count": 30, "capacity_t": 25, "fuel_l_per_km": 0.4}


def orders(tonnes, *fleet):
    points = [{"id": f"P{n}", "x": 9, "y": n, "demand_t": t} for n, t in enumerate(tonnes)]
    return line(demand_points=points, vehicle_types=fleet)


def test_solve_and_the_report_say_that_parcels_are_multi_stop_work(tmp_path):
    (tmp_path / "day.json").write_text(orders([0.02, 0.03, 0.04, 0, 0], VANS).to_json())
    result = run("solve", tmp_path / "day.json", "--out", tmp_path, "--levels", 0.5, "--jobs", 1)
    for text in (result.out, (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert "0.03 t, only 2% of a 1.5 t payload" in text
        assert "a truck of its own. This looks like multi-stop work" in text


def test_only_the_trucks_that_would_carry_the_drops_count():
    assert misfit(orders([1, 1], VANS, ARTICS)) is None
    assert "4% of a 25 t payload" in misfit(orders([1] * 9, VANS, ARTICS))
    assert misfit(orders([0.01], VANS | {"count": 0})) is None


@pytest.mark.parametrize("family", ["figure2-34", "tight", "case-study"])
def test_truckloads_fit(family):
    assert misfit(generate(family)) is None
