import math

import numpy as np
import pytest

from benchmarks.scoring.statistics import compare, holm, median_interval


def test_holm_steps_down_and_never_falls():
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_five_runs_that_all_win_name_a_winner():
    (test,) = compare({"low": np.arange(5.0), "high": np.arange(5.0) + 10})
    assert test.p == pytest.approx(2 / math.comb(10, 5))
    assert (test.details["a12"], test.winner) == (0, "high")


def test_three_runs_are_too_few_however_far_apart():
    (test,) = compare({"high": np.arange(3.0) + 1000, "low": np.arange(3.0)})
    assert (test.details["a12"], test.winner) == (1, None)


def test_the_correction_can_take_a_winner_away():
    samples = {name: np.arange(4.0) + 10 * at for at, name in enumerate("abc")}
    tests = compare(samples)
    assert [test.p for test in tests] == pytest.approx([2 / 70] * 3)
    assert [test.winner for test in tests] == [None] * 3
    assert [(test.first, test.second) for test in compare(samples, "c")] == [("a", "c"), ("b", "c")]


def test_rounding_noise_wins_nothing():
    (test,) = compare({"a": np.ones(10), "b": np.ones(10) + 1e-14})
    assert (test.p, test.details["a12"], test.winner) == (1, 0.5, None)


def test_median_interval():
    # A resample's median is 2 or less with chance 0.010, and 3 or less with 0.051.
    assert median_interval(np.arange(1.0, 12)) == (6, 3, 9)
    np.testing.assert_equal(median_interval(np.array([4.0])), (4, np.nan, np.nan))
