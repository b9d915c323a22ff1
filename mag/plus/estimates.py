"""Rough costs, which give the search its first duals and its sense of scale."""

import numpy as np

from mag.plus.model import Model
from mag.plus.tuning import TUNING


class Estimates:
    """The cost of a tonne with the best truck on the best path, as if nothing were scarce."""

    def __init__(self, model: Model) -> None:
        network, lanes, pools = model.network, model.lanes, model.pools
        payload = np.average(pools["payload"], weights=pools["count"])
        truck_cost = np.average(pools["truck_cost"], weights=pools["count"])
        load = np.minimum(payload, network.site_limit_t[lanes["site"]])
        on_lane = lanes["unit_cost"] + truck_cost / load
        at_site = np.where(np.arange(network.n_sites) < network.n_rdcs, 0, np.inf)
        for _echelon in range(2):
            np.minimum.at(at_site, lanes["site"], on_lane + at_site[lanes["origin"]])
        points = model.points[np.argsort(at_site[model.points], kind="stable")]
        demand = network.site_limit_t[points]
        self._rising, self._served = at_site[points], demand.cumsum()
        # Where the cheapest trips are free, any scale will do.
        self.mean = float(np.average(self._rising, weights=demand)) or 1.0
        self.highest = max(float(self._rising[-1]), self.mean)
        n_dcs = len(model.destinations) - len(points)
        self.dc_coarseness = float(min(TUNING.few_loads * n_dcs * payload / demand.sum(), 1))
        # How many points may have to change together for a trunk trip to be gained or saved.
        sharing = TUNING.min_ruin * payload / demand.mean()
        self.ruin_size = int(np.clip(sharing, TUNING.min_ruin, TUNING.max_ruin))

    def marginal(self, served_t: float) -> float:
        """The cost of the last tonne, when the cheapest points are served first."""
        return max(float(np.interp(served_t, self._served, self._rising)), 0.01 * self.mean)
