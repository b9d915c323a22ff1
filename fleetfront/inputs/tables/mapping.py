"""A mapping: all that must be known to make an instance of some sheets. See docs/import.md."""

from datetime import date
from pathlib import PurePath
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from fleetfront.inputs.tables.schema import AMOUNTS, KEYS, LANE_TABLES, SITE_TABLES
from fleetfront.plumbing.grids.numbers import Mark
from fleetfront.plumbing.grids.units import Measure
from problem.objectives import Objective
from problem.records import VehicleCount, VehicleType


def _as_typed(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if isinstance(value, int | float | date) else value


Text = Annotated[str, BeforeValidator(_as_typed)]
Texts = Annotated[list[Text], BeforeValidator(lambda v: v if isinstance(v, list) else [v])]
Role = Literal["rdc", "dc", "demand_point", "ignore"]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Source(_Section):
    """Where the values of a column come from. Those of several headings are added."""

    heading: Texts = []
    unit: str | None = None
    unit_heading: str | None = None
    default: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_headings_alone(cls, data: Any) -> Any:
        return data if isinstance(data, dict) else {"heading": data}


class Part(_Section):
    """A sheet, as all or part of a table."""

    table: str
    file: str
    sheet: str | None = None
    layout: Literal["rows", "pairs", "matrix"] = "rows"
    header_row: Annotated[int, Field(ge=1)] = 1
    label_column: Annotated[int, Field(ge=1)] = 1
    decimal: Mark | None = None
    lookup_by: str | None = None
    only: dict[str, Texts] = {}
    columns: dict[str, Source] = {}
    other_ids: Texts = []
    roles: dict[str, Role] = {}
    site_roles: dict[str, Role] = {}
    ignored: Texts = []

    @property
    def names(self) -> tuple[str, str]:
        """Of its file and its sheet, by which an option can single it out."""
        return PurePath(self.file).stem, self.sheet or PurePath(self.file).stem

    @model_validator(mode="after")
    def _fits_its_table(self) -> Self:
        if self.table not in KEYS:
            raise ValueError(f"table is {self.table!r}: choose one of {', '.join(KEYS)}")
        for what, is_used, tables in (
            ("lookup_by", self.lookup_by, ("sites", "vehicle_types")),
            ("site_roles", self.site_roles, SITE_TABLES),
            ("a matrix", self.layout == "matrix", LANE_TABLES),
            ("the layout pairs", self.layout == "pairs", ("settings",)),
        ):
            if is_used and self.table not in tables:
                raise ValueError(f"{what} is only for {', '.join(tables)}: remove it")
        for name, source in self.columns.items():
            if (column := KEYS[self.table].get(name)) is None:
                choices = ", ".join(KEYS[self.table])
                raise ValueError(f"{self.table} has no column {name!r}: choose one of {choices}")
            if len(source.heading) > 1 and column.form not in AMOUNTS:
                raise ValueError(f"{name} cannot be a sum: give one heading")
            if source.unit and (problem := unit_problem(column.measure, source.unit)):
                raise ValueError(f"the unit of {name} {problem}")
        return self


class Settings(_Section):
    """What replaces the tables' own values. The instance checks them."""

    name: Text | None = None
    speed_kmh: float | None = None
    horizon_h: float | None = None
    handling_h: float | None = None
    detour: float | None = None
    max_trips: int | None = None
    mixed_duties: bool | None = None
    objective: Objective | None = None
    vehicle_types: list[VehicleType] | None = None

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in self if value is not None}


class Mapping(_Section):
    """`vehicles` scales the fleet, and `add_rdcs` has the positions of RDCs that no sheet has."""

    format: Literal["fleetfront-mapping"]
    version: Literal[1]
    encoding: str | None = None
    left_out: Texts = []
    vehicles: VehicleCount | None = None
    set: Settings = Settings()
    add_rdcs: dict[str, tuple[float, float]] = {}
    sheets: list[Part] = []

    @property
    def lookup_keys(self) -> list[str]:
        return [part.lookup_by for part in self.sheets if part.lookup_by]

    def name_of(self, part: Part) -> str:
        """That of its file, unless other sheets are read from there."""
        is_shared = any(other.file == part.file for other in self.sheets if other is not part)
        return part.names[is_shared]

    def parts(self, *tables: str) -> list[Part]:
        return [part for table in tables for part in self.sheets if part.table == table]


def unit_problem(measure: Measure | None, spelling: str) -> str | None:
    if measure is None:
        return f"is {spelling!r}, but it has no unit: leave it out"
    unit = measure.chosen(spelling)
    return None if unit and not unit.doubt else f"is {spelling!r}: choose one of {measure.choices}"
