"""The trucks that can work each lane: all that a solver needs to know of the rules on them."""

from functools import reduce
from typing import NamedTuple, Self

import numpy as np

from problem.arrays import Floats, Ints, spans
from problem.fleet import ANYWHERE
from problem.lanes import cycles_in
from problem.network import Network

# Small enough for the working arrays to stay in the processor's cache.
PAIRS_A_BATCH = 50_000


class Offers(NamedTuple):
    """The `i`th lane given can use rows `first[i]` up to `last[i]`, in the order of their types.

    A row is a pool that has trucks and can make a trip there. Lanes that are alike share their
    rows, so these stay few however many lanes there are.
    """

    first: Ints
    last: Ints
    kind: Ints
    pool: Ints
    trip_limit: Ints

    @classmethod
    def of(cls, network: Network, lanes: Ints) -> Self:
        pools, origin = network.pools, network.lane_from[lanes]
        sample, group = _alike(network, lanes)
        manned = np.flatnonzero(pools.count)
        manned = manned[np.argsort(pools.site[manned], kind="stable")]
        homes = np.concatenate([np.full(len(sample), ANYWHERE), origin[sample]])
        start, end = (np.searchsorted(pools.site[manned], homes, s) for s in ("left", "right"))
        owner, place = spans(start, end - start)
        owner, pool = owner % max(len(sample), 1), manned[place]
        limit = network.trip_limit(lanes[sample[owner]], pools.kind[pool])
        rows = np.lexsort((pool, owner))
        rows = rows[limit[rows] > 0]
        edges = np.searchsorted(owner[rows], np.arange(len(sample) + 1))
        return cls(edges[group], edges[group + 1], pools.kind[pool[rows]], pool[rows], limit[rows])

    def pairs(self) -> tuple[Ints, Ints]:
        """Every lane and pool that go together: the lane's place among those given, and the row."""
        return spans(self.first, self.last - self.first)

    def trip_costs(self, network: Network, lanes: Ints) -> tuple[Ints, Floats]:
        """`shift` and `cost`: a trip of `row` on the `i`th lane costs `cost[shift[i] + row]`."""
        sizes = self.last - self.first
        ends = np.append(0, sizes.cumsum())
        cost = np.empty(ends[-1])
        step = max(PAIRS_A_BATCH // int(sizes.max(initial=1)), 1)
        for at in range(0, len(lanes), step):
            place, row = spans(self.first[at : at + step], sizes[at : at + step])
            batch = network.costs.trip(lanes[at + place], self.kind[row])
            cost[ends[at] : ends[at] + len(batch)] = batch
        return ends[:-1] - self.first, cost


def _alike(network: Network, lanes: Ints) -> tuple[Ints, Ints]:
    """One lane of each group that the rules treat the same, and each lane's group."""
    origin, trips = network.lane_from[lanes], network.lane_trips[lanes]
    traits = [np.where(np.isin(origin, network.pools.site), origin + 1, 0)]
    traits.append(network.access.rule[network.lane_to[lanes]])
    for budget, use in (
        (network.type_shift_h, network.cycle_h),
        (network.type_range_km, lambda lanes: 2 * network.lane_km[lanes]),
    ):
        if len(budgets := np.unique(budget[np.isfinite(budget)])):
            # No budget holds more trips of a longer lane, so the sum tells all the counts apart.
            used = use(lanes)
            traits.append(
                reduce(np.add, (cycles_in(each, used).clip(0, trips) for each in budgets))
            )
    _, sample, group = np.unique(trips, return_index=True, return_inverse=True)
    for trait in traits:
        if trait.any():
            keys = group * (trait.max() + 1) + trait
            _, sample, group = np.unique(keys, return_index=True, return_inverse=True)
    return sample, group
