import numpy as np

from problem import handover
from problem.search import Request

POINTS = np.array([[0.1, 1], [0.11, 1.1], [0.5, 5], [0.51, 5.1], [0.52, 9], [0.9, 9.1]])


def test_thinning_drops_the_points_that_add_least():
    assert handover.thin(POINTS, np.full(6, 10), [], 30).tolist() == [1, 3, 5]


def test_thinning_gives_up_the_levels_plans_last_and_the_highest_never():
    assert handover.thin(POINTS, np.full(6, 10), [0.1, 0.515, 1], 30).tolist() == [0, 4, 5]
    assert handover.thin(POINTS, np.full(6, 10), [0.1, 0.515, 1], 0).tolist() == [5]


def test_a_search_stops_early_when_its_plans_take_long_to_hand_back():
    request = Request(time_limit=100)
    assert not handover.must_stop(request, 1e3) and handover.must_stop(request, 1e9)
