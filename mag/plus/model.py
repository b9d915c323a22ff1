"""A network in the form that the search needs, and the way from genes back to a plan."""

import math

import numpy as np

from mag.compiled import Table
from mag.plus import tables
from mag.plus.tuning import TUNING
from problem.allocation import Allocation
from problem.arrays import Floats, Ints, fill_in_turn, find_sorted
from problem.jit import kernel
from problem.loading import load_trips
from problem.network import Network
from problem.offers import Offers
from problem.tonnes import DUST_T


class Model:
    """Only the useful lanes are kept; `lane_ids` gives their numbers in the network."""

    def __init__(self, network: Network, lane_ids: Ints) -> None:
        self.network = network
        self.lane_ids = ids = lane_ids
        offers = Offers.of(network, ids)
        self.lanes: Table = np.zeros(len(ids), tables.LANE)
        origin, site = network.lane_from[ids], network.lane_to[ids]
        self.lanes["origin"], self.lanes["site"] = origin, site
        self.lanes["first_offer"], self.lanes["last_offer"] = offers.first, offers.last
        self.lanes["cost_shift"], self.trip_costs = offers.trip_costs(network, ids)
        self.offers: Table = np.zeros(len(offers.pool), tables.OFFER)
        self.offers["pool"], self.offers["trip_limit"] = offers.pool, offers.trip_limit

        self.pools: Table = np.zeros(len(network.pools), tables.POOL)
        self.pools["count"] = self.pools["free"] = network.pools.count
        self.pools["payload"] = network.type_capacity_t[network.pools.kind]
        self.pools["truck_cost"] = network.costs.truck

        self.sites: Table = np.zeros(network.n_sites, tables.SITE)
        self.sites["limit"] = network.site_limit_t
        self.sites["limit"][: network.n_rdcs] = network.rdc_supply_t
        self.sites["least"] = network.min_t
        self.sites["stock"][: network.n_rdcs] = np.inf
        self.sites["first_lane"], self.sites["last_lane"] = self._spans(site)
        set_unit_costs(self.lanes, self.offers, self.trip_costs, self.pools, self.sites)
        load_t = np.minimum(network.site_limit_t[site], self.pools["payload"].max())
        by_origin = np.lexsort((self.lanes["unit_cost"] * load_t, origin))
        self.customers = site[by_origin]
        self.sites["first_customer"], self.sites["last_customer"] = self._spans(origin[by_origin])

        # A basic solution has a row for each pool or full load into a site. It has more where a
        # site draws on several origins, but those links form a forest: about one for each site.
        pairs = np.bincount(site, offers.last - offers.first, network.n_sites)
        loads = np.ceil(network.site_limit_t / network.type_capacity_t.min())
        usual = np.minimum(loads, len(self.pools)) + TUNING.spare_rows
        widths = np.minimum(pairs, usual + np.bincount(site, None, len(pairs))).astype(np.int64)
        self.sites["end_row"] = widths.cumsum()
        self.sites["first_row"] = self.sites["last_row"] = widths.cumsum() - widths
        self.max_rows = int(min(usual.sum() + network.n_sites, network.pools.count.sum()))

        self.no_genes: Table = np.empty(0, tables.ROW)
        self.destinations = np.unique(site)
        self.points = self.destinations[self.destinations >= network.n_origins]
        dcs = self.destinations[: -len(self.points)]
        more = np.tile(dcs, int(TUNING.dc_visits * len(self.points) / max(len(dcs), 1)))
        self.visits = np.append(self.destinations, more)
        demand_t = network.site_limit_t[self.points].sum()
        self.reachable_t = float(min(demand_t, network.rdc_supply_t.sum()))

    def service_duals(self, dual: float) -> Floats:
        """The duals at which only service has a price."""
        return np.append(dual, np.zeros(len(self.pools) + self.network.n_origins))

    def genes(self, plan: Allocation) -> Table:
        """The plan's trips, a row for each lane and pool, less those on needless lanes."""
        network = self.network
        plan = Allocation.of_trips(network, plan.lane, plan.kind, plan.trips, plan.tonnes)
        genes = np.zeros(len(plan.lane), tables.ROW)
        genes["lane"] = find_sorted(self.lane_ids, plan.lane)
        genes["pool"] = network.pool(plan.lane, plan.kind)
        genes["trip_limit"] = network.trip_limit(plan.lane, plan.kind)
        genes["trip_cost"] = network.costs.trip(plan.lane, plan.kind)
        genes["trips"], genes["trucks"], genes["tonnes"] = plan.trips, plan.vehicles, plan.tonnes
        is_kept = genes["lane"] >= 0
        # What is left of a plan might not meet the minimums.
        return genes[is_kept] if is_kept.all() or not network.min_t.any() else self.no_genes

    def allocation(self, genes: Table) -> Allocation:
        """The plan, with each DC's loads in and out cut to the lesser of the two."""
        network, lanes = self.network, self.lanes[genes["lane"]]
        lane, kind = self.lane_ids[genes["lane"]], network.pools.kind[genes["pool"]]
        if network.min_t.any():  # The cut must spare them.
            return load_trips(network, lane, kind, genes["trips"])
        tonnes = genes["tonnes"].copy()
        inbound = np.flatnonzero(lanes["site"] < network.n_origins)
        outbound = np.flatnonzero(lanes["origin"] >= network.n_rdcs)
        sides = ((inbound, lanes["site"][inbound]), (outbound, lanes["origin"][outbound]))
        through = np.minimum(*(np.bincount(dc, tonnes[at], network.n_origins) for at, dc in sides))
        for at, dc in sides:
            tonnes[at] = fill_in_turn(dc, tonnes[at], through)
        needed = np.ceil((tonnes - DUST_T) / self.pools["payload"][genes["pool"]])
        return Allocation.of_trips(network, lane, kind, needed.clip(0, genes["trips"]), tonnes)

    def _spans(self, sorted_sites: Ints) -> tuple[Ints, Ints]:
        edges = np.searchsorted(sorted_sites, np.arange(self.network.n_sites + 1))
        return edges[:-1], edges[1:]


@kernel
def set_unit_costs(lanes: Table, offers: Table, costs: Floats, pools: Table, sites: Table) -> None:
    for lane in lanes:
        lane.unit_cost = math.inf
        most_t = min(sites[lane.site].limit, sites[lane.origin].limit)
        for at in range(lane.first_offer, lane.last_offer):
            load_t = min(pools[offers[at].pool].payload, most_t)
            lane.unit_cost = min(lane.unit_cost, costs[lane.cost_shift + at] / load_t)
