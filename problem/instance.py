"""A validated instance and its canonical JSON."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from problem import limits
from problem.errors import InputError, describe, input_error
from problem.objectives import Objective
from problem.records import (
    Base,
    Dc,
    DemandPoint,
    Lane,
    Positive,
    Quantity,
    Rdc,
    Record,
    Site,
    TripCap,
    VehicleType,
)

# The keys that make an instance one of version 2, by the list whose rows have them.
RULE_KEYS = {
    "rdcs": ("supply_t",),
    "dcs": ("allowed_types", "cutoff_h"),
    "demand_points": ("allowed_types",),
    "vehicle_types": ("shift_h", "empty_fuel_l_per_km"),
    "bases": ("count",),
    "lanes": ("drive_h",),
}
RATE_KEYS = ("cost_per_km", "cost_per_hour", "cost_per_day")
# And one of version 3, as do the `DAY_SETTINGS` when they do not have these defaults.
DAY_KEYS = {
    "demand_points": ("min_t",),
    "vehicle_types": (*RATE_KEYS, "co2e_kg_per_km", "range_km"),
    "lanes": ("cost_per_trip",),
}
DAY_SETTINGS = {"mixed_duties": False, "objective": "fuel"}


class Instance(Record):
    """One day's network, demand and fleet. docs/formats.md describes each field.

    `version` is the oldest that can hold the instance, whatever was given.
    """

    format: Literal["fleetfront-instance"] = "fleetfront-instance"
    version: Literal[1, 2, 3] = 1
    name: Annotated[str, Field(min_length=1, max_length=limits.MAX_ID_LENGTH)]
    speed_kmh: Positive
    horizon_h: Positive = 24.0
    handling_h: Quantity = 0.0
    detour: Positive = 1.0
    max_trips: TripCap | None = None
    mixed_duties: Annotated[bool, Field(strict=True)] = False
    objective: Objective = "fuel"
    rdcs: tuple[Rdc, ...]
    dcs: tuple[Dc, ...] = ()
    demand_points: tuple[DemandPoint, ...]
    vehicle_types: tuple[VehicleType, ...]
    bases: tuple[Base, ...] | None = None
    lanes: tuple[Lane, ...] | None = None

    @classmethod
    def from_dict(cls, data: Any, source: str = "instance") -> Self:
        """Validate data in the JSON format; raise `InputError`, naming `source`, if it is bad."""
        if isinstance(data, dict) and (problems := list(_too_many_rows(data))):
            raise input_error(source, problems)
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise input_error(source, describe(error)) from None

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy of the data in the JSON format."""
        unused = {key for key, default in DAY_SETTINGS.items() if getattr(self, key) == default}
        return self.model_dump(mode="json", exclude_none=True, exclude=unused)

    def with_settings(self, mixed_duties: bool | None = None, objective: str | None = None) -> Self:
        """The instance with these in place of its own; None keeps one as it is."""
        given = {"mixed_duties": mixed_duties, "objective": objective}
        changes = {key: new for key, new in given.items() if new not in (None, getattr(self, key))}
        if changes.get("objective") == "cost" and not self.has_rates:
            raise InputError(
                f"the objective is cost, but {self.name} has no rates: give a vehicle type "
                f"{', '.join(RATE_KEYS)}, or a lane cost_per_trip"
            )
        return self.from_dict(dict(self) | changes, self.name) if changes else self

    def to_json(self) -> str:
        """The canonical text, one row a line. Stored fronts hold its hash: never change it."""
        encode = json.JSONEncoder(ensure_ascii=False).encode
        entries = []
        for key, value in self.to_dict().items():
            if isinstance(value, list) and value:
                rows = ",\n".join(f"    {encode(row)}" for row in value)
                entries.append(f'  "{key}": [\n{rows}\n  ]')
            else:
                entries.append(f'  "{key}": {encode(value)}')
        return "{\n" + ",\n".join(entries) + "\n}\n"

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.to_json().encode()).hexdigest()

    @property
    def sites(self) -> tuple[Site, ...]:
        return (*self.rdcs, *self.dcs, *self.demand_points)

    @property
    def total_demand_t(self) -> float:
        return sum(point.demand_t for point in self.demand_points)

    @property
    def has_rates(self) -> bool:
        """Whether anything has a price in money."""
        return self._uses({"vehicle_types": RATE_KEYS, "lanes": ("cost_per_trip",)})

    def window(self, site: Site) -> tuple[float, float]:
        """The hours between which a trip may arrive at the site."""
        if isinstance(site, Dc) and site.cutoff_h is not None:
            return 0.0, site.cutoff_h
        if not isinstance(site, DemandPoint):
            return 0.0, self.horizon_h
        return site.earliest_h, self.horizon_h if site.latest_h is None else site.latest_h

    def ready_h(self, site: Site) -> float:
        """The hour before which no trip leaves the site."""
        return site.cutoff_h or 0.0 if isinstance(site, Dc) else 0.0

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        checks = (_size_problems, _id_problems, _site_problems, _lane_problems, _fleet_problems)
        if problems := [problem for check in checks for problem in check(self)]:
            raise ValueError("\n".join(problems))
        is_set = any(getattr(self, key) != default for key, default in DAY_SETTINGS.items())
        version = 3 if is_set or self._uses(DAY_KEYS) else 2 if self._uses(RULE_KEYS) else 1
        # One meaning has one text, and so one hash.
        self.__dict__.update(version=version, bases=self.bases or None)
        return self

    def _uses(self, keys_by_table: Mapping[str, tuple[str, ...]]) -> bool:
        return any(
            getattr(row, key) is not None
            for table, keys in keys_by_table.items()
            for key in keys
            for row in getattr(self, table) or ()
        )


