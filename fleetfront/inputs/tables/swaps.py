"""Noticing that latitude and longitude have changed places."""

from collections.abc import Sequence

import numpy as np

from fleetfront.inputs.tables.site_rows import SiteRow
from fleetfront.plumbing.grids import Table
from fleetfront.plumbing.notes import warn
from problem.lanes import great_circle_km

# Hardly any road lies beyond these.
_SOUTHMOST, _NORTHMOST = -56, 72
_FAR_KM = 500


def doubt_positions(rows: Sequence[SiteRow], is_trusted: bool) -> None:
    """In tables that are trusted, a position that is possible at all gets only a warning."""
    placed = [row for row in rows if "lat" in row.values and "lon" in row.values]
    if not placed:
        return
    points = np.array([(row.values["lon"], row.values["lat"]) for row in placed])
    lon, lat = points.T
    is_habitable = (lat > _SOUTHMOST) & (lat < _NORTHMOST)
    is_swapped = ~is_habitable & (lon > _SOUTHMOST) & (lon < _NORTHMOST)
    if is_habitable.any():
        middle = np.quantile(points[is_habitable], 0.5, axis=0, method="lower")[np.newaxis]
        as_given, turned = (great_circle_km(way, middle) for way in (points, points[:, ::-1]))
        spread = np.quantile(as_given[is_habitable], 0.5, method="lower")
        is_swapped = (as_given > max(_FAR_KM, 5 * spread)) & (turned < as_given / 5)
    by_table: dict[Table, list[SiteRow]] = {}
    for at in np.flatnonzero(is_swapped).tolist():
        by_table.setdefault(placed[at].table, []).append(placed[at])
    for table, odd in by_table.items():
        if "lat" not in table.hints.headings:
            _report(table, odd, sum(row.table is table for row in placed), is_trusted)


def _report(table: Table, odd: list[SiteRow], placed: int, is_trusted: bool) -> None:
    lat, lon = table.heading("lat"), table.heading("lon")
    believe = f"{table.guess('--column', 'lat', lat)} if it is right"
    swap = [table.guess("--column", "lat", lon), table.guess("--column", "lon", lat)]
    is_whole = len(odd) == placed
    how = f"run `fleetfront import` with {swap[0]} {swap[1]}" if is_whole else "swap them back"
    remedy = f"latitude and longitude look swapped: {how} ({believe})"
    if is_trusted and all(abs(row.values["lat"]) <= 90 for row in odd):
        warn(table.place, f"row {odd[0].number}: {remedy}")
        return
    table.guesses += swap if is_whole else []
    for row in odd:
        row.complain("lat", remedy)
