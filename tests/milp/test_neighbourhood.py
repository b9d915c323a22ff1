from fleetfront import generate
from milp.decomposition.level import Level
from milp.decomposition.techniques import Shared
from milp.proofs import Proofs
from milp.sites.estimate import Estimate
from milp.sites.pricing import Pricing
from problem.network import Network
from problem.search import Request


def test_it_lowers_the_cost_of_a_plan_and_proves_nothing():
    network, request = Network.of(generate("fixed-charge", 1)), Request(levels=(0.9,))
    proofs = Proofs(network, request)
    level = Level(Shared(Estimate(Pricing(network)), request, ()), proofs.targets[0.9])
    while not proofs.found.cheapest(level.target_t):
        level.rounding.take_turn(proofs)
    neighbourhood = level.techniques[-1]
    assert not neighbourhood.suits(1.0)  # HiGHS has not yet had its turns.
    cost, proven = proofs.found.cost(level.target_t), (proofs.bound(level.target_t), proofs.most_t)
    for _ in range(4):
        neighbourhood.take_turn(proofs)
    assert proofs.found.cost(level.target_t) < cost
    assert (proofs.bound(level.target_t), proofs.most_t) == proven
