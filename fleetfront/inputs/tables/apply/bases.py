"""Where trucks are based: a column of the fleet, or a table of its own."""

from collections import Counter
from collections.abc import Iterable, Sequence

from fleetfront.inputs.tables.apply.access import is_any
from fleetfront.inputs.tables.apply.records import record
from fleetfront.inputs.tables.entries import Entry, Finder, entries
from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.plumbing.grids.numbers import CellError
from fleetfront.plumbing.grids.sheet import Cell
from fleetfront.plumbing.notes import listed
from problem.records import Base, VehicleType


def origins(table: MappedTable, name: str, origin_of: Finder) -> list[str | None]:
    def origin(cell: Cell) -> str | None:
        if (site := origin_of(cell)) or (name == "base" and is_any(cell)):
            return site
        raise CellError("there is no such RDC or DC: correct the id, or add the site")

    return table.parse(name, origin, lambda cell: cell is None)


def base_rows(tables: Sequence[MappedTable], origin_of: Finder, type_of: Finder) -> list[Entry]:
    """The good rows. Without a count, each is one truck."""

    def known_type(cell: Cell) -> str:
        if name := type_of(cell):
            return name
        raise CellError("there is no such vehicle type: correct the id, or add the type")

    rows, seen = [], set()
    for table in tables:
        types = table.parse("type", known_type, lambda cell: cell is None)
        for row in entries(table, {"site": origins(table, "site", origin_of), "type": types}):
            row.values |= {} if "count" in table else {"count": 1}
            if base := record(Base, table, row.index, row.values):
                if "count" in table and (base.site, base.type) in seen:
                    row.complain("type", "an earlier row has it at the same site: keep one")
                seen.add((base.site, base.type))
                rows.append(row)
    return rows


def bases_of(trucks: Iterable[tuple[str, str, int]]) -> list[Base]:
    """Adds up the counts of each site and type."""
    stationed: Counter[tuple[str, str]] = Counter()
    for site, kind, count in trucks:
        stationed[site, kind] += count
    return [Base.model_construct(site=s, type=t, count=n) for (s, t), n in stationed.items()]


def counted_by_bases(kind: VehicleType, first: Entry, rows: Sequence[Entry]) -> VehicleType:
    """A type with no count of its own takes that of its bases. `first` is its row."""
    rows = [row for row in rows if row.values["type"] == kind.id]
    count = sum(row.values["count"] for row in rows)
    if not rows or count == kind.count or rows[0].table.problems:
        return kind
    if "count" in first.table or kind.count != 1:
        numbers = f"row{'s' * (len(rows) > 1)} {listed(row.number for row in rows)}"
        first.table.add_problem(
            f"row {first.number}: {kind.id!r} has a count of {kind.count:,}, but its bases hold "
            f"{count:,} ({rows[0].table.place}, {numbers}): make them equal, or give the other "
            "trucks their own type"
        )
    return kind.model_copy(update={"count": count})
