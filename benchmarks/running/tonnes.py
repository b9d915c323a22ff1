"""Counting a solver's tonnes as the proofs do: in whole grams. docs/model.md has the rule."""

import math

from problem.allocation import Allocation
from problem.check import SITE_TOLERANCE_T
from problem.network import Network
from problem.tonnes import DUST_T, GRAM_T, in_whole_grams, is_in_whole_grams, tonnage_unit


class WholeGrams:
    """`problem.loading` is imported late: numba would add to the memory of a solver without it."""

    def __init__(self, network: Network) -> None:
        self._network, self._rounded = network, in_whole_grams(network)
        self._is_exact, self._unit_t = is_in_whole_grams(network), tonnage_unit(self._rounded)

    def service(self, plan: Allocation) -> float:
        """Loads that are only rounding short of the trips' maximum flow, or over it, count as that.

        Or a few grams too few would miss a level, and a few too many would refute a true proof.
        """
        rounded, served_t = self._rounded, plan.served_t(self._rounded)
        rounding_t = GRAM_T * (plan.trips.sum() + rounded.n_sites)
        if self._may_be_near_a_flow(served_t, rounding_t + SITE_TOLERANCE_T * rounded.n_sites):
            from problem.loading import load_trips

            flow_t = load_trips(rounded, plan.lane, plan.kind, plan.trips).served_t(rounded)
            served_t = flow_t if served_t >= flow_t - rounding_t else served_t
        return min(round(served_t / rounded.total_demand_t, 12), 1.0)

    def unrounded(self, plan: Allocation) -> Allocation:
        """A built-in method's plan, with loads that keep to the tonnages as they were given."""
        if self._is_exact:
            return plan
        from problem.loading import unrounded

        return unrounded(self._network, self._rounded, plan)

    def _may_be_near_a_flow(self, served_t: float, tolerance_t: float) -> bool:
        """Near one, and yet not on it. Every maximum flow is a multiple of the unit."""
        off_t = abs(math.remainder(served_t, self._unit_t))
        return self._unit_t <= tolerance_t or DUST_T < off_t <= tolerance_t
