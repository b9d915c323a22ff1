"""Lanes, from a long table of distances or from a matrix."""

from collections.abc import Mapping
from typing import Any

from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.matrix import as_long_table
from fleetfront.inputs.tables.records import finder, record
from fleetfront.inputs.tables.schema import COLUMNS
from fleetfront.plumbing.grids import Cell, Sheet, Table
from fleetfront.plumbing.grids.header import find_header
from fleetfront.plumbing.grids.numbers import CellError
from fleetfront.plumbing.grids.times import read_durations
from fleetfront.plumbing.notes import listed, note
from problem.records import Lane


def read_lanes(
    sheet: Sheet, tiers: Mapping[str, int], choices: Choices
) -> tuple[Table, list[Lane]]:
    """`tiers` gives each site 0 for an RDC, 1 for a DC or 2 for a demand point."""
    site_of = finder(tiers)
    if not is_long_table(sheet, choices):
        sheet = as_long_table(sheet, site_of, tiers)
    table = choices.table("lanes", sheet)

    def known_site(cell: Cell) -> str:
        if site := site_of(cell):
            return site
        raise CellError("there is no such site: correct the id, or add the site")

    ends = (table.parse(end, known_site, lambda cell: cell is None) for end in ("from", "to"))
    pairs = _directed(list(zip(*ends, strict=True)), tiers, table.place)
    table.keep([pair is not None for pair in pairs])
    kept = [pair for pair in pairs if pair]
    values: dict[str, list[Any]] = {
        "from": [origin for origin, _ in kept],
        "to": [destination for _, destination in kept],
        "distance_km": table.numbers("distance_km"),
        "max_trips": table.counts("max_trips"),
        "drive_h": read_durations(table, "drive_h"),
    }
    first_rows: dict[tuple[str, str], int] = {}
    for index, pair in enumerate(kept):
        if (first := first_rows.setdefault(pair, index)) != index:
            row = table.rows[first].number
            table.complain(index, "to", f"row {row} has the same lane from {pair[0]!r}: keep one")
    reached = set(values["to"])
    cut_off = [site for site, tier in tiers.items() if tier and site not in reached]
    if cut_off and not table.problems:
        note(table.place, f"no lane leads to {listed(cut_off)}")
    lanes = (record(Lane, table, values, index) for index in range(len(table)))
    return table, [lane for lane in lanes if lane]


def is_long_table(sheet: Sheet, choices: Choices) -> bool:
    header = find_header(sheet, COLUMNS["lanes"], choices.hints("lanes", sheet).headings)
    return {"from", "to"} <= header.positions.keys()


def _directed(
    pairs: list[tuple[str | None, str | None]], tiers: Mapping[str, int], place: str
) -> list[tuple[str, str] | None]:
    """Each pair as a lane, or None. A table that never gives both directions is symmetric."""
    known = [(a, b) if a and b and tiers[a] != tiers[b] else None for a, b in pairs]
    backward = {(b, a) for a, b in filter(None, known) if tiers[a] > tiers[b]}
    is_symmetric = backward.isdisjoint(known)
    lanes = [
        pair
        if not pair or tiers[pair[0]] < tiers[pair[1]]
        else (pair[1], pair[0])
        if is_symmetric
        else None
        for pair in known
    ]
    if backward and is_symmetric:
        note(place, f"took {len(backward):,} distances given only upstream to hold both ways")
    if dropped := sum(all(pair) and not lane for pair, lane in zip(pairs, lanes, strict=True)):
        note(place, f"ignored {dropped:,} distances that lead upstream or stay within a tier")
    return lanes
