"""Which rows are depots and which customers, and what stands in for a missing depot or fleet."""

from collections import defaultdict
from statistics import fmean

from fleetfront.inputs.fleets import truck_of, usual_truck
from fleetfront.inputs.tables.edits import NOTHING
from fleetfront.inputs.tables.entries import Entry
from fleetfront.inputs.tables.mapped import ROLE_REMEDY
from fleetfront.inputs.tables.propose.columns import leftovers
from fleetfront.inputs.tables.propose.draft import Draft
from fleetfront.inputs.tables.propose.words import ROLE_NAMES, has_word, stem, stems
from fleetfront.inputs.tables.schema import ANY, LACKS, POSITION, SITE_TABLES, answer
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.grids.numbers import number
from fleetfront.plumbing.grids.sheet import is_nothing, key
from fleetfront.plumbing.notes import listed


def name_roles(draft: Draft) -> None:
    """Gives each value of a column of roles its meaning, if it is a known word."""
    has_own = all(map(draft.mapping.parts, ("rdcs", "demand_points")))
    for table in draft.tables("sites"):
        part, is_flag = table.part, "depot" in key(table.heading("role"))
        given = set(map(key, part.roles))
        for text in dict.fromkeys(text or "" for text in table.texts("role") if "role" in table):
            role = ROLE_NAMES.get(key(text)) or ROLE_NAMES.get(stem(key(text)))
            if is_flag and (answer(text) is not None or is_nothing(text or None)):
                role = "rdc" if answer(text) else "demand_point"
            if role and key(text) not in given:
                part.roles[text] = role
        if has_own and not part.roles:
            part.columns.pop("role", None)  # It says what kind of shop each is.


def guess_roles(draft: Draft) -> None:
    """Rows with demand are customers. Of the rest, the fewest are the RDCs."""
    for table in draft.tables("sites"):
        unknown = defaultdict(list)
        for index, text in enumerate(table.texts("role")):
            if text and table.roles[index] is None:
                unknown[text].append(index)
        has_rdc, guesses = "rdcs" in table.roles, []
        cells = {name: table.cells(name) for name in ("demand_t", "capacity_t")}
        for text in sorted(unknown, key=lambda t: (not has_word(t, "upstream"), len(unknown[t]))):
            has = {name for name in cells if any(number(cells[name][at]) for at in unknown[text])}
            if "demand_t" in has or (has_rdc and not has and "demand_t" not in table):
                role = "demand_point"
            else:
                role, has_rdc = "rdc" if not has_rdc else "dc" if has else "ignore", True
            guesses.append(Option("--role", text, role))
        if guesses:
            text = f"{table.heading('role')} is {listed(unknown)}: for each, {ROLE_REMEDY}"
            draft.ask(table, text, *guesses)


def guess_rdc(draft: Draft) -> None:
    rows = [row for row in draft.rows(*SITE_TABLES) if not row.table.part.lookup_by]
    if draft.mapping.add_rdcs or any(row.role == "rdcs" for row in rows):
        return
    place, points = str(draft.files.first), [row for row in rows if row.role != "dcs"]
    if likely := _likely_depots(draft, points):
        draft.ask(place, LACKS["rdcs"], *(Option("--role", name, "rdc") for name in likely))
        return
    for axes in (POSITION[:2], POSITION[2:]):
        if placed := [row.values for row in points if row.values.keys() >= set(axes)]:
            middle = [f"{fmean(values[axis] for values in placed):.4f}" for axis in axes]
            start = _where_trucks_start(draft, axes)
            why = (
                "where the first truck starts"
                if start
                else "made up: it is the middle of the points"
            )
            guess = Option("--rdc", "depot", ",".join(start or middle))
            draft.ask(place, f"{LACKS['rdcs']} (the guess is {why})", guess)
            return


def doubt_bases(draft: Draft) -> None:
    """A column of depots that names none of ours is about something else."""
    for table in (table for table in draft.tables("vehicle_types") if "base" in table):
        rows = (row for row in draft.rows(*SITE_TABLES) if row.role in ("rdcs", "dcs"))
        known = {key(name) for row in rows for name in (row.id, *row.other_ids)}
        known |= {*map(key, draft.mapping.add_rdcs), *ANY, ""}
        named = {key(text) for text in table.texts("base") if not is_nothing(text)}
        named = {name.removeprefix("rdc").removeprefix("dc") for name in named} | named
        if named and known.isdisjoint(named) and not draft.is_chosen(table, "base"):
            text = f"{table.heading('base')!r} names no RDC or DC: correct it, or add the sites"
            draft.ask(table, text, draft.option(table, "--column", "base", NOTHING))


def guess_fleet(draft: Draft) -> None:
    if draft.mapping.parts("vehicle_types") or draft.mapping.set.vehicle_types is not None:
        return
    if any(tonnes := demands(draft)):
        draft.mapping.set.vehicle_types = [truck_of(truck := usual_truck(tonnes))]
        text = f"{LACKS['vehicle_types']} (a guess at it is made up)"
        draft.ask(str(draft.files.first), text, Option("--truck", "", truck))


def demands(draft: Draft) -> list[float]:
    """Of each demand point, with its order lines summed."""
    tonnes: defaultdict[str, float] = defaultdict(float)
    for row in draft.rows("demand_points", "sites"):
        if row.role == "demand_points" and "demand_t" in row.values:
            tonnes[row.id] += max(row.values["demand_t"], 0)
    return list(tonnes.values())


def _where_trucks_start(draft: Draft, axes: tuple[str, ...]) -> list[str]:
    unused = {h: c for table in draft.tables("vehicle_types") for h, c in leftovers(table).items()}
    found = [[number(unused[h][0]) for h in unused if axis in stems(h)][:1] for axis in axes]
    position = [f"{value:f}" for values in found for value in values if value is not None]
    return position if len(position) == 2 else []


def _likely_depots(draft: Draft, rows: list[Entry]) -> list[str]:
    """A site that is called a depot, or that has no order, or the first of sites counted from 0."""
    ordering = {row.id.casefold() for row in rows if row.values.get("demand_t")}
    idle = [row for row in rows if row.id and row.id.casefold() not in ordering and ordering]
    starts = set(
        map(key, {r.cells[0] for table in draft.tables("lanes") for r in table.source.rows})
    )
    referring = (r for table in draft.tables("demand_points", "vehicle_types") for r in table.rows)
    named = {key(c) for row in referring for c in row.cells} if draft.mapping.parts("sites") else ()

    def called(name: str, among: list[Entry]) -> list[Entry]:
        cells = ((row, row.table.rows[row.index].cells) for row in among)
        texts = ((row, " ".join(c for c in each if isinstance(c, str))) for row, each in cells)
        return [row for row, text in texts if has_word(text, name)]

    busy = called("depot", rows)
    likely = (
        called("maybe-depot", idle)
        or (busy if len(busy) <= max(1, len(rows) // 10) and len(rows) > 1 else [])
        or [row for row in idle if key(row.id) in named and len(row.id) > 1][:1]
        or [row for row in idle if key(row.id) in starts][:1]
        or idle[:1]
        or [row for row in rows[:1] if row.id == "0" and len(rows) > 1]
    )
    return list(dict.fromkeys(row.id for row in likely))
