import openpyxl
import pytest

from fleetfront import Move, Plan, generate, solve
from fleetfront.audit.rules import audit_tables
from fleetfront.outputs.plans.export import plan_tables, write_tables
from fleetfront.outputs.plans.trim import cut_back
from fleetfront.plumbing.wording import amount, percent
from problem.check import check_plan
from problem.network import Network
from tests.fleetfront.output_support import (
    AWKWARD_NAMES,
    THROUGH_DC,
    awkward,
    csv_rows,
    random_front,
    run,
    saved,
)
from tests.instances import line, tiny


@pytest.fixture
def folder(tmp_path):
    return saved(tmp_path / "solved", line(), solve(line(), "exact", complete=True, jobs=1))


def assert_reads_back(instance, plan, path):
    network = Network.of(instance)
    write_tables(plan_tables(network, plan, 2.5), path)
    for each in {path, path.with_name("plan-trips.csv") if path.suffix == ".csv" else path}:
        ((read_back, violations),) = audit_tables(network, each).values()
        assert violations == []
        assert (read_back.served_t, read_back.fuel_l) == pytest.approx((plan.served_t, plan.fuel_l))
        assert {move.type for move in read_back.moves} == {move.type for move in plan.moves}


def test_every_table_of_a_plan():
    tables = plan_tables(Network.of(line()), THROUGH_DC, 2.5)
    assert [row[:10] for row in tables["trucks"][1:]] == [
        (1, "big", "R", "D", 2, 18, "10 | 8", "00:00 | 02:00", "01:00 | 03:00", "00:00-24:00"),
        (2, "small", "D", "P", 2, 10, "5 | 5", "07:00 | 09:00", "08:00 | 10:00", "08:00-10:00"),
        (3, "small", "D", "P", 2, 8, "5 | 3", "07:00 | 09:00", "08:00 | 10:00", "08:00-10:00"),
    ]
    assert tables["trucks"][1][10:] == (50, 30, 60, 75, None, 4)
    assert tables["facilities"][1:] == [("R", "big", 1, 2, 18, 30), ("D", "small", 2, 4, 18, 40)]
    assert tables["dcs"][1:] == [("D", 18, 18, 20, 0.9, None, 0)]
    assert tables["unserved"][1:] == [("P", 20, 18, 2), ("Q", 10, 0, 10)]
    expected = {"unserved_t": 12, "fuel_l": 70, "fuel_with_returns_l": 140, "co2e_kg": 175}
    assert expected.items() <= dict(tables["summary"]).items()


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("seed", range(15))
def test_an_exported_plan_reads_back_and_passes(tmp_path, seed, suffix):
    instance = tiny(seed, points=4, vehicles=9) if seed else awkward()
    plans = random_front(instance, seed).plans
    for plan in (plans[seed % len(plans)], plans[-1]):
        assert_reads_back(instance, plan, tmp_path / f"plan{suffix}")


@pytest.mark.parametrize(
    "point",
    [
        {"x": 0, "demand_t": 9000},
        {"x": 0.2, "demand_t": 9000},
        {"x": 7, "demand_t": 90, "earliest_h": 8.1234, "latest_h": 8.1234},
        {"x": 7, "demand_t": 90, "earliest_h": 22.005, "latest_h": 25.995},
        {"x": 7, "demand_t": 90, "earliest_h": 1200.005, "latest_h": 1202},
    ],
)
def test_odd_timings_read_back(tmp_path, point):
    instance = line(max_trips=None, dcs=[], demand_points=[{"id": "P", "y": 0} | point])
    plan = random_front(instance, 1).plans[-1]
    assert plan.moves
    assert_reads_back(instance, plan, tmp_path / "plan.csv")


def test_rounding_keeps_an_arrival_inside_its_window():
    point = {"id": "P", "x": 25, "y": 0, "demand_t": 20, "earliest_h": 8.004, "latest_h": 9.004}
    plan = Plan(service=1, served_t=20, fuel_l=15, moves=(Move("R", "P", "big", 1, 2, 20),))
    tables = plan_tables(Network.of(line(demand_points=[point])), plan, 2.5)
    assert tables["trucks"][1][8] == "08:01 | 09:00"


def test_names_are_never_formulas(tmp_path):
    tables = plan_tables(Network.of(awkward()), random_front(awkward(), 1).plans[-1], 2.5)
    write_tables(tables, tmp_path / "plan.csv")
    write_tables(tables, tmp_path / "plan.xlsx")
    assert csv_rows(tmp_path / "plan-dcs.csv")[0]["dc"] == "'=SUM(A1)"
    cell = openpyxl.load_workbook(tmp_path / "plan.xlsx")["dcs"]["A2"]
    assert (cell.value, cell.data_type) == (AWKWARD_NAMES["D"], "s")


