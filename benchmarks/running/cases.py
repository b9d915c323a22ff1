"""The instances of a suite, made or read."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import fleetfront
from benchmarks.running.environment import digest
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
        """The same for instances that differ only in their fleet, their rules or a scenario."""
        points = self.instance.demand_points
        return digest([(point.id, point.position, point.demand_t) for point in points])

    @property
    def is_small(self) -> bool:
        """Whether its complete front is likely to be had."""
        from fleetfront.solving.auto import lead  # It loads the solvers, which takes a while.

        return lead(Network.of(self.instance)) == "exact-dp"


def build_cases(suite: Suite, path: Path) -> list[Case]:
    cases: list[Case] = []
    listed = [(at, each) for at, entry in enumerate(suite.instances) for each in entry.members()]
    for index, entry in listed:
        try:
            case = build_case(entry, path.parent, cases)
        except InputError as error:
            raise input_error(f"{path}: instances[{index}]", str(error).splitlines()) from None
        if any(other.name == case.name for other in cases):
            raise InputError(
                f"{path}: instances[{index}] is also called {case.name!r}: give it its own name"
            )
        cases.append(case)
    return cases


def build_case(entry: InstanceEntry, folder: Path, earlier: list[Case]) -> Case:
    if entry.file is not None:
        instance = fleetfront.read(folder / entry.file)
    else:
        instance = fleetfront.generate(entry.family or "", **entry.family_options)
    base = None
    if entry.levers:
        base = next((case.name for case in earlier if case.instance == instance), None)
        name = ", ".join(f"{lever} x {factor:g}" for lever, factor in entry.levers.items())
        instance = apply(instance, Scenario.from_dict({"name": name, **entry.levers}, name))
    return Case(entry.name or instance.name, entry, instance, base)
