import numpy as np
import pytest

from fleetfront import generate
from mag.evaluation import NA, Evaluator
from mag.max_flow import Graph, maximum_flow
from problem import flow
from problem.check import check_plan
from problem.network import Network
from tests.instances import line


def several_dcs(seed):
    return Network.of(generate("ten-points", seed, rdcs=2, dcs=5))


@pytest.mark.parametrize("seed", range(30))
def test_the_maximum_flow_equals_that_of_networkx(seed):
    network, rng = several_dcs(seed), np.random.default_rng(seed)
    # Few direct lanes, so that DCs compete for points and paths have to be undone.
    direct = (network.lane_from < network.n_rdcs) & (network.lane_to >= network.n_origins)
    used = rng.random(network.n_lanes) < np.where(direct, 0.1, 0.45)
    room, found = used * rng.uniform(1, 150, network.n_lanes), np.zeros(network.n_lanes)
    sites = (network.n_rdcs, network.n_origins, network.site_limit_t)
    graph = Graph(*sites, network.lane_from, network.lane_to)
    served = maximum_flow(graph, np.flatnonzero(used), room, found)
    assert served == pytest.approx(flow.maximum_flow(network, room)[0])
    assert found[network.lane_to >= network.n_origins].sum() == pytest.approx(served)
    assert (found >= 0).all() and (found <= room + 1e-9).all()


def test_each_solution_is_a_feasible_plan_with_its_fitness():
    network = several_dcs(1)
    evaluator = Evaluator(network)
    genes = np.random.default_rng(0).integers(NA, network.n_lanes, (40, evaluator.n_vehicles))
    for row, fitness in zip(genes, evaluator.evaluate(genes), strict=True):
        plan = evaluator.allocation(row).to_plan(network)
        assert check_plan(network, plan) == []
        assert (plan.service, plan.fuel_l) == pytest.approx(tuple(fitness))


def test_only_the_trips_that_carry_something_burn_fuel():
    network = Network.of(line())
    site = network.site_index
    to_q, to_d = network.find_lanes(np.array([0, 0]), np.array([site["Q"], site["D"]]))
    fitness = Evaluator(network).evaluate([[to_q, to_q, to_d], [NA, to_q, NA], [NA, NA, NA]])
    assert fitness == pytest.approx(np.array([[1 / 3, 7.5], [1 / 3, 10], [0, 0]]))


@pytest.mark.parametrize("genes", [[[0, 0]], [0, 0, 0], [[0, 0, 99]], [[-2, 0, 0]]])
def test_stray_genes_are_refused(genes):
    with pytest.raises(ValueError, match="genes"):
        Evaluator(Network.of(line())).evaluate(genes)
