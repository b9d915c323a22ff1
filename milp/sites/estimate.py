"""First guesses at prices, and the grouping of points into the master's blocks."""

import numpy as np

from milp.sites.pricing import Pricing
from problem.arrays import Floats

POINT_BLOCKS = 48
# The most that the search pays for one more tonne, in multiples of the dearest point's rate.
SHORTFALL_FACTOR = 300


class Estimate:
    """What a tonne costs at each site when every truck is to be had and DCs have no limit."""

    def __init__(self, pricing: Pricing) -> None:
        self.pricing = pricing
        network, menu = pricing.network, pricing.menu
        end = network.lane_to[menu.lane]
        rate, offer = np.full(len(end), np.inf), menu.first_offer.copy()
        while len(at := np.flatnonzero(offer < menu.last_offer)):
            load = np.minimum(menu.capacity_t[offer[at]], network.site_limit_t[end[at]])
            truck = network.costs.truck[menu.pool[offer[at]]] / menu.trip_limit[offer[at]]
            rate[at] = np.minimum(rate[at], (menu.cost_of(at, offer[at]) + truck) / load)
            offer += 1
        self._per_tonne = np.zeros(network.n_sites)
        for sites in (pricing.dcs, pricing.points):
            by_lane = self._per_tonne[menu.origin] + rate
            cheapest = np.lexsort((by_lane, end))[menu.first[sites]]
            self._per_tonne[sites] = by_lane[cheapest]
        dearest = float(self._per_tonne.max())
        self._floor = dearest / 100 or 1.0
        self.usual_price = 2 * float(np.mean(self._per_tonne[pricing.points])) + self._floor
        self.shortfall_price = SHORTFALL_FACTOR * (dearest or 1.0)

        # Points with the same origin answer the same prices, which keeps the columns sparse.
        order = np.lexsort((self._per_tonne[pricing.points], menu.origin[cheapest]))
        n_dcs, n_points = len(pricing.dcs), len(order)
        point_blocks = min(POINT_BLOCKS, n_points)
        self.n_blocks = n_dcs + point_blocks
        self.block = np.arange(len(pricing.sites))
        self.block[n_dcs + order] = n_dcs + np.arange(n_points) * point_blocks // n_points

    def prices(self, target_t: float) -> Floats:
        """Service is priced at the dearest point that the target needs."""
        pricing, network = self.pricing, self.pricing.network
        points = pricing.points[np.argsort(self._per_tonne[pricing.points])]
        needed = np.searchsorted(network.site_limit_t[points].cumsum(), target_t)
        service = self._per_tonne[points[min(int(needed), len(points) - 1)]]
        supply, trucks = self._per_tonne[pricing.stocked], np.zeros(len(network.pools))
        return np.concatenate([supply, trucks, [1.1 * service + self._floor]])

    def dearest(self, shortfall_price: float) -> Floats:
        """Nothing is worth more than the shortfall that it could avoid."""
        prices = np.full(self.pricing.n_rows, shortfall_price)
        prices[self.pricing.fleet_rows] *= self.pricing.network.site_limit_t.max()
        return prices

    def scale(self, prices: Floats) -> Floats:
        """The size of a significant change in each price, which is not zero where the price is."""
        network = self.pricing.network
        tonne = min(prices[-1], self.usual_price)
        load = network.type_capacity_t[network.pools.kind].clip(max=network.site_limit_t.max())
        tonnes = np.concatenate([np.ones(len(self.pricing.stocked)), load, [1.0]])
        return np.asarray(prices + 0.1 * (tonne + self._floor) * tonnes, np.float64)
