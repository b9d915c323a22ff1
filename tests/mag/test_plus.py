from dataclasses import replace
from threading import Event

import numpy as np
import pytest

from fleetfront import InputError, Instance, generate, solve
from mag import plus
from mag.plus import Parameters, child
from problem import handover
from problem.allocation import Allocation
from problem.check import check_allocation
from problem.network import Costs, Network
from problem.search import Request
from tests.brute_force import cheapest_front, true_front
from tests.instances import RULE_CASES, case, line, optima, tiny, tiny_with_rules

SWITCHES = ["local_search", "prices", "exploration"]


def run(instance, evaluations, jobs=1, parameters=None, **options):
    given = {"evaluations": evaluations} | (parameters or {})
    return solve(instance, "mag-plus", jobs=jobs, parameters=given, **options)


@pytest.mark.parametrize("make", [tiny, tiny_with_rules])
@pytest.mark.parametrize("seed", range(6))
def test_it_finds_the_whole_front_of_a_tiny_instance(make, seed):
    plans = run(make(seed), 30_000).plans
    found = [(plan.service, plan.fuel_l) for plan in plans]
    assert np.array(found) == pytest.approx(np.array(true_front(make(seed))))


@pytest.mark.parametrize("name", ["small-34-6-1", "small-270-6-1", "tight-1", *RULE_CASES])
def test_each_level_is_within_two_percent_of_its_optimum(name):
    least = optima(name)
    for row in run(case(name), 200_000).levels:
        if least[row.level] is None:
            assert row.status == "unknown"  # A heuristic proves nothing.
        else:
            assert least[row.level] - 1e-5 <= row.fuel_l <= 1.02 * least[row.level]


@pytest.mark.parametrize("points", [6, 150])
def test_a_seed_and_a_budget_fix_the_front_whatever_the_jobs(points):
    instance = generate("case-study", 100, points=points)
    one, three, other = (
        run(instance, 40_000, jobs, seed=seed).plans for seed, jobs in ((1, 1), (1, 3), (2, 1))
    )
    assert one == three != other


def test_the_budget_is_spent_exactly():
    news = []
    run(case("tight-1"), 30_001, on_progress=news.append)
    assert 0 < news[-2].done < news[-1].done == 1


def test_reported_points_are_matched_by_the_front():
    news = []
    front = run(generate("case-study", 100, points=60), 50_000, on_progress=news.append)
    points = [point for each in news for point in each.points]
    assert len(points) > 100
    for service, fuel in points[-50:]:
        assert front.cheapest(service).fuel_l <= fuel + 1e-6


def test_full_service_includes_points_that_cost_far_more_than_the_rest():
    data = generate("case-study", 100, points=300).to_dict()
    for point in data["demand_points"][::30]:
        point["demand_t"] = 0.01
    assert run(Instance.from_dict(data), 30_000).plans[-1].service == 1


def test_prices_pay_when_the_fleet_is_scarce():
    instance = generate("case-study", 100, points=300, tightness=3)
    priced, unpriced = (
        run(instance, 200_000, parameters={"prices": on}, levels=[0.5]) for on in (True, False)
    )
    assert priced.levels[0].fuel_l < 0.99 * unpriced.levels[0].fuel_l


def test_the_search_goes_on_from_a_given_front():
    instance = generate("case-study", 100, points=150)
    start, news = run(instance, 100_000), []
    run(instance, 1, start=start.plans, on_progress=news.append)
    known = news[-1].points
    assert known[-1][1] <= start.plans[-1].fuel_l + 1e-6 and known[-1][0] == pytest.approx(1)
    resumed = run(instance, 100_000, start=start.plans, seed=1)
    before, after = (sum(row.fuel_l for row in front.levels) for front in (start, resumed))
    assert after < before


def test_its_own_outcome_equals_or_beats_each_plan_given(monkeypatch):
    instance = generate("case-study", 100, points=60)
    network, given = Network.of(instance), run(instance, 60_000).plans[::7]
    start = tuple(Allocation.of_moves(network, plan.moves) for plan in given)
    monkeypatch.setattr(handover, "FILE_BYTES", 1)
    found = plus.solve(network, Request(start=start), Parameters(evaluations=30_000, prices=False))
    points = np.array([(each.served_t(network), each.fuel_l(network)) for each in found.plans])
    for plan in given:
        assert points[points[:, 0] >= plan.served_t - 1e-6, 1].min() <= plan.fuel_l + 1e-6


def test_a_scarce_fleet_is_planned_as_well_between_the_levels_as_at_them():
    instance = generate("case-study", 102, points=300, tightness=3)
    untold = run(instance, 2_000_000, levels=[0.1])
    levels = np.array([0.55, 0.85, 0.95, 0.975]) * untold.plans[-1].service
    for row in run(instance, 2_000_000, levels=levels).levels:
        assert untold.cheapest(row.level).fuel_l < 1.04 * row.fuel_l


def test_more_small_pools_than_a_knapsack_takes_are_all_put_to_work():
    kinds = [
        {"id": f"T{at}", "count": 1, "capacity_t": 1 + at / 100, "fuel_l_per_km": 0.1}
        for at in range(60)
    ]
    point = {"id": "P", "x": 10, "y": 0, "demand_t": 100}
    instance = line(vehicle_types=kinds, max_trips=1, dcs=[], demand_points=[point])
    assert run(instance, 5).plans[-1].served_t == pytest.approx(77.7)


