"""Every status, bound and plan is true, on awkward numbers and wherever a solve is stopped.

EXAMPLES=20000 in the environment draws that many networks.
"""

import json
import math
import os
from threading import Event

import numpy as np
import pytest
from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from fleetfront import InputError, Instance, check, solve
from fleetfront.solving.methods import METHODS
from milp.sites.master import Master
from tests import oracle
from tests.instances import FIXTURES, line_data

PROVERS = ("auto", "exact", "exact-dp", "exact-paper", "decomposition")
# The least litres at each level when a load may not be a gram short.
FAULTS = {
    "bound-above-optimum": {0.998603909054647: 109.52838047788092},
    "endless-walk": {1.0: 6200.0},
    "float32": {1.0: None},
    "near-multiple": {0.95: 35.0, 1.0: 52.5},
    "near-multiple-unproven": {0.6: 44.385, 1.0: None},
    "overloaded-plan": {0.5: 20.0, 1.0: 30.0},
    "roomy-dc-slow": {0.33: 20.371057230382913, 1.0: 51.64326473305052},
    "stopped-infeasible": {1.0: 20.477255699922292},
    "time-limit": {0.5: 34.96353445070135, 1.0: 60.39575176971347},
}


class StopAt(Event):
    """It is set from its nth reading on."""

    def __init__(self, nth):
        super().__init__()
        self.left = nth

    def is_set(self):
        self.left -= 1
        return self.left < 0


def hold_to_oracle(data, front):
    truth, total = oracle.true_front(data)

    def least_value(service):
        return min(
            (value for at, value in truth if round(at / total, 12) >= service - 1e-9),
            default=math.inf,
        )

    assert check(Instance.from_dict(data), front) == []
    for plan in front.plans:
        served_t, value = oracle.score(data, plan)
        assert (plan.served_t, plan.value) == pytest.approx((served_t, value), abs=1e-7)
        rounding_g = 10 + sum(move.trips for move in plan.moves)
        assert abs(plan.service * total - served_t * 1e6) <= rounding_g
        assert value >= least_value(plan.service) * (1 - 1e-9)
    for row in front.levels:
        best = least_value(row.level)
        assert (row.bound or 0) <= best * (1 + 1e-7)
        assert row.status != "infeasible" or best == math.inf
        assert row.status != "optimal" or row.value <= best * (1 + 2e-6)
    for served, value in truth:
        assert front.bound(served / total) <= value * (1 + 2e-6)
    if front.complete:
        for served, value in truth:
            assert front.cheapest(served / total).value <= value * (1 + 2e-6)
    return least_value


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", FAULTS)
def test_a_case_that_once_went_wrong(name, method):
    data = json.loads((FIXTURES / "numbers" / f"{name}.json").read_text())
    front = solve(Instance.from_dict(data), method, levels=FAULTS[name], jobs=1)
    least_fuel = hold_to_oracle(data, front)
    for row in front.levels:
        assert least_fuel(row.level) <= (FAULTS[name][row.level] or 1e9) * (1 + 1e-9)
        if method != "mag":
            assert row.fuel_l == pytest.approx(least_fuel(row.level))
        assert row.status == "optimal" or method not in PROVERS[:4]


@pytest.mark.parametrize("method", ["exact", "exact-dp"])
@pytest.mark.parametrize(
    "name",
    [
        "endless-walk",
        "float32",
        "near-multiple-unproven",
        "grams-over-full-loads",
        "grams-under-full-loads",
        "loads-in-kilograms",
    ],
)
def test_a_complete_front_ends(name, method):
    data = json.loads((FIXTURES / "numbers" / f"{name}.json").read_text())
    front = solve(Instance.from_dict(data), method, levels=[1], complete=True, jobs=1)
    assert front.complete
    hold_to_oracle(data, front)