def _over_limit(counts: dict[str, tuple[int, int]]) -> Iterator[str]:
    for what, (count, limit) in counts.items():
        if count > limit:
            yield f"there are {count:,} {what} and the limit is {limit:,}: split the network"


def _too_many_rows(data: dict[str, Any]) -> Iterator[str]:
    """Count rows before validating them, which would take far more memory."""

    def rows(*keys: str) -> int:
        return sum(len(data[key]) for key in keys if isinstance(data.get(key), list | tuple))

    return _over_limit(
        {
            "sites": (rows("rdcs", "dcs", "demand_points"), limits.MAX_SITES),
            "RDCs and DCs": (rows("rdcs", "dcs"), limits.MAX_ORIGINS),
            "vehicle types": (rows("vehicle_types"), limits.MAX_VEHICLE_TYPES),
            "bases": (rows("bases"), limits.MAX_BASES),
            "lanes": (rows("lanes"), limits.MAX_LANES),
        }
    )


def _size_problems(instance: Instance) -> Iterator[str]:
    yield from _too_many_rows(dict(instance))
    rdcs, dcs, points = len(instance.rdcs), len(instance.dcs), len(instance.demand_points)
    implied_lanes = rdcs * dcs + (rdcs + dcs) * points if instance.lanes is None else 0
    yield from _over_limit(
        {
            "lanes between the sites": (implied_lanes, limits.MAX_LANES),
            "vehicles": (sum(kind.count for kind in instance.vehicle_types), limits.MAX_VEHICLES),
        }
    )
    if not instance.rdcs:
        yield "rdcs is empty: add the site that goods start from"
    if all(point.demand_t < limits.MIN_DEMAND_T for point in instance.demand_points):
        yield "demand_points has no demand: give at least one point a demand_t of a gram or more"


def _id_problems(instance: Instance) -> Iterator[str]:
    for what, rows in (("site", instance.sites), ("vehicle type", instance.vehicle_types)):
        for name, uses in Counter(row.id for row in rows).items():
            if uses > 1:
                yield f"{what} id {name!r} is used {uses} times: give each its own id"


def _site_problems(instance: Instance) -> Iterator[str]:
    for index, point in enumerate(instance.demand_points):
        opens, closes = instance.window(point)
        if opens > closes:
            yield (
                f"demand_points[{index}]: {point.id!r} opens at {opens:g} h and closes at "
                f"{closes:g} h: for a window across midnight, give latest_h as {closes + 24:g}"
            )
        if (point.min_t or 0) > point.demand_t:
            yield (
                f"demand_points[{index}]: {point.id!r} has a min_t of {point.min_t:.9g}, above its "
                f"demand_t of {point.demand_t:.9g}: lower the one or raise the other"
            )
    planar = next((site for site in instance.sites if site.x is not None), None)
    spherical = next((site for site in instance.sites if site.lat is not None), None)
    if planar and spherical:
        yield f"{planar.id!r} has x, y but {spherical.id!r} has lat, lon: use one kind throughout"
    if instance.lanes is None:
        for site in instance.sites:
            if site.position is None:
                yield f"site {site.id!r} has no position: give x and y, lat and lon, or list lanes"


def _lane_problems(instance: Instance) -> Iterator[str]:
    tiers = (instance.rdcs, instance.dcs, instance.demand_points)
    tier = {site.id: rank for rank, sites in enumerate(tiers) for site in sites}
    seen = set()
    for index, lane in enumerate(instance.lanes or ()):
        ends = (lane.origin, lane.destination)
        if unknown := [end for end in ends if end not in tier]:
            yield f"lanes[{index}]: {unknown[0]!r} is not a site: add it or correct the id"
        elif tier[lane.origin] >= tier[lane.destination]:
            yield (
                f"lanes[{index}]: {ends[0]!r} to {ends[1]!r} is not a lane: goods go from an "
                "RDC to a DC, or from either to a demand point"
            )
        elif ends in seen:
            yield f"lanes[{index}]: {ends[0]!r} to {ends[1]!r} is listed twice: keep one"
        seen.add(ends)


def _fleet_problems(instance: Instance) -> Iterator[str]:
    counts = {kind.id: kind.count for kind in instance.vehicle_types}
    origins = {site.id for site in (*instance.rdcs, *instance.dcs)}
    remedy = "is not a vehicle type: add it or correct the id"
    for table in ("dcs", "demand_points"):
        for index, site in enumerate(getattr(instance, table)):
            for name in site.allowed_types or ():
                if name not in counts:
                    yield f"{table}[{index}]: {site.id!r} allows {name!r}, which {remedy}"
    based: Counter[str] = Counter()
    seen = set()
    for index, base in enumerate(instance.bases or ()):
        if base.type not in counts:
            yield f"bases[{index}]: {base.type!r} {remedy}"
        if base.site not in origins:
            yield f"bases[{index}]: {base.site!r} is not an RDC or a DC: base the trucks at one"
        if (base.site, base.type) in seen:
            yield f"bases[{index}]: {base.type!r} at {base.site!r} is listed twice: keep one"
        seen.add((base.site, base.type))
        based[base.type] += base.count
    for index, kind in enumerate(instance.vehicle_types):
        if based.get(kind.id, kind.count) != kind.count:
            yield (
                f"vehicle_types[{index}]: {kind.id!r} has a count of {kind.count:,}, but its bases "
                f"hold {based[kind.id]:,}: make them equal, or give the other trucks their own type"
            )
