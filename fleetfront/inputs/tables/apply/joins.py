"""Rows that belong together: the order lines of a site, and a row with its lookup."""

import math
from collections.abc import Iterable, Sequence

from fleetfront.inputs.tables.entries import Entry, finder
from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.schema import POSITION, WHOLE_DEMAND
from fleetfront.plumbing.notes import listed, note, shown, warn


def summed(rows: Iterable[Entry]) -> list[Entry]:
    """One row for each id. Its rows must agree, but for demands and minimums, which are added."""
    groups: dict[object, list[Entry]] = {}
    for row in rows:
        groups.setdefault((row.id, row.role) if row.id else row, []).append(row)
    lines = [group for group in groups.values() if len(group) > 1]
    for first, *others in lines:
        for row in others:
            _merge(row, first, row.values.keys() - {"demand_t", "min_t"})
        if least := [minimum(row) for row in (first, *others) if "min_t" in row.values]:
            first.values["min_t"] = float(f"{math.fsum(least):.15g}")
        if first.role == "demand_points" and "demand_t" in first.table:
            first.values["demand_t"] = _total([first, *others])
        elif first.role:
            warn(first.table.place, f"{first.id!r} is listed again, and counts once")
    if lines and "demand_t" in (table := lines[0][0].table):
        names = listed((group[0].id for group in lines), 3)
        note(table.place, f"summed {sum(map(len, lines)):,} order lines of {names}")
    return [group[0] for group in groups.values()]


def minimum(row: Entry) -> float:
    """The word `all` stands for the row's demand, once it has one."""
    least = row.values["min_t"]
    return float(row.values.get("demand_t", least) if least == WHOLE_DEMAND else least)


def look_up(
    rows: Sequence[Entry],
    tables: Sequence[MappedTable],
    lookup: MappedTable,
    found: Sequence[Entry],
) -> None:
    """Complete each row from the one in `found` whose id is under the heading `lookup_by`."""
    heading, by_id = str(lookup.part.lookup_by), {row.id: row for row in summed(found)}
    find, strangers = finder(by_id.keys()), list[Entry]()
    keys = {table: table.positions_of(heading) for table in tables if not table.part.lookup_by}
    for table, positions in keys.items():
        table.also_read.update(positions)
    if keys and not any(keys.values()):
        lookup.add_problem(
            f"no sheet has the heading {shown(heading)}, by which the mapping looks this one up: "
            "correct the file or the mapping"
        )
    for row in rows:
        for cell in filter(None, map(row.table.rows[row.index].cell, keys[row.table][:1])):
            if name := find(cell):
                more = {name: value for name, value in by_id[name].values.items() if name != "id"}
                row.values = more | row.values
            else:
                strangers.append(Entry(row.table, row.index, None, {"id": cell}, ()))
    note(lookup.place, f"looked up by {shown(heading)}")
    _warn_of_strangers(strangers, lookup)


def join_by_id(rows: Sequence[Entry], listing: Sequence[Entry]) -> None:
    """Complete the sites from a list of them."""
    spare = {row.id: row for row in listing}
    by_id, find, table = dict(spare), finder(spare.keys()), listing[0].table
    ordered, strangers = {row.id for row in rows if row.role == "demand_points"}, []
    for row in rows:
        name = row.id if row.id in by_id else find(row.id)
        if name is None and row.role == "demand_points":
            strangers.append(row)
        if name is None or (row.role != "demand_points" and (name in ordered or row.is_placed)):
            continue
        site = by_id[name]
        spare.pop(name, None)
        row.values["id"], row.other_ids = name, site.other_ids
        # The day's own window and demand come before the list's usual ones.
        _merge(site, row, site.values.keys() & POSITION)
        row.values = site.values | row.values
    _warn_of_strangers(strangers, table)
    table.rows_unused = len(spare)
    if spare and ordered:
        note(table.place, f"left out sites with no order: {listed(spare, 5)}")


def _warn_of_strangers(rows: Sequence[Entry], lookup: MappedTable) -> None:
    if rows:
        warn(
            rows[0].table.place,
            f"{listed(dict.fromkeys(row.id for row in rows), 5)} not in {lookup.place}, so "
            "nothing is taken from there: spell the ids alike",
        )


def _total(lines: list[Entry]) -> float:
    for row in lines:
        if row.values.get("demand_t", -1) < 0:
            row.complain("demand_t", "it should be a number, 0 or more")
    return float(f"{math.fsum(max(row.values.get('demand_t', 0), 0) for row in lines):.15g}")


def _merge(row: Entry, into: Entry, names: Iterable[str]) -> None:
    for name in sorted(names):
        if into.values.setdefault(name, row.values[name]) != row.values[name]:
            row.complain(
                name,
                f"{_row_name(into, row)} gives {row.id!r} another: make them agree, or give each "
                "its own id",
            )


def _row_name(row: Entry, seen_from: Entry) -> str:
    return f"row {row.number}" + (f" of {row.table.place}" * (row.table is not seen_from.table))