def test_a_column_that_highs_ignores_is_not_priced_again_and_again(monkeypatch):
    data = json.loads((FIXTURES / "numbers" / "column-within-tolerance.json").read_text())
    solve_master, masters = Master.solve, set()
    monkeypatch.setattr(Master, "solve", lambda lp, s: masters.add(lp) or solve_master(lp, s))
    front = solve(Instance.from_dict(data), "exact-dp", levels=[1], complete=True, jobs=1)
    assert front.complete and max(lp.solves for lp in masters) < 1000
    hold_to_oracle(data, front)


def test_highs_comes_back_from_a_gram_in_thousands_of_tonnes():
    data = json.loads((FIXTURES / "numbers" / "presolve-loop.json").read_text())
    hold_to_oracle(data, solve(Instance.from_dict(data), "exact", levels=[1], complete=True))


@pytest.mark.parametrize("method", PROVERS)
def test_a_stop_at_any_reading_leaves_true_claims(method):
    data = json.loads((FIXTURES / "numbers" / "stopped-infeasible.json").read_text())
    for nth in range(60):
        front = solve(Instance.from_dict(data), method, levels=[1], jobs=1, stop=StopAt(nth))
        hold_to_oracle(data, front)


@pytest.mark.parametrize(
    ("name", "method", "level", "complete", "stops"),
    [
        ("profit-near-zero", "decomposition", 0.22, False, range(20)),
        ("grams-under-a-stretch", "exact-dp", 0.1, True, range(0, 400, 13)),
        ("steep-curve", "decomposition", 1, False, [334]),
        ("minimum-grams-over-a-load", "decomposition", 0.86, False, [5, 20, 485]),
    ],
)
def test_a_stop_leaves_true_claims_in_thousands_of_tonnes(name, method, level, complete, stops):
    data = json.loads((FIXTURES / "numbers" / f"{name}.json").read_text())
    for nth in stops:
        options = {"levels": [level, 1], "complete": complete, "jobs": 1, "stop": StopAt(nth)}
        hold_to_oracle(data, solve(Instance.from_dict(data), method, **options))


def test_the_bound_on_the_highest_plan_says_nothing_of_a_gram_less():
    points = [(0.5, 9.9), (0.5, 4950), (1.5, 9.899999)]
    data = line_data(
        max_trips=1,
        rdcs=[{"id": "R", "x": 0, "y": 2.5}],
        dcs=[],
        demand_points=[
            {"id": f"P{at}", "x": 0, "y": y, "demand_t": t} for at, (y, t) in enumerate(points)
        ],
        vehicle_types=[{"id": "T", "count": 3, "capacity_t": 3300, "fuel_l_per_km": 0.1}],
    )
    hold_to_oracle(data, solve(Instance.from_dict(data), "exact-dp", levels=[0.5]))


@pytest.mark.parametrize("method", PROVERS)
def test_a_plan_a_gram_short_reaches_the_level_of_the_highest(method):
    data = line_data(
        handling_h=0.25,
        max_trips=1,
        rdcs=[{"id": "R", "x": 0, "y": 0.5}],
        dcs=[{"id": "D", "x": 0, "y": 0.5, "capacity_t": 999_999}],
        demand_points=[{"id": "P", "x": 0, "y": 1.5, "demand_t": 7350.000001}],
        vehicle_types=[{"id": "T", "count": 2, "capacity_t": 7350, "fuel_l_per_km": 0.1}],
    )
    for nth in range(0, 70, 2):
        front = solve(Instance.from_dict(data), method, levels=[0.5, 1], jobs=1, stop=StopAt(nth))
        hold_to_oracle(data, front)


def awkward(tonnes):
    """The amount as it comes from pounds, from pandas, from a typist, or a gram off."""
    spellings = [
        tonnes,
        float(np.float32(tonnes)),
        round(tonnes * 2204.62262) * 0.00045359237,
        round(tonnes, 6),
        round(tonnes, 3),
        round(tonnes + 1e-6, 6),
        round(tonnes - 1e-6, 6),
        round(tonnes + 9e-6, 6),
    ]
    return st.sampled_from([each for each in spellings if each])


