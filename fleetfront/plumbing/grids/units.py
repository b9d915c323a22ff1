"""Units that headings and cells may name, and their conversion to ours."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from fleetfront.plumbing.grids.sheet import key

_MILE_KM = 1.609344
_US_GALLON_L, _UK_GALLON_L = 3.785411784, 4.54609


@dataclass(frozen=True)
class Unit:
    """One of these is `times / per` of ours. `doubt` says why a name does not settle the unit."""

    name: str
    times: float = 1
    per: float = 1
    inverse: bool = False
    doubt: str = ""

    def convert(self, value: float) -> float:
        if self.inverse:
            return self.times / (self.per * value)
        if self.times == self.per:
            return value
        return float(f"{value * self.times / self.per:.15g}")  # 28 l/100km is exactly 0.28


@dataclass(frozen=True, eq=False)
class Measure:
    """`units` is keyed by `key` of each spelling; the first is ours."""

    name: str
    units: Mapping[str, Unit]

    @property
    def ours(self) -> Unit:
        return next(iter(self.units.values()))

    @property
    def choices(self) -> str:
        return ", ".join(dict.fromkeys(u.name for u in self.units.values() if not u.doubt))

    def unit(self, spelling: object) -> Unit | None:
        return self.units.get(key(spelling))

    def unit_ending(self, heading: str) -> Unit | None:
        """The unit that the last words of a heading name, as in `Net weight (kg)`."""
        starts = (word.start() for word in re.finditer(r"[A-Z]+[a-z]*|[a-z]+|\d+", heading))
        return next(filter(None, (self.unit(heading[start:]) for start in starts)), None)


def _measure(name: str, *units: tuple[Unit, str]) -> Measure:
    spellings = ((unit, [unit.name, *others.split()]) for unit, others in units)
    return Measure(name, {key(each): unit for unit, names in spellings for each in names})


MASS = _measure(
    "mass",
    (Unit("t"), "tonne tonnes mt metric-tons metric-tonnes t/day tonnes/day"),
    (Unit("kg", per=1000), "kgs kilo kilos kilogram kilograms kg/day"),
    (Unit("lb", 0.45359237, 1000), "lbs pound pounds"),
    (Unit("short-ton", 0.90718474), "short-tons us-ton us-tons"),
    (Unit("long-ton", 1.0160469088), "long-tons"),
    (Unit("tons", doubt="metric (t), US (short-ton) or UK (long-ton)"), "ton"),
)
DISTANCE = _measure(
    "distance",
    (Unit("km"), "kms kilometre kilometres kilometer kilometers"),
    (Unit("m", per=1000), "metre metres meter meters"),
    (Unit("miles", _MILE_KM), "mi mile"),
)
TIME = _measure(
    "time",
    (Unit("h"), "hr hrs hour hours"),
    (Unit("min", per=60), "mins minute minutes"),
    (Unit("s", per=3600), "sec secs second seconds"),
    (Unit("day", 24), "days"),
)
SPEED = _measure(
    "speed",
    (Unit("km/h"), "kmh kph kmph km/hr km/hour"),
    (Unit("mph", _MILE_KM), "mi/h miles/h miles/hour"),
)
FUEL = _measure(
    "fuel",
    (Unit("l/km"), "lkm litres/km liters/km litre/km liter/km"),
    (Unit("l/100km", per=100), "l100km litres/100km liters/100km"),
    (Unit("km/l", inverse=True), "kml kmpl km/litre km/liter"),
    (Unit("mpg-us", _US_GALLON_L, _MILE_KM, inverse=True), "us-mpg miles/us-gallon"),
    (
        Unit("mpg-uk", _UK_GALLON_L, _MILE_KM, inverse=True),
        "uk-mpg mpg-imp mpg-imperial imperial-mpg miles/uk-gallon",
    ),
    (Unit("mpg", doubt="US gallons (mpg-us) or UK gallons (mpg-uk)"), "miles/gallon miles/gal"),
)
MEASURES = {measure.name: measure for measure in (MASS, DISTANCE, TIME, SPEED, FUEL)}
