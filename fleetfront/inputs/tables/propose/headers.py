"""Which row of a sheet is its header, and which heading is which column of a table."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from fleetfront.inputs.tables.propose import cells
from fleetfront.inputs.tables.propose.words import BY_WORDS, VAGUE, Wording, stem, wordings
from fleetfront.plumbing.grids.header import Header, top_rows
from fleetfront.plumbing.grids.numbers import number
from fleetfront.plumbing.grids.sheet import Cell, Row, Sheet, is_nothing, key
from fleetfront.plumbing.grids.words import split

_MOST_HEADINGS = 150
Match = tuple[int, str, int]


def propose_header(sheet: Sheet, kind: str, chosen: Mapping[str, Sequence[str]]) -> Header:
    """The first of the rows that name most columns. `chosen` fixes the headings of columns."""
    rows, words = top_rows(sheet), wordings(kind)
    present = {key(cell) for row in rows for cell in row.cells} | {""} if chosen else set()
    chosen = {name: texts for name, texts in chosen.items() if key(texts[0]) in present}
    matches = [list(_matches(row, words, chosen)) for row in rows]
    widest = [0 if any(map(number, row.cells)) else len(row.cells) for row in rows]

    def merit(index: int) -> tuple[int, bool]:
        found = Header(index, rows[index]).assign(matches[index]).positions.items()
        ranks = [rank for rank, name, at in matches[index] if (name, at) in found]
        # Numbers under a row of words are data, even beside a word such as Truck.
        is_data = not widest[index] and len(rows[index].cells) <= max(widest[: index + 1])
        score = sum(1 if rank >= BY_WORDS else 2 for rank in ranks)
        return -1 if is_data and len(ranks) < 3 else score, len(rows[index].cells) > 1

    def is_allowed(match: Match) -> bool:
        rank, name, at = match
        below = (row.cell(at) for row in islice(sheet.rows, best + 1, None))
        filled = list(islice((cell for cell in below if not is_nothing(cell)), cells.SAMPLE))
        return rank <= 0 or _allows(words[name], rank, str(rows[best].cell(at)), filled)

    best = max(range(len(rows)), key=merit)
    header = Header(best, rows[best]).assign(filter(is_allowed, matches[best]))
    # Of two kinds of depot, such as plant and hub, the second is where the lane leads.
    if "to" not in header.positions and len(header.rivals.get("from", ())) == 2:
        header.positions["to"] = header.rivals.pop("from")[1]
    return header


def _matches(
    row: Row, words: Mapping[str, Wording], chosen: Mapping[str, Sequence[str]]
) -> Iterator[Match]:
    texts = {at: cell for at, cell in enumerate(row.cells) if isinstance(cell, str)}
    keys = {at: key(text) for at, text in texts.items()}
    named = {at: text for at, text in texts.items() if keys[at] and not keys[at].isdecimal()}
    # A wide row is the labels of a matrix, and would take long to read by its words.
    if len(named) > _MOST_HEADINGS:
        known = {name for wording in words.values() for name in wording.ranks}
        named = {at: text for at, text in named.items() if keys[at] in known}
    prefix = _shared_prefix(list(named.values()))
    for name, wording in words.items():
        if name in chosen:
            wanted = key(chosen[name][0])
            yield from ((-1, name, at) for at in keys if wanted and keys[at] == wanted)
        else:
            ranks = ((wording.rank(text, prefix), at) for at, text in named.items())
            yield from ((rank, name, at) for rank, at in ranks if rank is not None)


def _allows(wording: Wording, rank: int, heading: str, filled: list[Cell]) -> bool:
    """The surer a heading, the more its bad cells are faults to report, and not another column."""
    column = wording.column
    if column.form == "text" or column.name in ("role", "from", "to", "site", "type"):
        return True
    if cells.are_answers(filled) or (column.form == "clock" and cells.are_days(heading, filled)):
        return False
    if (rank < BY_WORDS and column.form != "money") or column.form == "reference":
        return True
    is_vague = VAGUE <= rank < 2 * VAGUE
    if column.form == "range" or (column.form == "count" and is_vague):
        return cells.could_be(column, "", filled[:1] if column.form == "range" else filled)
    if column.form == "clock" and is_vague:
        return any(map(cells.is_clock, filled))
    has_digits = any(char.isdigit() for cell in filled for char in str(cell))
    has_keywords = any(key(cell) in column.keywords for cell in filled)
    return has_digits or has_keywords or (column.is_needed and not filled)


def _shared_prefix(headings: list[str]) -> frozenset[str]:
    """The words that most headings start with, such as the name of a database's table."""
    words, prefix = [split(heading) for heading in headings], set()
    while len(words) > 1:
        ((first, uses),) = Counter(each[:1] for each in words).most_common(1)
        words = [each[1:] for each in words if each[:1] == first]
        if not first or uses < 2 or 3 * uses < 2 * len(headings):
            break
        prefix.add(stem(first[0]))
    return frozenset(prefix)
