"""A network as the dynamic program sees it: sites, their items, and cuts.

A cut takes a set of the limited origins out of the flow: bit `b` is row `b` of `Pricing`'s stock
rows. By max-flow min-cut, the tonnes served are the least over all cuts of a sum with a term for
each site: the room that reaches it from origins that are not cut, up to its limit. A DC's term,
and a limited RDC's supply, count only where that origin is cut.
"""

from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np

from milp.sites.pricing import Pricing
from problem.allocation import Allocation
from problem.arrays import Bools, Floats, Ints, fill_in_turn, spans
from problem.tonnes import HALF_GRAM_T, tonnage_unit

UNLIMITED = -1


class Site(NamedTuple):
    """`bit` is a DC's own, or `UNLIMITED` for a point."""

    bit: int
    limit: float
    items: Ints


class Model:
    """An item is a lane and a pool. Tonnes are counted in units, which keeps their sums exact."""

    def __init__(self, pricing: Pricing) -> None:
        self.pricing, self.network = pricing, pricing.network
        network, menu = pricing.network, pricing.menu
        self.unit_t = tonnage_unit(network)
        entry, offer = spans(menu.first_offer, menu.last_offer - menu.first_offer)
        self.lane, self.kind, self.pool = menu.lane[entry], menu.kind[offer], menu.pool[offer]
        self.bit, self.trip_limit = pricing.stock_row[menu.origin[entry]], menu.trip_limit[offer]
        self.load, self.cost = (
            self.units(menu.capacity_t[offer]),
            menu.cost_of(entry, offer),
        )
        by_fleet = network.pools.count[self.pool] * self.trip_limit
        self.least_cost = (
            float(self.cost[self.cost > 0].min(initial=np.inf)) if self.cost.any() else 1.0
        )
        self.bits = len(pricing.stocked)
        self.supply = self.units(network.rdc_supply_t[pricing.stocked[network.n_dcs :]])
        limit, end = self.units(network.site_limit_t), network.lane_to[self.lane]
        most_t = np.minimum(network.origin_limit_t[menu.origin[entry]], network.site_limit_t[end])
        self.most_trips = np.minimum(np.ceil(most_t / menu.capacity_t[offer]), by_fleet)
        self.receiver = np.where(end < network.n_origins, end - network.n_rdcs, UNLIMITED)
        self.sites = [
            Site(
                site - network.n_rdcs if site < network.n_origins else UNLIMITED,
                float(limit[site]),
                np.flatnonzero(end == site),
            )
            for site in pricing.sites.tolist()
        ]

    def units(self, tonnes: Floats | float) -> Floats:
        """Rounded down to what can be served."""
        return np.asarray(np.floor((tonnes + HALF_GRAM_T) / self.unit_t))

    def vehicles(self, trips: Ints) -> Ints:
        """By plan and pool, from trips by plan and item."""
        in_pool = self.pool[:, None] == np.arange(len(self.network.pools))
        return np.asarray(-(-trips // self.trip_limit) @ in_pool)

    def plans(self, trips: Ints) -> tuple[list[Allocation], list[float], list[float]]:
        """Load each plan's trips with a maximum flow: the plans, their tonnes and costs."""
        lanes, lane_of = np.unique(self.lane, return_inverse=True)
        room = (trips * self.load) @ (lane_of[:, None] == np.arange(len(lanes)))
        flow = self._flow(room, lane_of)
        plan, item = np.nonzero(trips)
        wanted = trips[plan, item] * self.load[item]
        carried = fill_in_turn(plan * len(lanes) + lane_of[item], wanted, flow.ravel())
        made = np.ceil(carried / self.load[item]).astype(np.int64)
        used = made > 0
        plan, item, carried, made = plan[used], item[used], carried[used], made[used]
        lane, kind, tonnes = self.lane[item], self.kind[item], carried * self.unit_t
        vehicles = -(-made // self.trip_limit[item])
        edges = np.searchsorted(plan, np.arange(len(trips) + 1)).tolist()
        plans = [
            Allocation(lane[own], kind[own], vehicles[own], made[own], tonnes[own])
            for own in starmap(slice, pairwise(edges))
        ]
        served = np.bincount(plan, carried * (self.receiver[item] == UNLIMITED), len(trips))
        cost = np.bincount(plan, made * self.cost[item], len(trips))
        return plans, (served * self.unit_t).tolist(), cost.tolist()

    def _flow(self, room: Floats, lane_of: Ints) -> Floats:
        """Cut each lane's room to what the flow cannot do without; what is left is the flow."""
        is_cut = is_cut_by(np.arange(2**self.bits), np.arange(self.bits))
        source = self.bit[np.unique(lane_of, return_index=True)[1]]
        is_open = ~is_cut_by(np.arange(2**self.bits), source)
        lanes_of = [np.unique(lane_of[site.items]) for site in self.sites]

        def term(site: Site, lanes: Ints) -> Floats:
            reaching = np.einsum("pl,cl->pc", room[:, lanes], is_open[:, lanes]).clip(
                max=site.limit
            )
            return np.asarray(reaching if site.bit == UNLIMITED else reaching * is_cut[:, site.bit])

        cuts = np.zeros((len(room), 1)) + is_cut[:, self.network.n_dcs :] @ self.supply
        for site, lanes in zip(self.sites, lanes_of, strict=True):
            cuts += term(site, lanes)
        served = cuts.min(axis=1)
        for site, lanes in zip(self.sites, lanes_of, strict=True):
            cuts -= term(site, lanes)
            for lane in lanes[::-1]:
                room[:, lane] = 0
                room[:, lane] = (served - (cuts + term(site, lanes)).min(axis=1)).clip(min=0)
            cuts += term(site, lanes)
        return room


def is_cut_by(cuts: Ints, bits: Ints) -> Bools:
    """By cut and bit; never for `UNLIMITED`."""
    return np.asarray((cuts[:, None] >> bits.clip(min=0) & 1 == 1) & (bits != UNLIMITED))
