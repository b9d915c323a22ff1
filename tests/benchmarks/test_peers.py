from pathlib import Path

import numpy as np
import pytest
from pymoo.algorithms.moo.moead import ParallelMOEAD

from benchmarks import Budget, evaluation_speed, peers
from benchmarks.stored.record import as_points
from fleetfront import check, generate
from mag.evaluation import Evaluator
from tests.benchmarks.support import run_suite
from tests.instances import case, line, optima

PEERS = [peers.nsga2, peers.sms_emoa, peers.moead]


@pytest.mark.parametrize("peer", PEERS)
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


def test_a_peer_with_nothing_to_decide_or_no_budget():
    assert peers.nsga2(line(vehicle_types=[]), 1, Budget(evaluations=10)) == []
    with pytest.raises(ValueError, match="give it seconds or evaluations"):
        peers.nsga2(line(), 1, Budget())


def test_the_example_solver_runs(tmp_path):
    examples = Path(__file__).parents[2] / "examples"
    (tmp_path / "greedy_solver.py").write_text((examples / "greedy_solver.py").read_text())
    suite = tmp_path / "suite.toml"
    suite.write_text((examples / "own_solver.toml").read_text().replace("1_000_000", "1"))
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
