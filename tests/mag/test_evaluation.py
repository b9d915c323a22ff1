import numpy as np
import pytest

from fleetfront import generate
from mag.duties import NA, Duties
from mag.evaluation import Evaluator
from problem import flow
from problem.check import check_plan
from problem.max_flow import Graph, maximum_flow
from problem.network import Network
from tests.instances import case, line, with_random_rules


def several_dcs(seed):
    """Two seeds in three have rules."""
    instance = generate("ten-points", seed, rdcs=2, dcs=5)
    return Network.of(with_random_rules(instance, seed) if seed % 3 else instance)


@pytest.mark.parametrize("seed", range(90))
def test_the_maximum_flow_equals_that_of_networkx(seed):
    network, rng = several_dcs(seed), np.random.default_rng(seed)
    # Few direct lanes, so that DCs compete for points and paths have to be undone.
    direct = (network.lane_from < network.n_rdcs) & (network.lane_to >= network.n_origins)
    used = rng.random(network.n_lanes) < np.where(direct, 0.1, 0.45)
    room, found = used * rng.uniform(1, 150, network.n_lanes), np.zeros(network.n_lanes)
    served = maximum_flow(Graph.of(network), np.flatnonzero(used), room, found)
    assert served == pytest.approx(flow.maximum_flow(network, room)[0])
    assert found[network.lane_to >= network.n_origins].sum() == pytest.approx(served)
    assert (found >= 0).all() and (found <= room + 1e-9).all()
    sent, got = (
        np.bincount(end, found, network.n_sites) for end in (network.lane_from, network.lane_to)
    )
    dcs = slice(network.n_rdcs, network.n_origins)
    assert sent[dcs] == pytest.approx(got[dcs]) and (got <= network.site_limit_t + 1e-9).all()
    assert (sent[: network.n_rdcs] <= network.rdc_supply_t + 1e-9).all()


@pytest.mark.parametrize("seed", range(9))
def test_each_solution_is_a_feasible_plan_with_its_fitness(seed):
    network = several_dcs(seed)
    evaluator = Evaluator(network)
    genes = np.random.default_rng(0).integers(NA, network.n_lanes, (40, evaluator.n_vehicles))
    for row, fitness in zip(genes, evaluator.evaluate(genes), strict=True):
        plan = evaluator.allocation(row).to_plan(network)
        assert check_plan(network, plan) == []
        assert (plan.service, plan.fuel_l) == pytest.approx(tuple(fitness))
        again = evaluator.genes(evaluator.allocation(row))
        assert evaluator.evaluate([again])[0, 0] == pytest.approx(plan.service)


def test_a_based_vehicle_draws_only_lanes_that_it_can_work():
    network = Network.of(case("rules-all-1"))
    duties, rng = Duties(network), np.random.default_rng(0)
    vehicles, lanes = (
        rng.integers(len(duties.pool), size=999),
        rng.integers(network.n_lanes, size=999),
    )
    duties.redraw(rng, vehicles, lanes)
    working = lanes != NA
    assert working.mean() > 0.7 and duties.trip_limit(vehicles[working], lanes[working]).all()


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


def test_the_flow_fills_direct_lanes_first_though_the_dc_is_cheaper():
    point = {"id": "P", "x": 100, "y": 0, "demand_t": 10}
    network = Network.of(line(demand_points=[point]))
    trunk, delivery, direct = network.find_lanes(np.array([0, 1, 0]), np.array([1, 2, 2]))
    through_dc, with_direct = Evaluator(network).evaluate(
        [[trunk, delivery, NA], [trunk, delivery, direct]]
    )
    assert through_dc.tolist() == pytest.approx([1, 15 + 2 * 10])
    assert with_direct.tolist() == pytest.approx([1, 2 * 20])
