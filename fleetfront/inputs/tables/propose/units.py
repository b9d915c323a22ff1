"""Doubting what is ambiguous, or implausible in a unit that was only assumed."""

import math
import re
from statistics import median

import numpy as np

from fleetfront.inputs.fleets import USUAL_SPEED_KMH, usual_fuel_l_per_km
from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.propose.draft import Draft
from fleetfront.inputs.tables.propose.words import stems
from fleetfront.inputs.tables.schema import COLUMNS, SITE_TABLES, WINDOW
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.grids.numbers import number
from fleetfront.plumbing.grids.sheet import Cell
from fleetfront.plumbing.grids.times import LATEST_PLAIN_HOUR, looks_like_days
from fleetfront.plumbing.grids.units import MASS, PACKAGES
from fleetfront.plumbing.wording import amount
from problem.lanes import great_circle_km

FARTHEST_KM, _MOST_CO2E_KG_PER_KM = 2000, 10
# The most and the usual hours, by column.
_HOURS = {"shift_h": (48, 9), "handling_h": (4, 0.4), "horizon_h": (168, 12)}


def doubt(draft: Draft, table: MappedTable, name: str, why: str, *guesses: Option) -> None:
    measure = table.keys[name].measure
    assert measure is not None
    draft.ask(
        table,
        f"{table.heading(name)!r} has no unit, and in {measure.ours.name} it gives {why}: put the "
        f"unit in the heading, or run `fleetfront import` with {guesses[0]} "
        f"({draft.option(table, '--unit', name, measure.ours.name)} if it is right)",
        *guesses,
    )


def settle_ambiguities(draft: Draft) -> None:
    """A cell may hide a doubt about its unit behind one about its decimal mark."""
    for part in draft.mapping.sheets:
        asked = None
        while (table := draft.table(part)) is not asked:
            asked = table
            for at, (name, error) in table.ambiguities.items() if table.values else ():
                name = name.partition(" ")[0]
                guesses = [draft.option(table, "--unit", name, error.unit)]
                if error.decimal:
                    guesses = [Option("--decimal", "", error.decimal)]
                elif error.day:
                    guesses = [Option("--only", table.heading(name), error.day)]
                elif table.keys[name].form == "clock":
                    ends = [end for end in WINDOW[:2] if name in WINDOW and end in table] or [name]
                    unit = _clock_unit([cell for end in ends for cell in table.cells(end)])
                    ends = [end for end in ends if end == name or not table.unit(end)]
                    guesses = [draft.option(table, "--unit", end, unit) for end in ends]
                draft.ask(table, table.problems[at], *guesses)
        # A column that an option picked may count pallets or boxes, which are not tonnes.
        for name in (column.name for column in COLUMNS[part.table] if column.measure is MASS):
            if table.is_assumed(name) and (words := stems(table.heading(name)) & PACKAGES.keys()):
                guess = draft.option(table, "--unit", name, PACKAGES[min(words)])
                text = f"{table.heading(name)!r} is not a weight: say what one weighs, as with"
                draft.ask(table, f"{text} {guess}", guess)


def _clock_unit(cells: list[Cell]) -> str:
    values = [number(cell) or 0 for cell in set(cells)]
    latest = max(values, default=0)
    if looks_like_days(cells) and not all(value % 60 == 0 for value in values):
        return "day"
    if latest <= LATEST_PLAIN_HOUR:
        return "h"
    is_padded = any(re.fullmatch(r"0\d{3}", str(cell)) for cell in cells)
    on_quarters = all(value % 100 in (0, 15, 30, 45) for value in values)
    if latest <= 2400 and (is_padded or (on_quarters and any(value % 15 for value in values))):
        return "military"
    return "min" if latest <= 60 * LATEST_PLAIN_HOUR else "s"


def assumed(table: MappedTable, name: str) -> list[float]:
    """The column's values above 0, if their unit was assumed."""
    values = table.values.get(name, ())
    return [value for value in values if value and value > 0] if table.is_assumed(name) else []


