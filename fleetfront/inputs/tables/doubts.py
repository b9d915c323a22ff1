"""Refusing what is implausible in a unit that was only assumed. Stated units are believed."""

import math
from collections.abc import Sequence
from statistics import fmean, median

import numpy as np

from fleetfront.inputs.fleets import usual_fuel_l_per_km
from fleetfront.inputs.tables.site_rows import SiteRow
from fleetfront.inputs.tables.sites import Sites
from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids import Table
from fleetfront.plumbing.notes import warn
from fleetfront.plumbing.wording import amount
from problem.lanes import great_circle_km
from problem.records import Lane, VehicleType

HEAVIEST_PAYLOAD_T = 70
FARTHEST_KM = 2000
USUAL_SPEED_KMH = 50


def is_assumed(table: Table | None, name: str) -> bool:
    return table is not None and "" in table.units_used.get(name, ())


def doubt(
    table: Table,
    name: str,
    value: float,
    why: str,
    units: Sequence[str],
    usual: float,
    option: str = "",
) -> float:
    """Refuse the column, guessing the unit that brings `value` nearest to `usual`; give that."""
    measure = table.columns[name].measure
    assert measure is not None
    converted = {text: unit.convert(value) for text in units if (unit := measure.unit(text))}
    best = min(converted, key=lambda text: abs(math.log(converted[text] / usual)))
    guess = Guess("--unit", option, best) if option else table.guess("--unit", name, best)
    table.guesses.append(guess)
    table.problems.append(
        f"{table.heading(name)!r} has no unit, and in {measure.ours.name} it gives {why}: put the "
        f"unit in the heading, or run `fleetfront import` with {guess} "
        f"({table.guess('--unit', name, measure.ours.name)} if it is right)"
    )
    return converted[best]


def doubt_masses(
    sites: Sites, table: Table | None, fleet: Sequence[VehicleType], tables: Sequence[Table]
) -> None:
    """Demand is judged by the trucks, and a depot's capacity by the demand."""
    masses = [(each, name) for each in tables for name in ("demand_t", "capacity_t", "supply_t")]
    in_kg = any({"kg", "lb"} & each.units_used.get(name, {}).keys() for each, name in masses)
    doubted: list[tuple[Table, str, float, str]] = []
    payload = max((kind.capacity_t for kind in fleet), default=25.0)
    tonnage = sum(kind.capacity_t * kind.count for kind in fleet)
    if table is not None and is_assumed(table, "capacity_t") and payload > HEAVIEST_PAYLOAD_T:
        doubted.append(
            (
                table,
                "capacity_t",
                payload,
                f"a payload of {amount(payload)} t, which no road truck has",
            )
        )
        payload, tonnage, in_kg = payload / 1000, tonnage / 1000, True
    total = sum(demands := sites.values("demand_points", "demand_t"))
    orders = next((row.table for row in sites.rows if row.role == "demand_points"), None)
    if orders is not None and is_assumed(orders, "demand_t") and total > 0:
        loads, days = (mean := fmean(demands)) / payload, total / (tonnage or math.inf)
        why = f"a mean demand of {amount(mean)} t, or {amount(loads)} loads of the largest truck"
        is_beyond_fleet = loads > (2 if in_kg else 8) and days > 5
        if (
            loads > 40
            or mean > 500
            or is_beyond_fleet
            or (table is None and not fleet and loads > 1)
        ):
            doubted.append((orders, "demand_t", mean, why))
            total, in_kg = total / 1000, True
        elif (loads > 2 and days > 5) or (table is None and mean > 10):
            warn(
                orders.place,
                f"{orders.heading('demand_t')!r} has no unit, and in t it gives {why}: if it is "
                f"in kg, use {orders.guess('--unit', 'demand_t', 'kg')}",
            )
    for each, name in masses:
        limits = [
            row.values[name] for row in sites.rows if row.table is each and name in row.values
        ]
        if name == "demand_t" or not limits or not is_assumed(each, name) or total <= 0:
            continue
        least = min(filter(None, limits), default=0)
        why = f"at least {amount(least)} t, for a demand of {amount(total)} t in all"
        if in_kg and least > 50 * total:
            doubted.append((each, name, least, why))
        elif 50 * total < least < 1000 * total:
            warn(
                each.place,
                f"{each.heading(name)!r} has no unit, and in t it gives {why}: if it is in kg, "
                f"use {each.guess('--unit', name, 'kg')}",
            )
    are_all = len(doubted) == sum(is_assumed(each, name) for each, name in masses)
    for each, name, value, why in doubted:
        doubt(each, name, value, why, ["kg"], 1, "mass" if are_all else "")


def doubt_fleet(table: Table, fleet: Sequence[VehicleType]) -> None:
    for name in ("fuel_l_per_km", "empty_fuel_l_per_km"):
        odd = (k for k in fleet if (rate := getattr(k, name)) and not 0.02 <= rate <= 1.5)
        if is_assumed(table, name) and (kind := next(odd, None)):
            scale = 1000 if kind.capacity_t > HEAVIEST_PAYLOAD_T else 1
            rate, usual = getattr(kind, name), usual_fuel_l_per_km(kind.capacity_t / scale)
            doubt(
                table,
                name,
                rate,
                f"{rate:g} litres a km, which no truck burns",
                ["l/100km", "km/l"],
                usual,
            )
    if (
        is_assumed(table, "shift_h")
        and (longest := max((k.shift_h or 0 for k in fleet), default=0)) > 48
    ):
        doubt(table, "shift_h", longest, f"a shift of {amount(longest)} h", ["min", "s"], 9)


def doubt_settings(table: Table, data: dict[str, float]) -> None:
    speed = data.get("speed_kmh", USUAL_SPEED_KMH)
    if is_assumed(table, "speed_kmh") and speed > 0 and not 5 <= speed <= 130:
        table.guesses.append(guess := Guess("--speed", "", str(USUAL_SPEED_KMH)))
        table.problems.append(
            f"{table.heading('speed_kmh')!r} has no unit, and no truck averages {speed:g} km/h: "
            f"put the unit in its name, or run `fleetfront import` with {guess} or the right speed"
        )
    for name, most, usual in (("handling_h", 4, 0.4), ("horizon_h", 168, 12)):
        if is_assumed(table, name) and (hours := data.get(name, 0)) > most:
            doubt(table, name, hours, f"{amount(hours)} h", ["min", "s"], usual)


def doubt_lanes(table: Table, times: Table, lanes: Sequence[Lane], rows: Sequence[SiteRow]) -> None:
    """`times` is the table that the drive times came from."""
    if not (lengths := [lane.distance_km for lane in lanes if lane.distance_km]):
        return
    scale = 1.0
    if is_assumed(table, "distance_km"):
        usual, detour = median(lengths), _detour(lanes, rows)
        why = f"lanes of {amount(usual)} km" + f", {amount(detour)} times the straight line" * (
            detour != 1
        )
        if usual > FARTHEST_KM or detour > 200:
            scale = doubt(table, "distance_km", usual, why, ["m"], 50) / usual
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
    if is_assumed(times, "drive_h") and paces and (pace := median(paces)) > 1 / 5:
        doubt(times, "drive_h", pace, f"a speed of {1 / pace:.2g} km/h", ["min", "s"], 1 / 40)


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
            if is_assumed(table, "x"):
                doubt(table, "x", far, f"sites {amount(far)} km apart", ["m"], 50)
                table.guesses.append(table.guess("--unit", "y", "m"))
