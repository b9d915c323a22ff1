"""A sparse lane set. The paper does not say how many lanes its networks had."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mag.paper.parameters import Parameters
from problem.allocation import Allocation
from problem.arrays import Ints
from problem.network import Network


class LaneSet:
    """`network` has only the lanes from each site's nearest RDCs and DCs, and those of `plans`."""

    def __init__(self, whole: Network, parameters: Parameters, plans: Iterable[Allocation]) -> None:
        lanes = _nearest(whole, parameters)
        self._lanes = lanes = np.unique(np.concatenate([lanes, *(plan.lane for plan in plans)]))
        self.network = replace(
            whole,
            first_lane=np.searchsorted(lanes, whole.first_lane),
            lane_from=whole.lane_from[lanes],
            lane_to=whole.lane_to[lanes],
            lane_km=whole.lane_km[lanes],
            lane_drive_h=whole.lane_drive_h[lanes],
            lane_trips=whole.lane_trips[lanes],
        )

    def from_whole(self, plan: Allocation) -> Allocation:
        return replace(plan, lane=np.searchsorted(self._lanes, plan.lane))

    def to_whole(self, plan: Allocation) -> Allocation:
        return replace(plan, lane=self._lanes[plan.lane])


def _nearest(network: Network, parameters: Parameters) -> Ints:
    group = 2 * network.lane_to + (network.lane_from >= network.n_rdcs)
    order = np.argsort(group, kind="stable")  # The lanes into a site are sorted by length.
    rank = np.arange(network.n_lanes) - np.searchsorted(group[order], group[order])
    counts = (parameters.nearest_rdcs, parameters.nearest_dcs)
    most = np.array([network.n_origins if count is None else count for count in counts])
    return order[rank < most[group[order] % 2]]