@st.composite
def networks(draw):
    def maybe(key, values):
        return {key: draw(values)} if draw(st.integers(0, 3)) == 3 else {}

    def site(name):
        return {"id": name, "x": draw(st.integers(0, 90)), "y": draw(st.integers(0, 40)) + 0.5}

    scale = draw(st.sampled_from([1, 1, 1, 0.01, 1000]))
    usual = st.sampled_from([10 / 3, 7.35, 3.3, 19.958064, 12.89, 5.0])
    load = scale * draw(usual)
    loads = [load, load * draw(st.sampled_from([1.5, 2, 1.37]))][: draw(st.integers(1, 2))]
    amounts = st.sampled_from([0.003, 0.4, 1, 1.5, 2, 3]).flatmap(lambda n: awkward(n * load))
    limits = amounts | st.sampled_from([999_999, 1e9])
    names = [f"T{at}" for at in range(len(loads))]
    kinds = [
        {
            "id": name,
            "count": draw(st.sampled_from([1, 2, 3, 999, 99_999])),
            "capacity_t": draw(awkward(tonnes)),
            "fuel_l_per_km": draw(st.sampled_from([0.1, 0.2, 0.2236, 0.35])),
        }
        | maybe("shift_h", st.sampled_from([3, 6]))
        for name, tonnes in zip(names, loads, strict=True)
    ]
    rdcs = [site(f"R{at}") | maybe("supply_t", limits) for at in range(draw(st.integers(1, 2)))]
    dcs = [
        site(f"D{at}") | {"capacity_t": draw(limits)} | maybe("cutoff_h", st.sampled_from([1, 4]))
        for at in range(draw(st.integers(0, 3 - len(rdcs))))
    ]
    points = [
        site(f"P{at}")
        | {"demand_t": draw(amounts)}
        | maybe("latest_h", st.sampled_from([1, 2, 5]))
        | maybe("allowed_types", st.just(names[:1]))
        for at in range(draw(st.integers(1, 2 if len(dcs) > 1 or len(kinds) > 1 else 3)))
    ]
    base = {"site": draw(st.sampled_from(rdcs + dcs))["id"], "type": names[-1]}
    money = maybe("objective", st.just("cost"))
    for kind in kinds if money else ():
        kind["cost_per_km"] = draw(st.sampled_from([0.4, 1.1]))
        kind |= maybe("cost_per_day", st.sampled_from([15, 200]))
    if draw(st.integers(0, 3)) == 3:
        points[0]["min_t"] = min(draw(amounts), points[0]["demand_t"])
    return (
        money
        | {
            "name": "drawn",
            "speed_kmh": 50,
            "handling_h": 0.25,
            "max_trips": draw(st.integers(1, 3)),
            "rdcs": rdcs,
            "dcs": dcs,
            "demand_points": points,
            "vehicle_types": kinds,
        }
        | maybe("bases", st.just([base | {"count": kinds[-1]["count"]}]))
    )


@seed(int(os.environ.get("SEED", 1)))
@settings(
    max_examples=int(os.environ.get("EXAMPLES", 150)),
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
@given(
    data=networks(),
    method=st.sampled_from(METHODS),
    level=st.sampled_from([0.5, 1 / 3, 0.999999]) | st.floats(0, 1),
    complete=st.booleans(),
    stop_at=st.integers(0, 30) | st.integers(0, 600),
)
def test_drawn_networks(data, method, level, complete, stop_at):
    complete &= method in PROVERS[:4]
    options = {"levels": [level, 1], "complete": complete, "jobs": 1, "stop": StopAt(stop_at)}
    try:
        front = solve(Instance.from_dict(data), method, **options)
    except InputError as refusal:
        is_too_large = method == "exact-paper" and "variables" in str(refusal)
        assert is_too_large or (method in ("exact-paper", "mag") and "has no" in str(refusal))
    else:
        hold_to_oracle(data, front)
