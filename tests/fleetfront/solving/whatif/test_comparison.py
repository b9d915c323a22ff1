from threading import Event
from types import SimpleNamespace

import pytest

from fleetfront import Level, check, generate, solve
from fleetfront.outputs.plots.savings import comparison_figure, draw_fronts
from fleetfront.solving.carry import absorb, carried, with_plans
from fleetfront.solving.whatif import Scenario, apply, compare, comparison, is_solved, savings
from problem.network import Network
from tests.fleetfront.output_support import front_of, random_front
from tests.instances import line, tiny, tiny_with_rules

IMPROVEMENTS = [
    Scenario(name="fuel", fuel_use=0.8),
    Scenario(name="roads", dc_distance=0.9),
    Scenario(name="fleet", fleet=1.5),
    Scenario(name="dcs", dc_capacity=2),
    Scenario(name="windows", window_width=2),
]


@pytest.fixture
def noisy_solver(monkeypatch):
    """Swap in a poor solver, whose luck differs from call to call and which ignores `start`."""
    limits = []

    def solve_badly(instance, method, time_limit, **_):
        limits.append(time_limit)
        return random_front(instance, seed=len(limits), tries=6)

    monkeypatch.setattr(comparison, "solve", solve_badly)
    return limits


def test_scaled_fuel_saves_that_share_at_every_level():
    base, (case,) = compare(line(), IMPROVEMENTS[:1], "exact", jobs=1)
    rows = savings(base.front, case.front)
    assert [(row.changed.status, row.saving) for row in rows[8:]] == [("infeasible", None)] * 2
    for row in rows[:8]:
        assert (row.low, row.saving, row.high) == pytest.approx((0.2, 0.2, 0.2), abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_noise_never_shows_an_improvement_as_a_loss(noisy_solver, seed):
    base, cases = compare(generate("figure2-34", seed), IMPROVEMENTS)
    assert check(base.instance, base.front) == []
    for case in cases:
        assert check(case.instance, case.front) == []
        for plan in base.front.plans:
            assert case.front.cheapest(plan.service).fuel_l <= plan.fuel_l + 1e-6
    fuel = [plan.fuel_l for plan in cases[0].front.plans]
    assert fuel == pytest.approx([0.8 * plan.fuel_l for plan in base.front.plans])


@pytest.mark.parametrize("seed", range(8))
def test_nor_does_it_under_random_rules(noisy_solver, seed):
    easier = [Scenario(name="free", free_bases=True), Scenario(name="long", shift_hours=12.0)]
    base, cases = compare(tiny_with_rules(seed, 4, 12), [*IMPROVEMENTS, *easier])
    assert check(base.instance, base.front) == []
    for case in cases:
        assert check(case.instance, case.front) == []
        for plan in base.front.plans:
            assert case.front.cheapest(plan.service).fuel_l <= plan.fuel_l + 1e-6


def test_noise_never_shows_a_loss_as_an_improvement(noisy_solver):
    base, (case,) = compare(generate("figure2-34", 1), [Scenario(name="fewer", fleet=0.9)])
    for plan in case.front.plans:
        assert base.front.cheapest(plan.service).fuel_l <= plan.fuel_l + 1e-6


def test_time_that_a_solve_leaves_goes_to_the_rest(noisy_solver):
    compare(line(), IMPROVEMENTS[:2], time_limit=3000)
    assert noisy_solver == pytest.approx([1000, 1500, 3000], rel=0.05)


def test_once_stopped_a_scenario_gets_the_carried_plans_and_no_proof(noisy_solver):
    stop = Event()
    stop.set()
    base, (case,) = compare(line(), IMPROVEMENTS[:1], stop=stop)
    row = savings(base.front, case.front)[0]
    assert (len(noisy_solver), case.front.method) == (1, "carried")
    assert (row.changed.fuel_l, row.saving, row.low, row.high) == (None,) * 4
    assert len(case.front.plans) == len(base.front.plans)
    figure = comparison_figure(base, [case], draw_fronts)
    assert len(figure.axes[0].lines) == 1
    assert figure.legends[0].texts[1].get_text() == " fuel (not solved)"


@pytest.mark.parametrize(
    ("loading", "solving", "limits"),
    [(40, 15, [15, 15]), (0, 24, [15, 7.5]), (0, 31, [15, 2]), (0, 34, [15])],
)
def test_a_slow_base_leaves_a_scenario_its_share(monkeypatch, loading, solving, limits):
    now, given = [0], []

    def solve_slowly(instance, method, time_limit, **_):
        given.append(time_limit)
        now[0] += loading + solving
        return random_front(instance, 1).model_copy(update={"seconds": solving})

    monkeypatch.setattr(comparison, "solve", solve_slowly)
    monkeypatch.setattr(comparison, "time", SimpleNamespace(monotonic=lambda: now[0]))
    _, (case,) = compare(line(), IMPROVEMENTS[:1], time_limit=30)
    assert given == pytest.approx(limits)
    assert is_solved(case.front) == (len(limits) == 2)


@pytest.mark.parametrize("seed", range(10))
def test_every_plan_is_cut_to_a_lower_demand(seed):
    instance = tiny(seed, points=3, vehicles=6)
    plans = random_front(instance, seed).plans
    changed = apply(instance, Scenario(name="quiet", demand=0.4))
    moved = carried(Network.of(changed), plans)
    assert len(moved) == len(plans)
    assert all(new.service >= old.service - 1e-9 for new, old in zip(moved, plans, strict=True))


def test_absorbing_a_plan_keeps_the_proofs():
    instance = line(speed_kmh=2, demand_points=line().to_dict()["demand_points"][1:])
    best = solve(instance, "exact", levels=[0.5], jobs=1).plans
    front = front_of(instance, bounds={0.5: 5.0, 1.0: 6.0})
    absorb(Network.of(instance), plans := list(front.plans), best)
    levels = with_plans(Network.of(instance), front, plans).levels
    assert [(row.status, row.bound_l) for row in levels] == [("optimal", 5), ("feasible", 6)]


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ((100, 80), (60, 50), (0.4, 0.25, 0.5)),
        ((100, None), (60, None), (0.4, None, None)),
        ((100, 0), (60, 0), (0.4, None, 1)),
        ((None, 80), (60, 50), (None, None, None)),
        ((100, 80), (None, 50), (None, None, None)),
        ((100, 99), (100, 98), (0, -1 / 99, 0.02)),
        ((100, 99), (120, 100), (-0.2, -21 / 99, 0)),
        ((100, None), (100, None), (0, None, None)),
        # The scenario has no better plan than the base, but has not ruled one out.
        ((100, 99), (100, 83), (None, None, None)),
        ((100, 99), (120, 83), (None, None, None)),
        ((100, 99), (100, None), (None, None, None)),
        ((0, 0), (0, 0), (0, 0, 0)),
    ],
)
def test_the_interval_pairs_each_plan_with_the_other_bound(before, after, expected):
    def front(fuel, bound):
        level = Level(level=1, status="feasible", fuel_l=fuel, bound_l=bound, plan=None)
        return front_of(line()).model_copy(update={"levels": (level,)})

    (row,) = savings(front(*before), front(*after))
    assert (row.saving, row.low, row.high) == pytest.approx(expected)
