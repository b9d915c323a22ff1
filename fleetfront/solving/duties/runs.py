"""One run of the annealing: from a plan or from trips with no trucks, to a plan with duties."""

import math
from dataclasses import dataclass

import numpy as np

from fleetfront.solving.duties import tables
from fleetfront.solving.duties.annealing import anneal
from fleetfront.solving.duties.model import Duals, Model
from fleetfront.solving.duties.tuning import TUNING
from mag.compiled import Table, filled
from problem.allocation import Allocation
from problem.arrays import Floats, rank_in_group
from problem.duty import Tour
from problem.loading import load_trips
from problem.search import Request

# The tables hold no more trips than this.
MAX_TRIPS = 500_000
# A truck that nothing makes scarce or dear is still worth this share of a mean load's price.
LEAST_WORTH = 0.01


@dataclass(frozen=True)
class Run:
    """`heat` scales the temperature. A run that `only_packs` keeps the trips, on fewer trucks."""

    model: Model
    duals: Duals
    target_t: float
    seed: int
    heat: float = 1.0
    only_packs: bool = False

    def anneal(self, rows: Table, moves: float, request: Request) -> Allocation | None:
        """The best plan met, if any meets the minimums. The schedule also fits the time left."""
        model, network = self.model, self.model.network
        mean_load = float(rows["load"].mean() if len(rows) else model.arcs["load"].mean())
        arrays = self._tables(rows, mean_load)
        work = filled(
            tables.WORK,
            arrays,
            n_rdcs=network.n_rdcs,
            n_origins=network.n_origins,
            n_sites=network.n_sites,
            n_rows=len(rows),
            max_trips=len(arrays["trips"]) - 1,
            nodes=TUNING.search_nodes,
            only_packs=self.only_packs,
            lacking=network.min_t.sum(),
            best_cost=math.inf,
            target=self.target_t,
            dual=self.duals.service,
            max_dual=model.max_dual,
            minimum_price=model.minimum_price,
            cost_weight=1,
            first_dual=self.duals.service,
            weight=1,
            origin_weight=1,
            random=self.seed,
        )
        seconds, progress = request.remaining(), 0.0
        while progress < 1:
            work["moves"] += min(TUNING.moves_a_call, math.ceil(moves / 20))
            work["heat"] = (
                self.heat * mean_load * self.duals.service * _along(TUNING.temperature, progress)
            )
            work["kink"] = 1 + _along(TUNING.kink, progress) / math.sqrt(network.n_points)
            work["price_weight"] = _along(TUNING.price_weight, progress)
            work["gathering"] = _along(TUNING.gathering, progress)
            work["dual_step"] = 1 + _along(TUNING.dual_pace, progress) / moves
            anneal(work)
            late = 1 - request.remaining() / seconds if 0 < seconds < math.inf else 0
            progress = 1 if request.expired() else max(work["moves"] / moves, late)
        return self._plan(arrays["rows"][: work["n_rows"]]) if work["n_rows"] else None

    def _tables(self, rows: Table, mean_load: float) -> dict[str, Table]:
        model, network, duals = self.model, self.model.network, self.duals
        arrays, trucks = model.work_tables(duals), int(model.pools["count"].sum())
        least = LEAST_WORTH * duals.service * mean_load
        arrays["pools"]["worth"] = np.maximum(duals.truck, model.pools["day"]) + least
        loads = network.site_limit_t.sum() / network.type_capacity_t.min()
        size = max(int(min(loads + 4 * network.n_sites, MAX_TRIPS)), len(rows))
        arrays |= {
            "choices": self._choices(arrays["sites"]),
            "roster": np.arange(trucks),
            "trucks": np.zeros(trucks, tables.TRUCK),
            "trips": np.zeros(size + 1, tables.TRIP),
            # A move adds trips only while half of these are free, so the rest can all be removed.
            "edits": np.empty(4 * size + 8, tables.EDIT),
            "touched": np.empty(network.n_sites + TUNING.max_evictions, np.int64),
            "rows": np.resize(rows, size),
        }
        arrays["trucks"]["place"], arrays["trucks"]["first_trip"] = range(trucks), tables.NONE
        arrays["trips"]["next"] = np.arange(1, size + 2)
        return arrays

    def _choices(self, sites: Table) -> Table:
        """By origin, the arcs that lose the least against the best rate into their site."""
        arcs, duals = self.model.arcs, self.duals
        rate = (arcs["cost"] + duals.trip) / arcs["load"] + duals.origin[arcs["origin"]]
        best = np.append(duals.origin, np.full(len(sites) - len(duals.origin), duals.service))
        np.minimum.at(best, arcs["site"], rate)
        loss = (rate - best[arcs["site"]]) * arcs["load"]
        count = min(TUNING.choices_a_site * len(sites), len(loss))
        chosen = np.argpartition(loss, count - 1)[:count]
        chosen = chosen[np.argsort(arcs["origin"][chosen], kind="stable")]
        edges = np.searchsorted(arcs["origin"][chosen], np.arange(len(sites) + 1))
        sites["first_choice"], sites["last_choice"] = edges[:-1], edges[1:]
        table = np.zeros(len(chosen), tables.CHOICE)
        table["arc"], table["pool"], table["size"] = (
            chosen,
            arcs["pool"][chosen],
            arcs["size"][chosen],
        )
        table["gain"] = (duals.trip - loss)[chosen]
        return table

    def _plan(self, rows: Table) -> Allocation:
        model = self.model
        lane, kind = model.lane[rows["arc"]], model.kind[rows["arc"]]
        firsts, lanes = np.flatnonzero(rows["trips"] == tables.NEW_TRUCK), lane.tolist()
        spans = zip(kind[firsts].tolist(), firsts, [*firsts[1:], len(rows)], strict=True)
        tours = [Tour(own, 1, tuple(lanes[first:last])) for own, first, last in spans]
        return load_trips(model.network, lane, kind, np.ones_like(lane)).driven_by(tours)


