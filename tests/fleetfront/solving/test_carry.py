import pytest

from fleetfront import InputError, Move, check, read_front, solve, write
from fleetfront.solving.carry import carried
from problem.network import Network
from tests.fleetfront.output_support import THROUGH_DC, random_front, run, saved
from tests.instances import line, line_data, tiny_with_rules

DATA = line_data()
(RDC,), (DC,), (P, Q), (BIG, SMALL) = map(
    DATA.get, ("rdcs", "dcs", "demand_points", "vehicle_types")
)


@pytest.mark.parametrize(
    ("changes", "tonnes", "litres"),
    [
        ({}, 18, 70),
        ({"demand_points": [P | {"demand_t": 25}, Q]}, 18, 70),
        ({"demand_points": [P | {"demand_t": 9}, Q]}, 9, 35),
        ({"demand_points": [P | {"latest_h": 9}, Q]}, 10, 35),
        ({"demand_points": [Q]}, 0, 0),
        ({"dcs": [DC | {"capacity_t": 12}]}, 12, 60),
        ({"dcs": [DC | {"capacity_t": 0}]}, 0, 0),
        ({"rdcs": [RDC | {"supply_t": 4}]}, 4, 25),
        ({"vehicle_types": [BIG, SMALL | {"count": 1}]}, 10, 35),
        ({"vehicle_types": [BIG | {"capacity_t": 5}, SMALL]}, 10, 50),
        ({"vehicle_types": [BIG]}, 0, 0),
    ],
)
def test_as_much_of_a_plan_is_carried_as_fits(changes, tonnes, litres):
    (plan,) = carried(Network.of(line(**changes)), [THROUGH_DC])
    assert (plan.served_t, plan.fuel_l) == pytest.approx((tonnes, litres))


@pytest.mark.parametrize("seed", range(25))
def test_no_plan_is_lost_between_instances_with_other_rules(seed):
    yesterday, today = tiny_with_rules(seed, 4, 12), tiny_with_rules(seed + 100, 4, 7)
    plans = random_front(yesterday, seed).plans
    moved = carried(Network.of(today), plans)
    assert [check(today, plan) for plan in moved] == [[]] * len(plans)


def test_solve_starts_from_the_folder_of_another_instance(tmp_path, caplog):
    saved(tmp_path / "monday", line(), solve(line(), "exact", levels=[1], jobs=1))
    write(today := line(demand_points=[P, Q | {"demand_t": 4}]), tmp_path / "today.json")
    options = ("--method", "exact", "--time-limit", 1e-6, "--start", tmp_path / "monday")
    assert run("solve", tmp_path / "today.json", *options, "--out", tmp_path).status == 0
    assert "its plans are carried over, and the best serves 79.2% here" in caplog.text
    assert read_front(tmp_path).plans[-1].served_t >= 19
    assert check(today, read_front(tmp_path)) == []


def test_single_plans_to_start_from_must_fit():
    plan = THROUGH_DC.model_copy(update={"moves": (Move("R", "X", "big", 1, 1, 1),)})
    with pytest.raises(InputError, match="start plan 0 does not fit"):
        solve(line(), "exact", start=[plan])
