"""mag-plus's local search as a technique of the decomposition, guided by the LP's dual prices."""

import time

import numpy as np
from numpy.random import Generator

from mag.plus.polishing import polish
from mag.plus.population import Population
from milp.decomposition.techniques import Rounding, Technique
from milp.incumbents import Found
from milp.proofs import Proofs
from problem.arrays import Floats
from problem.tonnes import GRAM_T

# Of starting from the last rounded plan, which may fall short, and not from the incumbent.
ROUNDED_START_CHANCE = 0.4
# Its least share of the time where trucks are scarce. Elsewhere the proofs need that time.
SCARCE_SHARE = 0.5


class Polishing(Technique):
    def __init__(self, population: Population, rounding: Rounding, rng: Generator) -> None:
        super().__init__(rounding.shared, rounding.target_t, rng)
        self.population, self.rounding = population, rounding

    def suits(self, gap: float) -> bool:
        return self.rounding.last_plan is not None

    def take_turn(self, proofs: Proofs) -> None:
        began, shared, found, rng = time.monotonic(), self.shared, proofs.found, self.rng
        target_t, duals, rounded = self.rounding.target_t, self._duals(), self.rounding.last_plan
        is_scarce = self.rounding.relaxation.prices[shared.pricing.fleet_rows].any()
        self.least_share = SCARCE_SHARE if is_scarce else Technique.least_share
        while True:
            start = (found.cheapest(target_t) or found.front[-1]).plan
            if rounded is not None and rng.random() < ROUNDED_START_CHANCE:
                start = rounded
            plans = polish(self.population, start, target_t, duals, rng, shared.request.expired)
            found.add_all([Found.of(shared.network, plan) for plan in plans], "")
            if shared.turn_is_over(began, is_spent=True):
                return

    def _duals(self) -> Floats:
        """Of service, the pools and the origins' limits. A DC's is its profit for a tonne."""
        pricing, prices = self.shared.pricing, self.rounding.relaxation.prices
        network, dcs = pricing.network, pricing.dcs
        origins = np.zeros(network.n_origins)
        origins[pricing.stocked] = prices[pricing.stock_rows]
        origins[dcs] = pricing.best(dcs, prices)[1] / network.site_limit_t[dcs].clip(GRAM_T)
        return np.concatenate([prices[-1:], prices[pricing.fleet_rows], origins])
