"""From rows to sites: order lines are summed, and a list of sites is joined to the orders."""

import math
from collections import Counter
from collections.abc import Iterable

from fleetfront.inputs.tables.records import finder, id_columns
from fleetfront.inputs.tables.site_rows import POSITION, SiteRow
from fleetfront.plumbing.grids import Table
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.notes import listed, note, warn

_PREFIXES = {"rdcs": "rdc", "dcs": "dc"}


def choose_join_columns(orders: Table, sites: Table) -> None:
    """An order's own number is no site's id, even where the numbers happen to match."""
    if "id" in orders.hints.headings or "id" in sites.hints.headings:
        return

    def merit(pair: tuple[int, int]) -> tuple[float, bool, bool]:
        ours, theirs = (
            {key(row.cell(at)) for row in table.rows}
            for table, at in zip((orders, sites), pair, strict=True)
        )
        heading = key(orders.header.row.cell(pair[0]))
        is_named = heading not in ("id", "code", "name")
        share = len(ours & theirs) / max(len(ours), 1)
        return share > 0.5, is_named, is_named and heading == key(sites.header.row.cell(pair[1]))

    pairs = [(ours, theirs) for ours in id_columns(orders) for theirs in id_columns(sites)]
    if pairs and merit(best := max(pairs, key=merit))[0]:
        orders.header.positions["id"], sites.header.positions["id"] = best


def summed(rows: list[SiteRow]) -> list[SiteRow]:
    """One row for each site of a table. Only a demand point may have several."""
    groups: dict[object, list[SiteRow]] = {}
    for row in rows:
        groups.setdefault((row.id, row.role) if row.id else row, []).append(row)
    lines = [group for group in groups.values() if len(group) > 1]
    problems = len(rows[0].table.problems) if rows else 0
    for first, *others in lines:
        for row in others:
            if first.role != "demand_points":
                row.complain("id", f"so is row {first.number}: merge them, or give each its own id")
            _merge(row, first, row.values.keys() - {"demand_t"}, f"row {first.number}")
        if first.role == "demand_points" and "demand_t" in first.table:
            first.values["demand_t"] = _total([first, *others])
    if lines and "demand_t" in (table := rows[0].table):
        names = listed((group[0].id for group in lines), 3)
        note(table.place, f"summed {sum(map(len, lines)):,} order lines of {names}")
    if lines and len(rows[0].table.problems) > problems:
        _guess_other_ids(rows[0].table)
    return [group[0] for group in groups.values()]


def joined(rows: list[SiteRow], listing: list[SiteRow]) -> list[SiteRow]:
    """Complete the `rows` from the `listing`, and return those of the list that none refers to."""
    spare = {row.id: row for row in listing}
    by_id, find = dict(spare), finder(spare.keys())
    ordered = {row.id for row in rows if row.role == "demand_points"}
    strangers = []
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
        _merge(site, row, site.values.keys() & POSITION, f"{row.table.place}, row {row.number},")
        row.values = site.values | row.values
    if listing and strangers:
        warn(
            strangers[0].table.place,
            f"{listed((row.id for row in strangers), 5)} not in {listing[0].table.place}, so "
            "nothing is taken from there: spell the ids alike",
        )
    return list(spare.values())


def without_repeated_depots(rows: list[SiteRow]) -> list[SiteRow]:
    """Lists of customers often start with the depot, at no demand."""
    depots = {row.id: row for row in rows if row.role != "demand_points"}

    def is_depot(row: SiteRow) -> bool:
        if row.role != "demand_points" or row.id not in depots or row.values.get("demand_t"):
            return False
        return all(
            row.values[name] == depots[row.id].values.get(name)
            for name in row.values.keys() & POSITION
        )

    for row in filter(is_depot, rows):
        note(row.table.place, f"left out {row.id!r}, which is a depot and has no demand")
    return [row for row in rows if not is_depot(row)]


def make_ids_distinct(rows: list[SiteRow]) -> dict[str, list[SiteRow]]:
    """Where tiers share ids, those of the depots get a prefix. Gives the rows that share each."""
    uses = Counter(row.id for row in rows if row.id)
    by_old_id: dict[str, list[SiteRow]] = {}
    clashing = {row.role for row in rows if uses[row.id] > 1}
    for role, prefix in _PREFIXES.items():
        if role in clashing:
            renamed = [row for row in rows if row.role == role and row.id]
            for row in renamed:
                by_old_id.setdefault(row.id, []).append(row)
                row.values["id"] = f"{prefix}-{row.id}"
            note(
                renamed[0].table.place,
                "another table has the same ids, so made these distinct, as "
                f"{listed((row.id for row in renamed), 3)}",
            )
    return by_old_id


def _total(lines: list[SiteRow]) -> float:
    for row in lines:
        if row.values.get("demand_t", -1) < 0:
            row.complain("demand_t", "it should be a number, 0 or more")
    return float(f"{math.fsum(max(row.values.get('demand_t', 0), 0) for row in lines):.15g}")


def _guess_other_ids(table: Table) -> None:
    """Two sites in one town share a name, but another column may tell them apart."""
    for at in id_columns(table)[1:]:
        if len({row.cell(at) for row in table.rows}) == len(table):
            table.guesses.append(table.guess("--column", "id", str(table.header.row.cell(at))))


def _merge(row: SiteRow, into: SiteRow, names: Iterable[str], where: str) -> None:
    for name in sorted(names):
        if into.values.setdefault(name, row.values[name]) != row.values[name]:
            row.complain(
                name, f"{where} gives {row.id!r} another: make them agree, or give each its own id"
            )
