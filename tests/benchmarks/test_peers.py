import ast
import re
from pathlib import Path

import numpy as np
import pytest
from pymoo.algorithms.moo.moead import ParallelMOEAD

import fleetfront
from benchmarks import Budget, evaluation_speed, peers
from benchmarks.peers.fronts import thin
from benchmarks.stored.record import as_points
from fleetfront import check, generate
from mag.evaluation import Evaluator
from problem.sources import PACKAGES
from tests.benchmarks.support import run_suite
from tests.instances import case, line, optima, tiny_with_rules

EXAMPLES = Path(__file__).parents[2] / "examples"
FROM_RANDOM = [peers.nsga2, peers.sms_emoa, peers.moead]
PEERS = [*FROM_RANDOM, peers.nsga2_trips]


def test_the_peers_and_the_example_use_only_what_is_public():
    allowed = {"fleetfront", *(f"fleetfront.{name}" for name in fleetfront.__all__)}
    allowed |= {"benchmarks.Budget", "problem.jit.kernel", "problem.jit.step"}  # numba, cached.
    paths = [*Path(peers.__file__).parent.glob("*.py"), EXAMPLES / "greedy_solver.py"]
    imported, private = set(), set()
    for node in (node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported |= {f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr):
            private.add(ast.unparse(node))
    ours = {name for name in imported if name.partition(".")[0] in PACKAGES}
    assert "fleetfront.Evaluator" in ours
    assert {name for name in ours - allowed if not name.startswith("benchmarks.peers.")} == set()
    assert {name for name in private if name.rpartition(".")[0] != "self"} == {"self.crossover._do"}


@pytest.mark.parametrize(("room", "kept"), [(5, [0, 1, 2, 3, 4]), (4, [0, 1, 3, 4]), (0, [1, 4])])
def test_thinning_drops_the_least_hypervolume_but_no_level(room, kept):
    front = np.array([(0.2, 1), (0.21, 5), (0.3, 5.1), (0.8, 6), (0.81, 20)])
    assert thin(front, np.ones(5, int), [0.21], room).tolist() == kept


@pytest.mark.parametrize("peer", FROM_RANDOM)
def test_a_peer_is_feasible_repeatable_and_learns(peer):
    instance, reported = case("small-34-6-1"), []
    budget = Budget(evaluations=1500, report=reported.extend)
    plans = peer(instance, 1, budget, population=30)
    assert not any(check(instance, plan) for plan in plans)
    assert plans == peer(instance, 1, Budget(evaluations=1500), population=30)
    last = as_points([(plans[-1].service, plans[-1].fuel_l)])
    assert abs(as_points(reported) - last).sum(axis=1).min() < 1e-6

    def half(plans):
        return min(plan.fuel_l for plan in plans if plan.service >= 0.5)

    at_random = peer(instance, 1, Budget(evaluations=1), population=500)
    assert optima("small-34-6-1")[0.5] - 1e-6 <= half(plans) < half(at_random)


@pytest.mark.parametrize("peer", PEERS)
def test_a_peer_keeps_the_rules(peer):
    instance = case("rules-all-1")
    plans = peer(instance, 1, Budget(evaluations=600), population=30)
    assert plans[-1].service > 0.5 and not any(check(instance, plan) for plan in plans)


@pytest.mark.parametrize("seed", range(25))
def test_the_peers_that_count_trips_keep_random_rules(seed):
    instance = tiny_with_rules(seed)
    greedy = peers.greedy(instance, seed, Budget())
    evolved = peers.nsga2_trips(instance, seed, Budget(evaluations=300), population=20)
    assert not any(check(instance, plan) for plan in greedy + evolved)
    assert max((plan.served_t for plan in evolved), default=0) >= (
        max((plan.served_t for plan in greedy), default=0) - 1e-6
    )


def test_nsga2_with_trips_is_repeatable_and_improves_on_the_greedy():
    instance, budget = generate("hubs", 100), Budget(evaluations=3000)
    plans = peers.nsga2_trips(instance, 1, budget)
    assert plans == peers.nsga2_trips(instance, 1, budget)

    def fuel(plans):
        return sum(min(p.fuel_l for p in plans if p.service >= step / 10) for step in range(1, 9))

    assert fuel(plans) < 0.98 * fuel(peers.greedy(instance, 1, budget))


def test_nsga2_with_trips_starts_from_the_greedys_plan_for_full_service():
    # Here a dearer pass serves more than the others, by rounding alone.
    instance, budget = generate("case-study", 1, points=300), Budget(evaluations=1, levels=(1.0,))

    def fuel(plans):
        return min(plan.fuel_l for plan in plans if plan.service > 1 - 1e-9)

    start = peers.nsga2_trips(instance, 1, budget, population=4)
    assert fuel(start) <= 1.01 * fuel(peers.greedy(instance, 1, Budget(levels=(1.0,))))


def test_the_greedy_takes_the_cheapest_tonnes_first():
    plans = peers.greedy(line(), 1, Budget())
    assert [(plan.served_t, plan.fuel_l) for plan in plans if plan.served_t == 10] == [(10, 7.5)]
    assert plans[-1].served_t == 25


def test_the_greedy_out_of_time_hands_over_its_first_pass():
    plans = peers.greedy(generate("hubs", 100), 1, Budget(seconds=1e-9))
    assert {move.origin for plan in plans for move in plan.moves} == {"R1"}


def test_the_greedy_supplies_the_dcs_that_it_uses():
    instance = generate("hubs", 100)
    plans = peers.greedy(instance, 1, Budget())
    assert any(move.origin.startswith("D") for plan in plans for move in plan.moves)
    assert not any(check(instance, plan) for plan in plans)


def test_only_trip_counts_let_a_vehicle_stop_short_of_what_the_flow_could_use():
    instance = generate("figure2-34", 100, points=1, dcs=0, vehicles=1)

    def trips(peer):
        plans = peer(instance, 1, Budget(evaluations=200), population=20)
        return {sum(move.trips for move in plan.moves) for plan in plans} - {0}

    (most,) = trips(peers.nsga2)
    assert most > 1 and trips(peers.nsga2_trips) == set(range(1, most + 1))


@pytest.mark.parametrize("crossover", ["uniform", "two-point"])
def test_moead_gives_each_child_to_the_subproblem_that_bred_it(monkeypatch, crossover):
    infill, at_home = ParallelMOEAD._infill, []

    def watched(self):
        for at, member in enumerate(self.pop):  # Each gene now tells whose it is.
            member.X = np.full_like(member.X, at)
        children = infill(self)
        for child, home in zip(children.get("X"), self.indices, strict=True):
            at_home.append(set(child) <= set(self.neighbors[home]))
        raise InterruptedError

    monkeypatch.setattr(ParallelMOEAD, "_infill", watched)
    monkeypatch.setattr(peers.encoding.Reassign, "_do", lambda _, __, genes, **___: genes)
    with pytest.raises(InterruptedError):
        peers.moead(generate("figure2-34"), 1, Budget(evaluations=200), crossover=crossover)
    assert np.mean(at_home) > 0.8  # One mating in ten draws from the whole population.


@pytest.mark.parametrize("peer", PEERS)
def test_a_peer_with_nothing_to_decide_or_no_budget(peer):
    assert peer(line(vehicle_types=[]), 1, Budget(evaluations=10)) == []
    with pytest.raises(ValueError, match="give it seconds or evaluations"):
        peer(line(), 1, Budget())


def test_the_example_solver_runs(tmp_path):
    (tmp_path / "greedy_solver.py").write_text((EXAMPLES / "greedy_solver.py").read_text())
    suite = tmp_path / "suite.toml"
    suite.write_text((EXAMPLES / "own_solver.toml").read_text().replace("1_000_000", "1"))
    greedy, mag = run_suite(suite, tmp_path / "out", most_seeds=1).runs
    assert not mag.failed
    assert 0.5 < greedy.hypervolume_ratio < 1


def test_the_speed_benchmark_notices_a_wrong_answer(tmp_path, monkeypatch):
    path = tmp_path / "instance.json"
    path.write_text(generate("figure2-34", bases=True, day=True).to_json())
    monkeypatch.setattr(evaluation_speed, "LEAST_SECONDS", 0)
    table, disagreements = evaluation_speed.compare(path, 5)
    assert (table.rows[0]["agreeing"], disagreements) == (5, [])
    evaluate = Evaluator.evaluate
    monkeypatch.setattr(Evaluator, "evaluate", lambda *given: evaluate(*given) * 1.001)
    assert evaluation_speed.compare(path, 5)[1]
