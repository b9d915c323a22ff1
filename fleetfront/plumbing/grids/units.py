"""Units that headings and cells may name, and their conversion to ours."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from fleetfront.plumbing.grids.numbers import CellError
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.words import singulars, split

_MILE_KM = 1.609344
_US_GALLON_L, _UK_GALLON_L = 3.785411784, 4.54609
_OTHER_MEANINGS = ("min", "second", "sec", "day", "days", "mt", "hr", "mile")
# Things that goods are counted in, each with a rough weight to offer as a guess.
PACKAGES = {
    **dict.fromkeys(("pallet", "plt", "pal", "cage"), "500kg"),
    **dict.fromkeys(("volume", "vol", "cbm", "cube", "cubic"), "250kg"),
    **dict.fromkeys(("case", "box", "boxe", "carton", "crate", "parcel", "package"), "10kg"),
    **dict.fromkeys(("piece", "pc", "item", "ea", "each"), "10kg"),
    **dict.fromkeys(("litre", "liter"), "1kg"),
}


@dataclass(frozen=True)
class Unit:
    """One of these is `times / per` of ours. `doubt` says why a name does not settle the unit."""

    name: str
    times: float = 1
    per: float = 1
    inverse: bool = False
    doubt: str = ""

    def convert(self, value: float) -> float:
        if self.name == "military":  # 1730 is 17:30.
            return value // 100 + value % 100 / 60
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

    def chosen(self, text: str) -> Unit | None:
        """As an option names it, which may be a multiple: a pallet is `500kg`."""
        match = re.fullmatch(r"(\d{1,9}(?:\.\d{1,9})?) ?(\D.*)", text)
        unit = self.unit(match[2] if match else text)
        if not match or not unit:
            return unit
        is_usable = float(match[1]) and not unit.inverse
        return replace(unit, name=text, times=unit.times * float(match[1])) if is_usable else None

    def unit_of_cell(self, typed: str, stated: Unit | None, is_firm: bool) -> Unit:
        """`stated` is the column's unit; unless `is_firm`, it is only for cells that give none."""
        unit = self.unit(typed) if typed else stated or self.ours
        if unit is None:
            weight = next((PACKAGES[word] for word in singulars(typed) if word in PACKAGES), "")
            if weight and stated and stated.name[0].isdigit():
                return stated
            raise CellError(f"it should be a number, in one of {self.choices}", weight)
        if unit.doubt and stated:
            unit = stated
        if unit.doubt:
            raise CellError(
                f"{unit.name} may be {unit.doubt}: say which in the heading, or run "
                f"`fleetfront import` with --unit {self.name}=UNIT",
                unit.doubt.partition("(")[2].partition(")")[0],
            )
        if is_firm and stated and not stated.doubt and unit != stated:
            raise CellError(
                f"the column is in {stated.name}: convert it, or drop the heading's unit"
            )
        return unit

    def unit_of_heading(self, heading: str) -> Unit | None:
        return self.unit("".join(self.unit_words(split(heading)))) or self.unit(heading)

    def unit_words(self, words: tuple[str, ...]) -> tuple[str, ...]:
        """Those that name a unit: the last, as in `Net weight (kg)`, or else any unmistakable."""
        for end in range(len(words), 0, -1):
            for start in range(max(end - 5, 0), end):
                text = "".join(words[start:end])
                is_clear = len(text) > 1 and text not in _OTHER_MEANINGS
                if text in self.units and (end == len(words) or is_clear):
                    return words[start:end]
        if len(words) == 1 and (glued := self._glued.fullmatch(words[0])):
            return (glued[1],)
        return ()

    @cached_property
    def _glued(self) -> re.Pattern[str]:
        """As in `weightkg`."""
        names = (name for name in self.units if len(name) > 1 and name not in ("day", "days", "mt"))
        return re.compile(rf".{{2,}}?({'|'.join(names)})")


def _measure(name: str, *units: tuple[Unit, str]) -> Measure:
    spellings = ((unit, [unit.name, *others.split()]) for unit, others in units)
    return Measure(name, {key(each): unit for unit, names in spellings for each in names})


MASS = _measure(
    "mass",
    (
        Unit("t"),
        "tonne tonnes tne mt metric-tons metric-tonnes t/day tonnes/day tonelada toneladas tonnen",
    ),
    (
        Unit("kg", per=1000),
        "kgs kgm kilo kilos kilogram kilograms kg/day kilogramos kilogramm quilos",
    ),
    (Unit("g", per=1_000_000), "gram grams"),
    (Unit("lb", 0.45359237, 1000), "lbs pound pounds"),
    (Unit("short-ton", 0.90718474), "short-tons us-ton us-tons"),
    (Unit("long-ton", 1.0160469088), "long-tons"),
    (Unit("tons", doubt="metric (t), US (short-ton) or UK (long-ton)"), "ton"),
)
DISTANCE = _measure(
    "distance",
    (Unit("km"), "kms kilometre kilometres kilometer kilometers kilometros"),
    (Unit("m", per=1000), "metre metres meter meters metros"),
    (Unit("miles", _MILE_KM), "mi mile"),
)
TIME = _measure(
    "time",
    (Unit("h"), "hr hrs hour hours horas heures stunden uur"),
    (Unit("min", per=60), "mins minute minutes minutos minuten"),
    (Unit("s", per=3600), "sec secs second seconds segundos secondes sekunden"),
    (Unit("day", 24), "days"),
    (Unit("military"), ""),
)
SPEED = _measure(
    "speed",
    (Unit("km/h"), "kmh kph kmph km/hr km/hour"),
    (Unit("mph", _MILE_KM), "mi/h miles/h miles/hour"),
)
FUEL = _measure(
    "fuel",
    (Unit("l/km"), "lkm litres/km liters/km litre/km liter/km"),
    (Unit("l/100km", per=100), "l100km /100km litres/100km liters/100km"),
    (Unit("km/l", inverse=True), "kml kmpl km/litre km/liter"),
    (Unit("mpg-us", _US_GALLON_L, _MILE_KM, inverse=True), "us-mpg miles/us-gallon"),
    (
        Unit("mpg-uk", _UK_GALLON_L, _MILE_KM, inverse=True),
        "uk-mpg mpg-imp mpg-imperial imperial-mpg miles/uk-gallon",
    ),
    (Unit("mpg", doubt="US gallons (mpg-us) or UK gallons (mpg-uk)"), "miles/gallon miles/gal"),
)
RATE = _measure(
    "rate",
    (Unit("per-km"), "/kilometre /kilometer"),
    (Unit("per-100km", per=100), ""),
    (Unit("per-mile", per=_MILE_KM), "/mi"),
)
EMISSION = _measure(
    "emission",
    (Unit("kg/km"), ""),
    (Unit("g/km", per=1000), ""),
    (Unit("kg/mile", per=_MILE_KM), "kg/mi"),
    (Unit("g/mile", per=1000 * _MILE_KM), "g/mi"),
)
MEASURES = {each.name: each for each in (MASS, DISTANCE, TIME, SPEED, FUEL, RATE, EMISSION)}
