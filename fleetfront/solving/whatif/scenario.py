"""A scenario's levers, and the instance that they make."""

import difflib
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, StrictBool, Tag, ValidationError

from fleetfront.plumbing.notes import listed, note
from fleetfront.plumbing.wording import counted
from fleetfront.solving.whatif.basing import freed_types, shared_out
from problem.errors import describe, input_error
from problem.instance import Instance
from problem.lanes import all_lanes
from problem.records import Id, Number, Record, VehicleCount

Factor = Annotated[Number, Field(ge=0, le=1000)]
# Infinity lifts the limit.
Hours = Annotated[float, Field(strict=True, gt=0)]
# One value for all, or a value for each id named. The tags keep errors to the form that was used.
_FORM = Discriminator(lambda value: " " if isinstance(value, dict) else "")
Factors = Annotated[Annotated[Factor, Tag("")] | Annotated[dict[str, Factor], Tag(" ")], _FORM]
Shifts = Annotated[Annotated[Hours, Tag("")] | Annotated[dict[str, Hours], Tag(" ")], _FORM]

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
    "shift_hours": "vehicle_types",
    "free_bases": "vehicle_types",
    "free_type": "vehicle_types",
    "mixed_duties": "vehicle_types",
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
    shift_hours: Shifts = Field(default_factory=dict)
    free_bases: StrictBool = False
    free_type: tuple[Id, ...] = ()
    mixed_duties: StrictBool | None = None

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
    if scenario.mixed_duties is not None:
        data["mixed_duties"] = scenario.mixed_duties
    for kind in data["vehicle_types"]:
        _change_type(kind, scenario)
    data["bases"] = _bases(data, scenario)
    for dc in data["dcs"]:
        is_closed = dc["id"] in scenario.close_dc
        dc["capacity_t"] *= 0 if is_closed else _factor(scenario.dc_capacity, dc["id"])
    for point, row in zip(instance.demand_points, data["demand_points"], strict=True):
        for tonnes in row.keys() & {"demand_t", "min_t"}:
            row[tonnes] *= _factor(scenario.demand, point.id)
        if (width := _factor(scenario.window_width, point.id)) != 1:
            opens, closes = instance.window(point)
            middle, half = (opens + closes) / 2, width * (closes - opens) / 2
            row["earliest_h"] = max(middle - half, 0.0)
            row["latest_h"] = min(middle + half, max(instance.horizon_h, closes))
    if scenario.dc_distance != 1:
        data["lanes"] = _scaled_lanes(instance, scenario.dc_distance)
    changed = Instance.from_dict(data, place)
    _note_surprises(instance, changed, scenario, place)
    return changed


def _change_type(kind: dict[str, Any], scenario: Scenario) -> None:
    name, shifts = kind["id"], scenario.shift_hours
    for rate in kind.keys() & {"fuel_l_per_km", "empty_fuel_l_per_km", "co2e_kg_per_km"}:
        kind[rate] *= _factor(scenario.fuel_use, name)
    scaled = math.floor(kind["count"] * _factor(scenario.fleet, name) + 0.5 + 1e-9)
    kind["count"] = scenario.vehicles.get(name, scaled)
    if shift_h := shifts.get(name) if isinstance(shifts, dict) else shifts:
        kind["shift_h"] = None if math.isinf(shift_h) else shift_h


def _bases(data: dict[str, Any], scenario: Scenario) -> list[dict[str, Any]]:
    """The rows of the types that stay based, which share their type's new count."""
    rows = [] if scenario.free_bases else data.get("bases", [])
    rows = [row for row in rows if row["type"] not in scenario.free_type]
    homes = defaultdict(list)
    for row in rows:
        homes[row["type"]].append(row)
    for kind in data["vehicle_types"]:
        if own := homes[kind["id"]]:
            counts = shared_out(kind["count"], [row["count"] for row in own])
            for row, count in zip(own, counts, strict=True):
                row["count"] = count
    return rows


def _note_surprises(before: Instance, after: Instance, scenario: Scenario, place: str) -> None:
    if (scenario.free_bases or scenario.free_type) and not freed_types(before, after):
        note(place, "these trucks have no base, so freeing them changes nothing")
    if scenario.fuel_use != 1 and after.objective == "cost":
        note(place, "fuel_use leaves cost_per_km as it is: to change that, use --against")
    stranded = [row for row in after.bases or () if row.count and row.site in scenario.close_dc]
    if stranded:
        kinds = listed(dict.fromkeys(row.type for row in stranded))
        trucks = counted(sum(row.count for row in stranded), "truck")
        note(place, f"closing a base leaves {trucks} idle: to move them, free {kinds} as well")


def _factor(factors: float | dict[str, float], name: str) -> float:
    return factors.get(name, 1.0) if isinstance(factors, dict) else factors


def _scaled_lanes(instance: Instance, factors: float | dict[str, float]) -> list[dict[str, Any]]:
    """Positions cannot shorten some lanes and not others, so every lane is listed."""
    scale = {dc.id: _factor(factors, dc.id) for dc in instance.dcs}
    rows = instance.to_dict().get("lanes")
    if rows is None:
        ids, lanes = [site.id for site in instance.sites], all_lanes(instance)
        columns = (lanes.origin.tolist(), lanes.destination.tolist(), lanes.km.tolist())
        rows = [
            {"from": ids[origin], "to": ids[destination], "distance_km": km}
            for origin, destination, km in zip(*columns, strict=True)
        ]
    for row in rows:
        for key in row.keys() & {"distance_km", "drive_h"}:
            row[key] *= scale.get(row["from"], 1.0)
    return list(rows)


def _unknown_ids(instance: Instance, scenario: Scenario) -> Iterator[str]:
    for lever, table in LEVERS.items():
        value = getattr(scenario, lever)
        ids = dict.fromkeys(row.id for row in getattr(instance, table))
        for name in value if isinstance(value, dict | tuple) else ():
            if name not in ids:
                likely = difflib.get_close_matches(name, ids, n=5, cutoff=0)
                remedy = f"use an id such as {', '.join(map(repr, likely))}" if ids else "remove it"
                yield f"{lever} names {name!r}, which is not among the instance's {table}: {remedy}"
