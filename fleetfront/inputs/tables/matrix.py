"""A labelled matrix of distances, turned into a long table."""

from collections.abc import Mapping

from fleetfront.inputs.tables.records import Finder
from fleetfront.plumbing.grids import Sheet
from fleetfront.plumbing.grids.header import top_rows
from fleetfront.plumbing.grids.numbers import readings
from fleetfront.plumbing.grids.sheet import Row, is_nothing
from fleetfront.plumbing.grids.units import DISTANCE, TIME, Measure
from fleetfront.plumbing.grids.words import stems
from fleetfront.plumbing.guards import MAX_ROWS, require_at_most
from fleetfront.plumbing.notes import listed, note
from problem.errors import InputError


def looks_like_matrix(sheet: Sheet) -> bool:
    """Labels along the top that come again down the side, or a corner cell above numbers."""
    rows = top_rows(sheet)
    side = {row.cells[0] for row in rows[1:]}
    if len(rows) < 2 or len(rows[0].cells) < 2:
        return False
    numeric = all(is_nothing(c) or readings(c)[:2] != (None, None) for c in rows[1].cells[1:])
    corner = rows[0].cells[0]
    is_corner = (
        corner is None
        or DISTANCE.unit(corner)
        or TIME.unit(corner)
        or {"from", "to"} <= stems(str(corner))
    )
    return numeric and bool(is_corner or side >= set(rows[0].cells[1:3]))


def _is_data(row: Row, top: list[Row], side: int, site_of: Finder) -> bool:
    """A row of a list of lanes shows two of three signs that a row of labels seldom does."""
    above = top[: top.index(row)]
    signs = (
        bool(site_of(row.cell(side))),
        any(not site_of(cell) and readings(cell)[:2] != (None, None) for cell in row.cells[1:]),
        bool(above) and len(above[-1].cells) == len(row.cells) and None not in above[-1].cells,
    )
    return sum(signs) > 1


def as_long_table(
    sheet: Sheet, site_of: Finder, tiers: Mapping[str, int], heading: str, measure: Measure
) -> Sheet | None:
    """None if it is no matrix. Rows keep their numbers, and pairs within a tier are left out."""
    top = top_rows(sheet)
    width = max((len(row.cells) for row in top), default=1)
    side = max(range(width), key=lambda at: sum(bool(site_of(row.cell(at))) for row in top))
    header = next(
        (r for r in top if any(map(site_of, (*r.cells[:side], *r.cells[side + 1 :])))), None
    )
    if header is None or _is_data(header, top, side, site_of):
        return None
    if not any(site_of(row.cell(side)) for row in sheet.rows if row is not header):
        return None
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
    unit = next(
        filter(None, (measure.unit_of_heading(str(title)) for title in titles if title)), None
    )
    rows = [Row(header.number, ("from", "to", f"{heading} ({unit.name})" if unit else heading))]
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
