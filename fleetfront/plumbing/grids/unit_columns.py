"""Columns that give the unit of another column, row by row."""

import re
from collections.abc import Callable, Iterable, Mapping

from fleetfront.plumbing.grids.header import Column, Header
from fleetfront.plumbing.grids.numbers import readings
from fleetfront.plumbing.grids.sheet import Row, is_nothing
from fleetfront.plumbing.grids.units import PACKAGES
from fleetfront.plumbing.grids.words import singulars

_UNIT_WORDS = singulars("unit measure measurement um")


def unit_columns(
    header: Header,
    rows: list[Row],
    columns: Iterable[Column],
    stems: Callable[[str], frozenset[str]] = singulars,
) -> dict[str, int]:
    """For each of the `columns` that has one, the position of its units."""
    measures = {c.name: c.measure for c in columns if c.measure and c.name in header.positions}
    words = {
        at: stems(re.sub("(?i)uom|units?", " unit ", str(cell)))
        for at, cell in enumerate(header.row.cells)
    }
    of_units = [
        at for at in words if at not in header.positions.values() and words[at] & _UNIT_WORDS
    ]
    found: dict[str, int] = {}
    for at in of_units:
        cells = {row.cell(at) for row in rows if not is_nothing(row.cell(at))}
        are_packages = any(stems(str(cell)) & PACKAGES.keys() for cell in cells)
        owners = _named_by(words[at], {other: words[other] for other in words.keys() - of_units})
        for name, measure in measures.items():
            position = header.positions[name]
            is_open = not owners and not measure.unit_of_heading(str(header.row.cell(position)))
            is_its_own = position in owners or (is_open and at == position + 1)
            has_units = any(map(measure.unit, cells))
            if is_its_own and (has_units or are_packages):
                found[name] = at
            elif is_open and has_units:
                found.setdefault(name, at)
    return found


def with_units(rows: list[Row], position: int, unit_position: int) -> list[Row]:
    """Each number followed by its unit. A gap takes the unit of the others, if they agree."""
    units = {str(cell).lower() for row in rows if not is_nothing(cell := row.cell(unit_position))}
    usual = units.pop() if len(units) == 1 else "with no unit"

    def joined(row: Row) -> Row:
        point, comma, typed = readings(cell := row.cell(position))
        if typed or (point is None and comma is None):
            return row
        unit = usual if is_nothing(row.cell(unit_position)) else row.cell(unit_position)
        return row.with_cell(position, f"{cell} {unit}")

    return list(map(joined, rows))


def _named_by(words: frozenset[str], others: Mapping[int, frozenset[str]]) -> set[int]:
    """The headings that share most words with this one; none if all share as many."""
    if same := {at for at, theirs in others.items() if theirs == words - _UNIT_WORDS}:
        return same
    shared = {at: len(words & theirs - {"of"}) for at, theirs in others.items()}
    most = max(shared.values(), default=0)
    owners = {at for at, count in shared.items() if count == most}
    return owners if len(owners) < len(others) else set()
