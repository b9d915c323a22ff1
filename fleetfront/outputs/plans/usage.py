"""What a plan uses."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from problem.allocation import Allocation
from problem.arrays import Floats, Ints
from problem.check import SITE_TOLERANCE_T
from problem.network import Network
from problem.objectives import DIESEL_CO2E_KG_PER_L
from problem.plan import Duty, Move, Plan


@dataclass(frozen=True)
class Usage:
    """Vehicles by pool, and tonnes by site."""

    vehicles: Ints
    inflow_t: Floats
    outflow_t: Floats

    @classmethod
    def of(cls, network: Network, plan: Plan) -> Self:
        rows = Allocation.of_plan(network, plan)
        inflow, outflow = (
            np.bincount(ends[rows.lane], rows.tonnes, network.n_sites).astype(np.float64)
            for ends in (network.lane_to, network.lane_from)
        )
        lane, kind, trucks = rows.trucks()
        pool = network.pool(lane, kind).clip(min=0)  # A move with no truck has no pool.
        vehicles = np.bincount(pool, trucks, len(network.pools))
        return cls(vehicles.astype(np.int64), inflow, outflow)

    def left_short(self, network: Network) -> tuple[Ints, Ints]:
        """The demand points that get nothing, and those that get only a part, by site number."""
        points = np.arange(network.n_origins, network.n_sites)
        short = points[(network.site_limit_t - self.inflow_t)[points] > SITE_TOLERANCE_T]
        gets_some = self.inflow_t[short] > 0
        return short[~gets_some], short[gets_some]


def co2e_kg(plan: Plan) -> float:
    """A plan of the older formats states none, and there all fuel is diesel."""
    return plan.fuel_l * DIESEL_CO2E_KG_PER_L if plan.co2e_kg is None else plan.co2e_kg


def as_driven(network: Network, moves: tuple[Move, ...], duties: tuple[Duty, ...] | None) -> Plan:
    """The plan with its true totals, over the moves and duties that can be driven."""
    plan = Plan.model_construct(service=0, served_t=0, fuel_l=0, moves=moves, duties=duties)
    rows = Allocation.of_plan(network, plan)
    known = np.flatnonzero((rows.lane >= 0) & (rows.kind >= 0))
    driven = Allocation.of_moves(network, [moves[row] for row in known.tolist()])
    tours = rows.duties and tuple(t for t in rows.duties if min((t.kind, *t.lanes)) >= 0)
    totals = replace(driven, duties=tours).totals(network)
    totals["service"] = totals["served_t"] / network.total_demand_t  # It may be over 100%.
    return plan.model_copy(update=totals)
