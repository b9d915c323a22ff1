"""Lanes, from a long table of distances or from a matrix."""

from collections import Counter
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.doubts import doubt_lanes
from fleetfront.inputs.tables.leftovers import leftovers
from fleetfront.inputs.tables.matrix import as_long_table
from fleetfront.inputs.tables.records import record, row_at
from fleetfront.inputs.tables.sites import Sites
from fleetfront.inputs.tables.verdict import Verdict
from fleetfront.plumbing.grids import DISTANCE, TIME, Cell, Sheet, Table
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.table import text_of
from fleetfront.plumbing.grids.times import read_durations
from fleetfront.plumbing.notes import listed, note, warn
from fleetfront.plumbing.wording import counted
from problem.records import Lane

Pair = tuple[str, str]
_MOST_COMPARED = 200


def read_lanes(
    sheets: Mapping[str, Sheet], sites: Sites, choices: Choices, verdict: Verdict
) -> list[Lane]:
    table, pairs = _pairs("lanes", sheets["lanes"], sites, choices)
    times = verdict.take(table)
    values: dict[str, list[Any]] = {
        "from": [origin for origin, _ in pairs],
        "to": [destination for _, destination in pairs],
        "distance_km": table.numbers("distance_km"),
        "max_trips": table.counts("max_trips"),
        "drive_h": read_durations(table, "drive_h"),
    }
    if "drive_times" in sheets:
        times, timed = _pairs("drive_times", sheets["drive_times"], sites, choices)
        hours = dict(zip(timed, read_durations(verdict.take(times), "drive_h"), strict=True))
        values["drive_h"] = [
            hours.get(pair, own) for pair, own in zip(pairs, values["drive_h"], strict=True)
        ]
    reached = set(values["to"])
    cut_off = [site for site, tier in sites.tiers.items() if tier and site not in reached]
    if cut_off and not table.problems:
        warn(table.place, f"no lane leads to {listed(cut_off)}")
    rows = (record(Lane, table, row_at(values, index), index) for index in range(len(table)))
    lanes = [lane for lane in rows if lane]
    doubt_lanes(table, times, lanes, sites.rows)
    return lanes


def _pairs(kind: str, sheet: Sheet, sites: Sites, choices: Choices) -> tuple[Table, list[Pair]]:
    """The table with only its rows that are lanes, and the ends of each."""
    site_of, columns = sites.finder(0, 1, 2), choices.header(kind, sheet).positions
    heading, measure = ("distance", DISTANCE) if kind == "lanes" else ("drive_time", TIME)
    matrix = None
    if not {"from", "to"} <= columns.keys():
        matrix = as_long_table(sheet, site_of, sites.tiers, heading, measure)
    table = choices.table(kind, matrix or sheet)
    if "from" not in table or "to" not in table:
        _guess_ends(table, sites)
        table.keep([False] * len(table))
    origin_of, destination_of = site_of, site_of
    if sites.renamed:
        origin_of, destination_of = sites.finder(0, 1), sites.finder(2)
        _require_clear_ids(table, sites, is_matrix=matrix is not None)
    for end in ("from", "to"):
        table.parse(end, text_of, lambda cell: cell is None)
    ends = list(
        zip(
            map(origin_of, table.cells("from")), map(destination_of, table.cells("to")), strict=True
        )
    )
    _pass_over_strangers(table, ends, sites)
    pairs = _directed(ends, sites.tiers, table.place)
    table.keep([pair is not None for pair in pairs])
    kept = [pair for pair in pairs if pair]
    first_rows: dict[Pair, int] = {}
    for index, pair in enumerate(kept):
        if (first := first_rows.setdefault(pair, index)) != index:
            row = table.rows[first].number
            table.complain(index, "to", f"row {row} has the same lane from {pair[0]!r}: keep one")
    return table, kept


def _guess_ends(table: Table, sites: Sites) -> None:
    """The first columns that are mostly ids of sites; or the only depot, where lanes start."""
    site_of = sites.finder(0, 1, 2)
    ends = [end for end in ("from", "to") if end not in table]
    of_ids = [
        heading
        for heading, cells in leftovers(table).items()
        if 3 * sum(bool(site_of(cell)) for cell in cells) > len(cells)
    ]
    guesses = [table.guess("--column", *pair) for pair in zip(ends, of_ids, strict=False)]
    origins = [site for site, tier in sites.tiers.items() if tier < 2]
    if ends == ["from"] and not guesses and len(origins) == 1:
        guesses = [table.guess("--default", "from", origins[0])]
    # A heading that is a site is a row of data.
    if len(guesses) == len(ends) and not any(map(site_of, table.headings)):
        table.guesses += guesses
        table.missing[:] = [name for name in table.missing if name not in ends]
        return
    table.missing.clear()
    table.problems[:] = [
        "found neither the columns from, to and distance_km nor a matrix with site ids along its "
        "top and side: add or correct the headings"
    ]


def _require_clear_ids(table: Table, sites: Sites, is_matrix: bool) -> None:
    """Where tiers share ids, only a list from depots to demand points can be understood."""
    origin_of = sites.finder(0)
    starts = table.cells("from")
    if is_matrix or 1 in sites.tiers.values() or not all(map(origin_of, starts)):
        shared = [old for old, rows in sites.renamed.items() if len(rows) > 1 or old in sites.tiers]
        table.problems.append(
            f"the ids {listed(shared, 4)} are in two tables of sites, so these lanes are "
            "ambiguous: give each site its own id"
        )
        table.keep([False] * len(table))


def _pass_over_strangers(
    table: Table, ends: list[tuple[str | None, str | None]], sites: Sites
) -> None:
    """Distances to other sites do no harm, unless they are our own sites misspelt."""
    strangers: dict[Cell, tuple[int, str]] = {}
    for at, end in enumerate(("from", "to")):
        for index, cell in enumerate(table.cells(end)):
            if ends[index][at] is None and cell is not None:
                strangers.setdefault(cell, (index, end))
    if not strangers:
        return
    linked = Counter(site for pair in ends if all(pair) for site in pair)
    unlinked = {_loose(site): site for site in sites.tiers if site not in linked}
    ours = {_loose(site): site for site in sites.tiers}
    spare = {_loose(row.id) for row in sites.spare}
    for count, (cell, (index, end)) in enumerate(strangers.items()):
        name = _loose(cell)
        is_compared = count < _MOST_COMPARED and name not in spare and name.isalpha()
        like = (
            get_close_matches(name, list(unlinked)[:_MOST_COMPARED], 1, 0.7) if is_compared else []
        )
        if name in ours or like or 2 * len(unlinked) > len(ours):
            meant = ours.get(like[0] if like else name)
            table.complain(
                index,
                end,
                "there is no such site: correct the id"
                + (f" to {meant!r}" if meant else "")
                + ", or add the site",
            )
        elif is_compared and (
            like := get_close_matches(name, list(ours)[:_MOST_COMPARED], 1, 0.75)
        ):
            warn(
                table.place,
                f"left out the lanes of {cell!r}, which is not a site: is it {ours[like[0]]!r}?",
            )
    rows = counted(sum(not all(pair) for pair in ends), "row")
    note(
        table.place,
        f"left out {rows} for sites that are not in the instance: {listed(strangers, 5)}",
    )


def _loose(name: object) -> str:
    return key(str(name).removesuffix(".0")).lstrip("0")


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
        note(place, f"ignored {counted(dropped, 'pair')} leading upstream or within a tier")
    return lanes
