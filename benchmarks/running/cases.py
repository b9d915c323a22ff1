"""The instances of a suite, made or read."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import fleetfront
from benchmarks.running.environment import digest
from benchmarks.running.optima import read_optima
from benchmarks.stored.results import Optimum
from benchmarks.suite import InstanceEntry, Suite
from fleetfront import InputError, Instance
from fleetfront.solving.whatif import Scenario, apply
from problem.errors import input_error
from problem.front import InstanceStamp
from problem.network import Network


@dataclass(frozen=True)
class Case:
    """`base` names the case that this one is a scenario of, if the suite has it."""

    name: str
    entry: InstanceEntry
    instance: Instance
    base: str | None
    optimum: Optimum | None = None

    @cached_property
    def json(self) -> str:
        return self.instance.to_json()

    @cached_property
    def stamp(self) -> InstanceStamp:
        return InstanceStamp(name=self.instance.name, sha256=self.instance.sha256)

    @property
    def vehicles(self) -> int:
        return sum(kind.count for kind in self.instance.vehicle_types)

    @property
    def customers(self) -> str:
        """The same for instances that differ only in their fleet, their rules or a scenario.

        Other sizes of a generated map share sites too, and among those the first RDC.
        """
        if self.entry.file is None:
            return digest(self.instance.rdcs[0].position)
        points = self.instance.demand_points
        return digest([(point.id, point.position, point.demand_t) for point in points])

    @property
    def is_small(self) -> bool:
        """Whether its complete front is likely to be had."""
        from fleetfront.solving.auto import lead  # It loads the solvers, which takes a while.

        return not self.instance.mixed_duties and lead(Network.of(self.instance)) == "exact-dp"


def build_cases(suite: Suite, path: Path, folder: Path | None = None) -> list[Case]:
    """Files are looked for in `folder`, or else beside the suite."""
    cases: list[Case] = []
    for index, entry in enumerate(suite.instances):
        try:
            for case in _cases_of(entry, folder or path.parent, cases):
                if any(other.name == case.name for other in cases):
                    raise InputError(f"it is also called {case.name!r}: give it its own name")
                cases.append(case)
        except InputError as error:
            raise input_error(f"{path}: instances[{index}]", str(error).splitlines()) from None
    return cases


def _cases_of(entry: InstanceEntry, folder: Path, earlier: list[Case]) -> Iterator[Case]:
    if entry.optima is None:
        yield from (build_case(member, folder, earlier) for member in entry.members())
        return
    for name, level, optimum, instance in read_optima(folder / entry.optima):
        member = entry.model_copy(update={"optima": None, "file": name, "level": level})
        yield Case(name, member, instance, None, optimum)


def build_case(entry: InstanceEntry, folder: Path, earlier: list[Case]) -> Case:
    if entry.file is not None:
        instance = fleetfront.read(folder / entry.file).with_settings(objective=entry.objective)
    else:
        family, objective = entry.family or "", entry.objective or "fuel"
        instance = fleetfront.generate(family, objective=objective, **entry.family_options)
    base = None
    if entry.levers or entry.mixed_duties:
        base = next((case.name for case in earlier if case.instance == instance), None)
    instance = instance.with_settings(entry.mixed_duties)
    if entry.levers:
        name = ", ".join(f"{lever} x {factor:g}" for lever, factor in entry.levers.items())
        instance = apply(instance, Scenario.from_dict({"name": name, **entry.levers}, name))
    return Case(
        entry.name or instance.name + "-duties" * bool(entry.mixed_duties), entry, instance, base
    )
