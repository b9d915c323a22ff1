"""Doubting positions: latitude and longitude that changed places, and metres or degrees for km."""

import numpy as np

from fleetfront.inputs.tables.edits import NOTHING
from fleetfront.inputs.tables.entries import Entry
from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.propose.draft import Draft
from fleetfront.inputs.tables.propose.units import FARTHEST_KM, doubt
from fleetfront.inputs.tables.schema import SITE_TABLES
from fleetfront.plumbing.wording import amount
from problem.lanes import great_circle_km

# Hardly any road lies beyond these.
_SOUTHMOST, _NORTHMOST = -56, 72
_FAR_KM, _SPECK_KM = 500, 2


def doubt_positions(draft: Draft) -> None:
    """Tables that Fleetfront wrote name their format, and hold whatever the instance did."""
    is_trusted = any("format" in table for table in draft.tables("settings"))
    rows = draft.rows(*SITE_TABLES)
    placed = [row for row in rows if "lat" in row.values and "lon" in row.values]
    swapped = _swapped(placed) if placed else []
    for table in dict.fromkeys(row.table for row in swapped):
        odd = [row for row in swapped if row.table is table]
        if not draft.is_chosen(table, "lat"):
            is_whole = len(odd) == sum(row.table is table for row in placed)
            _report(draft, table, odd, is_whole, is_trusted)
    placed = [row for row in rows if "x" in row.values and "y" in row.values]
    if len(placed) > 1 and not is_trusted:
        points = np.array([(row.values["x"], row.values["y"]) for row in placed])
        far = float(np.median(np.hypot(*(points[1:] - points[0]).T)))
        # A region in degrees is a speck in km, and far from the origin for its size.
        is_speck = 0 < far < min(_SPECK_KM, np.hypot(*points[0]) / 10) and abs(points).max() <= 180
        for table in dict.fromkeys(row.table for row in placed if row.table.is_assumed("x")):
            why = f"sites {amount(far)} km apart"
            if far > FARTHEST_KM:
                doubt(
                    draft, table, "x", why, *(draft.option(table, "--unit", a, "m") for a in "xy")
                )
            elif is_speck and not draft.mapping.parts("lanes"):
                _ask_for_degrees(draft, table, why, x_is_lat=abs(points[:, 1]).max() > 90)


def _ask_for_degrees(draft: Draft, table: MappedTable, why: str, x_is_lat: bool) -> None:
    names = ("lat", "lon") if x_is_lat else ("lon", "lat")
    choices = [*zip(names, map(table.heading, "xy"), strict=True), ("x", NOTHING), ("y", NOTHING)]
    draft.ask(
        table,
        f"{table.heading('x')!r} and {table.heading('y')!r} look like degrees, as in km they give "
        f"{why}: say which is lat and which is lon with --column "
        f"({draft.option(table, '--unit', 'x', 'km')} if they are km)",
        *(draft.option(table, "--column", *choice) for choice in choices),
    )


def _swapped(rows: list[Entry]) -> list[Entry]:
    points = np.array([(row.values["lon"], row.values["lat"]) for row in rows])
    lon, lat = points.T
    is_habitable = (lat > _SOUTHMOST) & (lat < _NORTHMOST)
    is_swapped = ~is_habitable & (lon > _SOUTHMOST) & (lon < _NORTHMOST)
    if is_habitable.any():
        middle = np.quantile(points[is_habitable], 0.5, axis=0, method="lower")[np.newaxis]
        as_given, turned = (great_circle_km(way, middle) for way in (points, points[:, ::-1]))
        spread = np.quantile(as_given[is_habitable], 0.5, method="lower")
        is_swapped = (as_given > max(_FAR_KM, 5 * spread)) & (turned < as_given / 5)
    return [rows[at] for at in np.flatnonzero(is_swapped).tolist()]


def _report(
    draft: Draft, table: MappedTable, odd: list[Entry], is_whole: bool, is_trusted: bool
) -> None:
    lat, lon = table.heading("lat"), table.heading("lon")
    swap = [draft.option(table, "--column", *pair) for pair in (("lat", lon), ("lon", lat))]
    how = f"run `fleetfront import` with {swap[0]} {swap[1]}" if is_whole else "swap them back"
    believe = draft.option(table, "--column", "lat", lat)
    remedy = f"latitude and longitude look swapped: {how} ({believe} if it is right)"
    if is_trusted and all(abs(row.values["lat"]) <= 90 for row in odd):
        draft.warn(table, f"row {odd[0].number}: {remedy}")
        return
    for at in {table.complain(row.index, "lat", remedy) for row in odd} - {None}:
        draft.ask(table, table.problems[at or 0], *(swap if is_whole else ()))
