"""Version 3's keys, as the format, the network, the loading and the check see them."""

import json

import numpy as np
import pytest

from fleetfront import Duty, Front, InputError, Instance, Move, Plan, check, solve
from problem import check as rules
from problem.allocation import Allocation
from problem.assemble import assemble
from problem.duty import Leg, departures
from problem.loading import load_trips, reload
from problem.merging import Merging
from problem.network import Network
from problem.offers import Offers
from problem.search import Outcome, Request
from tests.instances import case, line, line_data, optima

RATES = {"cost_per_km": 0.5, "cost_per_hour": 20, "cost_per_day": 100}


def day(big=(), p=(), q=(), **settings):
    data = line_data(**settings)
    data["vehicle_types"][0] |= dict(big)
    data["demand_points"][0] |= dict(p)
    data["demand_points"][1] |= dict(q)
    return Instance.from_dict(data)


def driving(to, trucks=1, kind="big", tonnes=1):
    """Trucks that leave R for each site in turn."""
    moves = [Move("R", end, kind, trucks, trucks * to.count(end), tonnes) for end in sorted({*to})]
    duties = (Duty("R", kind, trucks, tuple(to)),)
    return Plan(service=0, served_t=0, fuel_l=0, moves=tuple(moves), duties=duties)


def broken(instance, plan):
    return [each.rule for each in check(instance, plan) if each.rule != rules.CLAIM]


def test_only_a_key_in_use_makes_version_3():
    assert line(version=3, mixed_duties=False, objective="fuel").to_json() == line().to_json()
    changed = day(mixed_duties=True), day(objective="co2e"), day(RATES), day(p={"min_t": 1})
    assert [each.to_dict()["version"] for each in changed] == [3] * 4


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"p": {"min_t": 21}}, r"demand_points\[0\]: 'P' has a min_t of 21, above its demand_t"),
        ({"objective": "money"}, "objective is 'money': it should be 'fuel', 'cost' or 'co2e'"),
        ({"mixed_duties": "no"}, "mixed_duties is 'no'"),
        ({"big": {"range_km": 0}}, r"vehicle_types\[0\].range_km is 0"),
        ({"big": {"cost_per_day": -1}}, r"vehicle_types\[0\].cost_per_day is -1"),
    ],
)
def test_a_bad_key_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        day(**keys)


@pytest.mark.parametrize(
    ("keys", "to", "expected"),
    [
        ({}, "QPQ", []),
        ({"mixed_duties": False}, "QP", [rules.ONE_LANE]),
        ({"q": {"latest_h": 10}}, "PQ", [rules.WINDOW]),
        ({"q": {"latest_h": 1}, "big": {"shift_h": 9.4}}, "QP", [rules.SHIFT]),
        ({"q": {"latest_h": 1}, "big": {"shift_h": 9.5}}, "QP", []),
        ({"big": {"range_km": 249}}, "QP", [rules.RANGE]),
        ({"big": {"range_km": 250}}, "QP", []),
        ({}, "QQPQ", [rules.TRIPS]),
        ({"p": {"min_t": 1.1}}, "QP", [rules.MINIMUM]),
        ({}, "QX", [rules.LANE]),
    ],
)
def test_a_duty_is_held_to_each_rule(keys, to, expected):
    assert broken(day(**{"mixed_duties": True} | keys), driving(to)) == expected


def test_trucks_are_counted_by_duty_and_must_make_the_moves():
    instance = day(mixed_duties=True)
    assert broken(instance, driving("QP", 2, "small")) == []
    assert broken(instance, driving("QP", 2)) == [rules.FLEET]
    fewer = driving("QP").model_copy(update={"duties": driving("Q").duties})
    assert broken(instance, fewer) == [rules.DUTIES]


def test_a_range_limits_one_lane_too():
    instance = day({"range_km": 120})
    network = Network.of(instance)
    offers = Offers.of(network, lanes := np.arange(network.n_lanes))
    place, row = offers.pairs()
    assert (offers.trip_limit[row] == network.trip_limit(lanes[place], offers.kind[row])).all()
    assert broken(instance, driving("QQQ").model_copy(update={"duties": None})) == [rules.RANGE]


