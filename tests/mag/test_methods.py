"""What both memetic algorithms promise."""

from threading import Event

import pytest

from fleetfront import check, solve
from tests.brute_force import least_fuel, true_front
from tests.instances import RULE_CASES, case, optima, tiny, tiny_with_rules
from tests.mag.edge_cases import EDGE_CASES

ENDLESS = {"mag": {"generations": 10**9}, "mag-plus": {"evaluations": 10**15}}
BRIEF = {"mag": {"generations": 3}, "mag-plus": {"evaluations": 20_000}}
pytestmark = pytest.mark.parametrize("method", ENDLESS)


@pytest.mark.parametrize("seed", range(6))
def test_no_plan_beats_brute_force(method, seed):
    instance = tiny(seed)
    plans = solve(instance, method, seed=seed, jobs=1).plans
    assert len(plans) > 1
    for plan in plans:
        assert plan.fuel_l >= least_fuel(instance, plan.service) - 1e-6


@pytest.mark.parametrize("seed", range(15))
def test_no_plan_beats_brute_force_under_random_rules(method, seed):
    instance = tiny_with_rules(seed)
    front = solve(instance, method, seed=seed, jobs=1, parameters=BRIEF[method])
    assert front.plans[-1].service == pytest.approx(true_front(instance)[-1][0])
    for plan in front.plans:
        assert plan.fuel_l >= least_fuel(instance, plan.service) - 1e-6


@pytest.mark.parametrize("name", RULE_CASES)
def test_each_rule_is_kept(method, name):
    front, least = solve(case(name), method, jobs=1, parameters=BRIEF[method]), optima(name)
    assert check(case(name), front) == [] and front.plans[-1].service > 0.5
    for row in front.levels:
        assert row.fuel_l is None or row.fuel_l >= least[row.level] - 1e-5


@pytest.mark.parametrize("name", EDGE_CASES)
def test_edge_cases(method, name):
    instance, highest = EDGE_CASES[name]
    front = solve(instance, method, jobs=1)
    assert front.plans[-1].service == pytest.approx(highest)
    assert check(instance, front) == []


def test_the_time_limit_ends_an_endless_search(method):
    front = solve(case("tight-1"), method, time_limit=0.3, jobs=1, parameters=ENDLESS[method])
    assert front.plans[-1].service > 0


def test_a_stop_returns_what_has_been_found(method):
    stop = Event()

    def stop_on_first_find(news):
        if news.points:
            stop.set()

    options = {"parameters": ENDLESS[method], "on_progress": stop_on_first_find, "stop": stop}
    assert solve(case("tight-1"), method, jobs=1, **options).plans[-1].service > 0
