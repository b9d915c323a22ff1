from dataclasses import replace

import numpy as np
import pytest

import fleetfront
from fleetfront import Move, Plan
from problem import check
from problem.allocation import Allocation
from problem.assemble import SolverError, assemble
from problem.front import non_dominated
from problem.loading import load_trips
from problem.network import Network
from problem.search import Outcome, Request
from tests.instances import line

TRUNK, DELIVERY = Move("R", "D", "big", 1, 1, 10), Move("D", "P", "small", 1, 2, 10)
GOOD = Plan(service=1 / 3, served_t=10, fuel_l=35, moves=(TRUNK, DELIVERY))


def broken_rules(*moves):
    plan = GOOD.model_copy(update={"moves": moves})
    return {violation.rule for violation in fleetfront.check(line(), plan)} - {check.CLAIM}


def test_a_good_plan_passes():
    assert fleetfront.check(line(), GOOD) == []


@pytest.mark.parametrize(
    ("moves", "rule"),
    [
        ([replace(TRUNK, vehicles=2), DELIVERY], check.FLEET),
        ([replace(TRUNK, tonnes=10.001), DELIVERY], check.LOAD),
        ([TRUNK, replace(DELIVERY, trips=3)], check.TRIPS),
        ([replace(TRUNK, tonnes=9.9), DELIVERY], check.DC_BALANCE),
        ([replace(TRUNK, trips=3, tonnes=21), DELIVERY], check.DC_CAPACITY),
        ([Move("R", "Q", "big", 1, 2, 11)], check.DEMAND),
        ([Move("R", "Q", "big", 1, 1, -1)], check.DOMAIN),
        ([Move("R", "Q", "big", 1, 1.5, 1)], check.DOMAIN),
        ([Move("R", "Q", "big", 1, 1, float("nan"))], check.DOMAIN),
        ([Move("Q", "P", "big", 1, 1, 1)], check.LANE),
        ([Move("R", "nowhere", "big", 1, 1, 1)], check.LANE),
        ([Move("R", "Q", "bicycle", 1, 1, 1)], check.VEHICLE_TYPE),
    ],
)
def test_the_broken_constraint_is_named(moves, rule):
    assert broken_rules(*moves) == {rule}


@pytest.mark.parametrize("claim", ["service", "served_t", "fuel_l"])
def test_a_false_total_is_caught(claim):
    (violation,) = fleetfront.check(line(), GOOD.model_copy(update={claim: 0.9}))
    assert violation.detail.startswith(claim)


def test_loading_takes_the_maximum_flow_and_drops_empty_trips():
    network = Network.of(line())
    given = Allocation.of_moves(network, [replace(TRUNK, trips=3), DELIVERY])
    assert load_trips(network, given.lane, given.kind, given.trips).to_plan(network).moves == (
        GOOD.moves
    )


def test_ties_and_rounding_leave_no_weakly_dominated_point():
    service = np.array([0.5, 0.6, 0.6, 0.7, 0.7 + 1e-14, 0.2])
    fuel = np.array([10, 10 + 1e-13, 11, 12, 13, 1])
    assert non_dominated(service, fuel).tolist() == [5, 1, 3]


def front_of(moves=GOOD.moves, **proofs):
    network = Network.of(line())
    outcome = Outcome([Allocation.of_moves(network, moves)], **proofs)
    return assemble(network, Request(levels=(0.3, 0.9)), outcome, "test", {})


@pytest.mark.parametrize(
    ("proofs", "statuses"),
    [
        ({}, ["feasible", "unknown"]),
        ({"bounds": {0.3: 34.99}}, ["feasible", "unknown"]),
        ({"bounds": {0.3: 35}, "max_service_bound": 0.95}, ["optimal", "unknown"]),
        ({"max_service_bound": 0.85}, ["feasible", "infeasible"]),
    ],
)
def test_a_status_needs_its_proof(proofs, statuses):
    front = front_of(**proofs)
    assert [level.status for level in front.levels] == statuses
    assert fleetfront.check(line(), front) == []


def test_an_impossible_outcome_is_never_returned():
    with pytest.raises(SolverError, match="constraint 5"):
        front_of([DELIVERY])
    with pytest.raises(SolverError, match="below the bound"):
        front_of(bounds={0.3: 36})


@pytest.mark.parametrize(
    "lie", [{"status": "optimal"}, {"status": "infeasible"}, {"fuel_l": 1}, {"bound_l": 99}]
)
def test_a_false_level_is_caught(lie):
    front = front_of()
    front = front.model_copy(update={"levels": (front.levels[0].model_copy(update=lie),)})
    assert [violation.rule for violation in fleetfront.check(line(), front)] == ["level"]
