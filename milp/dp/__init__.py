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
from problem.search import Outcome, Request

__all__ = [
    "MOST_LIMITED_ORIGINS",
    "Parameters",
    "Search",
    "hand_over",
    "limited_origins",
    "solve",
    "warm_up",
]

# A label may need a number for each set of the DCs and limited RDCs.
MOST_LIMITED_ORIGINS = 7


class Parameters(ModelSize):
    """`memory_mb` is shared among the jobs. What does not fit goes to HiGHS."""

    memory_mb: Annotated[float, Field(gt=0)] = 1300


def solve(network: Network, request: Request, parameters: Parameters) -> Outcome:
    require_buildable("exact-dp", by_type_variables(network), parameters, "decomposition")
    proofs = Proofs(network, request)
    if proofs.most_t and limited_origins(network) <= MOST_LIMITED_ORIGINS:
        search = Search(proofs, parameters.memory_mb * 1e6)
        search.prove_levels(request)
        if request.complete:
            search.prove_stretches(request)
    hand_over(proofs, request)
    return proofs.outcome()


def limited_origins(network: Network) -> int:
    return network.n_dcs + int(np.isfinite(network.rdc_supply_t).sum())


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
