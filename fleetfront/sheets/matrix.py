"""A labelled matrix of distances, turned into a long table."""

from collections.abc import Callable, Mapping

from fleetfront.files.notes import listed, note
from fleetfront.tables import Cell, Sheet
from fleetfront.tables.header import top_rows
from fleetfront.tables.numbers import readings
from fleetfront.tables.sheet import Row, is_nothing
from fleetfront.tables.units import DISTANCE
from problem.errors import InputError


def looks_like_matrix(sheet: Sheet) -> bool:
    """Labels along the top that come again down the side, or an empty corner above numbers."""
    rows = top_rows(sheet)
    side = {row.cells[0] for row in rows[1:]}
    if len(rows) < 2 or len(rows[0].cells) < 2:
        return False
    numeric = all(is_nothing(c) or readings(c)[:2] != (None, None) for c in rows[1].cells[1:])
    return numeric and (rows[0].cells[0] is None or side >= set(rows[0].cells[1:3]))


def as_long_table(
    sheet: Sheet, site_of: Callable[[Cell], str | None], tiers: Mapping[str, int]
) -> Sheet:
    """Rows keep their numbers. Pairs within a tier are left out, as they are never lanes."""
    top = top_rows(sheet)
    side = next((at for at, cell in enumerate(top[-1].cells if top else ()) if cell is not None), 0)
    header = next((row for row in top if any(map(site_of, row.cells[side + 1 :]))), None)
    if header is None:
        raise InputError(
            f"{sheet.place}: found neither the columns from, to and distance_km nor a matrix with "
            "site ids along its top and side: add or correct the headings"
        )
    start = sheet.rows.index(header) + 1
    ends = {
        at: site_of(cell) for at, cell in enumerate(header.cells) if at > side and cell is not None
    }
    unknown = [header.cells[at] for at, site in ends.items() if site is None]
    titles = (
        *(cell for row in sheet.rows[:start][::-1] for cell in row.cells[: side + 1]),
        sheet.name,
    )
    unit = next(filter(None, (DISTANCE.unit_ending(str(title)) for title in titles if title)), None)
    rows = [Row(header.number, ("from", "to", f"distance ({unit.name})" if unit else "distance"))]
    for row in sheet.rows[start:]:
        label = row.cell(side)
        if (origin := site_of(label)) is None:
            unknown.append(label or f"row {row.number}")
            continue
        if sheet.separator and len(row.cells) > len(header.cells):
            raise InputError(
                f"{sheet.place}: row {row.number} is longer than the row of labels: start that "
                f"with an empty corner cell, and quote values that hold {sheet.separator!r}"
            )
        rows += [
            Row(row.number, (label, header.cells[at], row.cell(at)))
            for at, site in ends.items()
            if site and tiers[site] != tiers[origin] and not is_nothing(row.cell(at))
        ]
    note(sheet.place, "read as a matrix, from the site of each row to the site of each column")
    if unknown:
        note(sheet.place, f"ignored labels that are not sites: {listed(dict.fromkeys(unknown))}")
    return sheet.with_rows(rows)
