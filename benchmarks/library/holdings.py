"""What is known of each instance of the library, and how that grows."""

from collections.abc import Callable, Sequence, Sized
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, partial
from pathlib import Path

import numpy as np

import fleetfront
from benchmarks import stored
from benchmarks.catalogue import VERSIONS
from benchmarks.running.cases import Case, build_case
from benchmarks.running.execute import summarise
from benchmarks.running.planning import REFERENCE_LEVELS
from benchmarks.scoring.claims import below_reference
from benchmarks.stored.best_plans import BestPlans, CreditedPlan
from benchmarks.stored.record import as_points
from benchmarks.stored.reference import (
    Reference,
    file_name,
    fuel_at,
    reference_from_runs,
    stored_reference,
)
from benchmarks.suite import InstanceEntry
from fleetfront import Front, InputError, Plan, Progress
from problem.allocation import Allocation
from problem.arrays import Floats
from problem.assemble import assemble
from problem.front import non_dominated
from problem.handover import level_plans
from problem.network import Network
from problem.search import DEFAULT_LEVELS, Outcome, Request

# A plan must save more than rounding does to take another's place.
LEAST_SAVING = 1e-9
COMPLETE_FRONT_TURNS = 10
REMEDY = "restore it, or delete it and run fleetfront-bench library solve"


class RefutedError(Exception):
    """A checked plan costs less than the reference allows, so the reference is wrong."""


@cache
def cases_of(version: int) -> list[Case]:
    return [build_case(entry, Path(), []) for entry in InstanceEntry(library=version).members()]


def library_cases() -> list[Case]:
    return [case for version in VERSIONS for case in cases_of(version)]


def find_case(name: str) -> Case:
    cases = {case.name: case for case in library_cases()}
    if name not in cases:
        near = "".join(f"did you mean {each}? " for each in get_close_matches(name, cases, 1))
        raise InputError(
            f"the library has no {name!r}: {near}fleetfront-bench library list has all"
        )
    return cases[name]


@dataclass(frozen=True)
class Holding:
    """It is written under `home`. What is not there is read from the published library."""

    case: Case
    home: Path

    @property
    def version(self) -> int:
        return next(version for version in VERSIONS if self.case in cases_of(version))

    def reference(self) -> Reference:
        if (known := self._stored_reference()) is None:
            raise InputError(
                f"{self.case.name} has no reference: run fleetfront-bench library solve"
            )
        return known

    def best(self) -> tuple[CreditedPlan, ...]:
        for folder in self._folders("library"):
            if (path := self._plans_file(folder)).exists():
                known = stored.load(BestPlans, path, REMEDY)
                if known.instance != self.case.stamp:
                    raise InputError(f"{path}: its plans are for another instance: {REMEDY}")
                return known.plans
        return ()

    def front(self) -> Front:
        """The best known plans, checked, with what the reference proves of them."""
        network, reference = Network.of(self.case.instance), self.reference()
        plans = [Allocation.of_plan(network, each.plan) for each in self.best()]
        bounds = reference.fuel_l(np.array(REFERENCE_LEVELS)).tolist()
        outcome = Outcome(
            plans,
            bounds=dict(zip(REFERENCE_LEVELS, bounds, strict=True)),
            max_service_bound=reference.points[-1][0],
            bound_curve=list(reference.points) if reference.kind == "lower bound" else [],
            complete=is_closed(reference, plans),
        )
        front = assemble(network, Request(REFERENCE_LEVELS), outcome, "best known", {})
        return front.model_copy(update={"seed": None, "seconds": 0.0})

    def take(self, checked: Sequence[Plan], by: str) -> int:
        """Keep those of the plans that are better than the best known, and count them."""
        reference, known, offered = self.reference(), self.best(), points_of(checked)
        for service, value, bound in below_reference(offered, reference):
            raise RefutedError(
                f"a plan serves {service:.6g} with {self.case.instance.objective} {value:.8g}, "
                f"but the {reference.kind} has {bound:.8g}, and so is wrong: please report "
                "this, with the plan"
            )
        to_beat = fuel_at(points_of([each.plan for each in known]), offered[:, 0])
        better = np.flatnonzero(offered[:, 1] < to_beat * (1 - LEAST_SAVING)).tolist()
        if not better:
            return 0
        pooled = [*known, *(CreditedPlan(by=by, plan=checked[at]) for at in better)]
        points = points_of([each.plan for each in pooled])
        kept = non_dominated(*points.T)
        if reference.kind != "complete front":
            kept = kept[level_plans(points[kept], REFERENCE_LEVELS)]
        if taken := int((kept >= len(known)).sum()):
            best = BestPlans(instance=self.case.stamp, plans=tuple(pooled[at] for at in kept))
            stored.save(best, self._plans_file(self.home / "library"))
        return taken

    def solve(self, seconds: float, on_progress: Callable[[Progress], None]) -> int:
        """Go on from the best known plans. Neither they nor the reference can get worse."""
        known, start = self._stored_reference(), [each.plan for each in self.best()]
        if known and is_closed(known, start):
            return 0
        solve, fronts = partial(fleetfront.solve, self.case.instance, on_progress=on_progress), []
        if self.case.is_small:
            fronts.append(solve(complete=True, time_limit=COMPLETE_FRONT_TURNS * seconds))
        # The second turn tightens the levels at which suites measure gaps.
        for levels in (REFERENCE_LEVELS, DEFAULT_LEVELS):
            if not any(front.complete for front in fronts):
                fronts.append(solve(levels=levels, time_limit=seconds, start=start))
                start = list(fronts[-1].plans)
        runs = [(known.source, known.as_run())] if known else []
        runs += [(front.method, summarise(front)) for front in fronts]
        reference = reference_from_runs(self.case.stamp, runs)
        stored.save(reference, self.home / "references" / file_name(self.case.stamp))
        return self.take([plan for front in fronts for plan in front.plans], "Fleetfront")

    def _stored_reference(self) -> Reference | None:
        return stored_reference(self.case.stamp, self._folders("references"))

    def _folders(self, name: str) -> list[Path]:
        return [self.home / name, stored.published(name)]

    def _plans_file(self, folder: Path) -> Path:
        return folder / f"{self.case.name}.json.xz"


def is_closed(reference: Reference, plans: Sized) -> bool:
    """Whether the complete front is proven, and there is a plan for each of its points."""
    return reference.kind == "complete front" and len(plans) == len(reference.points)


def points_of(plans: Sequence[Plan]) -> Floats:
    return as_points([(plan.service, plan.value) for plan in plans])
