"""The columns that tell rows apart, and that join one sheet to another."""

from collections import Counter
from collections.abc import Iterator
from itertools import product

from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.mapping import Part, Source
from fleetfront.inputs.tables.propose.draft import Draft
from fleetfront.inputs.tables.propose.words import group, has_word, stems, wordings
from fleetfront.inputs.tables.schema import POSITION, SITE_TABLES
from fleetfront.plumbing.grids.numbers import number
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.notes import listed, shown

_ROW_NUMBERS = ("no", "number", "index")
_GENERIC = ("id", "code", "name", *_ROW_NUMBERS)


def id_columns(table: MappedTable) -> list[int]:
    """The position of the ids, and then of other columns that could have been the ids."""
    # As `area_id` in a sheet of areas. In a sheet of orders, `order_id` is no site's.
    own = stems(table.sheet.name) - group("not-site")
    others = [
        at
        for at, text in table.unused().items()
        if wordings(table.kind)["id"].rank(text) is not None
        or (has_word(text, "identifier") and own & stems(text))
    ]
    return [table.header.positions["id"], *others] if "id" in table else others


def shared_key(rows: MappedTable, lookup: MappedTable) -> tuple[str, str] | None:
    """A heading of each, where the cells of `rows` mostly name single rows of the `lookup`."""
    found, subject = [], stems(lookup.sheet.name) - stems(rows.sheet.name) - group("key")
    for at, theirs in _labels(lookup):
        known = Counter(map(key, lookup.filled(at)))
        for own, ours in _labels(rows) if max(known.values(), default=0) == 1 else ():
            cells = rows.filled(own)
            is_same = key(ours) == key(theirs) and key(ours) not in _GENERIC
            # Numbers match by chance, so a heading must be the same or name the lookup.
            is_named = at == lookup.header.positions.get("id") and bool(stems(ours) & subject)
            is_telling = is_same or is_named or all(number(cell) is None for cell in cells)
            if is_telling and 2 * len(known.keys() & map(key, cells)) > len(set(cells)):
                found.append((not is_same, ours, theirs))
    return min(found, key=lambda each: each[0])[1:] if found else None


def set_lookup(rows: Part, lookup: Part, ours: str, theirs: str) -> None:
    """A lookup of types does not say how many trucks there are."""
    lookup.lookup_by = ours
    kept = lookup.columns.keys() - {"id", "type", "count", "role", *rows.columns}
    columns = {name: source for name, source in lookup.columns.items() if name in kept}
    lookup.columns = {"id": Source(heading=[theirs]), **columns}


def choose_joins(draft: Draft) -> None:
    for part in draft.mapping.parts("sites"):
        for orders in () if part.lookup_by else draft.mapping.parts("demand_points"):
            _choose_join(draft, draft.table(orders), draft.table(part))


def _choose_join(draft: Draft, orders: MappedTable, sites: MappedTable) -> None:
    """An order's own number is no site's id, even where the numbers happen to match."""
    if draft.is_chosen(orders, "id") or draft.is_chosen(sites, "id"):
        return

    def merit(pair: tuple[int, int]) -> tuple[bool, bool, bool, int]:
        ours, theirs = set(map(key, orders.cells_at(pair[0]))), map(key, sites.cells_at(pair[1]))
        heading = key(orders.header.row.cell(pair[0]))
        is_named = heading not in _GENERIC
        is_same = is_named and heading == key(sites.header.row.cell(pair[1]))
        shared = len(ours.intersection(theirs))
        return 2 * shared > len(ours), is_named, is_same, shared * ("id" not in orders)

    pairs = product(id_columns(orders) or orders.unused(), id_columns(sites))
    best = max(pairs, key=merit, default=None)
    is_joined, is_named = merit(best)[:2] if best else (False, False)
    named = None if is_joined and is_named else shared_key(orders, sites)
    if named and not (best and is_joined and _agree(orders, sites, best, named)):
        set_lookup(orders.part, sites.part, *named)
    elif best and is_joined:
        for table, at in zip((orders, sites), best, strict=True):
            table.part.columns["id"] = Source(heading=[table.header.text(at)])


def _agree(
    orders: MappedTable, sites: MappedTable, ids: tuple[int, int], keys: tuple[str, str]
) -> bool:
    """Whether the ids and the other key pair the same rows."""
    ours, theirs = (
        {key(row.cell(at)): key(row.cell(table.positions_of(heading)[0])) for row in table.rows}
        for table, at, heading in zip((orders, sites), ids, keys, strict=True)
    )
    return all(theirs.get(name, value) == value for name, value in ours.items())


def choose_site_ids(draft: Draft) -> None:
    """Rows are not merged on a town or a name while a better key tells them apart."""
    for table in draft.tables(*SITE_TABLES):
        ids, heading = table.cells("id"), table.heading("id")
        if "id" not in table or draft.is_chosen(table, "id") or len(set(ids)) == len(ids):
            continue
        places = set(zip(ids, *map(table.cells, POSITION), strict=True))
        is_weak = has_word(heading, "town") or key(heading) == "name"
        is_split = len({place for place in places if any(place[1:])}) > len(set(ids))
        for at, other in _labels(table):
            is_key = has_word(other, "identifier") and not has_word(other, "not-site")
            nouns = stems(other) - group("key") - group("identifier")
            cells = table.cells_at(at)
            is_finer = None not in cells and len(set(zip(cells, ids, strict=True))) == len(
                set(cells)
            )
            is_candidate = (is_key and nouns) or (
                is_split and at in id_columns(table) and key(other) not in _ROW_NUMBERS
            )
            if not (is_candidate and is_finer and len(set(cells)) > len(set(ids))):
                continue
            option = draft.option(table, "--column", "id", other)
            if is_key and (is_weak or is_split or nouns & stems(heading)):
                table.part.columns["id"] = Source(heading=[other])
            elif is_split:
                draft.ask(
                    table, f"{shown(heading)} is the same for sites in different places", option
                )
            else:
                text = (
                    f"merged the rows that share a {shown(heading)}, though {shown(other)} differs"
                )
                draft.warn(table, f"{text}: {option} would keep them apart")
            break


def choose_roster_day(draft: Draft) -> None:
    """In a list of single trucks, one that comes again is the same truck on another day."""
    for table in draft.tables("vehicle_types"):
        for at, heading in () if "count" in table or table.part.lookup_by else _labels(table):
            codes, words = table.filled(at), stems(heading)
            is_code = has_word(heading, "identifier") and "type" not in words
            if not (is_code and at in id_columns(table)) or len(set(codes)) == len(codes):
                continue
            text = (
                f"{shown(heading)} repeats {listed(c for c, n in Counter(codes).items() if n > 1)}"
            )
            for other, day in table.unused().items():
                days = table.cells_at(other)
                pairs = set(zip(table.cells_at(at), days, strict=True))
                if has_word(day, "roster") and len(pairs) == len(table):
                    table.part.only[day] = [first := str(days[0]).removesuffix(" 00:00:00")]
                    text += f", so kept the trucks whose {day} is {first}: --only names another"
                    break
            else:
                text += ", and each row counts as a truck: use --only, or delete the repeats"
            draft.warn(table, text)
            break


def _labels(table: MappedTable) -> Iterator[tuple[int, str]]:
    """The columns that may name things: those of ids, and those not read."""
    named = [at for name, at in table.header.positions.items() if table.keys[name].form == "text"]
    return ((at, table.header.text(at)) for at in (*named, *table.unused()))
