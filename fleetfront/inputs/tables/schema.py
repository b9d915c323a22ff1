"""The tables of an instance and their columns. A new key of a record needs one line here."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from fleetfront.plumbing.grids.header import Column
from fleetfront.plumbing.grids.sheet import Cell, key
from fleetfront.plumbing.grids.units import DISTANCE, EMISSION, FUEL, MASS, RATE, SPEED, TIME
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
_ANSWERS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


def answer(cell: Cell) -> bool | None:
    """None if the cell says neither yes nor no."""
    return _ANSWERS.get(key(str(cell).removesuffix(".0")))


@dataclass(frozen=True)
class Key(Column):
    """A column of ours. `keywords` are the words that a cell may hold in place of a number."""

    form: Form = "number"
    keywords: Mapping[str, float | None] = field(default_factory=dict, hash=False)
    is_needed: bool = False


_SITE = (
    Key("id", form="text", is_needed=True),
    Key("lat"),
    Key("lon"),
    Key("x", measure=DISTANCE),
    Key("y", measure=DISTANCE),
)
_RDC = (Key("supply_t", measure=MASS, keywords=dict.fromkeys(UNLIMITED)),)
_DC = (
    Key(
        "capacity_t", measure=MASS, keywords=dict.fromkeys(UNLIMITED, MAX_QUANTITY), is_needed=True
    ),
    Key("cutoff_h", form="clock", measure=TIME),
)
_POINT = (
    Key("demand_t", measure=MASS, is_needed=True),
    Key("min_t", measure=MASS, keywords={"all": WHOLE_DEMAND}),
    Key("earliest_h", form="clock", measure=TIME),
    Key("latest_h", form="clock", measure=TIME),
    Key("window", form="range", measure=TIME),
)
_ALLOWED = Key("allowed_types", form="reference")
_ENDS = (Key("from", form="reference", is_needed=True), Key("to", form="reference", is_needed=True))

# In the order in which they are read.
COLUMNS: dict[str, tuple[Key, ...]] = {
    "settings": (
        Key("name", form="text"),
        Key("speed_kmh", measure=SPEED),
        Key("horizon_h", form="duration", measure=TIME),
        Key("handling_h", form="duration", measure=TIME),
        Key("detour"),
        Key("max_trips", form="count"),
        Key("mixed_duties", form="text"),
        Key("objective", form="text"),
        Key("lanes", form="text"),
        Key("format", form="text"),
        Key("version", form="count"),
    ),
    "rdcs": (*_SITE, *_RDC),
    "dcs": (*_SITE, *_DC, _ALLOWED),
    "demand_points": (*_SITE, *_POINT, _ALLOWED),
    "sites": (*_SITE, Key("role", form="reference"), *_DC, *_POINT, *_RDC, _ALLOWED),
    "vehicle_types": (
        Key("id", form="text"),
        Key("type", form="text"),
        Key("count", form="count", keywords=dict.fromkeys(UNLIMITED, ONE_A_LOAD)),
        Key("capacity_t", measure=MASS, is_needed=True),
        Key("fuel_l_per_km", measure=FUEL, keywords={"usual": USUAL_FUEL}, is_needed=True),
        Key("shift_h", form="duration", measure=TIME),
        Key("empty_fuel_l_per_km", measure=FUEL),
        Key("cost_per_km", form="money", measure=RATE),
        Key("cost_per_hour", form="money"),
        Key("cost_per_day", form="money"),
        Key("co2e_kg_per_km", measure=EMISSION),
        Key("range_km", measure=DISTANCE, keywords=dict.fromkeys(UNLIMITED)),
        Key("base", form="reference"),
    ),
    "bases": (
        Key("site", form="reference", is_needed=True),
        Key("type", form="reference", is_needed=True),
        Key("count", form="count"),
    ),
    "lanes": (
        *_ENDS,
        Key("distance_km", measure=DISTANCE, is_needed=True),
        Key("max_trips", form="count"),
        Key("drive_h", form="duration", measure=TIME),
        Key("cost_per_trip", form="money"),
    ),
    "drive_times": (*_ENDS, Key("drive_h", form="duration", measure=TIME, is_needed=True)),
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
