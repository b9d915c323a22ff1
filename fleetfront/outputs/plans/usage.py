"""What a plan uses."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from problem.allocation import Allocation
from problem.arrays import Floats, Ints
from problem.check import SITE_TOLERANCE_T
from problem.network import Network
from problem.plan import Move, Plan


@dataclass(frozen=True)
class Usage:
    """Vehicles by pool, and tonnes by site."""

    vehicles: Ints
    inflow_t: Floats
    outflow_t: Floats

    @classmethod
    def of(cls, network: Network, plan: Plan) -> Self:
        rows = Allocation.of_moves(network, plan.moves)
        inflow, outflow = (
            np.bincount(ends[rows.lane], rows.tonnes, network.n_sites).astype(np.float64)
            for ends in (network.lane_to, network.lane_from)
        )
        pool = network.pool(rows.lane, rows.kind).clip(min=0)  # A move with no truck has no pool.
        vehicles = np.bincount(pool, rows.vehicles, len(network.pools))
        return cls(vehicles.astype(np.int64), inflow, outflow)

    def left_short(self, network: Network) -> tuple[Ints, Ints]:
        """The demand points that get nothing, and those that get only a part, by site number."""
        points = np.arange(network.n_origins, network.n_sites)
        short = points[(network.site_limit_t - self.inflow_t)[points] > SITE_TOLERANCE_T]
        gets_some = self.inflow_t[short] > 0
        return short[~gets_some], short[gets_some]


def true_totals(network: Network, moves: Sequence[Move]) -> dict[str, float]:
    """A plan's service, tonnes and fuel, over the moves that can be driven."""
    rows = Allocation.of_moves(network, moves)
    known = np.flatnonzero((rows.lane >= 0) & (rows.kind >= 0))
    driven = Allocation.of_moves(network, [moves[row] for row in known.tolist()])
    served = driven.served_t(network)
    service = served / network.total_demand_t
    return {"service": service, "served_t": served, "fuel_l": driven.fuel_l(network)}
