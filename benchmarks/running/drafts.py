"""The plans that our own solvers meet on the way. They are built and checked after the timer."""

from collections.abc import Iterable
from threading import Lock

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.running.delivery import RunError
from benchmarks.running.trace import Trace, time_step
from benchmarks.stored.record import as_points, best_of
from benchmarks.stored.reference import fuel_at
from fleetfront import Plan
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.check import check_allocation
from problem.front import non_dominated
from problem.network import Network
from problem.search import Draft

# Keeping all would add to the run's memory, and checking all would take longer than the run.
PLANS_A_STEP, SITES_A_STEP = 100, 200_000


class Drafts:
    """Each step of the trace keeps an even sample of its new non-dominated plans."""

    def __init__(self, network: Network, trace: Trace, deadline: float) -> None:
        self._network, self._trace, self._deadline = network, trace, deadline
        self._most = int(np.clip(SITES_A_STEP // network.n_sites, 2, PLANS_A_STEP))
        self._lock, self._step = Lock(), 0
        self._open_points: list[Floats] = []
        self._open: list[tuple[float, Draft]] = []
        self._kept: list[tuple[float, Draft]] = []
        self._kept_points = as_points(())
        self._checked: list[tuple[Allocation, tuple[float, float]]] = []

    def note(self, points: ArrayLike, drafts: Iterable[Draft]) -> None:
        """The points only guide the sample: what a plan is worth is worked out in `check`."""
        with self._lock:
            if (seconds := self._trace.elapsed()) > self._deadline:
                return
            if time_step(seconds) != self._step:
                self._close_step()
            self._step = time_step(seconds)
            self._open_points.append(as_points(points))
            self._open += [(seconds, draft) for draft in drafts]

    def check(self) -> None:
        """Each plan enters the trace at the time that it was met."""
        self._close_step()
        network = self._network
        for seconds, draft in self._kept:
            plan = draft()
            if violations := check_allocation(network, plan):
                raise RunError(f"its plan after {seconds:.2f} s is infeasible: {violations[0]}")
            point = min(plan.served_t(network) / network.total_demand_t, 1), plan.fuel_l(network)
            self._trace.add(seconds, point)
            self._checked.append((plan, point))

    def plans(self) -> list[Plan]:
        """The best of those checked, for a run that did not hand its own front over in time."""
        best = non_dominated(*as_points([point for _, point in self._checked]).T)
        return [self._checked[at][0].to_plan(self._network) for at in best]

    def _close_step(self) -> None:
        points = np.vstack([as_points(()), *self._open_points])
        new = np.flatnonzero(points[:, 1] < fuel_at(self._kept_points, points[:, 0]))
        new = new[non_dominated(*points[new].T)]
        new = new[np.linspace(len(new) - 1, 0, min(len(new), self._most)).round().astype(np.int64)]
        self._kept += [self._open[at] for at in new]
        self._kept_points = best_of(np.vstack([self._kept_points, points[new]]))
        self._open_points, self._open = [], []
