"""Sheets that are not a header with rows under it, turned into ones that are."""

from collections.abc import Callable

from fleetfront.plumbing.grids.header import Column, find_header
from fleetfront.plumbing.grids.sheet import Cell, Row, Sheet, is_nothing
from fleetfront.plumbing.grids.units import MEASURES, Measure
from fleetfront.plumbing.guards import MAX_ROWS, require_at_most
from fleetfront.plumbing.notes import listed, note
from problem.errors import InputError

TierOf = Callable[[Cell], int | None]

_PAIRS = (
    Column("name", ("setting", "parameter", "key", "parametro", "parametre", "nombre", "naam")),
    Column("value", ("valor", "valeur", "wert", "waarde")),
    Column("unit", ("units", "unidad", "unidade", "unite", "einheit", "eenheid")),
)


def from_pairs(sheet: Sheet) -> Sheet:
    """Rows of a name and a value, as headings over one row."""
    header = find_header(sheet, _PAIRS)
    has_header = {"name", "value"} <= header.positions.keys()
    at = header.positions if has_header else {"name": 0, "value": 1}
    rows = sheet.rows[header.index + 1 if has_header else 0 :]
    rows = [row for row in rows if row.cell(at["name"]) is not None]
    names, values = [], []
    for row in rows:
        name, value = row.cell(at["name"]), row.cell(at["value"])
        if sheet.separator == "," and len(row.cells) > (len(header.row.cells) if has_header else 2):
            value = " , ".join(map(str, row.cells[at["value"] :]))  # Then 0,5 cannot pass for 0.
        unit = row.cell(at["unit"]) if "unit" in at else None
        if measure := next((each for each in MEASURES.values() if each.unit(unit)), None):
            if measure.unit_of_heading(str(name)):
                value = value and f"{value} {unit}"
            else:
                name = f"{name} ({unit})"
        names.append(name)
        values.append(value)
    others = [cell for i, cell in enumerate(header.row.cells) if cell and i not in at.values()]
    if has_header and others:
        note(sheet.place, f"ignored columns {listed(others)}")
    turned = sheet.with_rows([Row(1, tuple(names)), Row(2, tuple(values))])
    turned.row_of_column = {position: row.number for position, row in enumerate(rows)}
    return turned


def from_matrix(sheet: Sheet, top: Row, side: int, measure: Measure, tier_of: TierOf) -> Sheet:
    """A row for each pair of sites in different tiers. `top` and `side` hold the labels."""
    above = [row for row in reversed(sheet.rows[:50]) if row.number <= top.number]
    titles = [cell for row in above for cell in (row.cell(side), row.cell(0)) if cell]
    units = (measure.unit_of_heading(str(t)) for t in (*titles, sheet.name) if tier_of(t) is None)
    unit = next(filter(None, units), None)
    rows = [
        Row(top.number, ("from", "to", f"{measure.name} ({unit.name})" if unit else measure.name))
    ]
    tiers = {at: tier for at, cell in enumerate(top.cells) if (tier := tier_of(cell)) is not None}
    tiers.pop(side, None)
    gaps = 0
    for row in sheet.rows[len(above) :]:
        if (tier := tier_of(label := row.cell(side))) is None:
            continue
        if sheet.separator and len(row.cells) > max(len(top.cells), side + 1):
            raise InputError(
                f"{sheet.place}: row {row.number} is longer than the row of labels: start that "
                f"with an empty corner cell, and quote values that hold {sheet.separator!r}"
            )
        others = [at for at in tiers if tiers[at] != tier]
        filled = [at for at in others if not is_nothing(row.cell(at))]
        rows += [Row(row.number, (label, top.cells[at], row.cell(at))) for at in filled]
        gaps += len(others) - len(filled)
        require_at_most(sheet.place, len(rows), MAX_ROWS, "distances")
    if gaps:
        note(sheet.place, f"empty cells give no lane; there are {gaps:,}")
    return sheet.with_rows(rows)
