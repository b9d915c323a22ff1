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


class Plan(Record):
    """Moves, and what they claim to serve and burn."""

    service: Number
    served_t: Number
    fuel_l: Number
    moves: tuple[Move, ...]

    def to_frame(self) -> "DataFrame":
        """A row a move."""
        from pandas import DataFrame  # Slow to load, and no command needs it.

        columns = {
            field.name: [getattr(move, field.name) for move in self.moves] for field in fields(Move)
        }
        return DataFrame(columns).astype({"vehicles": int, "trips": int, "tonnes": float})