def test_a_duty_starts_late_rather_than_wait():
    assert departures([Leg(0, 9, 1, 0, 0), Leg(6, 8, 4, 0, 0)]) == [5, 6]
    assert departures([Leg(0, 2, 1, 0, 0), Leg(6, 8, 4, 0, 0)]) == [2, 6]


def test_a_plan_shows_fuel_cost_and_co2e():
    lanes = [{"from": "R", "to": "Q", "distance_km": 25, "cost_per_trip": 7}]
    lanes += [{"from": "R", "to": "P", "distance_km": 100}]
    instance = day(RATES, mixed_duties=True, objective="cost", lanes=lanes)
    network = Network.of(instance)
    plan = Allocation.of_plan(network, driving("QP")).to_plan(network)
    assert plan.value == plan.cost == 250 * 0.5 + 5 * 20 + 7 + 100
    assert (plan.fuel_l, plan.co2e_kg) == pytest.approx((37.5, 37.5 * 2.57082))
    assert (plan.trucks, check(instance, plan)) == (1, [])
    assert "cost is given as 1," in str(check(instance, plan.model_copy(update={"cost": 1}))[0])


def test_minimums_are_loaded_first_and_cost_no_service():
    data = day(p={"min_t": 8}).to_dict()
    data["rdcs"][0]["supply_t"] = 12
    data["demand_points"].reverse()
    network = Network.of(Instance.from_dict(data))
    rows = Allocation.of_plan(network, driving("QP"))
    loaded = load_trips(network, rows.lane, rows.kind, rows.trips).to_plan(network)
    assert loaded.served_t == 12
    assert {move.destination: move.tonnes for move in loaded.moves}["P"] >= 8


def test_duties_survive_merging_and_lose_their_empty_trips():
    kinds = [{"id": name, "count": 1, "capacity_t": 5, "fuel_l_per_km": 0.2} for name in "ab"]
    types = Merging(Network.of(line(mixed_duties=True, vehicle_types=kinds)))
    given = Allocation.of_plan(types.merged, driving("QPQ", 2, "a"))
    plan = types.split(reload(types.merged, given)).to_plan(types.network)
    assert check(types.network.instance, plan) == []
    assert sorted(duty.type for duty in plan.duties) == ["a", "b"]
    assert (plan.served_t, sum(len(duty.to) for duty in plan.duties)) == (20, 4)
    back = types.join(Allocation.of_plan(types.network, plan))
    assert rules.check_allocation(types.merged, back) == []


def test_with_minimums_a_front_has_no_empty_plan():
    network, request = Network.of(day(q={"min_t": 1})), Request(levels=(0, 0.5))
    unknown = assemble(network, request, Outcome([]), "none", {})
    assert (unknown.plans, {row.status for row in unknown.levels}) == ((), {"unknown"})
    proven = assemble(network, request, Outcome([], conflict="Q"), "none", {})
    assert {row.status for row in proven.levels} == {"infeasible"}


def test_only_version_3_gives_a_front_the_new_keys():
    old = json.loads(solve(line(), "mag-plus", parameters={"evaluations": 500}).to_json())
    assert (old["version"], list(old["plans"][0])) == (
        1,
        ["service", "served_t", "fuel_l", "moves"],
    )
    assert not {"objective", "top_bound", "value", "bound"} & {*old, *old["levels"][0]}
    front = solve(case("day-cost-1"), "mag-plus", levels=[0.5], parameters={"evaluations": 50_000})
    new = json.loads(front.to_json())
    assert (new["version"], new["objective"], new["levels"][0]["bound_l"]) == (2, "cost", None)
    assert new["levels"][0]["value"] == pytest.approx(optima("day-cost-1")[0.5])
    assert Front.from_dict(new) == front
    assert check(case("day-cost-1"), front) == []


@pytest.mark.parametrize("method", ["mag", "exact-paper"])
def test_the_papers_methods_refuse_what_its_model_lacks(method):
    with pytest.raises(InputError, match="no mixed_duties, objective, range_km, min_t"):
        solve(case("day-all-1"), method)
