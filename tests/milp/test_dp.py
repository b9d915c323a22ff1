import csv
import json
from pathlib import Path
from threading import Event

import numpy as np
import pytest

from fleetfront import Front, Instance, check, generate, solve
from milp import dp
from milp.dp import listing
from milp.dp.orthants import insert, new_tree, pairs
from tests.brute_force import true_front
from tests.instances import (
    FIXTURES,
    RULE_CASES,
    case,
    optima,
    tiny,
    tiny_with_rules,
    with_random_rules,
)

REFERENCES = Path(__file__).parents[2] / "results" / "references"


@pytest.fixture
def unaided(monkeypatch):
    """HiGHS would otherwise make good whatever the dynamic program left open."""
    monkeypatch.setattr(dp, "hand_over", lambda proofs, request: None)


def points(front):
    return np.array([(plan.service, plan.fuel_l) for plan in front.plans])


def assert_same_front(front, expected):
    assert front.complete
    assert points(front) == pytest.approx(np.array(expected), rel=1e-7, abs=1e-9)


def in_thirds(seed):
    """Payloads that share no unit with the demands."""
    data = tiny(seed).to_dict()
    for kind in data["vehicle_types"]:
        kind["capacity_t"] /= 1.0000371 + seed / 3
    return Instance.from_dict(data)


@pytest.mark.parametrize("make", [tiny, tiny_with_rules, in_thirds])
@pytest.mark.parametrize("seed", range(25))
def test_the_complete_front_equals_brute_force(unaided, make, seed):
    instance = make(seed)
    assert_same_front(solve(instance, "exact-dp", complete=True, jobs=1), true_front(instance))


@pytest.mark.parametrize("seed", range(8))
def test_it_agrees_with_highs_where_brute_force_cannot_go(unaided, seed):
    instance = with_random_rules(tiny(seed, points=4, vehicles=9), seed)
    found, wanted = (solve(instance, name, levels=[0.3, 0.6, 1]) for name in ("exact-dp", "exact"))
    assert [row.status for row in found.levels] == [row.status for row in wanted.levels]
    for level in (0.3, 0.6, wanted.plans[-1].service):
        mine, theirs = found.cheapest(level), wanted.cheapest(level)
        if mine or theirs:
            assert (mine.service, mine.fuel_l) == pytest.approx((theirs.service, theirs.fuel_l))


@pytest.mark.parametrize("name", ["tight-1", "small-68-10-1", "small-270-6-1", *RULE_CASES])
def test_known_optima_are_proven(unaided, name):
    for row in solve(case(name), "exact-dp").levels:
        optimum = optima(name)[row.level]
        assert row.status == ("infeasible" if optimum is None else "optimal")
        assert row.fuel_l == pytest.approx(optimum, abs=1e-4)


def known_front():
    with (FIXTURES / "cases" / "small-34-6-1.complete.csv").open() as file:
        rows = [(float(row["served_t"]), float(row["fuel_l"])) for row in csv.DictReader(file)]
    return np.array(rows) / [case("small-34-6-1").total_demand_t, 1]


def test_the_known_complete_front(unaided):
    front = solve(case("small-34-6-1"), "exact-dp", complete=True)
    assert front.complete and points(front) == pytest.approx(known_front(), abs=1e-4)


@pytest.mark.parametrize(
    ("family", "seed"), [("figure2-34", 4), ("figure2-68", 9), ("figure2-270", 4), ("tight", 1)]
)
def test_the_complete_fronts_that_highs_proved(unaided, family, seed):
    instance = generate(family, seed)
    stored = json.loads((REFERENCES / f"{instance.sha256[:16]}.json").read_bytes())
    assert stored["source"] == "exact"
    assert_same_front(solve(instance, "exact-dp", complete=True), stored["points"])


@pytest.mark.parametrize("seed", range(3))
def test_highs_takes_over_what_does_not_fit_the_memory(monkeypatch, seed):
    instance, options = tiny(seed), {"complete": True, "parameters": {"memory_mb": 0.004}}
    assert_same_front(solve(instance, "exact-dp", **options), true_front(instance))
    monkeypatch.setattr(dp, "hand_over", lambda proofs, request: None)
    assert not solve(instance, "exact-dp", **options).complete


def test_a_solve_that_is_stopped_says_which_stretches_it_proved():
    stop, known = Event(), known_front()

    def stop_halfway(progress):
        if any(0.52 < service < 0.58 for service, _ in progress.points):
            stop.set()

    instance = case("small-34-6-1")
    options = {"complete": True, "jobs": 1, "stop": stop, "on_progress": stop_halfway}
    front = Front.from_dict(json.loads(solve(instance, "exact-dp", **options).to_json()))
    assert not front.complete and check(instance, front) == []
    inside = [any(a <= service <= b for a, b in front.complete_between) for service, _ in known]
    assert 0 < sum(inside) < len(known)
    for (service, fuel), is_proven in zip(known, inside, strict=True):
        assert front.bound_l(service) <= fuel + 1e-4
        if is_proven:
            assert front.bound_l(service) == pytest.approx(fuel, abs=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_the_tree_finds_exactly_the_points_under_a_corner(seed):
    rng = np.random.default_rng(seed)
    cloud, corners = (rng.integers(0, 6, (size, 4)).astype(float) for size in (300, 20))
    tree, found = new_tree(*cloud.shape), np.empty((10_000, 2), np.int64)
    insert(tree, cloud, np.arange(len(cloud)), False, np.empty(len(cloud), np.bool_))
    count, reached = pairs(tree, corners, 0, len(corners), found)
    assert reached == len(corners)
    assert (
        sorted(found[:count].tolist()) == np.argwhere((cloud <= corners[:, None]).all(2)).tolist()
    )


@pytest.mark.parametrize("limit", ["MANY_WAYS", "memory"])
def test_taking_cases_apart_loses_no_plan(unaided, monkeypatch, limit):
    made, cases = [], listing.Listing._cases
    monkeypatch.setattr(listing.Listing, "_cases", lambda *given: made.append(1) or cases(*given))
    if limit == "MANY_WAYS":
        monkeypatch.setattr(listing, "MANY_WAYS", 10)
    else:
        join = listing.Listing._join

        def cramped(self, left, right, slack):
            if len(left.labels) * len(right.labels) > 400:
                raise listing.OverflowingError
            return join(self, left, right, slack)

        monkeypatch.setattr(listing.Listing, "_join", cramped)
    front = solve(case("small-34-6-1"), "exact-dp", complete=True)
    assert made and front.complete and points(front) == pytest.approx(known_front(), abs=1e-4)
