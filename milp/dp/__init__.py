"""`exact-dp`: the front of a network with few DCs, by dynamic programming over its sites."""

from functools import cache
from typing import Annotated

import numpy as np
from pydantic import Field

from milp.dp.search import Search
from milp.proofs import Proofs
from milp.sample import sample_network
from milp.size import ModelSize, by_type_variables, require_buildable
from problem.network import Network
from problem.presolve import useful_lanes
from problem.search import Outcome, Request

__all__ = [
    "Parameters",
    "Search",
    "accepts",
    "hand_over",
    "has_few_sites",
    "is_quick",
    "solve",
    "warm_up",
]

# A label may need a number for each set of the DCs and limited RDCs.
MOST_LIMITED_ORIGINS = 7
# Up to here it is quicker than branch and bound.
QUICK_SITES, QUICK_LIMITED_ORIGINS, QUICK_VARIABLES = 20, 4, 700


class Parameters(ModelSize):
    """`memory_mb` is shared among the jobs. What does not fit goes to HiGHS."""

    memory_mb: Annotated[float, Field(gt=0)] = 1300


def solve(network: Network, request: Request, parameters: Parameters) -> Outcome:
    require_buildable("exact-dp", by_type_variables(network), parameters, "decomposition")
    proofs = Proofs(network, request)
    if proofs.most_t and accepts(network):
        search = Search(proofs, parameters.memory_mb * 1e6)
        search.prove_levels(request)
        if request.complete:
            search.prove_stretches(request)
    hand_over(proofs, request)
    return proofs.outcome()


def _limited_origins(network: Network) -> int:
    return network.n_dcs + int(np.isfinite(network.rdc_supply_t).sum())


def accepts(network: Network) -> bool:
    """A label has no place for the cost of trucks, or for a minimum."""
    is_plain = not (network.costs.truck.any() or network.min_t.any())
    return is_plain and _limited_origins(network) <= MOST_LIMITED_ORIGINS


def has_few_sites(network: Network) -> bool:
    return len(np.unique(network.lane_to[useful_lanes(network)])) <= QUICK_SITES


def is_quick(network: Network) -> bool:
    is_narrow = accepts(network) and _limited_origins(network) <= QUICK_LIMITED_ORIGINS
    return is_narrow and has_few_sites(network) and by_type_variables(network) <= QUICK_VARIABLES


def hand_over(proofs: Proofs, request: Request) -> None:
    """HiGHS takes whatever is still open."""
    is_done = proofs.is_complete() if request.complete else proofs.levels_are_settled()
    if not is_done and not request.expired():
        from milp.exact import state_by_type  # PuLP is slow to load, and seldom needed.
        from milp.program import Program
        from milp.sweep import Sweep

        Sweep(Program(state_by_type(proofs.network), request), proofs).run()


@cache
def warm_up() -> None:
    solve(sample_network(), Request(levels=(0.5,)), Parameters())
