"""Solving with alike vehicle types as one, so that a type for each truck costs nothing."""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable

import numpy as np

from problem.allocation import Allocation
from problem.duty import Tour, trips_of
from problem.fleet import ANYWHERE
from problem.instance import Instance
from problem.network import Network
from problem.objectives import WORDING, rates
from problem.tonnes import in_whole_grams


class Merging:
    """`merged` is `network` in whole grams, with only the first type of each alike group."""

    def __init__(self, network: Network) -> None:
        self.network = network
        groups: dict[Hashable, int] = {}
        numbers = [groups.setdefault(traits, len(groups)) for traits in _traits(network)]
        self._group = np.array(numbers, np.int64)
        self._is_same = len(groups) == network.n_types
        merged = network if self._is_same else Network.of(self._merged_instance())
        self.merged = in_whole_grams(merged)

    def join(self, plan: Allocation) -> Allocation:
        """A plan of `network` as one of `merged`."""
        if self._is_same:
            return plan
        kind = self._group[plan.kind]
        joined = Allocation.of_trips(self.merged, plan.lane, kind, plan.trips, plan.tonnes)
        duties = plan.duties and [t._replace(kind=int(self._group[t.kind])) for t in plan.duties]
        return joined.driven_by(duties)

    def split(self, plan: Allocation) -> Allocation:
        """A plan of `merged` as one of `network`: each move takes the next free trucks."""
        if self._is_same:
            return plan
        pools = self.network.pools
        free: dict[int, deque[list[int]]] = defaultdict(deque)
        homes = self.merged.pools.find(pools.site, self._group[pools.kind]).tolist()
        for home, kind, count in zip(homes, pools.kind.tolist(), pools.count.tolist(), strict=True):
            free[home].append([kind, count])
        if plan.duties:
            return self._split_duties(plan, free)
        lanes, kinds, parts, loads = [], [], [], []
        columns = (
            plan.lane,
            self.merged.pool(plan.lane, plan.kind),
            self.merged.trip_limit(plan.lane, plan.kind),
            plan.trips,
            plan.tonnes / plan.trips.clip(min=1),
        )
        for lane, home, limit, trips, load_t in zip(*(c.tolist() for c in columns), strict=True):
            while trips:
                trucks = free[home][0]
                # The last type takes what is left, so that the check sees a fleet overdrawn.
                part = min(trips, trucks[1] * limit) if len(free[home]) > 1 else trips
                lanes.append(lane)
                kinds.append(trucks[0])
                parts.append(part)
                loads.append(part * load_t)
                trips, trucks[1] = trips - part, trucks[1] + -part // limit
                if trucks[1] <= 0 and len(free[home]) > 1:
                    free[home].popleft()
        return Allocation.of_trips(self.network, lanes, kinds, parts, loads)

    def _split_duties(self, plan: Allocation, free: dict[int, deque[list[int]]]) -> Allocation:
        tours = []
        homes = self.merged.pool(*plan.trucks()[:2]).tolist()
        for home, (_, wanted, lanes) in zip(homes, plan.tours(), strict=True):
            while wanted:
                trucks = free[home][0]
                part = min(wanted, trucks[1]) if len(free[home]) > 1 else wanted
                tours.append(Tour(trucks[0], part, lanes))
                wanted, trucks[1] = wanted - part, trucks[1] - part
                if trucks[1] <= 0 and len(free[home]) > 1:
                    free[home].popleft()
        moves = zip(plan.lane.tolist(), plan.kind.tolist(), strict=True)
        load_t = dict(zip(moves, plan.tonnes / plan.trips.clip(min=1), strict=True))
        trips = trips_of(tours)[0]
        tonnes = [n * load_t[lane, self._group[kind]] for (lane, kind), n in trips.items()]
        lane, kind = np.array(list(trips)).T
        rows = Allocation.of_trips(self.network, lane, kind, list(trips.values()), tonnes)
        return rows.driven_by(tours)

    def _merged_instance(self) -> Instance:
        instance = self.network.instance
        kinds = instance.vehicle_types
        heads = [kinds[first] for first in np.unique(self._group, return_index=True)[1]]
        name = {kind.id: heads[group].id for kind, group in zip(kinds, self._group, strict=True)}
        counts = np.bincount(self._group, self.network.type_count).astype(np.int64).tolist()
        based: Counter[tuple[str, str]] = Counter()
        for base in instance.bases or ():
            based[base.site, name[base.type]] += base.count
        data = dict(instance) | {
            "vehicle_types": [dict(k) | {"count": n} for k, n in zip(heads, counts, strict=True)],
            "bases": [
                {"site": site, "type": kind, "count": n} for (site, kind), n in based.items()
            ],
        }
        for tier in ("dcs", "demand_points"):
            data[tier] = [
                dict(site) | {"allowed_types": sorted({name[each] for each in site.allowed_types})}
                if site.allowed_types
                else site
                for site in getattr(instance, tier)
            ]
        return Instance.from_dict(data)


def _traits(network: Network) -> list[Hashable]:
    """All that tells one type from another, apart from its count and where its bases are."""
    pools, access, kinds = network.pools, network.access, np.arange(network.n_types)
    welcome = np.zeros(network.n_types, np.int64)
    for site in np.unique(access.rule, return_index=True)[1]:
        welcome = np.unique(2 * welcome + access.allows(site, kinds), return_inverse=True)[1]
    columns = (
        network.type_capacity_t,
        network.type_shift_h,
        network.type_range_km,
        np.isin(kinds, pools.kind[pools.site == ANYWHERE]),
        welcome,
    )
    prices = [
        tuple(rates(kind, each) for each in WORDING) for kind in network.instance.vehicle_types
    ]
    return list(zip(prices, *(column.tolist() for column in columns), strict=True))
