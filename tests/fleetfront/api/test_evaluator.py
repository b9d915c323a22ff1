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
