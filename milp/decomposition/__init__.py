"""`decomposition`: column generation by site, for bounds and plans at any size."""

from functools import cache
from typing import Annotated

from pydantic import Field

from milp.decomposition.search import Search
from milp.proofs import Proofs
from milp.sample import sample_network
from problem import handover
from problem.network import Network
from problem.records import Record
from problem.search import Outcome, Request

__all__ = ["Parameters", "Search", "solve", "warm_up"]


class Parameters(Record):
    """A level is done at a proven `gap` or, with no time limit, after `patience` vain tries."""

    gap: Annotated[float, Field(ge=0, le=1)] = 0.0005
    patience: Annotated[int, Field(ge=0)] = 8


def solve(network: Network, request: Request, parameters: Parameters) -> Outcome:
    proofs = Proofs(network, request)
    if proofs.most_t:
        Search(proofs, request, parameters.gap, parameters.patience).run()
    outcome = proofs.outcome()
    outcome.plans = handover.fitting(network, request, outcome.plans)
    return outcome


@cache
def warm_up() -> None:
    request = Request(levels=(0.5,))
    proofs = Proofs(sample_network(), request)
    level = Search(proofs, request, 0, 0).asked[0]
    for technique in (level.rounding, level.locating):
        technique.take_turn(proofs)
    level.branching.plant(proofs)