@pytest.mark.parametrize(
    ("choice", "served"),
    [
        ("--service 0.3", "10"),
        ("--service 0", "0"),
        ("--service max", "25"),
        ("--fuel 7.5", "10"),
        ("--fuel 7.4", "5"),
    ],
)
def test_plan_picks_by_service_or_by_fuel(folder, tmp_path, choice, served):
    assert run("plan", folder, *choice.split(), "--out", tmp_path / "p.csv").status == 0
    summary = {row["name"]: row["value"] for row in csv_rows(tmp_path / "p-summary.csv")}
    assert summary["served_t"] == served
    assert float(summary["co2e_kg"]) == pytest.approx(2.57082 * float(summary["fuel_l"]), abs=1e-4)


def test_a_sparse_front_is_cut_back_to_the_service_and_says_how_far_off_it_can_be(tmp_path):
    instance = generate("figure2-68", 1, points=3, vehicles=34)
    front = solve(instance, "exact", levels=[0.3, 0.4], jobs=1)
    saved(tmp_path, instance, front)
    out = run("plan", tmp_path, "--service", 0.35, "--out", tmp_path / "p.csv").out
    ((plan, violations),) = audit_tables(Network.of(instance), tmp_path / "p.csv").values()
    assert violations == []
    assert 0.35 <= plan.service < 0.38
    assert f"which saves {amount(front.levels[1].fuel_l - plan.fuel_l)} l" in out
    assert f"at most {percent(plan.fuel_l / front.levels[0].bound_l - 1)} above the least" in out
    out = run("plan", tmp_path, "--service", 0.4, "--out", tmp_path / "p.csv").out
    assert ("cut back" in out, "proven that no plan serves 40% on less" in out) == (
        False,
        True,
    )


def test_a_trip_that_cannot_be_dropped_goes_to_a_smaller_truck_if_one_is_free():
    plan = Plan(service=1 / 3, served_t=10, fuel_l=7.5, moves=(Move("R", "Q", "big", 1, 1, 10),))
    assert cut_back(Network.of(line()), plan, 4).moves == (Move("R", "Q", "small", 1, 1, 5),)
    elsewhere = line(bases=[{"site": "D", "type": "small", "count": 2}])
    assert cut_back(Network.of(elsewhere), plan, 4).moves == plan.moves


def test_without_a_bound_no_gap_is_claimed(tmp_path):
    saved(tmp_path, line(), random_front(line(), 1))
    assert "is unknown" in run("plan", tmp_path, "--fuel", 99, "--out", tmp_path / "p.csv").out


def test_the_co2e_factor_can_be_set(folder, tmp_path):
    result = run("plan", folder, "--fuel", 7.5, "--co2e", 2, "--out", tmp_path / "p.csv")
    assert "15 kg of CO2e" in result.out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--out p.csv", "give one of --service and --fuel"),
        ("--service 0.5 --fuel 9 --out p.csv", "give one of --service and --fuel"),
        ("--service 90 --out p.csv", "90% is 0.9"),
        ("--service most --out p.csv", "give a fraction such as 0.9, or max"),
        ("--service nan --out p.csv", "--service is nan"),
        ("--fuel -1 --out p.csv", "--fuel is -1"),
        ("--fuel 9 --co2e -1 --out p.csv", "--co2e is -1"),
        ("--fuel 9 --out p.pdf", "name a .csv or .xlsx file"),
    ],
)
def test_bad_options_write_nothing(folder, monkeypatch, options, message):
    monkeypatch.chdir(folder)
    result = run("plan", ".", *options.split())
    assert (result.status, list(folder.glob("p*"))) == (2, [])
    assert message in result.err


def test_a_service_out_of_reach_is_refused_with_the_highest(tmp_path):
    instance = line(speed_kmh=2)
    saved(tmp_path, instance, solve(instance, "exact", levels=[1], jobs=1))
    result = run("plan", tmp_path, "--service", 0.9, "--out", tmp_path / "p.csv")
    assert result.status == 2
    assert "no plan can serve that much: give 0.333333 or less" in result.err


def test_a_plan_that_no_longer_fits_its_instance_is_refused(folder):
    (folder / "instance.json").write_text(line(speed_kmh=2).to_json())
    result = run("plan", folder, "--service", 0.8, "--out", folder / "p.csv")
    assert result.status == 2
    assert "does not fit" in result.err


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_cut_back_is_feasible_and_cheaper(seed):
    instance = generate("figure2-68", seed)
    network, plan = Network.of(instance), random_front(instance, seed, tries=3).plans[-1]
    shorter = cut_back(network, plan, 0.6 * plan.served_t)
    assert check_plan(network, shorter) == []
    assert shorter.served_t >= 0.6 * plan.served_t - 1e-6
    assert shorter.fuel_l < 0.6 * plan.fuel_l
