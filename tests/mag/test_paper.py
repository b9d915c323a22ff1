import moocore
import numpy as np
import pytest

from fleetfront import InputError, check, generate, lanes, solve
from mag.duties import NA, Duties
from mag.evaluation import Evaluator
from mag.paper import archive, operators
from problem.front import non_dominated
from problem.network import Network
from tests.instances import case, line

# (service, litres): the first three are non-dominated, and the last is the furthest from them.
FITNESS = np.array([[0.2, 10], [0.8, 50], [0.8, 50], [0.7, 50], [0.2, 20], [0.1, 90]])


def duties(vehicles):
    return Duties(Network.of(generate("case-study", points=60, vehicles=vehicles)))


def run(instance, **options):
    return solve(instance, "mag", jobs=1, **options)


def test_the_defaults_are_the_papers():
    values = run(line()).parameters
    assert list(values.values())[:7] == [100, 500, 10, 0.5, 0.25, 0.75, 0.25]


def test_the_population_is_reported_at_first_and_after_each_generation():
    news = []
    run(case("tight-1"), parameters={"generations": 3, "population": 20}, on_progress=news.append)
    reports = [(each.generation, len(each.points)) for each in news if each.points]
    assert reports == [(0, 20), (1, 20), (2, 20), (3, 20)]


def test_a_seed_fixes_the_front_whatever_the_jobs():
    instance, short = generate("case-study", points=600), {"generations": 1}
    one, two, other = (
        solve(instance, "mag", seed=seed, jobs=jobs, parameters=short).plans
        for seed, jobs in ((1, 1), (1, 2), (2, 1))
    )
    assert one == two != other


def test_plans_to_start_from_join_the_first_population():
    instance, news = case("tight-1"), []
    best = run(instance).plans[-1]
    run(instance, start=[best], parameters={"population": 1}, on_progress=news.append)
    assert next(each.points for each in news if each.points)[0][0] == pytest.approx(best.service)


@pytest.mark.parametrize("family", ["figure2-34", "figure2-68", "figure2-270", "drops"])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_it_improves_on_its_first_population(family, seed):
    news = []
    front = solve(generate(family), "mag", seed=seed, jobs=1, on_progress=news.append)
    (first,) = (np.array(each.points) for each in news if each.generation == 0)
    last = [(plan.service, plan.fuel_l) for plan in front.plans]
    before, after = (
        moocore.hypervolume(points, ref=(0, first[:, 1].max()), maximise=[True, False])
        for points in (first, last)
    )
    assert after > 1.05 * before


@pytest.mark.parametrize("dcs", [0, 1])
def test_a_sparse_lane_set_has_only_the_nearest_origins(dcs):
    instance = generate("case-study", 100, points=20)
    front = solve(instance, "mag", jobs=1, parameters={"nearest_rdcs": 1, "nearest_dcs": dcs})
    every = lanes(instance).sort_values("distance_km")
    nearest = every.groupby([every.destination, every.origin.str[0]]).origin.first()
    used = {(move.origin, move.destination) for plan in front.plans for move in plan.moves}
    assert all(nearest[destination, origin[0]] == origin for origin, destination in used)
    assert any(origin[0] == "D" for origin, _ in used) == bool(dcs)
    assert not check(instance, front)


def test_plans_to_start_from_keep_their_lanes_in_a_sparse_set():
    instance, news = generate("hubs", 100), []
    best = solve(instance, "mag-plus", jobs=1, parameters={"evaluations": 20_000}).plans[-1]
    assert any(move.origin[0] == "D" for move in best.moves)
    parameters = {"nearest_dcs": 0, "generations": 0, "population": 1}
    solve(instance, "mag", parameters=parameters, start=[best], on_progress=news.append)
    assert news[-1].points[0][0] == pytest.approx(best.service)


def test_the_archive_is_the_front_of_all_that_the_same_search_evaluated(monkeypatch):
    instance, seen, evaluate = case("small-34-6-1"), [], Evaluator.evaluate_neighbours

    def watched(*given):
        seen.append(fitness := evaluate(*given))
        return fitness.copy()

    monkeypatch.setattr(Evaluator, "evaluate_neighbours", watched)
    last = run(instance, parameters={"generations": 2})
    everything = np.vstack([(0, 0), *seen])
    kept = run(instance, parameters={"generations": 2, "archive": True})
    points = np.array([(plan.service, plan.fuel_l) for plan in kept.plans])
    assert points == pytest.approx(everything[non_dominated(*everything.T)])
    assert len(kept.plans) > len(last.plans)


def test_a_full_archive_keeps_the_levels_and_the_highest_service(monkeypatch):
    instance, options = case("small-34-6-1"), {"levels": [0.5], "parameters": {"archive": True}}
    whole = run(instance, **options)
    monkeypatch.setattr(archive, "MOST_VEHICLES", 0)
    monkeypatch.setattr(archive, "LEAST_SOLUTIONS", 5)
    thinned = run(instance, **options)
    assert len(thinned.plans) <= 1 + 5 < len(whole.plans)
    assert (thinned.cheapest(0.5), thinned.plans[-1]) == (whole.cheapest(0.5), whole.plans[-1])


def test_a_population_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match="lower population and offspring"):
        run(generate("ten-points", vehicles=1_000_000))


def test_init_spreads_the_share_of_vehicles_in_use():
    shares = (operators.init(np.random.default_rng(0), 200, duties(500)) != NA).mean(axis=1)
    assert np.quantile(shares, [0.1, 0.5, 0.9]) == pytest.approx([0.1, 0.5, 0.9], abs=0.1)


def test_equal_solutions_do_not_dominate_each_other():
    assert operators.is_non_dominated(FITNESS).tolist() == [True] * 3 + [False] * 3


def test_local_search_takes_the_furthest_superior_neighbour():
    incumbents = np.array([[0.5, 50], [0.5, 50]])
    neighbours = np.array([[[0.9, 51], [0.6, 50], [0.5, 30]], [[0.5, 50], [0.4, 1], [1, 60]]])
    assert operators.best_neighbours(incumbents, neighbours, 1e-4).tolist() == [2, -1]


def test_sample_favours_the_non_dominated():
    parents = operators.sample(np.random.default_rng(0), FITNESS, 0.5, 4000)
    assert (parents < 3).mean() == pytest.approx(0.75, abs=0.03)


def test_crossover_cuts_the_two_children_at_different_points():
    children = operators.crossover(np.full((1, 4), 1), np.full((1, 4), 2), 0.75, 0.25)
    assert children.tolist() == [[1, 1, 1, 2], [2, 1, 1, 1]]


def test_mutation_changes_one_gene_in_a_share_of_the_solutions():
    genes = np.full((2000, 5), NA, np.int32)
    operators.mutate(np.random.default_rng(0), genes, 0.25, duties(5))
    changed = (genes != NA).sum(axis=1)
    assert changed.max() == 1 and changed.mean() == pytest.approx(0.25, abs=0.03)


def test_selection_fills_up_with_the_nearest_dominated_solutions():
    chosen = operators.selection(np.random.default_rng(0), FITNESS, 5)
    assert sorted(chosen[:3]) == [0, 1, 2] and chosen[3:].tolist() == [4, 3]


def test_copies_do_not_crowd_other_non_dominated_points_out():
    fitness = np.array([[0.1, 5.0]] * 50 + [[0.5, 30], [0.9, 80]])
    chosen = operators.selection(np.random.default_rng(0), fitness, 3)
    assert sorted(fitness[chosen, 0]) == [0.1, 0.5, 0.9]
