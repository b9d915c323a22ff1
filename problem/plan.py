"""A plan as users and files see it: moves between named sites."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from problem.records import Number, Record

if TYPE_CHECKING:
    from pandas import DataFrame

Whole = Annotated[int, Field(ge=-(2**40), le=2**40)]


@dataclass(frozen=True, slots=True)
class Move:
    """Vehicles of one type on one lane. `trips` and `tonnes` are totals over the `vehicles`.

    A plain dataclass, because a front at scale holds hundreds of thousands.
    """

    origin: Annotated[str, Field(validation_alias="from", serialization_alias="from")]
    destination: Annotated[str, Field(validation_alias="to", serialization_alias="to")]
    type: str
    vehicles: Whole
    trips: Whole
    tonnes: Number


@dataclass(frozen=True, slots=True)
class Duty:
    """So many trucks of a type each make round trips from `origin` to these sites, in order."""

    origin: Annotated[str, Field(validation_alias="from", serialization_alias="from")]
    type: str
    trucks: Whole
    to: tuple[str, ...]


class Plan(Record):
    """Moves, and what they claim to serve and burn. The rest is for instances of version 3.

    Without `duties`, each truck works one lane.
    """

    service: Number
    served_t: Number
    fuel_l: Number
    moves: tuple[Move, ...]
    stated_value: Number | None = Field(None, alias="value")
    cost: Number | None = None
    co2e_kg: Number | None = None
    duties: tuple[Duty, ...] | None = None

    @property
    def value(self) -> float:
        """The plan's fuel, cost or CO2e, whichever is its instance's objective."""
        return self.fuel_l if self.stated_value is None else self.stated_value

    @property
    def trucks(self) -> int:
        if self.duties is None:
            return sum(move.vehicles for move in self.moves)
        return sum(duty.trucks for duty in self.duties)

    def to_frame(self) -> "DataFrame":
        """A row a move."""
        from pandas import DataFrame  # Slow to load, and no command needs it.

        columns = {
            field.name: [getattr(move, field.name) for move in self.moves] for field in fields(Move)
        }
        return DataFrame(columns).astype({"vehicles": int, "trips": int, "tonnes": float})
