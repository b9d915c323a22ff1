import importlib.util
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from benchmarks import Budget
from fleetfront import InputError, Move, Plan, check, evaluate, lanes, read, solve
from tests.instances import FIXTURES, RULE_CASES, case, line, tiny_with_rules

EVERY_RULE = read(FIXTURES / "formats" / "instance-2.json")


def test_lanes_under_every_rule():
    assert lanes(EVERY_RULE).to_numpy().tolist() == [
        ["R", "D", "big", 50, 2, 20],
        ["D", "P", "small", 50, 2, 10],
        ["R", "Q", "big", 25, 2, 10],
        ["R", "Q", "small", 25, 2, 5],
    ]


@pytest.mark.parametrize("seed", range(8))
def test_lanes_lists_just_what_the_check_lets_one_truck_do(seed):
    instance = tiny_with_rules(seed)
    limits = lanes(instance).set_index(["origin", "destination", "type"]).trip_limit.to_dict()
    ids = [site.id for site in instance.sites]
    for key in product(ids, ids, (kind.id for kind in instance.vehicle_types)):
        limit = limits.get(key, 0)
        for trips in {max(limit, 1), limit + 1}:
            plan = Plan(service=0, served_t=0, fuel_l=0, moves=(Move(*key, 1, trips, 0.0),))
            broken = [each for each in check(instance, plan) if each.rule != "reported totals"]
            assert bool(broken) == (trips > limit)


@pytest.mark.parametrize("seed", range(4))
def test_the_trips_of_an_optimal_plan_give_it_back(seed):
    instance = tiny_with_rules(seed)
    for plan in solve(instance, "exact", levels=[0.2, 0.5], jobs=1).plans:
        again = evaluate(instance, plan.to_frame())
        assert (again.served_t, again.fuel_l) == pytest.approx((plan.served_t, plan.fuel_l))
        assert check(instance, again) == []


def test_rows_are_merged_and_an_empty_trip_still_burns_fuel():
    rows = [("R", "Q", "small", 2), ["R", "Q", "small", np.int64(2)], ("D", "P", "big", 1.0)]
    plan = evaluate(line(), iter([*rows, ("R", "P", "big", 0)]))
    assert set(plan.moves) == {Move("R", "Q", "small", 2, 4, 10), Move("D", "P", "big", 1, 1, 0)}
    assert (plan.served_t, plan.fuel_l) == (10, 4 * 5 + 15)


def test_the_check_says_if_the_fleet_suffices():
    (violation,) = check(line(), evaluate(line(), [("R", "Q", "big", 4)]))
    assert violation.detail == "2 of big are used, but 1 exist"


def test_nothing_to_choose_from():
    for instance in (line(lanes=[]), line(vehicle_types=[])):
        assert lanes(instance).shape == (0, 6)
        assert evaluate(instance, []).to_frame().shape == (0, 6)


@pytest.mark.parametrize(
    ("trips", "message"),
    [
        ([("R", "X", "big", 1)], "there is no site 'X'"),
        ([("R", "Q", "huge", 1)], "no type 'huge'"),
        ([("R", "P", "big", 1)], "R to P by big cannot be driven"),
        ([("R", "D", "small", 1)], "may not deliver there"),
        ([("R", "Q", "big", -1)], "is -1"),
        ([("R", "Q", "big", 1.5)], "is 1.5"),
        ([("R", "Q", "big")], "give rows of origin, destination, type, trips"),
        (lanes(line()), "there is no column trips"),
    ],
)
def test_bad_trips_are_refused(trips, message):
    with pytest.raises(InputError, match=message):
        evaluate(EVERY_RULE, trips)


@pytest.mark.parametrize("name", RULE_CASES)
def test_the_example_solver_keeps_every_rule(name):
    path = Path(__file__).parents[3] / "examples" / "greedy_solver.py"
    spec = importlib.util.spec_from_file_location("example", path)
    spec.loader.exec_module(example := importlib.util.module_from_spec(spec))
    plans = list(example.solve(case(name), 1, Budget()))
    assert plans[-1].service > 0
    assert not any(check(case(name), plan) for plan in plans)
