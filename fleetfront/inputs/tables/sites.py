"""RDCs, DCs and demand points, from a table each or from one table with a column of roles."""

from collections import Counter
from collections.abc import Collection, Mapping

from fleetfront.inputs.tables import joining
from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.records import Finder, finder, record
from fleetfront.inputs.tables.rules import access_reader
from fleetfront.inputs.tables.schema import ROLE_NAMES
from fleetfront.inputs.tables.site_rows import POSITION, SiteRow, read_site_rows
from fleetfront.plumbing.grids import Cell, Table
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.notes import listed, note, warn
from problem.limits import MAX_QUANTITY
from problem.records import Dc, DemandPoint, Rdc, Site

RECORDS: dict[str, type[Site]] = {"rdcs": Rdc, "dcs": Dc, "demand_points": DemandPoint}
_FIELDS = {role: frozenset(kind.model_fields) for role, kind in RECORDS.items()}


class Sites:
    """`rows` and `tiers` also have the sites whose rows are bad. `spare` are listed but unused.

    `placed` are the rows that give a position themselves.
    """

    def __init__(
        self, tables: Mapping[str, Table], choices: Choices, trucks: Collection[str]
    ) -> None:
        has_list = "sites" in tables and "demand_points" in tables
        if has_list:
            joining.choose_join_columns(tables["demand_points"], tables["sites"])
        kinds = set(map(key, tables["sites"].cells("role"))) if "sites" in tables else set()
        are_ids = kinds.isdisjoint(map(key, choices.roles))
        if has_list and "rdcs" in tables and are_ids and kinds.isdisjoint(ROLE_NAMES):
            tables["sites"].ignore("role")  # It says what kind of shop each is.
        access, by_id = access_reader(trucks), choices.roles if are_ids else {}
        rows, listing = list[SiteRow](), list[SiteRow]()
        for kind, table in tables.items():
            known = {(row.id, row.role) for row in rows}
            for row in joining.summed(read_site_rows(table, kind, choices.roles, by_id, access)):
                is_unordered = (
                    has_list and row.role == "demand_points" and "demand_t" not in row.values
                )
                is_listed = row.role is None or is_unordered or (row.id, row.role) in known
                (listing if kind == "sites" and is_listed else rows).append(row)
        self.placed = [row for row in (*rows, *listing) if row.is_placed]
        self.spare = joining.joined(rows, listing)
        if self.spare and any(row.role == "demand_points" for row in rows):
            names = listed((row.id for row in self.spare), 5)
            note(self.spare[0].table.place, f"left out sites with no order: {names}")
        self.rows = joining.without_repeated_depots(rows)
        self.renamed = joining.make_ids_distinct(self.rows)
        ranks = {role: tier for tier, role in enumerate(RECORDS)}
        self.tiers = {row.id: ranks[str(row.role)] for row in self.rows if row.id}
        self.tiers |= dict.fromkeys(choices.new_rdcs, 0)

    def values(self, role: str, name: str) -> list[float]:
        return [row.values[name] for row in self.rows if row.role == role and name in row.values]

    def finder(self, *tiers: int) -> Finder:
        """By id, else by the id as it was typed, else by a name that only one site has."""
        ids = {site for site, tier in self.tiers.items() if tier in tiers}
        pairs = [
            (name, row.id) for row in self.rows for name in row.other_ids if not name.isdecimal()
        ]
        pairs += [(old, row.id) for old, rows in self.renamed.items() for row in rows]
        pairs = [(name, site) for name, site in set(pairs) if site in ids]
        uses = Counter(name for name, _ in pairs)
        by_name = {name: site for name, site in pairs if uses[name] == 1}
        id_of, name_of = finder(ids), finder(by_name.keys())

        def site_of(cell: Cell) -> str | None:
            return id_of(cell) or by_name.get(name_of(cell) or "")

        return site_of

    def records(self, horizon_h: float, need_positions: bool) -> dict[str, list[Site]]:
        lists: dict[str, list[Site]] = {role: [] for role in RECORDS}
        for row in self.rows:
            role = str(row.role)
            if need_positions:
                _require_position(row)
            if role == "demand_points":
                _check_window(row, horizon_h)
            # In one table of all sites, 0 and "unlimited" fill the column for those with no limit.
            if role == "rdcs" and 0 < row.values.get("capacity_t", 0) < MAX_QUANTITY:
                row.values.setdefault("supply_t", row.values.pop("capacity_t"))
            for name in row.values.keys() - _FIELDS[role]:
                if row.values[name] and name in row.table:
                    tell = warn if name in ("demand_t", "allowed_types") else note
                    tell(row.table.place, f"ignored {row.table.heading(name)!r} of {role}")
            if site := record(RECORDS[role], row.table, row.values, row.index):
                lists[role].append(site)
        return lists


def _require_position(row: SiteRow) -> None:
    names = [name for name in POSITION if name in row.table]
    if row.is_placed:
        return
    for name in names:
        row.table.complain_of_gap(row.index, name)
    if not names and "lat" not in row.table.missing:
        row.table.missing += ["lat", "lon"]
        row.table.problems.append(
            "no columns lat and lon, or x and y: add them, or a table of lanes"
        )


def _check_window(row: SiteRow, horizon_h: float) -> None:
    start, end = row.values.get("earliest_h"), row.values.get("latest_h")
    column = "latest_h" if "latest_h" in row.table else "earliest_h"
    if start is not None and end is None and start > horizon_h:
        row.complain(column, f"the day ends at {horizon_h:g} h: give an end")
    elif start is not None and end is not None and 0 <= end < start:
        hour, minute = divmod(round(60 * (end + 24)), 60)
        row.complain(
            column,
            f"the window closes before it opens at {start:g} h: if it crosses midnight, "
            f"write the end as {hour}:{minute:02}",
        )
