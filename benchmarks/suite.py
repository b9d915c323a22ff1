"""A suite file: instances, methods, parameters, seeds and budgets. See docs/benchmarks.md."""

import tomllib
from collections import Counter
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, JsonValue, StrictInt, ValidationError, model_validator

from benchmarks import catalogue
from fleetfront.solving.solve import MAX_LEVELS
from problem.errors import InputError, describe, input_error
from problem.objectives import Objective
from problem.records import Number, Positive, Record
from problem.search import DEFAULT_LEVELS

BUILT_IN = Path(__file__).parent / "suites"
MAX_SEEDS = 10_000


def _listed_seeds(value: Any) -> Any:
    if isinstance(value, list | tuple):
        if len(set(map(repr, value))) < len(value):
            raise ValueError("a seed is listed twice: keep one")
        return value
    if type(value) is not int or not 1 <= value <= MAX_SEEDS:
        raise ValueError(f"give a count from 1 to {MAX_SEEDS:,}, or a list of seeds")
    return tuple(range(1, value + 1))


Seeds = Annotated[tuple[StrictInt, ...], Field(min_length=1), BeforeValidator(_listed_seeds)]
Count = Annotated[StrictInt, Field(ge=1)]
Name = Annotated[str, Field(min_length=1, max_length=100)]
Share = Annotated[Number, Field(gt=0, le=1)]
FigureName = Literal[
    "figure2", "figure3", "fronts", "gap-by-level", "targets", "attainment", "time-against-size"
]
TableName = Literal[
    "failures",
    "ranks",
    "tests",
    "summary",
    "gaps",
    "proofs",
    "savings",
    "optima",
    "plans",
]
# Former names, and what now holds their content.
FORMER_FIGURES = dict.fromkeys(("quality-over-time", "profile", "performance-profile"), "targets")
FORMER_TABLES = {
    "paired-tests": "tests",
    "comparisons": "tests",
    "between-levels": "gaps",
    "whole-fronts": "proofs",
    "one-lane": "savings",
} | dict.fromkeys(("sweeps", "indicators", "overtaking", "growth", "references"), "summary")


def _renaming(former: dict[str, str]) -> BeforeValidator:
    return BeforeValidator(lambda name: former.get(name, name) if isinstance(name, str) else name)


class Effort(Record):
    """Set on the suite, an instance or a method. Of those three, the later overrides."""

    seeds: Seeds | None = None
    seconds: Positive | None = None
    evaluations: Count | None = None
    kill_after: Positive | None = None

    @staticmethod
    def settings(*sources: "Effort") -> dict[str, Any]:
        settings: dict[str, Any] = {}
        for source in sources:
            settings |= source.model_dump(include=set(Effort.model_fields), exclude_none=True)
        return settings


class InstanceEntry(Effort):
    name: Name | None = None
    group: Name | None = None
    library: Annotated[StrictInt, Field(ge=1, le=max(catalogue.VERSIONS))] | None = None
    optima: str | None = None
    level: Share | None = None
    file: str | None = None
    family: str | None = None
    seed: StrictInt | None = None
    points: StrictInt | None = None
    rdcs: StrictInt | None = None
    dcs: StrictInt | None = None
    vehicles: StrictInt | None = None
    tightness: Positive | None = None
    bases: bool | None = None
    day: bool | None = None
    electric: bool | None = None
    minimums: bool | None = None
    objective: Objective | None = None
    mixed_duties: bool | None = None
    fuel_use: Positive | None = None
    dc_distance: Positive | None = None

    @property
    def family_options(self) -> dict[str, Any]:
        sizes = self._given("seed", "points", "rdcs", "dcs", "vehicles", "tightness")
        return sizes | self._given("bases", "day", "electric", "minimums")

    @property
    def levers(self) -> dict[str, Any]:
        return self._given("fuel_use", "dc_distance")

    def members(self) -> list[Self]:
        """The entry itself, or the library's instances: all, or those of its group."""
        if self.library is None:
            return [self]
        entries = catalogue.VERSIONS[self.library]
        chosen = (each for each in entries if self.group in (None, each["group"]))
        return [self.model_copy(update=each | {"library": None}) for each in chosen]

    def _given(self, *keys: str) -> dict[str, Any]:
        return self.model_dump(include=set(keys), exclude_none=True)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.library is not None or self.optima is not None:
            return self
        if (self.file is None) == (self.family is None):
            raise ValueError("give either family or file, or else library or optima")
        if self.file is not None and self.family_options:
            raise ValueError(f"{', '.join(self.family_options)} needs a family: remove it")
        return self

    @model_validator(mode="after")
    def _leaves_fixed_instances_alone(self) -> Self:
        changes = self._given("name", "file", "family", "objective", "mixed_duties")
        changes |= self.family_options | self.levers
        if self.optima is not None and (changes := changes | self._given("library", "level")):
            raise ValueError(f"optima names its instances and levels: remove {', '.join(changes)}")
        if self.library is None:
            return self
        if changes:
            raise ValueError(f"the library's instances are fixed: remove {', '.join(changes)}")
        if not self.members():
            groups = dict.fromkeys(each["group"] for each in catalogue.VERSIONS[self.library])
            raise ValueError(f"group is {self.group!r}: choose one of {', '.join(groups)}")
        return self


