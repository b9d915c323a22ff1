"""The tables of an instance and their columns. A new key of a record needs one line here."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from fleetfront.plumbing.grids import Column
from fleetfront.plumbing.grids.units import (
    DISTANCE,
    EMISSION,
    FUEL,
    MASS,
    RATE,
    SPEED,
    TIME,
    Measure,
)
from problem.limits import MAX_QUANTITY

# A `reference` names sites or trucks, so it can be read only once those are known.
Form = Literal["text", "number", "count", "duration", "money", "clock", "range", "reference"]
AMOUNTS = ("number", "count", "duration", "money")

# Stand for values that follow from the rest of the instance.
ONE_A_LOAD, WHOLE_DEMAND, USUAL_FUEL = math.inf, math.inf, -math.inf
UNLIMITED = ("unlimited", "nolimit", "infinite")
NO_TYPE = "none"
ANY = frozenset(("any", "all", "anywhere", "alltypes", "anytype", "alltrucks", "allvehicles"))
_YES = "true yes y 1 active available si sí sim oui ja wahr waar vrai verdadero verdadeiro"
_NO = "false no n 0 inactive unavailable maintenance nao não non nein nee falsch onwaar faux falso"
YES, NO = frozenset(_YES.split()), frozenset(_NO.split())


@dataclass(frozen=True)
class Key(Column):
    """A column of ours. `keywords` are the words that a cell may hold in place of a number."""

    form: Form = "number"
    keywords: Mapping[str, float | None] = field(default_factory=dict, hash=False)
    is_needed: bool = False


def _key(
    name: str,
    form: Form = "number",
    measure: Measure | None = None,
    keywords: Mapping[str, float | None] | None = None,
    is_needed: bool = False,
) -> Key:
    return Key(name, measure=measure, form=form, keywords=keywords or {}, is_needed=is_needed)


_SITE = (
    _key("id", "text", is_needed=True),
    _key("lat"),
    _key("lon"),
    _key("x", measure=DISTANCE),
    _key("y", measure=DISTANCE),
)
_RDC = (_key("supply_t", "number", MASS, dict.fromkeys(UNLIMITED)),)
_DC = (
    _key("capacity_t", "number", MASS, dict.fromkeys(UNLIMITED, MAX_QUANTITY), is_needed=True),
    _key("cutoff_h", "clock", TIME),
)
_POINT = (
    _key("demand_t", "number", MASS, is_needed=True),
    _key("min_t", "number", MASS, {"all": WHOLE_DEMAND}),
    _key("earliest_h", "clock", TIME),
    _key("latest_h", "clock", TIME),
    _key("window", "range", TIME),
)
_ALLOWED = _key("allowed_types", "reference")
_ENDS = (_key("from", "reference", is_needed=True), _key("to", "reference", is_needed=True))

# In the order in which they are read.
COLUMNS: dict[str, tuple[Key, ...]] = {
    "settings": (
        _key("name", "text"),
        _key("speed_kmh", measure=SPEED),
        _key("horizon_h", "duration", TIME),
        _key("handling_h", "duration", TIME),
        _key("detour"),
        _key("max_trips", "count"),
        _key("mixed_duties", "text"),
        _key("objective", "text"),
        _key("lanes", "text"),
        _key("format", "text"),
        _key("version", "count"),
    ),
    "rdcs": (*_SITE, *_RDC),
    "dcs": (*_SITE, *_DC, _ALLOWED),
    "demand_points": (*_SITE, *_POINT, _ALLOWED),
    "sites": (*_SITE, _key("role", "reference"), *_DC, *_POINT, *_RDC, _ALLOWED),
    "vehicle_types": (
        _key("id", "text"),
        _key("type", "text"),
        _key("count", "count", keywords=dict.fromkeys(UNLIMITED, ONE_A_LOAD)),
        _key("capacity_t", measure=MASS, is_needed=True),
        _key("fuel_l_per_km", "number", FUEL, {"usual": USUAL_FUEL}, is_needed=True),
        _key("shift_h", "duration", TIME),
        _key("empty_fuel_l_per_km", measure=FUEL),
        _key("cost_per_km", "money", RATE),
        _key("cost_per_hour", "money"),
        _key("cost_per_day", "money"),
        _key("co2e_kg_per_km", measure=EMISSION),
        _key("range_km", "number", DISTANCE, dict.fromkeys(UNLIMITED)),
        _key("base", "reference"),
    ),
    "bases": (
        _key("site", "reference", is_needed=True),
        _key("type", "reference", is_needed=True),
        _key("count", "count"),
    ),
    "lanes": (
        *_ENDS,
        _key("distance_km", measure=DISTANCE, is_needed=True),
        _key("max_trips", "count"),
        _key("drive_h", "duration", TIME),
        _key("cost_per_trip", "money"),
    ),
    "drive_times": (*_ENDS, _key("drive_h", "duration", TIME, is_needed=True)),
}
KEYS = {kind: {column.name: column for column in columns} for kind, columns in COLUMNS.items()}

# Each role's table and tier.
ROLES = {"rdc": "rdcs", "dc": "dcs", "demand_point": "demand_points"}
TIERS = {kind: tier for tier, kind in enumerate(ROLES.values())}
SITE_TABLES = (*TIERS, "sites")
LANE_TABLES = ("lanes", "drive_times")
POSITION = ("lat", "lon", "x", "y")
WINDOW = ("earliest_h", "latest_h", "window")

# What to say of each thing that an instance cannot do without.
LACKS = {
    "speed_kmh": "no usable speed_kmh: give it in a table settings with the columns name and "
    "value, or use `fleetfront import --speed`",
    "rdcs": "no table rdcs with a row, for where goods start: add one with the columns id, lat "
    "and lon (or x and y), or give `fleetfront import` --role ID=rdc or --rdc ID=LAT,LON",
    "demand_points": "no table demand_points with a row: add one with the columns id, lat, lon "
    "and demand_t, or use `fleetfront import` with --table",
    "vehicle_types": "no table vehicle_types: add one with the columns id, count, capacity_t and "
    "fuel_l_per_km, or give `fleetfront import --truck ID,COUNT,TONNES`",
}
