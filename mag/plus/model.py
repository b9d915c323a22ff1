"""A network in the form that the search needs, and the way from genes back to a plan."""

import numpy as np

from mag.plus import tables
from mag.plus.compiled import DUST_T, Table
from problem.allocation import Allocation
from problem.arrays import Floats, Ints
from problem.network import Network
from problem.presolve import reachable_demand_t

MAX_ITEMS = 24
SPARE_ROWS = 12  # A site may have this many rows more than there are vehicle types.


class Model:
    """Only the useful lanes are kept; `lane_ids` gives their numbers in the network."""

    def __init__(self, network: Network, lane_ids: Ints) -> None:
        self.network = network
        self.lane_ids = ids = lane_ids
        self.reachable_t = reachable_demand_t(network)
        self.lanes: Table = np.zeros(len(ids), tables.LANE)
        origin, site = network.lane_from[ids], network.lane_to[ids]
        self.lanes["origin"], self.lanes["site"] = origin, site
        self.lanes["trips"], self.lanes["km"] = network.lane_trips[ids], network.lane_km[ids]

        self.kinds: Table = np.zeros(network.n_types, tables.KIND)
        self.kinds["count"] = self.kinds["free"] = network.type_count
        self.kinds["capacity"] = network.type_capacity_t
        self.kinds["fuel"] = network.type_fuel_l_per_km

        self.sites: Table = np.zeros(network.n_sites, tables.SITE)
        self.sites["limit"] = network.site_limit_t
        self.sites["limit"][: network.n_rdcs] = self.sites["received"][: network.n_rdcs] = np.inf
        self.sites["first_lane"], self.sites["last_lane"] = self._spans(site)
        by_origin = np.lexsort((self.lanes["km"], origin))
        self.customers = site[by_origin]
        self.sites["first_customer"], self.sites["last_customer"] = self._spans(origin[by_origin])

        self.no_genes: Table = np.empty(0, tables.ROW)
        self.destinations = np.unique(site)
        n_lanes = self.sites["last_lane"] - self.sites["first_lane"]
        self.width = min(int(n_lanes.max()) * network.n_types, network.n_types + SPARE_ROWS)
        self.most_rows = min(len(self.destinations) * self.width, int(network.type_count.sum()))

    def work(self) -> tables.Work:
        """Tables for one search, holding the empty plan."""
        run = np.zeros(1, tables.RUN)
        run["n_rdcs"], run["n_origins"] = self.network.n_rdcs, self.network.n_origins
        shape = (len(self.sites), self.width)
        return tables.Work(
            run=run,
            lanes=self.lanes,
            kinds=self.kinds.copy(),
            sites=self.sites.copy(),
            customers=self.customers,
            rows=np.empty(shape, tables.ROW),
            touched=np.empty(len(self.sites), tables.TOUCH),
            saved_rows=np.empty(shape, tables.ROW),
            items=np.empty(MAX_ITEMS + 1, tables.ITEM),
            branches=np.empty(MAX_ITEMS + 1, tables.BRANCH),
        )

    def service_price(self, litres: float) -> Floats:
        """The prices at which only service has one."""
        return np.append(litres, np.zeros(self.network.n_types + self.network.n_origins))

    def split_prices(self, prices: Floats) -> tuple[float, Floats, Floats]:
        """Those of a tonne served, of each vehicle type, and of a tonne through each origin."""
        tolls = 1 + self.network.n_types
        return float(prices[0]), prices[1:tolls], prices[tolls:]

    def genes(self, plan: Allocation) -> Table:
        """The plan's trips, less those on lanes that are not useful."""
        lane = np.searchsorted(self.lane_ids, plan.lane).clip(max=len(self.lane_ids) - 1)
        useful = self.lane_ids[lane] == plan.lane
        genes = np.zeros(useful.sum(), tables.ROW)
        genes["lane"] = lane[useful]
        genes["kind"], genes["trips"] = plan.kind[useful], plan.trips[useful]
        genes["vehicles"], genes["tonnes"] = plan.vehicles[useful], plan.tonnes[useful]
        return genes[np.argsort(genes["lane"], kind="stable")]

    def allocation(self, genes: Table) -> Allocation:
        """The plan, with each DC's loads in and out cut to the lesser of the two."""
        network, lanes = self.network, self.lanes[genes["lane"]]
        tonnes = genes["tonnes"].copy()
        inbound = np.flatnonzero(lanes["site"] < network.n_origins)
        outbound = np.flatnonzero(lanes["origin"] >= network.n_rdcs)
        sides = ((inbound, lanes["site"][inbound]), (outbound, lanes["origin"][outbound]))
        through = np.minimum(*(np.bincount(dc, tonnes[at], network.n_origins) for at, dc in sides))
        for at, dc in sides:
            tonnes[at] = _cut(tonnes[at], dc, through)
        needed = np.ceil((tonnes - DUST_T) / network.type_capacity_t[genes["kind"]])
        trips = needed.clip(0, genes["trips"])
        return Allocation.of_trips(
            network, self.lane_ids[genes["lane"]], genes["kind"], trips, tonnes
        )

    def _spans(self, sorted_sites: Ints) -> tuple[Ints, Ints]:
        edges = np.searchsorted(sorted_sites, np.arange(self.network.n_sites + 1))
        return edges[:-1], edges[1:]


def _cut(tonnes: Floats, group: Ints, allowed: Floats) -> Floats:
    """Keep each group's first loads, up to its allowed total."""
    order = np.argsort(group, kind="stable")
    before = np.cumsum(tonnes[order]) - tonnes[order]
    before -= before[np.searchsorted(group[order], group[order])]
    kept = np.empty(len(tonnes))
    kept[order] = (allowed[group[order]] - before).clip(0, tonnes[order])
    return kept
