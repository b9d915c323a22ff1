"""The rows of an instance: sites, vehicle types, bases and lanes."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from problem.limits import MAX_ID_LENGTH, MAX_QUANTITY, MAX_TRIPS, MAX_VEHICLES, MIN_CAPACITY_T


def _refuse_non_numbers(value: Any) -> Any:
    if isinstance(value, bool | str):
        raise ValueError("it should be a whole number")
    return value


Id = Annotated[str, Field(min_length=1, max_length=MAX_ID_LENGTH, coerce_numbers_to_str=True)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Coordinate = Annotated[Number, Field(ge=-MAX_QUANTITY, le=MAX_QUANTITY)]
Quantity = Annotated[Number, Field(ge=0, le=MAX_QUANTITY)]
Positive = Annotated[Number, Field(gt=0, le=MAX_QUANTITY)]
TripCap = Annotated[int, Field(ge=0, le=MAX_TRIPS), BeforeValidator(_refuse_non_numbers)]
VehicleCount = Annotated[int, Field(ge=0, le=MAX_VEHICLES), BeforeValidator(_refuse_non_numbers)]


MOST_SHOWN = 3


class _Count(int):
    def __repr__(self) -> str:
        return f"<{self:,} items>"


class Record(BaseModel):
    """Immutable, and refuses unknown keys so that a misspelt one is never dropped in silence."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", validate_by_name=True, serialize_by_alias=True
    )

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        """Long lists are only counted: written out, a front would fill megabytes of a notebook."""
        for name, value in super().__repr_args__():
            is_long = isinstance(value, tuple) and len(value) > MOST_SHOWN
            yield name, _Count(len(value)) if is_long else value


class Site(Record):
    """A place."""

    id: Id
    x: Coordinate | None = None
    y: Coordinate | None = None
    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None
    lon: Annotated[Number, Field(ge=-180, le=360)] | None = None

    @model_validator(mode="after")
    def _has_at_most_one_whole_position(self) -> Self:
        given = [name for name in ("x", "y", "lat", "lon") if getattr(self, name) is not None]
        if given not in ([], ["x", "y"], ["lat", "lon"]):
            raise ValueError(f"{self.id!r} has {', '.join(given)}: give x and y, or lat and lon")
        return self

    @property
    def position(self) -> tuple[float, float] | None:
        """(x, y) or (lon, lat): east first, as on a map."""
        if self.x is not None and self.y is not None:
            return self.x, self.y
        if self.lon is not None and self.lat is not None:
            return self.lon, self.lat
        return None


class Rdc(Site):
    """A regional distribution centre. Without `supply_t`, any number of tonnes may leave it."""

    supply_t: Quantity | None = None


class Dc(Site):
    """A distribution centre. Its stock arrives by `cutoff_h`, and no delivery leaves before."""

    capacity_t: Quantity
    allowed_types: tuple[Id, ...] | None = None
    cutoff_h: Quantity | None = None


class DemandPoint(Site):
    """A customer. Without `latest_h`, its window closes at the instance's horizon."""

    demand_t: Quantity
    earliest_h: Quantity = 0.0
    latest_h: Quantity | None = None
    allowed_types: tuple[Id, ...] | None = None
    min_t: Quantity | None = None


class VehicleType(Record):
    id: Id
    count: VehicleCount
    capacity_t: Annotated[Number, Field(ge=MIN_CAPACITY_T, le=MAX_QUANTITY)]
    fuel_l_per_km: Quantity
    shift_h: Positive | None = None
    empty_fuel_l_per_km: Quantity | None = None
    cost_per_km: Quantity | None = None
    cost_per_hour: Quantity | None = None
    cost_per_day: Quantity | None = None
    co2e_kg_per_km: Quantity | None = None
    range_km: Positive | None = None


class Base(Record):
    """Trucks of a type that serve only the lanes that leave an RDC or DC."""

    site: Id
    type: Id
    count: VehicleCount


class Lane(Record):
    origin: Id = Field(alias="from")
    destination: Id = Field(alias="to")
    distance_km: Quantity
    max_trips: TripCap | None = None
    drive_h: Quantity | None = None
    cost_per_trip: Quantity | None = None
