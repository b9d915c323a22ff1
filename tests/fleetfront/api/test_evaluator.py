import numpy as np
import pytest
from scipy import sparse

from fleetfront import Evaluator, InputError, check, evaluate, lanes
from problem.check import BASE, FLEET, MINIMUM
from tests.instances import DAY_CASES, RULE_CASES, case, line


@pytest.mark.parametrize("name", [*RULE_CASES, *DAY_CASES])
def test_scores_and_plans_are_those_of_evaluate_and_check(name):
    instance, rng = case(name), np.random.default_rng(0)
    evaluator = Evaluator(instance)
    assert evaluator.lanes.equals(lanes(instance))
    shape = 12, len(evaluator.lanes)
    trips = rng.integers(1, 4, shape) * (rng.random(shape) < np.linspace(0, 0.5, 12)[:, None])
    scores, as_sparse = evaluator.score(trips), sparse.csr_array(trips)
    assert np.array_equal(scores, evaluator.score(as_sparse.tocoo()))
    for at, (served_t, value, excess, short_t) in enumerate(zip(*scores, strict=True)):
        plan = evaluate(instance, evaluator.lanes.assign(trips=trips[at]))
        assert evaluator.plan(trips[at]) == evaluator.plan(as_sparse[[at]]) == plan
        assert (served_t, value) == pytest.approx((plan.served_t, plan.value))
        broken = {each.rule for each in check(instance, plan)}
        assert (excess > 0, short_t > 0) == (bool(broken & {FLEET, BASE}), MINIMUM in broken)
        assert broken <= {FLEET, BASE, MINIMUM}


@pytest.mark.parametrize("name", [*RULE_CASES, *DAY_CASES])
def test_trimming_drops_the_empty_trips_and_serves_as_much(name):
    evaluator, rng = Evaluator(case(name)), np.random.default_rng(0)
    shape = 6, len(evaluator.lanes)
    trips = rng.integers(1, 9, shape) * (rng.random(shape) < np.linspace(0, 0.5, 6)[:, None])
    trimmed, scores = evaluator.trim(trips)
    assert np.array(scores) == pytest.approx(np.array(evaluator.score(trimmed)))
    assert scores.served_t == pytest.approx(evaluator.score(trips).served_t)
    assert (trimmed.toarray() <= trips).all() and trimmed.sum() < trips.sum()


def test_trimming_keeps_the_trips_that_burn_least_for_a_tonne():
    evaluator = Evaluator(line())
    to_q = evaluator.lanes.eval("origin == 'R' and destination == 'Q'")
    trimmed, _ = evaluator.trim(3 * to_q)
    assert [(move.type, move.trips) for move in evaluator.plan(trimmed).moves] == [("big", 1)]


def test_entries_for_the_same_row_of_lanes_share_their_trucks():
    evaluator = Evaluator(line())
    (at,) = evaluator.lanes.query("origin == 'R' and destination == 'Q' and type == 'big'").index
    twice = sparse.csr_array(([1, 2], [at, at], [0, 2]), (1, len(evaluator.lanes)))
    assert np.array_equal(evaluator.score(twice), evaluator.score(twice.toarray()))
    assert twice.data.tolist() == [1, 2]


def test_a_sparse_entry_outside_the_table_is_refused():
    evaluator = Evaluator(line())
    width = len(evaluator.lanes)
    with pytest.raises(InputError, match="give a column for each"):
        evaluator.score(sparse.csr_array(([1], [width], [0, 1]), (1, width)))


def test_the_arrays_are_the_lanes_as_numbers():
    instance = case("rules-all-1")
    arrays, table = Evaluator(instance).arrays, lanes(instance)
    sites = [site.id for site in (*instance.rdcs, *instance.dcs, *instance.demand_points)]
    kinds = [instance.vehicle_types[at] for at in arrays.type]
    for name in ("origin", "destination"):
        assert [sites[at] for at in getattr(arrays, name)] == table[name].tolist()
    for name in ("distance_km", "trip_limit", "fuel_l"):
        assert getattr(arrays, name).tolist() == table[name].tolist()
    assert [kind.id for kind in kinds] == table.type.tolist()
    assert [kind.capacity_t for kind in kinds] == pytest.approx(arrays.payload_t)
    assert arrays.pool_count.sum() == sum(kind.count for kind in instance.vehicle_types)
    assert arrays.limit_t[len(arrays.supply_t) :].sum() == pytest.approx(instance.total_demand_t)


def test_excess_trucks_are_counted():
    evaluator = Evaluator(line())
    big_to_q = evaluator.lanes.eval("origin == 'R' and destination == 'Q' and type == 'big'")
    assert evaluator.score(np.outer([3, 4, 7], big_to_q)).excess_trucks.tolist() == [0, 1, 2]


def test_nothing_to_score():
    assert Evaluator(line(lanes=[])).score(np.zeros((2, 0))).served_t.tolist() == [0, 0]
    evaluator = Evaluator(line())
    assert evaluator.score(np.zeros((0, len(evaluator.lanes)))).value.shape == (0,)


@pytest.mark.parametrize("value", [-1, 0.5, np.nan, np.inf])
def test_a_bad_count_is_refused_by_its_place(value):
    evaluator = Evaluator(line())
    trips = np.zeros((3, len(evaluator.lanes)))
    trips[2, 1] = value
    with pytest.raises(InputError, match=r"trips\[2, 1\] is"):
        evaluator.score(trips)


@pytest.mark.parametrize("trips", [[[1, 2]], "many", None, [[1], [1, 2]], np.zeros((2, 2, 2))])
def test_a_bad_shape_is_refused(trips):
    with pytest.raises(InputError, match="give a column for each"):
        Evaluator(line()).score(trips)


def test_a_plan_is_of_one_solution():
    evaluator = Evaluator(line())
    with pytest.raises(InputError, match="2 solutions"):
        evaluator.plan(np.zeros((2, len(evaluator.lanes))))