@pytest.mark.parametrize("levels", [[0], [0.123], np.linspace(0.01, 1, 100)])
def test_any_levels_are_reached_and_the_front_still_spans_all_service(levels):
    front = run(generate("ten-points", 100), 40_000, levels=levels)
    assert all(row.plan is not None for row in front.levels)
    assert front.plans[-1].service == 1 and len(front.plans) > 50


@pytest.mark.parametrize("switch", SWITCHES)
def test_each_switch_changes_the_search(switch):
    instance = generate("ten-points", 100)
    without = run(instance, 3_000, parameters={switch: False}).plans
    assert len(without) > 10 and without != run(instance, 3_000).plans


def test_the_crossover_switch_is_accepted_and_changes_nothing():
    instance = generate("ten-points", 100)
    assert run(instance, 3_000, parameters={"crossover": False}).plans == run(instance, 3_000).plans


@pytest.mark.parametrize("tier", ["rdcs", "dcs"])
def test_a_site_draws_on_as_many_origins_as_it_needs(tier):
    limit = {"supply_t" if tier == "rdcs" else "capacity_t": 3}
    small = [{"id": f"S{at}", "x": at / 2, "y": 1} | limit for at in range(80)]
    mill = {"id": "mill", "x": 20, "y": 0, "demand_t": 240}
    lanes = [{"from": site["id"], "to": "mill", "distance_km": 9} for site in small]
    if tier == "dcs":
        lanes += [{"from": "R", "to": site["id"], "distance_km": 9} for site in small]
    trucks = [
        {"id": name, "count": 90, "capacity_t": payload, "fuel_l_per_km": 0.3}
        for name, payload in (("A", 25), ("B", 20))
    ]
    instance = line(
        **{"dcs": [], tier: small}, demand_points=[mill], vehicle_types=trucks, lanes=lanes
    )
    assert run(instance, 2_000).plans[-1].service == 1


@pytest.mark.parametrize("scarce", ["trunk trucks", "supply"])
def test_points_are_not_left_to_near_dcs_that_can_get_no_stock(scarce):
    """Each point has a DC next door. Two trunk trucks, or one RDC's supply, must do for all."""
    count = 30
    dcs = [{"id": f"D{at}", "capacity_t": count, "allowed_types": ["trunk"]} for at in range(count)]
    points = [{"id": f"P{at}", "demand_t": 1, "allowed_types": ["van"]} for at in range(count)]
    ends = [(f"D{a}", f"P{b}", 50 * abs(a - b)) for a in range(count) for b in range(count)]
    rdcs, trunks = [{"id": "R"}], 2
    if scarce == "supply":
        rdcs, trunks = [{"id": "R", "supply_t": 1}, {"id": "far", "supply_t": count - 1}], count
    ends += [(rdcs[0 if at else -1]["id"], f"D{at}", 0) for at in range(count)]
    instance = line(
        rdcs=rdcs,
        dcs=dcs,
        demand_points=points,
        vehicle_types=[
            {"id": "trunk", "count": trunks, "capacity_t": count, "fuel_l_per_km": 1},
            {"id": "van", "count": count, "capacity_t": 1, "fuel_l_per_km": 1},
        ],
        lanes=[{"from": a, "to": b, "distance_km": km} for a, b, km in ends],
        speed_kmh=1000,
        max_trips=1,
    )
    assert run(instance, 3_000, levels=[1]).plans[-1].service == 1


def test_a_search_is_interrupted_by_its_work_and_not_by_its_evaluations(monkeypatch):
    """One evaluation at a mill with 600 suppliers is as much work as thousands elsewhere."""
    stop, search, done = Event(), child.search, []

    def search_once(work):
        stop.set()
        has_more = search(work)
        done.append(work["done"] / work["evaluations"])
        return has_more

    network = Network.of(generate("quarries", 100, points=1, rdcs=600, vehicles=1200))
    monkeypatch.setattr(child, "search", search_once)
    outcome = plus.solve(network, Request(stop=stop), Parameters())
    assert len(done) == 1 and done[0] < 1
    assert max(plan.served_t(network) for plan in outcome.plans) == pytest.approx(
        network.total_demand_t
    )


@pytest.mark.parametrize("make", [tiny, tiny_with_rules])
@pytest.mark.parametrize("seed", range(6))
def test_it_minimises_any_costs_of_trips_and_trucks(make, seed):
    network, rng = Network.of(make(seed)), np.random.default_rng(seed)
    table = rng.uniform(0, 10, (network.n_lanes, network.n_types))
    costs = Costs(lambda lane, kind: table[lane, kind], rng.uniform(0, 20, len(network.pools)))
    network = replace(network, costs=costs)
    plans = plus.solve(network, Request(), Parameters(evaluations=30_000)).plans
    assert not any(check_allocation(network, plan) for plan in plans)
    found = [
        (plan.served_t(network) / network.total_demand_t, plan.cost(network)) for plan in plans
    ]
    assert np.array(found or [(0, 0)]) == pytest.approx(np.array(cheapest_front(network)))


def test_the_front_is_thinned_to_fit_its_file_but_keeps_its_levels(monkeypatch):
    instance = generate("case-study", 100, points=100)
    whole = run(instance, 50_000)
    monkeypatch.setattr(handover, "FILE_BYTES", 300_000)
    thinned = run(instance, 50_000)
    assert len(thinned.to_json()) < 300_000 < len(whole.to_json())
    assert [row.fuel_l for row in thinned.levels] == [row.fuel_l for row in whole.levels]


@pytest.mark.parametrize("evaluations", [0, 1.5, "many", True])
def test_a_bad_budget_is_refused(evaluations):
    with pytest.raises(InputError, match="evaluations"):
        run(line(), evaluations)
