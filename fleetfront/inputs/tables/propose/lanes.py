"""How a sheet of distances is laid out: as a list of lanes, or as a matrix."""

from collections.abc import Callable

from fleetfront.inputs.tables.edits import NOTHING
from fleetfront.inputs.tables.entries import finder
from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.propose.candidates import kind_named
from fleetfront.inputs.tables.propose.columns import leftovers
from fleetfront.inputs.tables.propose.draft import Draft
from fleetfront.inputs.tables.propose.keys import id_columns
from fleetfront.inputs.tables.schema import LANE_TABLES, SITE_TABLES, TIERS
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.grids.header import top_rows
from fleetfront.plumbing.grids.numbers import number
from fleetfront.plumbing.grids.sheet import Cell, Row
from fleetfront.plumbing.notes import listed

IsSite = Callable[[Cell], object]


def choose_layouts(draft: Draft) -> None:
    """Goes by the cells that name sites, so a sheet with none is no table of lanes."""
    unclear = []
    for part in draft.mapping.parts(*LANE_TABLES):
        for end in draft.rivals[id(part)].keys() & {"from", "to"}:
            if len(set(draft.rivals[id(part)][end])) > 1:
                del part.columns[end], draft.rivals[id(part)][end]
        unclear += [] if {"from", "to"} <= part.columns.keys() else [draft.table(part)]
    is_site = _site_test(draft) if unclear else bool
    for table in unclear:
        part, top = table.part, top_rows(table.source)
        if labels := _matrix_labels(top, table.source.rows, is_site):
            part.layout, part.columns, draft.rivals[id(part)] = "matrix", {}, {}
            part.header_row, part.label_column = labels[0].number, labels[1] + 1
        elif table.rows and not any(is_site(cell) for row in top for cell in row.cells):
            _leave_out(draft, table)


def guess_ends(draft: Draft) -> None:
    """The first columns that are mostly ids of sites; or the only depot, where lanes start."""
    for table in draft.tables(*LANE_TABLES):
        if not (ends := [end for end in ("from", "to") if end not in table]) or not table.rows:
            continue
        is_site, unused = _site_test(draft), leftovers(table)
        of_ids = [h for h in unused if 3 * sum(map(bool, map(is_site, unused[h]))) > len(unused[h])]
        guesses = [
            draft.option(table, "--column", *pair) for pair in zip(ends, of_ids, strict=False)
        ]
        origins = [row.id for row in draft.rows(*SITE_TABLES) if row.role in ("rdcs", "dcs")]
        if (
            ends == ["from"]
            and not guesses
            and len(origins := [*origins, *draft.mapping.add_rdcs]) == 1
        ):
            guesses = [draft.option(table, "--default", "from", origins[0])]
        # A heading that is a site is a row of data.
        if len(guesses) == len(ends) and not any(map(is_site, table.headings)):
            draft.ask(table, table.lack(" or ".join(ends)), *guesses)


def know_tiers(draft: Draft) -> None:
    """A matrix has lanes only once the tiers of its labels are known."""
    if any(part.layout == "matrix" for part in draft.mapping.sheets):
        rows = [row for row in draft.rows(*SITE_TABLES) if row.role]
        tiers = {name: TIERS[str(row.role)] for row in rows for name in (*row.other_ids, row.id)}
        site_of = finder(tiers := tiers | dict.fromkeys(draft.mapping.add_rdcs, 0))
        draft.tier_of = lambda cell: tiers.get(site_of(cell) or "")


def _site_test(draft: Draft) -> IsSite:
    names = {option.name for option in draft.options if option.flag == "--rdc"}
    for table in draft.tables(*SITE_TABLES):
        names.update(filter(None, table.texts("id")))
        others = (str(cell) for at in id_columns(table)[1:] for cell in table.filled(at))
        names.update(name for name in others if not name.isdecimal())
    return finder(names)


def _matrix_labels(top: list[Row], rows: list[Row], is_site: IsSite) -> tuple[Row, int] | None:
    """The row of labels, and the position of those down the side."""
    width = max(1, *(len(row.cells) for row in top))
    side = max(range(width), key=lambda at: sum(bool(is_site(row.cell(at))) for row in top))
    for above, row in zip((None, *top), top, strict=False):
        if any(map(is_site, (*row.cells[:side], *row.cells[side + 1 :]))):
            # A row of a list of lanes shows two of three signs that a row of labels seldom does.
            signs = (
                bool(is_site(row.cell(side))),
                any(not is_site(cell) and number(cell) is not None for cell in row.cells[1:]),
                above is not None
                and len(above.cells) == len(row.cells)
                and None not in above.cells,
            )
            has_side = any(is_site(other.cell(side)) for other in rows if other is not row)
            return (row, side) if sum(signs) < 2 and has_side else None
    return None


def _leave_out(draft: Draft, table: MappedTable) -> None:
    part, option = table.part, Option("--table", table.kind, NOTHING)
    if any(each[:2] == option[:2] for each in draft.options):
        return
    draft.mapping.sheets.remove(part)
    draft.mapping.left_out.append(f"{part.file}:{part.sheet}" if part.sheet else part.file)
    text = (
        f"found neither the columns from, to and distance_km among {listed(table.headings)} nor a "
        "matrix with site ids along its top and side"
    )
    if kind_named(table.source.name) and not draft.mapping.parts(table.kind):
        draft.ask(table.place, f"{text}: correct it, or leave it out", option)
    else:
        draft.warn(table.place, f"{text}, so ignored it")