def doubt_rates_and_hours(draft: Draft) -> None:
    for table in draft.tables("settings", "vehicle_types"):
        unset = [name for name in table.values if name not in draft.choices.given]
        payload = median([*filter(None, table.values.get("capacity_t", ()))] or [10])
        for name in unset:
            values = assumed(table, name)
            if name in _HOURS and max(values, default=0) > _HOURS[name][0]:
                guess = _nearest(draft, table, name, max(values), _HOURS[name][1], "min", "s")
                doubt(draft, table, name, f"{amount(max(values))} h", guess)
            elif "fuel" in name and (odd := [rate for rate in values if not 0.02 <= rate <= 1.5]):
                usual = usual_fuel_l_per_km(payload)
                guess = _nearest(draft, table, name, median(odd), usual, "l/100km", "km/l")
                doubt(draft, table, name, f"{odd[0]:g} litres a km, which no truck burns", guess)
            elif name == "co2e_kg_per_km" and max(values, default=0) > _MOST_CO2E_KG_PER_KM:
                guess = draft.option(table, "--unit", name, "g/km")
                doubt(draft, table, name, f"{max(values):g} kg a km, which no truck emits", guess)
            elif name == "speed_kmh" and values and not 5 <= values[0] <= 130:
                draft.mapping.set.speed_kmh = USUAL_SPEED_KMH
                guess = Option("--speed", "", f"{USUAL_SPEED_KMH:g}")
                doubt(draft, table, name, f"{values[0]:g} km/h, which no truck averages", guess)


def doubt_lanes(draft: Draft) -> None:
    for table in draft.tables("lanes"):
        if lengths := assumed(table, "distance_km"):
            usual, detour = median(lengths), _detour(draft, table)
            why = f"lanes of {amount(usual)} km"
            why += f", {amount(detour)} times the straight line" if detour != 1 else ""
            metres, miles = (
                draft.option(table, "--unit", "distance_km", u) for u in ("m", "miles")
            )
            if usual > FARTHEST_KM or detour > 200:
                doubt(draft, table, "distance_km", why, metres)
            elif detour < 0.9:
                text = f"the distances have no unit, and give {why}: if they are miles, use {miles}"
                draft.warn(table, text)
    lengths = [km for t in draft.tables("lanes") for km in t.values.get("distance_km", ()) if km]
    for table in draft.tables("lanes", "drive_times") if lengths else ():
        hours = assumed(table, "drive_h")
        if hours and (pace := median(hours) / median(lengths)) > 1 / 5:
            guess = _nearest(draft, table, "drive_h", pace, 1 / 40, "min", "s")
            doubt(draft, table, "drive_h", f"a speed of {1 / pace:.2g} km/h", guess)


def doubt_windows(draft: Draft) -> None:
    """A window may run into the next day, but not beyond it."""
    horizons = [row.values.get("horizon_h") for row in draft.rows("settings")]
    horizon = draft.mapping.set.horizon_h or max(filter(None, horizons), default=24)
    for table in draft.tables(*SITE_TABLES):
        latest = max(filter(None, table.values.get("latest_h", ())), default=0)
        if latest >= max(horizon + 24, LATEST_PLAIN_HOUR):
            text = f"windows close as late as {amount(latest)} h, so the orders span several days"
            draft.warn(table, f"{text}: keep those of one day with --only, or give --horizon")


def _nearest(
    draft: Draft, table: MappedTable, name: str, value: float, usual: float, *units: str
) -> Option:
    """The unit in which the value is nearest to what is usual."""
    measure = table.keys[name].measure
    found = {text: u.convert(value) for text in units if measure and (u := measure.unit(text))}
    best = min(found, key=lambda text: abs(math.log(found[text] / usual)))
    return draft.option(table, "--unit", name, best)


def _detour(draft: Draft, table: MappedTable) -> float:
    """The usual ratio of a lane to the great circle; 1 where the sites have no positions."""
    placed = (row for row in draft.rows(*SITE_TABLES) if {"lat", "lon"} <= row.values.keys())
    at = {str(row.id): (row.values["lon"], row.values["lat"]) for row in placed}
    lanes = zip(table.texts("from"), table.texts("to"), table.values["distance_km"], strict=True)
    known = [
        (at[a], at[b], km) for a, b, km in lanes if km and a in at and b in at and at[a] != at[b]
    ]
    if not known:
        return 1.0
    starts, ends, lengths = map(np.array, zip(*known, strict=True))
    return float(np.median(lengths / great_circle_km(starts, ends)))
