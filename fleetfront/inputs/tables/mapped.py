"""A sheet as a part of a mapping says to read it: its rows that count, and their values."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any
from unicodedata import normalize

from fleetfront.inputs.tables.load.layouts import TierOf, from_matrix, from_pairs
from fleetfront.inputs.tables.mapping import Part
from fleetfront.inputs.tables.schema import AMOUNTS, KEYS, ROLES, SITE_TABLES, answer
from fleetfront.plumbing.grids.clock import parse_clock
from fleetfront.plumbing.grids.header import Header, top_rows
from fleetfront.plumbing.grids.sheet import Cell, Row, Sheet, is_nothing, key
from fleetfront.plumbing.grids.table import Table, whole
from fleetfront.plumbing.grids.times import read_ranges, read_times
from fleetfront.plumbing.guards import require_at_most
from fleetfront.plumbing.notes import listed, note, shown
from fleetfront.plumbing.wording import counted
from problem.limits import MAX_SITES

# Title, unit and total rows are not sites; the exact count is checked with the instance.
MOST_SITE_ROWS = MAX_SITES + 100
_CURRENCY = re.compile(r"^(?:[€$£¥₹]|[A-Z]{3})\s*|\s*(?:[€$£¥₹]|[A-Z]{3})$")
ROLE_REMEDY = "say with `fleetfront import --role` if it is an rdc, a dc or a demand_point"


class MappedTable(Table):
    """`all_rows` are those before any is left out, and `roles` has each row's table of sites.

    The second heading of a sum is the column `demand_t 2`, and so on. A matrix has rows only for
    the labels that `tier_of` knows.
    """

    remedy = "add or rename one, or run `fleetfront import` with --column or --default"

    def __init__(self, part: Part, sheet: Sheet, tier_of: TierOf = lambda _: None) -> None:
        require_few_sites(part.table, sheet)
        self.part, self.kind, self.source = part, part.table, sheet
        self.keys, self._notes, self.rows_unused = dict(KEYS[part.table]), list[str](), 0
        self.noun = "setting" if part.layout == "pairs" else "column"
        sheet = from_pairs(sheet) if part.layout == "pairs" else sheet
        headings = {name: source.heading for name, source in part.columns.items()}
        self.header = _header(
            sheet, part.header_row, {key(h) for hs in headings.values() for h in hs}
        )
        if part.layout == "matrix":
            self.top, measured = self.header.row, list(self.keys.values())[2]
            assert measured.measure
            sheet = from_matrix(sheet, self.top, part.label_column - 1, measured.measure, tier_of)
            self.header, names = Header(0, sheet.rows[0]), ("from", "to", measured.name)
            headings = {name: [self.header.text(at)] for at, name in enumerate(names)}
        self._absent: list[str] = []
        units = self._find_columns(headings)
        self.other_ids = [at for text in part.other_ids for at in self._find(text, "other_ids")[:1]]
        filters = [(at, part.only[text]) for text in part.only for at in self._find(text, "only")]
        super().__init__(sheet, list(self.keys.values()), units, part.decimal, self.header)
        self.problems += self._absent
        self.also_read.update(position for position, _ in filters)
        self.missing += [name for name in headings if headings[name] and name not in self]
        for name, source in part.columns.items():
            if source.default is not None:
                self._fill(name, source.default)
        self.all_rows = self.rows
        for position, values in filters:
            self._keep_only(position, values)
        self.roles = self._roles() if self.kind in SITE_TABLES else []

    def positions_of(self, heading: str) -> list[int]:
        cells = self.header.row.cells
        alike = [
            at for at, cell in enumerate(cells) if cell is not None and key(cell) == key(heading)
        ]
        return alike if key(heading) else [at for at in alike if cells[at] == heading]

    @cached_property
    def values(self) -> dict[str, list[Any]]:
        """Of each column that is there, but for references. A window gives its two ends."""
        values = {
            name: self.summed(name)
            for name, column in KEYS[self.kind].items()
            if name in self and column.form in ("text", *AMOUNTS)
        }
        ends = [name for name in ("earliest_h", "latest_h") if name in self]
        values |= zip(ends, read_times(self, *ends) if ends else (), strict=True)
        for name, column in self.keys.items():
            if name in self and column.form == "clock" and name not in ends:
                (values[name],) = read_times(self, name)
        ranges = read_ranges(self, "window") if "window" in self else ()
        for name, hours in zip(("earliest_h", "latest_h"), ranges, strict=False):
            pairs = zip(hours, values.get(name, hours), strict=True)
            values[name] = [other if hour is None else hour for hour, other in pairs]
        return values

    def summed(self, name: str) -> list[Any]:
        if self.keys[name].form == "text":
            return self.texts(name)
        terms = [self.parse(each, self._reader(each)) for each in self._terms(name)]
        if len(terms) == 1:
            return terms[0]
        rows = ([term for term in row if term is not None] for row in zip(*terms, strict=True))
        return [type(row[0])(f"{sum(row):.15g}") if row else None for row in rows]

    def note_reading(self) -> None:
        for message in self._notes:
            note(self.place, message)
        super().note_reading()

    def _terms(self, name: str) -> list[str]:
        return [each for each in self.header.positions if each.partition(" ")[0] == name]

    def _reader(self, name: str) -> Callable[[Cell], float | None]:
        column, number = self.keys[name], self.number_reader(name)

        def read(cell: Cell) -> float | None:
            if column.keywords and str(cell)[:1].isalpha() and key(cell) in column.keywords:
                return column.keywords[key(cell)]
            if column.form == "duration" and (clock := parse_clock(cell)):
                return clock.hours
            if column.form == "money" and isinstance(cell, str):
                cell = _CURRENCY.sub("", cell)
            return whole(number(cell)) if column.form == "count" else number(cell)

        return read

    def _find(self, heading: str, use: str) -> list[int]:
        if not (found := self.positions_of(heading)):
            self._absent.append(
                f"no heading {shown(heading)}, which the mapping has for {use}, among "
                f"{listed(filter(None, self.header.row.cells)) or 'nothing'} in row "
                f"{self.part.header_row}: correct the file or the mapping"
            )
        return found

    def _find_columns(self, headings: dict[str, list[str]]) -> dict[str, str]:
        """Fills in the header, and gives the units that the mapping states."""
        units = {name: source.unit for name, source in self.part.columns.items() if source.unit}
        for name, texts in headings.items():
            source = self.part.columns.get(name)
            for count, text in enumerate(texts, 1):
                term = name if count == 1 else f"{name} {count}"
                self.keys[term] = replace(self.keys[name], name=term)
                units |= {term: units[name]} if name in units else {}
                found = self._find(text, name)
                self.header.assign((-1, term, at) for at in found)
                if found and source and source.unit_heading:
                    for at in self._find(source.unit_heading, f"the unit of {name}"):
                        self.header.unit_positions[term] = at
        return units

    def _fill(self, name: str, text: str) -> None:
        """Type the text where the column is empty, adding the column if need be."""
        if name not in self:
            width = max(len(row.cells) for row in (self.header.row, *self.rows))
            self.header.positions[name] = width
            self.header.row = self.header.row.with_cell(width, name)
        rows = zip(*map(self.cells, self._terms(name)), strict=True)
        gaps = [index for index, cells in enumerate(rows) if all(map(is_nothing, cells))]
        for index in gaps:
            self.rows[index] = self.rows[index].with_cell(self.header.positions[name], text)
        if gaps:
            self._notes.append(
                f"took {name} as {shown(text)} in {counted(len(gaps), 'row')} without one"
            )

    def _keep_only(self, position: int, values: list[str]) -> None:
        cells, before = self.cells_at(position), len(self)
        wanted = {cell for cell in set(cells) if any(_matches(cell, value) for value in values)}
        self.keep([cell in wanted for cell in cells])
        test = f"{self.header.row.cell(position)} is {' or '.join(values)}"
        self._notes.append(f"kept the {len(self):,} of {before:,} rows where {test}")
        if before and not len(self):
            self.add_problem(f"there is no row where {test}: correct --only, or the mapping")

    def _roles(self) -> list[str | None]:
        meanings = {key(value): role for value, role in self.part.roles.items()}
        by_id = {name.casefold(): role for name, role in self.part.site_roles.items()}
        roles: list[str | None] = [None if self.kind == "sites" else self.kind] * len(self)
        if "role" in self:
            roles = [meanings.get(key(text or "")) for text in self.texts("role")]
        if by_id:
            pairs = zip(self.texts("id"), roles, strict=True)
            roles = [by_id.get(str(name).casefold(), role) for name, role in pairs]
        roles = [ROLES.get(role or "", role) for role in roles]
        if "role" in self:
            for index in (index for index, role in enumerate(roles) if role is None):
                self.complain(index, "role", ROLE_REMEDY)
            counts = Counter(filter(None, roles)).items()
            told = ", ".join(f"{count:,} as {role}" for role, count in counts)
            self._notes.append(f"by {self.heading('role')!r}, took rows: {told or 'none'}")
        self.keep([role != "ignore" for role in roles])
        return [role for role in roles if role != "ignore"]


def require_few_sites(kind: str, sheet: Sheet) -> None:
    if kind in SITE_TABLES and sheet.least_rows > MOST_SITE_ROWS:
        require_at_most(sheet.place, sheet.least_rows, MAX_SITES, "sites")


def _header(sheet: Sheet, number: int, headings: set[str]) -> Header:
    """The row of that number, unless only another has all the headings, as under a new title."""
    headers = [Header(index, row) for index, row in enumerate(top_rows(sheet))]
    fitting = [each for each in headers if headings and headings <= set(map(key, each.row.cells))]
    numbered = (each for each in fitting or headers if each.row.number == number)
    return next(numbered, fitting[0] if fitting else Header(0, Row(number, ())))


def _matches(cell: Cell, value: str) -> bool:
    """A date stands for any time on that day, and true and false for any way to say yes and no."""
    if value.lower() in ("true", "false"):
        return answer("no" if is_nothing(cell) else cell) == answer(value)
    pattern = rf"{re.escape(normalize('NFKC', value))}(\.0?|,?[ T] ?\d\d?:.*)?"
    return bool(re.fullmatch(pattern, normalize("NFKC", str(cell)), re.IGNORECASE))
