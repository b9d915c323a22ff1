"""What every benchmark format is read into, in the file's own units."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fleetfront.plumbing.notes import shown
from problem.arrays import Floats
from problem.limits import MAX_QUANTITY


class NotReadError(Exception):
    """The file is sound, but of a kind that is not read. The message says which kind."""


class Vehicle(NamedTuple):
    """`depot` is a node's position in the arrays."""

    capacity: float | None
    depot: int | None = None
    duration: float | None = None


@dataclass
class Benchmark:
    """Arrays have a row for each node. `fleet` counts vehicles by capacity, 0 where unstated.

    `vehicles` and `supplies` are used only on request; `rule_names` says what they came from.
    """

    name: str
    ids: list[str]
    demand: Floats
    depots: list[int]
    fleet: dict[float, int]
    xy: Floats | None = None
    distances: Floats | None = None
    windows: Floats | None = None
    service: Floats | None = None
    satellites: dict[int, float] = field(default_factory=dict)
    trunk_capacity: float | None = None
    ignored: list[str] = field(default_factory=list)
    vehicles: list[Vehicle] = field(default_factory=list)
    supplies: dict[int, float] = field(default_factory=dict)
    rule_names: list[str] = field(default_factory=list)

    @property
    def customers(self) -> list[int]:
        facilities = {*self.depots, *self.satellites}
        return [node for node in range(len(self.ids)) if node not in facilities]


def filled(lines: list[str]) -> list[int]:
    """The numbers, counted from 1, of the lines that are neither empty nor comments."""
    return [number for number, line in enumerate(lines, 1) if line and not line.startswith("#")]


def numbers(lines: list[str], number: int, width: int) -> list[float]:
    """The values on the line with this number."""
    return values_of(lines[number - 1].split(), f"line {number} is", width)


def values_of(words: Sequence[str], where: str, *widths: int) -> list[float]:
    try:
        values = [float(word) for word in words]
    except ValueError:
        values = []
    if len(values) not in widths or not all(abs(value) <= MAX_QUANTITY for value in values):
        wanted = " or ".join(map(str, widths))
        raise ValueError(f"{where} {shown(' '.join(words))}, and should be {wanted} numbers")
    return values
