"""Lanes, from long tables of distances or from matrices."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from fleetfront.inputs.tables.apply.records import record
from fleetfront.inputs.tables.apply.sites import Sites
from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.plumbing.grids.sheet import Cell, key
from fleetfront.plumbing.grids.table import text_of
from fleetfront.plumbing.notes import listed, note, warn
from fleetfront.plumbing.wording import counted
from problem.records import Lane

Pair = tuple[str, str]
Ends = list[tuple[str | None, str | None]]
_MOST_COMPARED = 200


def read_lanes(
    tables: Sequence[MappedTable], times: Sequence[MappedTable], sites: Sites
) -> list[Lane]:
    """A lane may be listed again, if with the same values."""
    hours: dict[Pair, float] = {}
    for table, pairs in _pairs(times, sites).items():
        for index, (pair, value) in enumerate(zip(pairs, table.summed("drive_h"), strict=True)):
            if value is None:
                table.complain_of_gap(index, "drive_h")
            elif hours.setdefault(pair, value) != value:
                table.complain(index, "drive_h", "an earlier row gives that lane another: keep one")
    lanes: dict[Pair, Lane] = {}
    paired = _pairs(tables, sites)
    for table, pairs in paired.items():
        names = ("from", "to", *table.values)
        for index, (pair, *cells) in enumerate(zip(pairs, *table.values.values(), strict=True)):
            values = dict(zip(names, (*pair, *cells), strict=True))
            if pair in hours:
                values["drive_h"] = hours[pair]
            lane = record(Lane, table, index, values)
            if lane and (first := lanes.setdefault(pair, lane)) is not lane:
                table.rows_unused += 1
                if first != lane:
                    _complain_of_repeat(table, index, pair, paired)
    reached = {destination for _, destination in lanes}
    cut_off = [site for site, tier in sites.tiers.items() if tier and site not in reached]
    if cut_off and not any(table.problems for table in tables):
        warn(tables[0].place, f"no lane leads to {listed(cut_off)}")
    return list(lanes.values())


def _complain_of_repeat(
    table: MappedTable, index: int, pair: Pair, paired: Mapping[MappedTable, list[Pair]]
) -> None:
    where = "an earlier row"
    if table.rows_unused <= _MOST_COMPARED:  # Finding the row takes a pass over the tables.
        other = next(each for each in paired if pair in paired[each])
        where = f"row {other.rows[paired[other].index(pair)].number}"
        where += f" of {other.place}" * (other is not table)
    table.complain(index, "to", f"{where} has the same lane from {pair[0]!r}: keep one")


def _pairs(tables: Sequence[MappedTable], sites: Sites) -> dict[MappedTable, list[Pair]]:
    """Keeps only the rows that are lanes, and gives the ends of each."""
    ends = {table: _ends(table, sites) for table in tables}
    linked = {site for pairs in ends.values() for pair in pairs if all(pair) for site in pair}
    paired = {}
    for table in tables:
        unlinked = [site for site in sites.tiers if site not in linked]
        if table.part.layout == "matrix":
            _check_labels(table, sites, unlinked)
        _pass_over_strangers(table, ends[table], sites, unlinked)
        pairs = _directed(ends[table], sites.tiers, table.place)
        table.keep([pair is not None for pair in pairs])
        paired[table] = [pair for pair in pairs if pair]
    return paired


def _ends(table: MappedTable, sites: Sites) -> Ends:
    finders = (
        (sites.finder(0, 1), sites.finder(2)) if sites.renamed else [sites.finder(0, 1, 2)] * 2
    )
    if "from" not in table or "to" not in table:
        table.keep([False] * len(table))
        if not table.missing:
            table.add_problem(
                "found neither the columns from, to and distance_km nor a matrix with site ids "
                f"along its top and side: leave it out with --table {table.kind}=-, or add or "
                "correct the headings"
            )
    # Where tiers share ids, only a list from depots to demand points can be understood.
    elif sites.renamed and (
        table.part.layout == "matrix"
        or 1 in sites.tiers.values()
        or not all(map(finders[0], table.cells("from")))
    ):
        shared = [old for old, rows in sites.renamed.items() if len(rows) > 1 or old in sites.tiers]
        table.add_problem(
            f"the ids {listed(shared, 4)} are in two tables of sites, so these lanes are "
            "ambiguous: give each site its own id"
        )
        table.keep([False] * len(table))
    cells = table.cells("from"), table.cells("to")
    return list(zip(map(finders[0], cells[0]), map(finders[1], cells[1]), strict=True))


def _check_labels(table: MappedTable, sites: Sites, unlinked: list[str]) -> None:
    site_of, side = sites.finder(0, 1, 2), table.part.label_column - 1
    labels = [cell for at, cell in enumerate(table.top.cells) if at != side and cell is not None]
    below = (row for row in table.source.rows if row.number > table.top.number)
    labels += [row.cell(side) or f"row {row.number}" for row in below]
    unknown = listed(dict.fromkeys(label for label in labels if not site_of(label)), 5)
    known = set(map(site_of, labels))
    note(table.place, "read as a matrix, from the site of each row to the site of each column")
    if not any(map(site_of, table.top.cells)):
        table.add_problem(
            f"row {table.top.number} has no labels that are sites: correct header_row"
        )
    elif unknown and (left_out := [site for site in unlinked if site not in known]):
        table.add_problem(
            f"the sites {listed(left_out, 5)} are not in the matrix, and its labels {unknown} are "
            "not sites: spell them alike"
        )
    elif unknown:
        note(table.place, f"ignored labels that are not sites: {unknown}")


def _pass_over_strangers(table: MappedTable, ends: Ends, sites: Sites, unlinked: list[str]) -> None:
    """Distances to other sites do no harm, unless they are our own sites misspelt."""
    if not (odd := [index for index, pair in enumerate(ends) if None in pair]):
        return
    strangers: dict[Cell, tuple[int, str]] = {}
    for at, end in enumerate(("from", "to")):
        table.parse(end, text_of, lambda cell: cell is None)
        cells = table.cells(end)
        for index in (index for index in odd if ends[index][at] is None):
            strangers.setdefault(cells[index], (index, end))
            if cells[index] is None:
                table.complain_of_gap(index, end)
    ours = {_loose(site): site for site in sites.tiers}
    known, lost = set(map(_loose, sites.listed)), list(map(_loose, unlinked))
    for count, (cell, (index, end)) in enumerate(strangers.items()):
        name = _loose(cell)
        is_compared = count < _MOST_COMPARED and name not in known and name.isalpha()
        like = get_close_matches(name, lost[:_MOST_COMPARED], 1, 0.7) if is_compared else []
        if name in ours or like or 2 * len(lost) > len(ours):
            meant = f" to {site!r}" if (site := ours.get(like[0] if like else name)) else ""
            table.complain(index, end, f"there is no such site: correct the id{meant}, or add it")
        elif is_compared and (like := get_close_matches(name, [*ours][:_MOST_COMPARED], 1, 0.75)):
            question = f"which is not a site: is it {ours[like[0]]!r}?"
            warn(table.place, f"left out the lanes of {cell!r}, {question}")
    rows = counted(len(odd), "row")
    note(table.place, f"left out {rows} for sites not in the instance: {listed(strangers, 5)}")


def _loose(name: object) -> str:
    return key(str(name).removesuffix(".0")).lstrip("0")


def _directed(ends: Ends, tiers: Mapping[str, int], place: str) -> list[Pair | None]:
    """Each pair as a lane, or None. A table that never gives both directions is symmetric."""
    known = [(a, b) if a and b and tiers[a] != tiers[b] else None for a, b in ends]
    backward = {(a, b): (b, a) for a, b in filter(None, known) if tiers[a] > tiers[b]}
    is_symmetric = set(backward.values()).isdisjoint(known)
    turned = backward if is_symmetric else dict.fromkeys(backward)
    lanes = [pair and turned.get(pair, pair) for pair in known] if backward else known
    if backward and is_symmetric:
        note(place, f"took {len(backward):,} distances given only upstream to hold both ways")
    if dropped := lanes.count(None) - sum(None in pair for pair in ends):
        note(place, f"ignored {counted(dropped, 'pair')} leading upstream or within a tier")
    return lanes