def _along(ends: tuple[float, float], progress: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** progress)


def rows_of_plan(model: Model, plan: Allocation) -> Table:
    """Each truck's trips in order, less any that no plan needs."""
    origin = model.network.lane_from
    tours = sorted(plan.tours(), key=lambda tour: origin[tour.lanes[0]])
    days = [tour for tour in tours for _ in range(tour.trucks)]
    truck = np.repeat(np.arange(len(days)), [len(day.lanes) for day in days])
    lane = np.array([lane for day in days for lane in day.lanes], np.int64)
    arc = model.find(lane, np.array([day.kind for day in days], np.int64)[truck])
    rows = _loaded(model, plan, arc[arc >= 0])
    is_first = np.diff(truck[arc >= 0], prepend=-1) > 0
    rows["trips"] = np.where(is_first, tables.NEW_TRUCK, tables.SAME_TRUCK)
    return rows


def rows_of_trips(model: Model, trips: Floats) -> Table:
    """Each arc's trips, rounded and loaded, in the order of first fit decreasing."""
    made = np.flatnonzero(trips >= 0.5)
    counts = (trips[made] + 0.5).astype(np.int64)
    plan = load_trips(model.network, model.lane[made], model.kind[made], counts)
    arc = np.repeat(model.find(plan.lane, plan.kind), plan.trips)
    arcs = model.arcs[arc]
    is_delivery = arcs["site"] >= model.network.n_origins
    return _loaded(model, plan, arc[np.lexsort((-arcs["size"], is_delivery, arcs["origin"]))])


def _loaded(model: Model, plan: Allocation, arc: Table) -> Table:
    """A row for each of these trips of the plan. An arc's first trips are the full ones."""
    own = model.find(plan.lane, plan.kind)
    tonnes = np.bincount(own[own >= 0], plan.tonnes[own >= 0], len(model.arcs))
    rows, most_t = np.zeros(len(arc), tables.PICK), model.arcs["load"][arc]
    rows["arc"], rows["trips"] = arc, tables.ANY_TRUCK
    rows["load"] = (tonnes[arc] - rank_in_group(arc, arc) * most_t).clip(0, most_t)
    return rows
