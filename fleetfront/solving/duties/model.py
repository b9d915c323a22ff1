"""A network as arcs with their hours, and the dual prices that guide the search on them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fleetfront.solving.duties import tables
from fleetfront.solving.duties.tuning import TUNING
from mag.compiled import Table
from problem.arrays import Floats, Ints, find_sorted
from problem.limits import MAX_TRIPS
from problem.network import Costs, Network
from problem.offers import Offers
from problem.presolve import useful_lanes
from problem.tonnes import in_whole_grams


@dataclass(frozen=True)
class Duals:
    """The prices of a tonne served, a tonne at each origin, each arc's trip and a pool's truck."""

    service: float
    origin: Floats
    trip: Floats
    truck: Floats

    def towards(self, other: "Duals", share: float) -> "Duals":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Duals(*((1 - share) * own + share * others for own, others in pairs))


class Model:
    """Arcs are sorted by lane and type, and so by site."""

    def __init__(self, network: Network) -> None:
        self.network, lanes = network, useful_lanes(network)
        offers = Offers.of(network, lanes)
        place, row = offers.pairs()
        self.lane, self.kind = lane, kind = lanes[place], offers.kind[row]
        self._keys = lane * network.n_types + kind
        self.arcs: Table = np.zeros(len(lane), tables.ARC)
        arcs, origin, site = self.arcs, network.lane_from[lane], network.lane_to[lane]
        arcs["origin"], arcs["site"], arcs["pool"] = origin, site, offers.pool[row]
        most_t = np.minimum(network.origin_limit_t[origin], network.site_limit_t[site])
        arcs["load"] = np.minimum(network.type_capacity_t[kind], most_t)
        arcs["cost"] = network.costs.trip(lane, kind)
        arcs["earliest"], arcs["latest"] = network.departure_h(lane)
        arcs["cycle"], arcs["km"] = network.cycle_h(lane), 2 * network.lane_km[lane]
        arcs["quota"] = np.where(network.lane_cap[lane] < MAX_TRIPS, 1 / network.lane_cap[lane], 0)
        self.first_hour = float(arcs["earliest"].min(initial=np.inf))
        self.last_hour = float((arcs["latest"] + arcs["cycle"]).max(initial=0))

        self.pools: Table = np.zeros(len(network.pools), tables.POOL)
        pools, kinds = self.pools, network.pools.kind
        pools["count"], pools["day"] = network.pools.count, network.costs.truck
        pools["first"] = pools["count"].cumsum() - pools["count"]
        longest_h = max(self.last_hour - self.first_hour, 1)
        pools["shift"] = np.minimum(network.type_shift_h[kinds], longest_h)
        pools["range"] = network.type_range_km[kinds]
        arcs["size"] = self.budget_shares(arcs).max(axis=0, initial=0)

        self.sites: Table = np.zeros(network.n_sites, tables.SITE)
        sites, edges = self.sites, np.searchsorted(site, np.arange(network.n_sites + 1))
        sites["first_arc"], sites["last_arc"], sites["first_trip"] = edges[:-1], edges[1:], -1
        sites["limit"], sites["least"] = network.site_limit_t, network.min_t
        sites["outlet"][: network.n_origins] = network.origin_limit_t
        self.most_items = int(np.diff(edges).max()) + 1
        self._estimate()

    def budget_shares(self, arcs: Table) -> Floats:
        """What a trip takes of a truck's shift, of its range and of its trips: a row for each."""
        pools = self.pools[arcs["pool"]]
        return np.array(
            [arcs["cycle"] / pools["shift"], arcs["km"] / pools["range"], arcs["quota"]]
        )

    def find(self, lane: Ints, kind: Ints) -> Ints:
        """Each arc's number, or -1 for one that no plan needs."""
        return find_sorted(self._keys, lane * self.network.n_types + kind)

    def rough_duals(self, target_t: float) -> Duals:
        """As if no truck were scarce: the cost of the last tonne, the cheapest served first."""
        service = max(float(np.interp(target_t, self._served, self._rising)), self.usual_cost / 100)
        day = self.pools["day"]
        return Duals(service, self._inbound, day[self.arcs["pool"]] * self.arcs["size"], day)

    def priced(self, duals: Duals) -> tuple[Network, float]:
        """The Lagrangian relaxation of the shares alone, and what to take off its bounds.

        It is a network of the paper's model whose trips also pay for the truck's time.
        """
        network, prices = with_ample_trucks(with_one_lane(self.network)), np.append(duals.trip, 0)

        def trip(lane: Ints, kind: Ints) -> Floats:
            return np.asarray(self.network.costs.trip(lane, kind) + prices[self.find(lane, kind)])

        rent = self.pools["count"] @ (duals.truck - self.pools["day"]).clip(min=0)
        return in_whole_grams(replace(network, costs=Costs(trip, network.costs.truck))), float(rent)

    def work_tables(self, duals: Duals) -> dict[str, Any]:
        """Those that a knapsack needs."""
        sites = self.sites.copy()
        sites["price"][: len(duals.origin)] = duals.origin
        return {
            "arcs": self.arcs,
            "prices": np.ascontiguousarray(duals.trip),
            "banned": np.full(len(self.arcs), -1),
            "sites": sites,
            "pools": self.pools.copy(),
            "items": np.zeros(self.most_items, tables.ITEM),
            "picks": np.zeros(self.most_items, tables.PICK),
        }

    def _estimate(self) -> None:
        network, arcs = self.network, self.arcs
        rate = (arcs["cost"] + self.pools["day"][arcs["pool"]] * arcs["size"]) / arcs["load"]
        at_site = np.where(np.arange(network.n_sites) < network.n_rdcs, 0, np.inf)
        for _echelon in range(2):
            np.minimum.at(at_site, arcs["site"], rate + at_site[arcs["origin"]])
        self._inbound = np.nan_to_num(at_site[: network.n_origins], posinf=0)
        points = network.n_origins + np.argsort(at_site[network.n_origins :], kind="stable")
        points = points[np.isfinite(at_site[points])]
        self._rising = np.append(0, at_site[points])
        self._served = np.append(0, network.site_limit_t[points].cumsum())
        # Where the cheapest trips are free, any scale will do.
        usual = np.diff(self._served) @ self._rising[1:] / (self._served[-1] or 1)
        self.usual_cost = float(usual or rate.sum() / max(len(rate), 1) or 1)
        self.max_dual = max(TUNING.shortfall_price * self.usual_cost, 2 * float(self._rising[-1]))
        self.minimum_price = TUNING.minimum_price * self.max_dual


def with_ample_trucks(network: Network) -> Network:
    """No pool that has a truck can run out, and none has a day rate."""
    pools = replace(network.pools, count=MAX_TRIPS * network.pools.count.clip(max=1))
    return replace(network, pools=pools, costs=replace(network.costs, truck=np.zeros(len(pools))))


def with_one_lane(network: Network) -> Network:
    return replace(network, instance=network.instance.model_copy(update={"mixed_duties": False}))
