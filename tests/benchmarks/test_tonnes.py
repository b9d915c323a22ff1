"""The harness counts tonnes as the proofs do, whatever their decimals."""

import numpy as np
import pytest

from benchmarks.running.delivery import Deliveries
from benchmarks.running.drafts import Drafts
from benchmarks.running.trace import Trace
from fleetfront import Instance, Move, check, solve
from problem.network import Network
from problem.search import DraftListener
from tests.instances import line, line_data

TONNES_A_POUND = 0.00045359237


def in_pounds():
    """Neither payloads nor demands are whole grams. Q takes two trips, and P at least three."""
    data = line_data()
    for kind, pounds in zip(data["vehicle_types"], (22_002, 11_001), strict=True):
        kind["capacity_t"] = pounds * TONNES_A_POUND
    for point, pounds in zip(data["demand_points"], (44_013, 22_007), strict=True):
        point["demand_t"] = pounds * TONNES_A_POUND
    return Instance.from_dict(data)


def services(instance, plans):
    deliveries = Deliveries(Trace(), None)
    deliveries.take_all(plans)
    checked, *_ = deliveries.check(Network.of(instance))
    assert not any(check(instance, plan) for plan in checked)
    return [plan.service for plan in checked]


def test_an_optimal_plan_has_the_same_service_whoever_hands_it_over():
    plans = solve(in_pounds(), "exact", complete=True, jobs=1).plans
    found = services(in_pounds(), [list(plan.moves) for plan in plans])
    assert found == pytest.approx([plan.service for plan in plans], abs=1e-11)


@pytest.mark.parametrize(
    ("trips", "tonnes", "counted"),
    [
        (1, 10 - 2e-6, 10),
        (2, 10 + 9e-6, 10),  # The check lets a site get so much more than it wants.
        (1, 10 - 2e-5, 10 - 2e-5),
        (1, 5 + 4e-7, 5 + 4e-7),
        (1, 7.3, 7.3),
    ],
)
def test_only_rounding_of_a_full_load_is_evened_out(trips, tonnes, counted):
    (service,) = services(line(), [[Move("R", "Q", "big", 1, trips, tonnes)]])
    assert service == pytest.approx(counted / 30, abs=1e-11)


def test_our_own_drafts_pass_though_they_were_loaded_in_whole_grams():
    data = in_pounds().to_dict()
    data["vehicle_types"][1]["capacity_t"] = 1.0000001  # Rounded up by 0.9 g on every trip.
    instance = Instance.from_dict(data)
    drafts = Drafts(Network.of(instance), Trace(), 600)
    listener = DraftListener(lambda news: None, drafts.note)
    front = solve(instance, "exact", complete=True, jobs=1, on_progress=listener)
    drafts.check()
    plans = drafts.plans()
    assert len(plans) > 3 and not any(check(instance, plan) for plan in plans)
    optimal = np.array([plan.service for plan in front.plans])
    assert all(np.abs(optimal - plan.service).min() < 1e-11 for plan in plans)
