"""Cells that tie trucks to sites: where they are based, and which a site lets in."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from functools import cache

from fleetfront.inputs.tables.fleet import Fleet
from fleetfront.inputs.tables.records import Finder, finder, record, row_at
from fleetfront.inputs.tables.schema import ANY, NO_TYPE
from fleetfront.plumbing.grids import Cell, Table
from fleetfront.plumbing.grids.escaping import LIST_JOINT
from fleetfront.plumbing.grids.header import NO_HEADING
from fleetfront.plumbing.grids.numbers import CellError
from fleetfront.plumbing.grids.sheet import is_nothing, key
from fleetfront.plumbing.notes import listed, shown
from problem.records import Base, Site

# From the surest to the least sure: a name is cut further only if it is not a type as it stands.
_JOINTS = (LIST_JOINT, r"[,|\n]", r"(?i)[/+&]|\s(?:and|or)\s", r"""[\[\](){}'"]""")


def access_reader(names: Collection[str]) -> Callable[[Cell], tuple[str, ...] | None]:
    """Reads a list of the `names` of trucks. None lets every truck in."""
    name_of = finder(names)

    def split(text: str, joints: tuple[str, ...]) -> list[str]:
        found = []
        for part in filter(None, map(str.strip, re.split(joints[0], text))):
            words = [name_of(word) for word in part.split()]
            if name := name_of(part):
                found.append(name)
            elif joints[1:]:
                found += split(part, joints[1:])
            elif all(words):
                found += filter(None, words)
            else:
                raise CellError(
                    f"{shown(part)} is not a vehicle type: add it, or choose from {listed(names)}"
                )
        return found

    @cache
    def read(cell: Cell) -> tuple[str, ...] | None:
        whole = name_of(cell)
        if cell == NO_TYPE or (not whole and str(cell).lower() in (NO_TYPE, "[]")):
            return ()
        if not whole and _is_any(cell):
            return None
        try:
            return tuple(split(cell if isinstance(cell, str) else whole or str(cell), _JOINTS))
        except CellError:
            if whole:
                return (whole,)
            raise

    return read


def read_base_column(table: Table, name: str, origin_of: Finder) -> list[str | None]:
    def origin(cell: Cell) -> str | None:
        if (site := origin_of(cell)) or (name == "base" and _is_any(cell)):
            return site
        raise CellError("there is no such RDC or DC: correct the id, or add the site")

    problems = len(table.problems)
    sites = table.parse(name, origin, lambda cell: cell is None)
    if name == "base" and len(table.problems) > problems and not any(sites):
        table.guesses.append(table.guess("--column", name, NO_HEADING))
    return sites


def read_bases(table: Table, origin_of: Finder, type_of: Finder) -> list[Base]:
    """Without a count, each row is one truck."""

    def known_type(cell: Cell) -> str:
        if name := type_of(cell):
            return name
        raise CellError("there is no such vehicle type: correct the id, or add the type")

    sites = read_base_column(table, "site", origin_of)
    types = table.parse("type", known_type, lambda cell: cell is None)
    counts = table.counts("count") if "count" in table else [1] * len(table)
    values = {"site": sites, "type": types, "count": counts}
    stationed: Counter[tuple[str, str]] = Counter()
    for index in range(len(table)):
        if base := record(Base, table, row_at(values, index), index):
            if "count" in table and (base.site, base.type) in stationed:
                table.complain(index, "type", "an earlier row has it at the same site: keep one")
            stationed[base.site, base.type] += base.count
    return [Base.model_construct(site=s, type=t, count=n) for (s, t), n in stationed.items()]


def add_bases(fleet: Fleet, fleet_table: Table, bases: list[Base], table: Table) -> None:
    """A fleet with no counts of its own takes those of the bases."""
    if fleet.bases and bases:
        table.problems.append(
            f"{fleet_table.place} gives bases too, as {fleet_table.heading('base')!r}: keep one"
        )
    fleet.bases = fleet.bases or bases
    based: Counter[str] = Counter()
    for base in bases:
        based[base.type] += base.count
    for at, kind in enumerate(fleet.types):
        if (count := based.get(kind.id, kind.count)) == kind.count or table.problems:
            continue
        if "count" not in fleet_table and kind.count == 1:
            fleet.types[at] = kind.model_copy(update={"count": count})
            continue
        rows = zip(table.rows, table.texts("type"), strict=True)
        numbers = [row.number for row, name in rows if key(name) == key(kind.id)]
        fleet_table.problems.append(
            f"row {fleet.rows[kind.id]}: {kind.id!r} has a count of {kind.count:,}, but its bases "
            f"hold {count:,} ({table.place}, row{'s' * (len(numbers) > 1)} {listed(numbers)}): "
            "make them equal, or give the other trucks their own type"
        )


def with_types(site: Site, fleet: Fleet) -> Site:
    """The site's list of trucks, as the types that they became."""
    names = getattr(site, "allowed_types", None) or ()
    types = tuple(kind for name in names for kind in fleet.members.get(name, ()))
    if types == names:
        return site
    return site.model_copy(update={"allowed_types": tuple(dict.fromkeys(types))})


def _is_any(cell: Cell) -> bool:
    return is_nothing(cell) or cell == "*" or key(cell) in ANY
