"""`decomposition`: column generation by site, for bounds and plans at any size."""

from functools import cache
from typing import Annotated

import numpy as np
from pydantic import Field

from milp.decomposition.estimate import Estimate
from milp.decomposition.level import LevelSearch
from milp.decomposition.pricing import Pricing
from milp.decomposition.search import Search
from problem.instance import Instance
from problem.network import Network
from problem.presolve import reachable_demand_t
from problem.records import Record
from problem.search import Outcome, Request


class Parameters(Record):
    """A level is done at a proven `gap` or, with no time limit, after `patience` vain tries."""

    gap: Annotated[float, Field(ge=0, le=1)] = 0.0005
    patience: Annotated[int, Field(ge=0)] = 8


def solve(network: Network, request: Request, parameters: Parameters) -> Outcome:
    if not reachable_demand_t(network):
        return Outcome([], max_service_bound=0.0)
    return Search(network, request, parameters.gap, parameters.patience).run()


@cache
def warm_up() -> None:
    instance = Instance.from_dict(
        {
            "name": "warm-up",
            "speed_kmh": 50,
            "rdcs": [{"id": "R", "x": 0, "y": 0}],
            "demand_points": [{"id": "P", "x": 10, "y": 0, "demand_t": 9}],
            "vehicle_types": [{"id": "T", "count": 2, "capacity_t": 2, "fuel_l_per_km": 0.1}],
        }
    )
    level = LevelSearch(Estimate(Pricing(Network.of(instance))), 5.0, Request())
    level.tighten(np.inf)
    level.trial(0)
