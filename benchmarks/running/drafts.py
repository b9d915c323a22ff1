"""The plans that a solver meets on the way. They are built and checked after the timer."""

from functools import cached_property, partial
from threading import Lock
from typing import Any

import moocore
import numpy as np
from numpy.typing import ArrayLike

from benchmarks.running.delivery import RunError
from benchmarks.running.tonnes import WholeGrams
from benchmarks.running.trace import Trace, time_step
from benchmarks.stored.record import as_points
from benchmarks.stored.reference import fuel_at
from fleetfront import InputError, Plan
from fleetfront.api.evaluator import compressed_rows
from fleetfront.api.trips import loaded_allocation, workable
from problem.allocation import Allocation
from problem.arrays import Floats, Ints, spans
from problem.check import check_allocation
from problem.front import non_dominated
from problem.network import Network
from problem.search import Draft, DraftAt

# Keeping all would add to the run's memory, and checking all would take longer than the run.
PLANS_A_STEP, SITES_A_STEP = 100, 200_000


class Drafts:
    """Each step of the trace keeps an even sample of its new non-dominated plans."""

    def __init__(self, network: Network, trace: Trace, deadline: float) -> None:
        self._network, self._trace, self._deadline = network, trace, deadline
        self._most = int(np.clip(SITES_A_STEP // network.n_sites, 2, PLANS_A_STEP))
        self._lock, self._step = Lock(), 0
        self._open: list[tuple[float, Floats, DraftAt]] = []
        self._kept: list[tuple[float, Draft]] = []
        self._kept_points = as_points(())
        self._checked: list[tuple[Allocation, tuple[float, float]]] = []

    def note(self, points: Floats, draft_at: DraftAt) -> None:
        """The points only guide the sample: what a plan is worth is worked out in `check`."""
        with self._lock:
            if (seconds := self._trace.elapsed()) > self._deadline:
                return
            if time_step(seconds) != self._step:
                self._close_step()
            self._step = time_step(seconds)
            self._open.append((seconds, points, draft_at))

    def note_trips(self, trips: Any, points: ArrayLike) -> None:
        """They are copied at once, so a solver cannot go on improving them after the timer."""
        starts, column, count = compressed_rows(trips, len(self._columns[0]))
        pairs = np.array(points, np.float64, ndmin=2)
        if pairs.size != 2 * (len(starts) - 1) or (pairs.size and pairs.shape[1] != 2):
            raise InputError(
                f"budget.draft: points have shape {pairs.shape} for {len(starts) - 1} rows of "
                "trips: give a (service, litres) pair for each row"
            )

        def draft_at(at: int) -> Draft:
            (lane, kind), part = self._columns, slice(starts[at], starts[at + 1])
            entries = lane[column[part]], kind[column[part]], count[part].copy()
            return partial(loaded_allocation, self._network, *entries)

        self.note(as_points(pairs), draft_at)

    def check(self) -> None:
        """Each plan enters the trace at the time that it was met."""
        self._close_step()
        network = self._network
        for seconds, draft in self._kept:
            plan = self._grams.unrounded(draft())
            if violations := check_allocation(network, plan):
                raise RunError(f"its plan after {seconds:.2f} s is infeasible: {violations[0]}")
            point = min(plan.served_t(network) / network.total_demand_t, 1), plan.cost(network)
            self._trace.add(seconds, point)
            self._checked.append((plan, point))

    def plans(self) -> list[Plan]:
        """The best of those checked, for a run that did not hand its own front over in time."""
        best = non_dominated(*as_points([point for _, point in self._checked]).T)
        return [
            plan.to_plan(self._network).model_copy(update={"service": self._grams.service(plan)})
            for plan in (self._checked[at][0] for at in best)
        ]

    @cached_property
    def _grams(self) -> WholeGrams:
        return WholeGrams(self._network)

    @cached_property
    def _columns(self) -> tuple[Ints, Ints]:
        return workable(self._network)

    def _close_step(self) -> None:
        reports, self._open = self._open, []
        points = np.vstack([as_points(()), *(each for _, each, _ in reports)])
        new = np.flatnonzero(points[:, 1] < fuel_at(self._kept_points, points[:, 0]))
        if not len(new):
            return
        new = new[_front(points[new])]
        new = new[np.linspace(len(new) - 1, 0, min(len(new), self._most)).round().astype(np.int64)]
        sizes = np.array([len(each) for _, each, _ in reports])
        report, place = spans(np.zeros_like(sizes), sizes)
        for at in new:
            seconds, _, draft_at = reports[report[at]]
            self._kept.append((seconds, draft_at(place[at])))
        pooled = np.vstack([self._kept_points, points[new]])
        self._kept_points = pooled[_front(pooled)]


def _front(points: Floats) -> Ints:
    """As `non_dominated`, in compiled code, since the run's timer is going."""
    best = np.flatnonzero(moocore.is_nondominated(points, maximise=[True, False]))
    return best[np.argsort(points[best, 0])]
