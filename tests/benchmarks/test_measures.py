"""Each measure on a front small enough to work out by hand."""

import math
from itertools import combinations

import numpy as np
import pytest

from benchmarks.running.trace import Trace
from benchmarks.scoring import measures
from benchmarks.stored.record import Finds, RunRecord, as_points
from benchmarks.stored.reference import Reference, reference_from_runs
from fleetfront import Level, Progress
from problem.front import InstanceStamp

STAMP = InstanceStamp(name="by hand", sha256="0")
# With fuel over 100: (0, 0), (0.5, 0.4) and (0.8, 1), against (0, 0) and (0.5, 0.6).
COMPLETE = Reference.of(STAMP, "complete front", "", as_points([(0, 0), (0.5, 40), (0.8, 100)]))
CURVE = Reference.of(STAMP, "lower bound", "", as_points([(0, 0), (1, 100)]), ((0.5, 55),))
FOUND = as_points([(0, 0), (0.5, 60)])


def test_hypervolume():
    assert measures.hypervolume(FOUND, COMPLETE) == pytest.approx(0.5 * (1.1 - 0.6))
    assert measures.reference_hypervolume(COMPLETE) == pytest.approx(0.5 * 0.7 + 0.3 * 0.1)
    assert measures.hypervolume_ratio(FOUND, COMPLETE) == pytest.approx(0.25 / 0.38)


def test_a_plan_beyond_the_reference_point_adds_nothing():
    assert measures.hypervolume(np.vstack([FOUND, (0.8, 120)]), COMPLETE) == pytest.approx(0.25)


def test_a_bound_curve_counts_with_its_whole_area():
    plain = CURVE.model_copy(update={"level_bounds": ()})
    assert measures.hypervolume_ratio(FOUND, plain) == pytest.approx(0.25 / (1.1 - 0.5))


def test_a_bound_at_a_level_raises_the_curve_above_it():
    raised = CURVE.model_copy(update={"level_bounds": ((0.5, 100),)})
    assert measures.reference_hypervolume(raised) == pytest.approx(0.5 * 0.85 + 0.5 * 0.1)


@pytest.mark.parametrize("count", [1, 2, 4, 9])
def test_the_best_few_points_match_enumeration(count):
    for seed in range(20):
        points = np.sort(np.random.default_rng(seed).random((8, 2)), axis=0) * [1, 125]
        choices = combinations(points, min(count, 8))
        best = max(measures.hypervolume(np.array(each), COMPLETE) for each in choices)
        assert measures.best_hypervolume(points, COMPLETE, count) == pytest.approx(best)


def test_igd_plus_and_epsilon():
    # The three reference points are matched, missed by 0.2 of fuel, and missed by 0.3 of service.
    assert measures.igd_plus(FOUND, COMPLETE) == pytest.approx((0 + 0.2 + 0.3) / 3)
    assert measures.additive_epsilon(FOUND, COMPLETE) == pytest.approx(0.3)


def test_a_missed_level_differs_from_an_unreachable_one():
    gaps = measures.fuel_gaps(FOUND, COMPLETE, [0.2, 0.5, 0.6, 0.9])
    np.testing.assert_allclose(gaps, [0.5, 0.5, math.inf, math.nan])


def test_gap_to_a_curve_uses_a_tighter_bound_at_a_level():
    gaps = measures.fuel_gaps(FOUND, CURVE, [0.3, 0.5])
    np.testing.assert_allclose(gaps, [60 / 30 - 1, 60 / 55 - 1])


def test_nothing_to_serve_is_no_error():
    nothing = as_points([(0, 0)])
    reference = Reference.of(STAMP, "complete front", "", nothing)
    assert measures.hypervolume_ratio(nothing, reference) == 1
    assert np.isnan(measures.fuel_gaps(nothing, reference, [0.5])).all()


def test_time_to_target():
    trace = (Finds(seconds=1, points=[(0.25, 60)]), Finds(seconds=2, points=[(0.5, 60)]))
    record = RunRecord(seconds=5, points=COMPLETE.points, trace=trace)
    ratios = measures.quality_over_time(record, COMPLETE)
    np.testing.assert_allclose(ratios, [(1, 0.125 / 0.38), (2, 0.25 / 0.38), (5, 1)])
    times = [measures.seconds_to_reach(ratios, target) for target in (0.3, 0.5, 1, 1.01)]
    assert times == [1, 2, 5, math.inf]


def test_a_trace_keeps_the_best_checked_points_and_the_generations_asked_for():
    trace = Trace(generations=(0,))
    trace.on_progress(Progress(0, "", ((0.5, 10.0), (0.4, 11.0)), generation=0))
    trace.on_progress(Progress(0, "", ((0.5, 10.0), (0.9, 12.0)), generation=1))
    trace.add(0.1, [(0.5, 10.0), (0.4, 11.0)])
    trace.add(0.2, [(0.5, 10.0), (0.6, 12.0)])
    assert [point for finds in trace.finds() for point in finds.points] == [(0.5, 10), (0.6, 12)]
    assert trace.populations == {0: ((0.5, 10), (0.4, 11))}


def test_the_strongest_reference_is_taken_and_named():
    plans = RunRecord(points=[(0, 0), (0.5, 60)])
    level = Level(level=0.5, status="feasible", fuel_l=60, bound_l=55, plan=1)
    curve = RunRecord(bound_curve=[(0, 0), (1, 100)], max_service_bound=0.8, levels=[level])
    complete = RunRecord(points=COMPLETE.points, complete=True)
    runs = [("a", plans), ("b", curve), ("c", complete)]
    found = [reference_from_runs(STAMP, runs[:count]) for count in (1, 2, 3)]
    assert [(each.kind, each.source) for each in found] == [
        ("best plans found", "all runs"),
        ("lower bound", "b"),
        ("complete front", "c"),
    ]
    assert found[1].points == ((0, 0), (0.8, 80))
    assert found[1].level_bounds == ((0.5, 55),)
