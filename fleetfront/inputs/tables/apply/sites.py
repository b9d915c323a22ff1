"""RDCs, DCs and demand points, from a table each or from one table with a column of roles."""

from collections import Counter
from collections.abc import Collection, Sequence

from fleetfront.inputs.tables.apply.access import access_reader
from fleetfront.inputs.tables.apply.joins import join_by_id, look_up, minimum, summed
from fleetfront.inputs.tables.apply.records import record
from fleetfront.inputs.tables.entries import Entry, Finder, entries, finder
from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.schema import POSITION, SITE_TABLES, TIERS
from fleetfront.plumbing.notes import listed, note, warn
from problem.limits import MAX_QUANTITY
from problem.records import Dc, DemandPoint, Rdc, Site

_RECORDS: dict[str, type[Site]] = {"rdcs": Rdc, "dcs": Dc, "demand_points": DemandPoint}
_FIELDS = {role: frozenset(kind.model_fields) for role, kind in _RECORDS.items()}


class Sites:
    """`rows` and `tiers` also have the sites whose rows are bad. `listed` has every id.

    `renamed` gives the rows of each id that got a prefix.
    """

    def __init__(
        self, tables: Sequence[MappedTable], trucks: Collection[str], added_rdcs: Collection[str]
    ) -> None:
        access, lines = access_reader(trucks), list[Entry]()
        for table in sorted(tables, key=lambda table: bool(table.part.lookup_by)):
            allowed = table.parse("allowed_types", access, lambda cell: cell is None)
            read = entries(table, {"allowed_types": allowed})
            if table.part.lookup_by:
                look_up(lines, tables, table, read)
            else:
                lines += read
        self.listed = {line.id for line in lines}
        self.rows = _without_repeated_depots(_joined(lines))
        self.renamed = _make_ids_distinct(self.rows)
        self.tiers = {row.id: TIERS[str(row.role)] for row in self.rows if row.id}
        self.tiers |= dict.fromkeys(added_rdcs, 0)

    def values(self, role: str, name: str) -> list[float]:
        return [row.values[name] for row in self.rows if row.role == role and name in row.values]

    def finder(self, *tiers: int) -> Finder:
        """By id, else by the id as it was typed, else by a name that only one site has."""
        ids = {site for site, tier in self.tiers.items() if tier in tiers}
        pairs = {(n, row.id) for row in self.rows for n in row.other_ids if not n.isdecimal()}
        pairs |= {(old, row.id) for old, rows in self.renamed.items() for row in rows}
        return finder(ids, [(name, site) for name, site in pairs if site in ids])

    def records(self, horizon_h: float, need_positions: bool) -> dict[str, list[Site]]:
        lists: dict[str, list[Site]] = {role: [] for role in _RECORDS}
        for row in self.rows:
            role = str(row.role)
            _check_position(row, need_positions)
            if role == "demand_points":
                _check_window(row, horizon_h)
                _check_minimum(row)
            # In one table of all sites, 0 and "unlimited" fill the column for those with no limit.
            if role == "rdcs" and 0 < row.values.get("capacity_t", 0) < MAX_QUANTITY:
                row.values.setdefault("supply_t", row.values.pop("capacity_t"))
            for name in row.values.keys() - _FIELDS[role]:
                if row.values[name] and name in row.table:
                    tell = warn if name in ("demand_t", "allowed_types") else note
                    tell(row.table.place, f"ignored {row.table.heading(name)!r} of {role}")
            if site := record(_RECORDS[role], row.table, row.index, row.values):
                lists[role].append(site)
        return lists


def _joined(lines: list[Entry]) -> list[Entry]:
    """A row of the table `sites` is a site of its own, or else completes one of another table."""
    rows = [
        row for kind in SITE_TABLES[:3] for row in summed(e for e in lines if e.table.kind == kind)
    ]
    known = {(row.id, row.role) for row in rows}
    has_orders = any(row.table.kind == "demand_points" for row in rows)
    own: list[Entry] = []
    listings: dict[MappedTable, list[Entry]] = {}
    for row in (line for line in lines if line.table.kind == "sites"):
        is_unordered = has_orders and row.role == "demand_points" and "demand_t" not in row.values
        is_listed = row.role is None or is_unordered or (row.id, row.role) in known
        (listings.setdefault(row.table, []) if is_listed else own).append(row)
    rows += summed(own)
    for listing in listings.values():
        join_by_id(rows, summed(listing))
    return rows


def _without_repeated_depots(rows: list[Entry]) -> list[Entry]:
    """Lists of customers often start with the depot, at no demand."""
    depots = {row.id: row for row in rows if row.role != "demand_points"}

    def is_depot(row: Entry) -> bool:
        if row.role != "demand_points" or row.id not in depots or row.values.get("demand_t"):
            return False
        theirs = depots[row.id].values
        return all(row.values[name] == theirs.get(name) for name in row.values.keys() & POSITION)

    for row in filter(is_depot, rows):
        note(row.table.place, f"left out {row.id!r}, which is a depot and has no demand")
        row.table.rows_unused += 1
    return [row for row in rows if not is_depot(row)]


def _make_ids_distinct(rows: list[Entry]) -> dict[str, list[Entry]]:
    """Where tiers share ids, those of the depots get a prefix."""
    uses = Counter(row.id for row in rows if row.id)
    by_old_id: dict[str, list[Entry]] = {}
    clashing = {row.role for row in rows if uses[row.id] > 1}
    for role in filter(clashing.__contains__, ("rdcs", "dcs")):
        renamed = [row for row in rows if row.role == role and row.id]
        for row in renamed:
            by_old_id.setdefault(row.id, []).append(row)
            row.values["id"] = f"{role.removesuffix('s')}-{row.id}"
        ids = listed((row.id for row in renamed), 3)
        note(
            renamed[0].table.place, f"another table has the same ids, so made these distinct: {ids}"
        )
    return by_old_id


def _check_position(row: Entry, is_needed: bool) -> None:
    pairs = [pair for pair in (POSITION[:2], POSITION[2:]) if any(n in row.table for n in pair)]
    for pair in pairs:
        gaps = [name for name in pair if name not in row.values]
        for name in gaps if len(gaps) == 1 or (is_needed and not row.is_placed) else ():
            row.table.complain_of_gap(row.index, name)
    if is_needed and not pairs and not row.is_placed and "lat" not in row.table.missing:
        row.table.add_problem("no columns lat and lon, or x and y: add them, or a table of lanes")


def _check_minimum(row: Entry) -> None:
    if row.values.keys() >= {"min_t", "demand_t"}:
        row.values["min_t"], demand_t = minimum(row), row.values["demand_t"]
        if row.values["min_t"] > demand_t >= 0:
            given = f"{row.id!r} needs {row.values['min_t']:g} t but orders {demand_t:g} t"
            row.table.add_problem(f"row {row.number}: {given}: lower its min_t, or write all")


def _check_window(row: Entry, horizon_h: float) -> None:
    start, end = row.values.get("earliest_h"), row.values.get("latest_h")
    column = "latest_h" if "latest_h" in row.table else "earliest_h"
    if start and end == 0:
        row.values["latest_h"] = 24.0
        note(row.table.place, "took a window that closes at 0:00 to close at 24:00")
    elif start is not None and end is None and start > horizon_h:
        row.complain(column, f"the day ends at {horizon_h:g} h: give an end")
    elif start is not None and end is not None and 0 <= end < start:
        hour, minute = divmod(round(60 * (end + 24)), 60)
        row.complain(
            column,
            f"the window closes before it opens at {start:g} h: if it crosses midnight, "
            f"write the end as {hour}:{minute:02}",
        )
