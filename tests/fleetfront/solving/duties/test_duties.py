import json
import math
from threading import Event

import highspy
import numpy as np
import pytest

from fleetfront import InputError, Instance, check, generate, solve
from fleetfront.solving.duties.branching import branch
from fleetfront.solving.duties.listing import all_duties
from fleetfront.solving.duties.master import Master
from fleetfront.solving.duties.model import Model
from fleetfront.solving.duties.runs import Run, rows_of_trips
from fleetfront.solving.duties.shares import FUNCTIONS, SAFETY, Shares
from milp import exact
from milp.proofs import Proofs
from problem.network import Network
from problem.search import Request
from problem.tonnes import in_whole_grams
from tests.fleetfront.output_support import run
from tests.fleetfront.solving.duties.brute_force import least_value, tiny_day, true_front
from tests.instances import DAY_CASES, FIXTURES, case, line, optima


def values(front):
    return [math.inf if row.value is None else row.value for row in front.levels]


@pytest.mark.parametrize("name", DAY_CASES)
def test_the_day_cases_are_solved_to_their_optima(name):
    front = solve(case(name), levels=[0.3, 1], jobs=1)
    assert [row.value for row in front.levels] == pytest.approx(
        [optima(name)[row.level] for row in front.levels]
    )
    assert {row.status for row in front.levels} <= {"optimal", "infeasible"}
    assert check(case(name), front) == []


@pytest.mark.parametrize("seed", range(8))
def test_the_complete_front_is_that_of_brute_force(seed):
    instance = tiny_day(seed)
    front = solve(instance, "exact", complete=True, jobs=1)
    found = [(plan.service, plan.value) for plan in front.plans]
    assert np.ravel(found) == pytest.approx(np.ravel(true_front(instance)))
    assert front.complete if found else front.conflict


@pytest.mark.parametrize("seed", range(8, 14))
@pytest.mark.parametrize("mixed_duties", [False, True])
def test_mag_plus_finds_the_optima_of_brute_force(seed, mixed_duties):
    instance, budget = tiny_day(seed, mixed_duties), {"evaluations": 20_000}
    front = solve(instance, "mag-plus", levels=[0.1, 0.4, 0.7], parameters=budget, jobs=1)
    assert values(front) == pytest.approx([least_value(instance, at.level) for at in front.levels])
    assert all(row.bound is None or row.value == 0 for row in front.levels)


@pytest.mark.parametrize("seed", range(14))
def test_the_master_never_bounds_above_brute_force(seed):
    instance, request = tiny_day(seed), Request()
    network = in_whole_grams(Network.of(instance))
    proofs = Proofs(network, request)
    if proofs.most_t:
        master = Master(Model(network), proofs)
        for share in (0.3, 0.6, 1):
            master.solve(share * proofs.most_t, request)
    for service, value in true_front(instance):
        assert proofs.bound(service * network.total_demand_t) <= value + 1e-6
        assert proofs.most_t >= service * network.total_demand_t - 1e-6


@pytest.mark.parametrize("name", ["day-duties-1", "day-all-1"])
def test_branching_and_pricing_raise_the_bound_but_not_past_the_optimum(name):
    network, request = in_whole_grams(Network.of(case(name))), Request(levels=(0.6,))
    proofs, model = Proofs(network, request), Model(network)
    master, target, optimum = Master(model, proofs), proofs.targets[0.6], optima(name)[0.6]
    duals, trips = master.solve(target, request)
    plan = Run(model, duals, network.total_demand_t, 0).anneal(
        rows_of_trips(model, trips), 999, request
    )
    proofs.found.add(plan)
    first = proofs.bound(target)
    for reach in (0.02, 1):
        branch(master, duals, target, reach, request)
        assert first < proofs.bound(target) <= optimum + 1e-6
    priced, rent = model.priced(duals)
    assert (
        first
        < exact.solve(priced, request, exact.Parameters()).bounds[0.6] - rent
        <= optimum + 1e-6
    )


def test_no_duty_holds_more_than_one_of_any_share():
    model = Model(in_whole_grams(Network.of(case("day-all-1"))))
    duties, rng = all_duties(model, 10_000), np.random.default_rng(1)
    made = np.array([np.bincount(order, minlength=len(model.arcs)) for order in duties])
    for _ in range(30):
        trips = rng.random(len(model.arcs)) * (rng.random(len(model.arcs)) < 0.1)
        rows, _ = Shares(model).broken(trips, np.zeros(len(model.pools)))
        assert 0 < (rows @ made.T).max() <= 1 + 1e-9


