import csv
import math
from threading import Event

import numpy as np
import pytest

from fleetfront import InputError, generate, solve
from milp import program
from milp.exact_paper import state_per_vehicle
from problem.network import Network
from tests.brute_force import least_fuel, true_front
from tests.instances import FIXTURES, RULE_CASES, case, line, optima, tiny, tiny_with_rules


def points(front):
    return np.array([(plan.service, plan.fuel_l) for plan in front.plans])


def assert_levels(front, fuel_at):
    for row in front.levels:
        fuel = fuel_at(row.level)
        if fuel is None or math.isinf(fuel):
            assert (row.status, row.fuel_l, row.plan) == ("infeasible", None, None)
        else:
            assert row.status == "optimal"
            assert row.fuel_l == pytest.approx(fuel, rel=1e-7)


@pytest.mark.parametrize("method", ["exact", "exact-paper"])
@pytest.mark.parametrize("make", [tiny, tiny_with_rules])
@pytest.mark.parametrize("seed", range(12))
def test_levels_agree_with_brute_force(method, make, seed):
    instance = make(seed)
    front = solve(instance, method, levels=[0.25, 0.5, 0.75, 1], jobs=1)
    truth = np.array(true_front(instance))

    assert_levels(front, lambda level: least_fuel(instance, level))
    assert points(front)[-1] == pytest.approx(truth[-1])
    for row in front.levels:
        if row.plan is not None:
            assert np.isclose(truth, points(front)[row.plan]).all(axis=1).any()


@pytest.mark.parametrize(
    ("method", "seed"), [("exact", seed) for seed in range(12)] + [("exact-paper", 3)]
)
def test_the_complete_front_agrees_with_brute_force(method, seed):
    front = solve(tiny(seed), method, complete=True, jobs=1 + seed % 2)
    assert front.complete
    assert points(front) == pytest.approx(np.array(true_front(tiny(seed))))


@pytest.mark.parametrize("name", ["small-34-6-1", "tight-1", *RULE_CASES])
def test_known_optima_and_no_dominated_plan(name):
    front = solve(case(name), "exact", jobs=2)
    assert_levels(front, optima(name).get)
    if name == "small-34-6-1":
        with (FIXTURES / "cases" / f"{name}.complete.csv").open() as file:
            known = {float(row["served_t"]): float(row["fuel_l"]) for row in csv.DictReader(file)}
        assert all(plan.fuel_l == pytest.approx(known[plan.served_t]) for plan in front.plans)


def test_of_plans_with_equal_fuel_the_one_that_serves_most_is_kept():
    trucks = [
        {"id": f"{tonnes}t", "count": 1, "capacity_t": tonnes, "fuel_l_per_km": 0.2}
        for tonnes in (4, 7, 3, 5)
    ]
    front = solve(line(vehicle_types=trucks), "exact", levels=[0.1])
    assert front.cheapest(0.1).served_t == 7


def test_a_sub_solve_that_times_out_proves_nothing(monkeypatch):
    run = program.run_mip

    def second_level_times_out(highs, request):
        target_t = -highs.getLp().row_upper_[-1]
        if target_t == pytest.approx(500):
            stop.set()
        return run(highs, request)

    stop = Event()
    monkeypatch.setattr(program, "run_mip", second_level_times_out)
    front = solve(case("small-34-6-1"), "exact", levels=[0.1, 0.7], jobs=1, stop=stop)

    proven, cut_short = front.levels
    assert (proven.status, cut_short.status) == ("optimal", "feasible")
    assert (cut_short.bound_l or 0) <= optima("small-34-6-1")[0.7] < cut_short.fuel_l


def test_a_front_that_was_cut_short_is_not_called_complete():
    stop = Event()

    def stop_while_filling_in(news):
        if "complete" in news.message:
            stop.set()

    front = solve(tiny(1), "exact", complete=True, stop=stop, on_progress=stop_while_filling_in)
    assert not front.complete


@pytest.mark.parametrize(("method", "points"), [("exact", 1800), ("exact-paper", 30)])
def test_a_model_that_is_too_large_is_refused(method, points):
    with pytest.raises(InputError, match=r"use method .*decomposition"):
        solve(generate("case-study", points=points), method)


def test_the_papers_constraints_can_be_found_by_number():
    problem = state_per_vehicle(Network.of(line())).problem
    numbers = {int(row.name.split("_")[1]) for row in problem.constraints()}
    assert numbers == set(range(1, 10))
