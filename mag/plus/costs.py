"""Rough costs, which give the search its first prices and its sense of scale."""

import numpy as np

from mag.plus.model import Model

FEW_LOADS, MOST_POINTS_A_TRIP = 5, 40


class Costs:
    """Litres a tonne with the best truck on the best path, as if nothing were scarce."""

    def __init__(self, model: Model) -> None:
        network, lanes = model.network, model.lanes
        limit = network.site_limit_t[lanes["site"]]
        on_lane = np.full(len(lanes), np.inf)
        sizes = lanes["last_offer"] - lanes["first_offer"]
        for rank in range(sizes.max()):
            pool = model.offers["pool"][lanes["first_offer"] + np.minimum(rank, sizes - 1)]
            load = np.minimum(model.pools["capacity"][pool], limit)
            np.minimum(on_lane, lanes["km"] * model.pools["fuel"][pool] / load, out=on_lane)
        at_site = np.where(np.arange(network.n_sites) < network.n_rdcs, 0, np.inf)
        for _echelon in range(2):
            np.minimum.at(at_site, lanes["site"], on_lane + at_site[lanes["origin"]])
        points = model.points[np.argsort(at_site[model.points], kind="stable")]
        demand = network.site_limit_t[points]
        self._rising, self._served = at_site[points], demand.cumsum()
        # Where the cheapest trips are free, any scale will do.
        self.mean = float(np.average(self._rising, weights=demand)) or 1.0
        self.highest = max(float(self._rising[-1]), self.mean)
        payload = np.average(network.type_capacity_t, weights=network.type_count)
        # From 0 to 1: prices mislead when the demand comes to only a few truckloads for each DC.
        n_dcs = len(model.destinations) - len(points)
        self.dc_lumpiness = float(min(FEW_LOADS * n_dcs * payload / demand.sum(), 1))
        # How many points may have to change together for a trunk trip to be gained or saved.
        self.points_a_trip = int(np.clip(3 * payload / demand.mean(), 3, MOST_POINTS_A_TRIP))

    def marginal(self, served_t: float) -> float:
        """The cost of the last tonne, when the cheapest points are served first."""
        return max(float(np.interp(served_t, self._served, self._rising)), 0.01 * self.mean)