class MethodEntry(Effort):
    name: Name
    solver: str | None = None
    command: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    parameters: dict[str, JsonValue] = Field(default_factory=dict)
    groups: tuple[Name, ...] | None = None
    same_time_as: Name | None = None
    populations: tuple[StrictInt, ...] = ()
    may_fail: bool = False
    complete: bool = False

    @property
    def target(self) -> str:
        """A built-in method, `module:function`, or the word `command`."""
        return "command" if self.command else self.solver or self.name

    @property
    def is_built_in(self) -> bool:
        return not self.command and ":" not in self.target

    def runs_on(self, instance: InstanceEntry) -> bool:
        return self.groups is None or instance.group in self.groups

    @model_validator(mode="after")
    def _command_stands_alone(self) -> Self:
        if self.command and (self.solver or self.parameters):
            raise ValueError("a command has no solver or parameters: put them in its arguments")
        return self


class Suite(Effort):
    format: Literal["fleetfront-suite"] = "fleetfront-suite"
    version: Literal[1] = 1
    description: str = ""
    levels: Annotated[tuple[Share, ...], Field(min_length=1, max_length=MAX_LEVELS)] = (
        DEFAULT_LEVELS
    )
    cores: Count = 1
    target: Share = 0.99
    control: Name | None = None
    references: str | None = None
    keep_plans: bool = False
    compare_with: Annotated[str, Field(min_length=1)] | None = None
    figures: tuple[Annotated[FigureName, _renaming(FORMER_FIGURES)], ...] = ()
    tables: tuple[Annotated[TableName, _renaming(FORMER_TABLES)], ...] = ("summary",)
    instances: tuple[InstanceEntry, ...]
    methods: Annotated[tuple[MethodEntry, ...], Field(min_length=1)]

    def levels_of(self, instance: InstanceEntry) -> tuple[float, ...]:
        return tuple(sorted(set(self.levels))) if instance.level is None else (instance.level,)

    @model_validator(mode="before")
    @classmethod
    def _may_take_published_instances(cls, data: Any) -> Any:
        if isinstance(data, dict) and "compare_with" in data:
            return {"instances": ()} | data
        return data

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        if not self.instances:
            if self.compare_with is None:
                raise ValueError("instances is empty: list some, or set compare_with")
            return self  # It is checked again once it has the published ones.
        names = Counter(method.name for method in self.methods)
        members = [member for entry in self.instances for member in entry.members()]
        groups = {instance.group for instance in members}
        pacers = {method.name: method for method in self.methods if not method.same_time_as}
        problems = [
            f"method {name!r} is listed {uses} times: give each its own name, and set solver"
            for name, uses in names.items()
            if uses > 1
        ]
        if self.control not in (None, *names) and self.compare_with is None:
            problems.append(f"control is {self.control!r}: choose one of {', '.join(names)}")
        for index, method in enumerate(self.methods):
            problems += [
                f"methods[{index}].groups has {group!r}: give that group to an instance"
                for group in method.groups or ()
                if group not in groups
            ]
            pacer = pacers.get(method.same_time_as or method.name)
            if pacer is None or not all(map(pacer.runs_on, filter(method.runs_on, members))):
                problems.append(
                    f"methods[{index}].same_time_as is {method.same_time_as!r}: name a method "
                    "with a budget of its own that runs on the same instances"
                )
        problems += [
            f"instances[{index}] is run by no method: add its group to one"
            for index, instance in enumerate(self.instances)
            if not all(any(m.runs_on(each) for m in self.methods) for each in instance.members())
        ]
        if problems:
            raise ValueError("\n".join(problems))
        return self


def built_in_suites() -> list[str]:
    return sorted(path.stem for path in BUILT_IN.glob("*.toml"))


def find_suite(name: str) -> Path:
    path = BUILT_IN / f"{name}.toml" if name in built_in_suites() else Path(name)
    if not path.is_file():
        raise InputError(
            f"suite is {name!r}: give a TOML file or one of {', '.join(built_in_suites())}"
        )
    return path


def read_suite(path: Path) -> Suite:
    try:
        return Suite.model_validate(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except ValidationError as error:
        # pydantic also calls a list too short when its only row is faulty.
        problems = describe(error)
        causes = [line for line in problems if "after validation, not 0" not in line]
        raise input_error(str(path), causes or problems) from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read it ({error}): save it as TOML in UTF-8") from None
