import math

import pytest

from benchmarks import Budget, peers
from benchmarks.peers.options import Options
from benchmarks.peers.textbook import Model, Trips
from fleetfront import Evaluator, check, generate, solve
from tests.brute_force import least_fuel, true_front
from tests.instances import line, tiny, tiny_with_rules
from tests.mag.edge_cases import EDGE_CASES

GAP = 1e-5
SHAPES = {
    "many-hubs": {"points": 12, "dcs": 4, "vehicles": 48},
    "single-source": {"points": 10, "dcs": 3},
    "fixed-charge": {"points": 5, "rdcs": 5},
    "quarries": {"points": 1, "rdcs": 6},
}


def run(instance, *levels, cores=1):
    delivered = []
    plans = peers.highs(instance, 1, Budget(levels=levels, cores=cores, deliver=delivered.append))
    assert not any(check(instance, plan) for plan in plans)
    return plans, [each for each in delivered if isinstance(each, dict)]


def cheapest(plans, level):
    return min((plan.fuel_l for plan in plans if plan.service >= level - 1e-9), default=math.inf)


def unit_vans():
    kinds = [
        {"id": "big", "count": 1, "capacity_t": 3, "fuel_l_per_km": 0.15},
        {"id": "van", "count": 9, "capacity_t": 1, "fuel_l_per_km": 0.1},
    ]
    points = [
        {"id": name, "x": 60, "y": y, "demand_t": 2, "allowed_types": ["van"]}
        for name, y in (("P", 0), ("Q", 20))
    ]
    return line(vehicle_types=kinds, demand_points=points, max_trips=1)


@pytest.mark.parametrize("make", [tiny, tiny_with_rules])
@pytest.mark.parametrize("seed", range(6))
def test_its_plans_and_bounds_match_brute_force(make, seed):
    instance = make(seed)
    plans, claims = run(instance, 0.3, 0.6, 1.0, cores=1 + seed % 2)
    top, _ = true_front(instance)[-1]
    for level in (0.3, 0.6, 1.0, top) if top else ():
        assert cheapest(plans, level) == pytest.approx(least_fuel(instance, level), GAP)
    for claim in claims:
        if "level" in claim:
            least_l = least_fuel(instance, claim["level"])
            assert least_l * (1 - 2 * GAP) <= claim["bound_l"] <= least_l + 1e-6
        else:
            assert top - 1e-9 <= claim["max_service_bound"] <= top * (1 + 2 * GAP)
    assert len(claims) >= 2 * bool(top)


@pytest.mark.parametrize("level", [0.75, 1])
@pytest.mark.parametrize("shape", [*SHAPES, "unit vans"])
def test_its_reductions_keep_the_optimum(shape, level):
    instance = generate(shape, 100, **SHAPES[shape]) if shape in SHAPES else unit_vans()
    (optimum,) = solve(instance, "exact", levels=[level], jobs=1).levels
    plans, (claim,) = run(instance, level)
    assert optimum.status == "optimal"
    assert [cheapest(plans, level), claim["bound_l"]] == pytest.approx([optimum.fuel_l] * 2, GAP)


@pytest.mark.parametrize("name", EDGE_CASES)
def test_it_reaches_the_highest_service_of_a_degenerate_instance(name):
    instance, highest = EDGE_CASES[name]
    plans, _ = run(instance, 0.5, 1.0)
    assert max((plan.service for plan in plans), default=0) == pytest.approx(highest)


def test_an_order_that_cannot_be_split_has_no_flow_variable():
    instance = generate("single-source", 100, points=10, dcs=3)
    options = Options.of(Evaluator(instance))
    trips = Trips.of(options, len(instance.rdcs))
    full, half = (Model(trips, share * instance.total_demand_t) for share in (1, 0.5))
    deliveries = (options.site >= options.n_origins).sum()
    assert len(half.upper) - len(full.upper) == deliveries > 0
