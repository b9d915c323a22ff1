"""A labelled matrix of distances, turned into a long table."""

from collections.abc import Callable, Mapping

from fleetfront.plumbing.grids import Cell, Sheet
from fleetfront.plumbing.grids.header import top_rows
from fleetfront.plumbing.grids.numbers import readings
from fleetfront.plumbing.grids.sheet import Row, is_nothing
from fleetfront.plumbing.grids.units import DISTANCE
from fleetfront.plumbing.guards import MAX_ROWS, require_at_most
from fleetfront.plumbing.notes import listed, note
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
    width = max(len(row.cells) for row in top)
    side = max(range(width), key=lambda at: sum(bool(site_of(row.cell(at))) for row in top))
    header = next(
        (r for r in top if any(map(site_of, (*r.cells[:side], *r.cells[side + 1 :])))), None
    )
    if (
        header is None
        or sum(bool(site_of(row.cell(side))) for row in sheet.rows if row is not header) == 0
    ):
        raise InputError(
            f"{sheet.place}: found neither the columns from, to and distance_km nor a matrix with "
            "site ids along its top and side: add or correct the headings"
        )
    start = sheet.rows.index(header) + 1
    ends = {
        at: site_of(cell) for at, cell in enumerate(header.cells) if at != side and cell is not None
    }
    unknown = [header.cells[at] for at, site in ends.items() if site is None]
    titles = (
        *(
            cell
            for row in sheet.rows[:start][::-1]
            for cell in (row.cell(side), row.cell(0))
            if not site_of(cell)
        ),
        sheet.name,
    )
    unit = next(filter(None, (DISTANCE.unit_ending(str(title)) for title in titles if title)), None)
    rows = [Row(header.number, ("from", "to", f"distance ({unit.name})" if unit else "distance"))]
    gaps = 0
    for row in sheet.rows[start:]:
        label = row.cell(side)
        if (origin := site_of(label)) is None:
            unknown.append(label or f"row {row.number}")
            continue
        if sheet.separator and len(row.cells) > max(len(header.cells), side + 1):
            raise InputError(
                f"{sheet.place}: row {row.number} is longer than the row of labels: start that "
                f"with an empty corner cell, and quote values that hold {sheet.separator!r}"
            )
        others = [at for at, site in ends.items() if site and tiers[site] != tiers[origin]]
        filled = [at for at in others if not is_nothing(row.cell(at))]
        rows += [Row(row.number, (label, header.cells[at], row.cell(at))) for at in filled]
        gaps += len(others) - len(filled)
        require_at_most(sheet.place, len(rows), MAX_ROWS, "distances")
    note(sheet.place, "read as a matrix, from the site of each row to the site of each column")
    if gaps:
        note(sheet.place, f"empty cells give no lane; there are {gaps:,}")
    labelled = {*ends.values(), *(site_of(row.cell(side)) for row in sheet.rows[start:])}
    if unknown and (left_out := [site for site in tiers if site not in labelled]):
        raise InputError(
            f"{sheet.place}: the sites {listed(left_out, 5)} are not in the matrix, and its labels "
            f"{listed(dict.fromkeys(unknown), 5)} are not sites: spell them alike"
        )
    if unknown:
        note(sheet.place, f"ignored labels that are not sites: {listed(dict.fromkeys(unknown))}")
    return sheet.with_rows(rows)
