"""Refusing what is implausible in a unit that was only assumed. Stated units are believed."""

import math
from collections.abc import Sequence
from statistics import median

import numpy as np

from fleetfront.inputs.fleets import usual_fuel_l_per_km
from fleetfront.inputs.tables.site_rows import SiteRow
from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids import Table
from fleetfront.plumbing.grids.units import FUEL, TIME, Measure
from fleetfront.plumbing.notes import warn
from fleetfront.plumbing.wording import amount
from problem.lanes import great_circle_km
from problem.records import Lane, VehicleType

HEAVIEST_PAYLOAD_T = 70
FARTHEST_KM = 2000
USUAL_SPEED_KMH = 50


def doubt(table: Table, name: str, why: str, unit: str, option: str = "") -> None:
    """Refuse the column, and guess the `unit`: for the column, or for the measure in `option`."""
    measure = table.columns[name].measure
    assert measure is not None
    guess = Guess("--unit", option, unit) if option else table.guess("--unit", name, unit)
    table.guesses.append(guess)
    table.problems.append(
        f"{table.heading(name)!r} has no unit, and in {measure.ours.name} it gives {why}: put the "
        f"unit in the heading, or run `fleetfront import` with {guess} "
        f"({table.guess('--unit', name, measure.ours.name)} if it is right)"
    )


def _nearest(measure: Measure, value: float, usual: float, *units: str) -> str:
    """The unit in which the value is nearest to what is usual."""
    converted = {text: unit.convert(value) for text in units if (unit := measure.unit(text))}
    return min(converted, key=lambda text: abs(math.log(converted[text] / usual)))


def doubt_fleet(table: Table, fleet: Sequence[VehicleType]) -> None:
    for name in ("fuel_l_per_km", "empty_fuel_l_per_km"):
        odd = (k for k in fleet if (rate := getattr(k, name)) and not 0.02 <= rate <= 1.5)
        if table.is_assumed(name) and (kind := next(odd, None)):
            scale = 1000 if kind.capacity_t > HEAVIEST_PAYLOAD_T else 1
            rate, usual = getattr(kind, name), usual_fuel_l_per_km(kind.capacity_t / scale)
            unit = _nearest(FUEL, rate, usual, "l/100km", "km/l")
            doubt(table, name, f"{rate:g} litres a km, which no truck burns", unit)
    if (
        table.is_assumed("shift_h")
        and (longest := max((k.shift_h or 0 for k in fleet), default=0)) > 48
    ):
        doubt(
            table,
            "shift_h",
            f"a shift of {amount(longest)} h",
            _nearest(TIME, longest, 9, "min", "s"),
        )


def doubt_settings(table: Table, data: dict[str, float]) -> None:
    speed = data.get("speed_kmh", USUAL_SPEED_KMH)
    if table.is_assumed("speed_kmh") and speed > 0 and not 5 <= speed <= 130:
        table.guesses.append(guess := Guess("--speed", "", str(USUAL_SPEED_KMH)))
        table.problems.append(
            f"{table.heading('speed_kmh')!r} has no unit, and no truck averages {speed:g} km/h: "
            f"put the unit in its name, or run `fleetfront import` with {guess} or the right speed"
        )
    for name, most, usual in (("handling_h", 4, 0.4), ("horizon_h", 168, 12)):
        if table.is_assumed(name) and (hours := data.get(name, 0)) > most:
            doubt(table, name, f"{amount(hours)} h", _nearest(TIME, hours, usual, "min", "s"))


def doubt_lanes(table: Table, times: Table, lanes: Sequence[Lane], rows: Sequence[SiteRow]) -> None:
    """`times` is the table that the drive times came from."""
    if not (lengths := [lane.distance_km for lane in lanes if lane.distance_km]):
        return
    scale = 1.0
    if table.is_assumed("distance_km"):
        usual, detour = median(lengths), _detour(lanes, rows)
        why = f"lanes of {amount(usual)} km"
        why += f", {amount(detour)} times the straight line" if detour != 1 else ""
        if usual > FARTHEST_KM or detour > 200:
            doubt(table, "distance_km", why, "m")
            scale = 1e-3
        elif detour < 0.9:
            warn(
                table.place,
                f"the distances have no unit, and give {why}: if they are miles, use "
                f"{table.guess('--unit', 'distance_km', 'miles')}",
            )
    paces = [
        lane.drive_h / (scale * lane.distance_km)
        for lane in lanes
        if lane.drive_h and lane.distance_km
    ]
    if times.is_assumed("drive_h") and paces and (pace := median(paces)) > 1 / 5:
        doubt(
            times,
            "drive_h",
            f"a speed of {1 / pace:.2g} km/h",
            _nearest(TIME, pace, 1 / 40, "min", "s"),
        )


def _detour(lanes: Sequence[Lane], rows: Sequence[SiteRow]) -> float:
    """The usual ratio of a lane to the great circle; 1 where the sites have no positions."""
    at = {
        row.id: (row.values["lon"], row.values["lat"])
        for row in rows
        if {"lat", "lon"} <= row.values.keys()
    }
    known = [
        lane
        for lane in lanes[:1000]
        if lane.origin in at and at.get(lane.destination, at[lane.origin]) != at[lane.origin]
    ]
    if not known:
        return 1.0
    starts, ends = (
        np.array([at[getattr(lane, end)] for lane in known]) for end in ("origin", "destination")
    )
    return float(np.median([lane.distance_km for lane in known] / great_circle_km(starts, ends)))


def doubt_plane(rows: Sequence[SiteRow]) -> None:
    placed = [row for row in rows if "x" in row.values and "y" in row.values]
    if len(placed) < 2:
        return
    points = np.array([(row.values["x"], row.values["y"]) for row in placed])
    if (far := float(np.median(np.hypot(*(points[1:] - points[0]).T)))) > FARTHEST_KM:
        for table in dict.fromkeys(row.table for row in placed):
            if table.is_assumed("x"):
                doubt(table, "x", f"sites {amount(far)} km apart", "m")
                table.guesses.append(table.guess("--unit", "y", "m"))
