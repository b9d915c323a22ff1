"""A scenario's levers, and the instance that they make."""

import difflib
import math
from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, ValidationError

from problem.errors import describe, input_error
from problem.instance import Instance
from problem.lanes import all_lanes
from problem.limits import MAX_TRIPS
from problem.records import Id, Number, Record, VehicleCount

Factor = Annotated[Number, Field(ge=0, le=1000)]
# One factor for all, or a factor for each id named. The tags keep errors to the form that was used.
Factors = Annotated[
    Annotated[Factor, Tag("")] | Annotated[dict[str, Factor], Tag(" ")],
    Discriminator(lambda value: " " if isinstance(value, dict) else ""),
]

# The list of the instance whose ids each lever takes.
LEVERS = {
    "fuel_use": "vehicle_types",
    "dc_distance": "dcs",
    "fleet": "vehicle_types",
    "vehicles": "vehicle_types",
    "dc_capacity": "dcs",
    "close_dc": "dcs",
    "demand": "demand_points",
    "window_width": "demand_points",
}


class Scenario(Record):
    """Changes made together. docs/what-if.md describes each lever."""

    name: Id
    fuel_use: Factors = 1.0
    dc_distance: Factors = 1.0
    fleet: Factors = 1.0
    vehicles: dict[str, VehicleCount] = Field(default_factory=dict)
    dc_capacity: Factors = 1.0
    close_dc: tuple[Id, ...] = ()
    demand: Factors = 1.0
    window_width: Factors = 1.0

    @classmethod
    def from_dict(cls, data: Any, source: str) -> Self:
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            lines = [line.replace(". .", ".").replace(". is ", " is ") for line in describe(error)]
            if any(item["type"] == "extra_forbidden" for item in error.errors()):
                lines.append(f"the levers are {', '.join(LEVERS)}")
            raise input_error(source, lines) from None


def apply(instance: Instance, scenario: Scenario) -> Instance:
    """The changed instance. It keeps every id, so a closed DC stays, with no capacity."""
    place = f"scenario {scenario.name!r}"
    if problems := list(_unknown_ids(instance, scenario)):
        raise input_error(place, problems)
    data = instance.to_dict()
    data["name"] = f"{instance.name[:97]} ({scenario.name[:100]})"
    for kind in data["vehicle_types"]:
        kind["fuel_l_per_km"] *= _factor(scenario.fuel_use, kind["id"])
        scaled = math.floor(kind["count"] * _factor(scenario.fleet, kind["id"]) + 0.5 + 1e-9)
        kind["count"] = scenario.vehicles.get(kind["id"], scaled)
    for dc in data["dcs"]:
        is_closed = dc["id"] in scenario.close_dc
        dc["capacity_t"] *= 0 if is_closed else _factor(scenario.dc_capacity, dc["id"])
    for point, row in zip(instance.demand_points, data["demand_points"], strict=True):
        row["demand_t"] *= _factor(scenario.demand, point.id)
        if (width := _factor(scenario.window_width, point.id)) != 1:
            opens, closes = instance.window(point)
            middle, half = (opens + closes) / 2, width * (closes - opens) / 2
            row["earliest_h"] = max(middle - half, 0.0)
            row["latest_h"] = min(middle + half, max(instance.horizon_h, closes))
    if scenario.dc_distance != 1:
        data["lanes"] = _scaled_lanes(instance, scenario.dc_distance)
    return Instance.from_dict(data, place)


def _factor(factors: float | dict[str, float], name: str) -> float:
    return factors.get(name, 1.0) if isinstance(factors, dict) else factors


def _scaled_lanes(instance: Instance, factors: float | dict[str, float]) -> list[dict[str, Any]]:
    """Positions cannot shorten some lanes and not others, so every lane is listed."""
    ids = [site.id for site in instance.sites]
    scale = {dc.id: _factor(factors, dc.id) for dc in instance.dcs}
    default_cap = MAX_TRIPS if instance.max_trips is None else instance.max_trips
    return [
        {
            "from": ids[origin],
            "to": ids[destination],
            "distance_km": km * scale.get(ids[origin], 1.0),
            "max_trips": None if cap == default_cap else cap,
        }
        for origin, destination, km, cap in zip(
            *(column.tolist() for column in all_lanes(instance)[:4]), strict=True
        )
    ]


def _unknown_ids(instance: Instance, scenario: Scenario) -> Iterator[str]:
    for lever, table in LEVERS.items():
        value = getattr(scenario, lever)
        ids = dict.fromkeys(row.id for row in getattr(instance, table))
        for name in value if isinstance(value, dict | tuple) else ():
            if name not in ids:
                likely = difflib.get_close_matches(name, ids, n=5, cutoff=0)
                remedy = f"use an id such as {', '.join(map(repr, likely))}" if ids else "remove it"
                yield f"{lever} names {name!r}, which is not among the instance's {table}: {remedy}"