def test_the_functions_are_dual_feasible():
    shares = np.random.default_rng(1).dirichlet([1, 1, 0.5, 0.2], 3000) * (1 - SAFETY)
    even = [[0.5, 0.5, 0, 0], [1 / 3, 1 / 3, 1 / 3, 0], [0.25] * 4, [0.6, 0.2, 0.2, 0]]
    shares = np.vstack([shares, np.multiply(even, 1 - SAFETY)])
    for function, sizes, _ in FUNCTIONS:
        assert function(sizes[:, None, None], shares).sum(axis=2).max() == pytest.approx(1)


def test_mixing_beats_one_lane_and_repeats_itself():
    instance = generate("region", 1, points=40)
    single = solve(instance, "mag-plus", levels=[0.7], parameters={"evaluations": 50_000})
    mixed, again = (
        solve(instance.with_settings(True), levels=[0.7], parameters={"gap": 0.1}, jobs=jobs)
        for jobs in (1, 2)
    )
    assert mixed.levels[0].value < single.levels[0].value
    assert mixed.plans[-1].service > single.plans[-1].service
    assert mixed.levels[0].gap < 0.1
    assert mixed.plans == again.plans


def test_a_stop_keeps_what_was_found():
    instance, stop = generate("region", 2, mixed_duties=True), Event()

    def on_progress(news):
        if news.message == "annealing" and news.points:
            stop.set()

    front = solve(instance, levels=[0.5], stop=stop, on_progress=on_progress, jobs=1)
    assert stop.is_set()
    assert front.levels[0].gap < 0.2
    assert check(instance, front) == []


def test_duties_are_carried_to_a_changed_instance():
    yesterday = solve(case("day-duties-1"), "mag-plus", levels=[1], parameters={"evaluations": 999})
    data, stop = case("day-duties-1").to_dict(), Event()
    data["demand_points"][0]["demand_t"] += 1
    data["vehicle_types"][0]["shift_h"] = 8
    stop.set()
    today = solve(Instance.from_dict(data), "mag-plus", start=yesterday, stop=stop)
    assert today.plans[-1].service > 0.7
    assert any(len(set(duty.to)) > 1 for duty in today.plans[-1].duties)


def test_the_exact_model_refuses_too_many_duties():
    with pytest.raises(InputError, match="more than 100: use method decomposition"):
        solve(case("day-duties-1"), "exact", parameters={"max_variables": 100})


@pytest.mark.parametrize("changes", [{"max_trips": 0}, {"vehicle_types": []}, {"lanes": []}])
def test_a_network_that_allows_no_trip_has_the_empty_plan(changes):
    front = solve(line(mixed_duties=True, **changes), levels=[0.5])
    assert (front.plans[0].duties, front.levels[0].status) == ((), "infeasible")


def test_the_exported_model_has_the_optimum(tmp_path):
    path, out = FIXTURES / "cases" / "day-all-2.json", tmp_path / "model.lp"
    assert run("export", path, "--level", 0.8, "--out", out).status == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(out))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optima("day-all-2")[0.8])


def test_solve_does_not_promise_at_least_all_the_demand(tmp_path):
    points = [{"id": name, "x": 25, "y": y, "demand_t": 5} for y, name in enumerate("PQ")]
    truck = {"id": "small", "count": 1, "capacity_t": 5, "fuel_l_per_km": 0.2}
    path = tmp_path / "one-truck.json"
    path.write_text(line(dcs=[], demand_points=points, vehicle_types=[truck]).to_json())
    out = run("solve", path, "--levels", 1, "--out", tmp_path / "front").out
    assert "the same trucks serve all the demand if" in " ".join(out.split())


def test_solve_names_the_rule_that_limits_service_and_its_option_lifts_it(tmp_path):
    path, asked = FIXTURES / "cases" / "day-cost-1.json", ("--levels", 1, "--out", tmp_path)
    assert "That rule is the limit" in run("solve", path, *asked).out
    assert run("solve", path, *asked, "--mixed-duties", "--objective", "co2e").status == 0
    front = json.loads((tmp_path / "front.json").read_bytes())
    assert (front["objective"], front["levels"][0]["status"]) == ("co2e", "optimal")
    refused = run("solve", FIXTURES / "cases" / "tight-1.json", *asked, "--objective", "cost")
    assert "has no rates" in refused.err
