"""A network in the form that the search needs, and the way from genes back to a plan."""

import numpy as np

from mag.compiled import Table
from mag.plus import tables
from problem.allocation import Allocation
from problem.arrays import Floats, Ints, fill_in_turn, find_sorted
from problem.network import Network
from problem.offers import Offers
from problem.tonnes import DUST_T

SPARE_ROWS = 12  # A site may have this many rows more than it has types, or loads, to take.
DC_VISITS = 0.1  # Further visits to DCs, for each to a point: most waste is on the trunk trips.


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
        self.lanes["km"] = network.lane_km[ids]
        self.offers: Table = np.zeros(len(offers.pool), tables.OFFER)
        self.offers["pool"], self.offers["most"] = offers.pool, offers.trip_limit

        self.pools: Table = np.zeros(len(network.pools), tables.POOL)
        self.pools["count"] = self.pools["free"] = network.pools.count
        self.pools["capacity"] = network.type_capacity_t[network.pools.kind]
        self.pools["fuel"] = network.type_fuel_l_per_km[network.pools.kind]

        self.sites: Table = np.zeros(network.n_sites, tables.SITE)
        self.sites["limit"] = network.site_limit_t
        self.sites["limit"][: network.n_rdcs] = network.rdc_supply_t
        self.sites["hold"][: network.n_rdcs] = np.inf
        self.sites["first_lane"], self.sites["last_lane"] = self._spans(site)
        by_origin = np.lexsort((self.lanes["km"], origin))
        self.customers = site[by_origin]
        self.sites["first_customer"], self.sites["last_customer"] = self._spans(origin[by_origin])

        pairs = np.bincount(site, offers.last - offers.first, network.n_sites)
        loads = network.site_limit_t / network.type_capacity_t.min()
        widths = np.minimum(pairs, np.minimum(loads, len(self.pools)) + SPARE_ROWS).astype(np.int64)
        self.sites["end_row"], self.n_rows = widths.cumsum(), int(widths.sum())
        self.sites["first_row"] = self.sites["last_row"] = widths.cumsum() - widths
        self.most_rows = min(self.n_rows, int(network.type_count.sum()))

        self.no_genes: Table = np.empty(0, tables.ROW)
        self.destinations = np.unique(site)
        self.points = self.destinations[self.destinations >= network.n_origins]
        dcs = self.destinations[: -len(self.points)]
        more = np.tile(dcs, int(DC_VISITS * len(self.points) / max(len(dcs), 1)))
        self.visits = np.append(self.destinations, more)
        demand_t = network.site_limit_t[self.points].sum()
        self.reachable_t = float(min(demand_t, network.rdc_supply_t.sum()))
        self.pairs_a_site = int(pairs.sum()) // len(self.destinations)

    def service_price(self, litres: float) -> Floats:
        """The prices at which only service has one."""
        return np.append(litres, np.zeros(len(self.pools) + self.network.n_origins))

    def split_prices(self, prices: Floats) -> tuple[float, Floats, Floats]:
        """Those of a tonne served, of a vehicle of each pool, and of a tonne from each origin."""
        tolls = 1 + len(self.pools)
        return float(prices[0]), prices[1:tolls], prices[tolls:]

    def genes(self, plan: Allocation) -> Table:
        """The plan's trips, a row for each lane and pool, less those on needless lanes."""
        plan = Allocation.of_trips(self.network, plan.lane, plan.kind, plan.trips, plan.tonnes)
        genes = np.zeros(len(plan.lane), tables.ROW)
        genes["lane"] = find_sorted(self.lane_ids, plan.lane)
        genes["pool"] = self.network.pool(plan.lane, plan.kind)
        genes["most"] = self.network.trip_limit(plan.lane, plan.kind)
        genes["trips"], genes["vehicles"], genes["tonnes"] = plan.trips, plan.vehicles, plan.tonnes
        return genes[genes["lane"] >= 0]

    def allocation(self, genes: Table) -> Allocation:
        """The plan, with each DC's loads in and out cut to the lesser of the two."""
        network, lanes = self.network, self.lanes[genes["lane"]]
        tonnes = genes["tonnes"].copy()
        inbound = np.flatnonzero(lanes["site"] < network.n_origins)
        outbound = np.flatnonzero(lanes["origin"] >= network.n_rdcs)
        sides = ((inbound, lanes["site"][inbound]), (outbound, lanes["origin"][outbound]))
        through = np.minimum(*(np.bincount(dc, tonnes[at], network.n_origins) for at, dc in sides))
        for at, dc in sides:
            tonnes[at] = fill_in_turn(dc, tonnes[at], through)
        needed = np.ceil((tonnes - DUST_T) / self.pools["capacity"][genes["pool"]])
        lane, kind = self.lane_ids[genes["lane"]], network.pools.kind[genes["pool"]]
        return Allocation.of_trips(network, lane, kind, needed.clip(0, genes["trips"]), tonnes)

    def _spans(self, sorted_sites: Ints) -> tuple[Ints, Ints]:
        edges = np.searchsorted(sorted_sites, np.arange(self.network.n_sites + 1))
        return edges[:-1], edges[1:]
