"""`compare_with`: setting a suite's methods beside published runs, which are not done again."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from pydantic import ValidationError

from benchmarks import stored
from benchmarks.running.cases import Case
from benchmarks.stored.archive import Archive, read_archive
from benchmarks.stored.record import Store
from benchmarks.stored.results import CaseResult, Results
from benchmarks.suite import Effort, MethodEntry, Suite, built_in_suites
from problem.errors import InputError, describe, input_error

EFFORT = set(Effort.model_fields)


@dataclass(frozen=True)
class Comparison:
    """`suite` is the user's, with what it leaves unsaid taken from the published one."""

    suite: Suite
    archive: Archive
    place: str

    @classmethod
    def of(cls, suite: Suite, path: Path) -> Self:
        name, place = suite.compare_with or "", f"{path}: compare_with"
        folder = stored.published(name) if name in built_in_suites() else path.parent / name
        if not folder.is_dir():
            raise InputError(
                f"{place} is {name!r}, but {folder} is no folder: give the path of one that "
                "fleetfront-bench publish wrote, such as those in a clone's results/"
            )
        try:
            archive = read_archive(folder)
            theirs = archive.results.suite
            taken = theirs.model_dump(include={"levels", "cores", "target"})
            taken |= {"figures": ["targets"], "tables": ["ranks", "summary"]}
            keys = taken | suite.model_dump(exclude_unset=True)
            if not suite.instances:  # Without their limits, which would override the suite's own.
                keys["instances"] = [each.model_dump(exclude=EFFORT) for each in theirs.instances]
            suite = Suite.model_validate(keys)
        except ValidationError as error:
            raise input_error(str(path), describe(error)) from None
        except InputError as error:
            raise input_error(place, str(error).splitlines()) from None
        if suite.cores != theirs.cores:
            raise InputError(f"{place}: its runs had cores = {theirs.cores}: leave out cores")
        return cls(suite, archive, place)

    def published(self, case: Case) -> CaseResult:
        results = self.archive.results
        same = [one for one in results.cases if one.reference.instance.sha256 == case.stamp.sha256]
        if not same:
            raise InputError(
                f"{self.place}: {results.name} has no runs on {case.name}: remove that instance, "
                "or leave out instances to get the published ones"
            )
        for each in same:
            if results.suite.levels_of(each.entry) == self.suite.levels_of(case.entry):
                return each
        raise InputError(
            f"{self.place}: {results.name} solved {case.name} at other levels: ask for the same, "
            f"{list(results.suite.levels_of(same[0].entry))}"
        )

    def budgeted(self, case: Case) -> Case:
        """With the published seeds and limits, where the suite sets none."""
        sources = (self.archive.results.suite, self.published(case).entry, self.suite, case.entry)
        return replace(case, entry=case.entry.model_copy(update=Effort.settings(*sources)))

    def methods(self, cases: list[Case]) -> dict[str, MethodEntry]:
        """The published methods that ran on these cases, by their published names."""
        names = {self.published(case).name for case in cases}
        ran = {run.method for run in self.archive.results.runs if run.instance in names}
        own, methods = [method.name for method in self.suite.methods], {}
        # It runs nowhere now, and its failures are not the user's.
        settled = {"groups": None, "same_time_as": None, "may_fail": True}
        for method in (each for each in self.archive.results.suite.methods if each.name in ran):
            name, solver = method.name, None if method.command else method.target
            while name in own or (name != method.name and name in ran):
                name += " (published)"
            methods[method.name] = method.model_copy(update=dict(settled, name=name, solver=solver))
        choices = [*own, *(method.name for method in methods.values())]
        if (control := self.suite.control) not in (None, *choices):
            raise InputError(
                f"{self.place}: control is {control!r}: choose one of {', '.join(choices)}"
            )
        return methods

    def joined(self, own: Results, cases: list[Case], store: Store) -> Results:
        """The published runs are copied into the store, so that the folder is whole by itself."""
        runs, methods = list(own.runs), self.methods(cases)
        for case in cases:
            name = self.published(case).name
            for run in (run for run in self.archive.results.runs if run.instance == name):
                key = f"published-{stored.slug(run.key)}"
                store.save(key, self.archive.records[run.key])
                names = {"instance": case.name, "method": methods[run.method].name, "key": key}
                runs.append(run.model_copy(update=names | {"published": True}))
        suite = own.suite.model_copy(update={"methods": (*own.suite.methods, *methods.values())})
        return own.model_copy(update={"suite": suite, "runs": tuple(runs)})
