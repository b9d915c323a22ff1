"""Settling the columns of each sheet: those that compete, and those that are missing."""

from collections.abc import Sequence

from fleetfront.inputs.tables.edits import NOTHING
from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.propose.cells import could_be
from fleetfront.inputs.tables.propose.draft import Draft
from fleetfront.inputs.tables.propose.keys import id_columns
from fleetfront.inputs.tables.propose.words import has_word, stems, wordings
from fleetfront.inputs.tables.schema import (
    COLUMNS,
    LANE_TABLES,
    POSITION,
    SITE_TABLES,
    WINDOW,
    Key,
    answer,
)
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.grids.sheet import Cell, is_nothing, key
from fleetfront.plumbing.grids.unit_columns import unit_columns
from fleetfront.plumbing.grids.units import MASS
from fleetfront.plumbing.notes import listed


def leftovers(table: MappedTable) -> dict[str, list[Cell]]:
    """The filled cells under each heading that is not read, other than those of money."""
    rows = table.all_rows if table.kind in LANE_TABLES else table.rows  # Those are only a sample.
    found = {}
    for at, heading in table.unused().items():
        cells = [cell for row in rows if not is_nothing(cell := row.cell(at))]
        if cells and not has_word(heading, "costs"):
            found[heading] = cells
    return found


def settle_rivals(draft: Draft) -> None:
    """Of headings that fit equally well, none is taken for an optional column on words alone."""
    for part in draft.mapping.sheets:
        for name, rivals in draft.rivals[id(part)].items():
            table, wording = draft.table(part), wordings(part.table)[name]
            if name not in table or len(set(map(key, rivals))) == 1 or draft.is_chosen(table, name):
                continue
            if key(rivals[0]) not in wording.ranks and not _is_needed(table, wording.column):
                del part.columns[name]
            else:
                text = f"{table.noun}s {listed(rivals)} could each be {name}: rename or delete all "
                guesses = _with_other_loads(draft, table, name, rivals[0])
                draft.ask(table, f"{text}but one, or choose with --column", *guesses)


def drop_alternatives(draft: Draft) -> None:
    """A site has one kind of position, and one way to give its window."""
    for table in draft.tables(*SITE_TABLES):
        columns = table.part.columns
        pairs = [pair for pair in (POSITION[:2], POSITION[2:]) if any(n in table for n in pair)]
        pairs.sort(key=lambda pair: not all(any(table.cells(name)) for name in pair))
        for name in (name for pair in pairs[1:] for name in pair):
            columns.pop(name, None)
        if any(columns[end].heading for end in WINDOW[:2] if end in columns):
            columns.pop("window", None)


def guess_missing_columns(draft: Draft) -> None:
    lookups = [part for part in draft.mapping.sheets if part.lookup_by]
    looked_up = {name for part in lookups for name in part.columns} - {"id"}
    for part in draft.mapping.sheets:
        for column in COLUMNS[part.table]:
            table, name = draft.table(part), column.name
            is_settled = name in table or name in looked_up or draft.is_chosen(table, name)
            is_lacking = _is_needed(table, column) and not is_settled
            if is_lacking and (guesses := _guess(draft, table, column)):
                draft.ask(table, table.lack(name), *guesses)


def find_unit_columns(draft: Draft) -> None:
    for table in draft.tables():
        found = unit_columns(table.header, table.rows, COLUMNS[table.kind], stems)
        for name in found.keys() & table.part.columns.keys():
            table.part.columns[name].unit_heading = table.header.text(found[name])
    draft.edit()


def choose_truck_labels(draft: Draft) -> None:
    """Types are named by the column `type` if it stays, and else by `id`."""
    for table in draft.tables("vehicle_types"):
        if "id" not in table or "type" not in table:
            continue
        is_worded = {name: _is_worded(draft, table, name) for name in ("type", "count")}
        by_type = "count" not in table
        if is_worded["type"]:  # A bare `id` beside it may only number the rows.
            by_type = ("base" in table or is_worded["count"]) and key(table.heading("id")) == "id"
        if not by_type:
            table.part.other_ids += table.part.columns.pop("type").heading


def list_other_ids(draft: Draft) -> None:
    for table in draft.tables(*SITE_TABLES, "vehicle_types"):
        others = (table.header.text(at) for at in id_columns(table)[1:] if "id" in table)
        table.part.other_ids = list(dict.fromkeys((*table.part.other_ids, *others)))


def _is_worded(draft: Draft, table: MappedTable, name: str) -> bool:
    is_whole = key(table.heading(name)) in wordings(table.kind)[name].ranks
    return name in table and not is_whole and not draft.is_chosen(table, name)


def _is_needed(table: MappedTable, column: Key) -> bool:
    """One table of all sites needs what its roles need."""
    if table.kind == "sites" and column.name != "id":
        role = "dcs" if column.name == "capacity_t" else "demand_points"
        return column.is_needed and role in table.roles
    return column.is_needed and not table.part.lookup_by


def _guess(draft: Draft, table: MappedTable, column: Key) -> Sequence[Option]:
    name, wording = column.name, wordings(table.kind)[column.name]
    if not len(table) or any(end in table.keys and end not in table for end in ("from", "to")):
        return ()
    if table.kind == "sites" and name == "demand_t" and draft.mapping.parts("demand_points"):
        return ()
    unused, is_limit = leftovers(table), name == "capacity_t" and table.kind in SITE_TABLES
    fitting = [heading for heading in unused if could_be(column, heading, unused[heading])]
    likely = sorted(
        filter(wording.is_hinted, fitting),
        key=lambda h: (wording.is_ruled_out(h), is_limit and has_word(h, "one-load")),
    )
    if name == "fuel_l_per_km":  # The size of a tank is no guess at all.
        likely = [heading for heading in likely if not wording.is_ruled_out(heading)]
    elif not is_limit:  # With no word to go by, only the one column that could be it.
        others = [h for h in fitting if not has_word(h, "labels") and not wording.is_ruled_out(h)]
        others = [h for h in others if any(answer(cell) is None for cell in unused[h])]
        likely += others if len(others) == 1 or column.form == "text" else []
    if likely:
        return _with_other_loads(draft, table, name, likely[0])
    if name == "id" and ("lat" in table or "x" in table):
        return [draft.option(table, "--column", name, NOTHING)]
    if name == "fuel_l_per_km":
        return [Option("--default", name, "usual")]
    return [draft.option(table, "--default", name, "unlimited")] if is_limit else []


def _with_other_loads(draft: Draft, table: MappedTable, name: str, first: str) -> list[Option]:
    """Demand in several columns of one unit, such as chilled and frozen, is likely their sum."""
    unit = MASS.unit_of_heading(first) if name == "demand_t" else None
    others = [heading for heading in leftovers(table) if MASS.unit_of_heading(heading) == unit]
    headings = list(dict.fromkeys((first, *(others if unit else ()))))
    if any(has_word(heading, "not-part") for heading in headings):
        headings = [first]
    return [draft.option(table, "--column", name, heading) for heading in headings]
