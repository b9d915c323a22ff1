"""A mapping in the making, with the doubts about it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from fleetfront.inputs.tables.edits import Choices, by_column, edit
from fleetfront.inputs.tables.entries import Entry, entries
from fleetfront.inputs.tables.load.files import Files
from fleetfront.inputs.tables.load.layouts import TierOf
from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.mapping import Mapping, Part
from fleetfront.inputs.tables.schema import COLUMNS, LANE_TABLES
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.grids.sheet import Sheet

# Enough lanes to judge their units by.
_LANES_SAMPLED = 10_000


class Doubt(NamedTuple):
    """The mapping already has the `guesses`. A question must be answered; the rest are warnings."""

    place: str
    part: Part | None
    text: str
    guesses: Sequence[Option]
    is_question: bool


@dataclass
class Draft:
    """`options` are the user's and then the guesses. `spare` are the sheets that are no table.

    `rivals` has, by the `id` of a part, the headings that fit a column equally well.
    """

    mapping: Mapping
    files: Files
    choices: Choices
    options: list[Option]
    doubts: list[Doubt] = field(default_factory=list)
    spare: list[Sheet] = field(default_factory=list)
    rivals: dict[int, dict[str, list[str]]] = field(default_factory=dict)
    tier_of: TierOf = lambda _: None
    _tables: dict[tuple[int, str, TierOf | None], MappedTable] = field(default_factory=dict)
    _entries: Callable[[MappedTable], list[Entry]] = field(default_factory=lambda: cache(entries))

    @property
    def has_questions(self) -> bool:
        return any(doubt.is_question for doubt in self.doubts)

    def table(self, part: Part) -> MappedTable:
        """As the part stands now."""
        state = id(part), part.model_dump_json(), self.tier_of if part.layout == "matrix" else None
        if state not in self._tables:
            table = MappedTable(part, self.files.sheet(part.file, part.sheet), self.tier_of)
            if part.table in LANE_TABLES:
                table.rows = table.rows[:: 1 + len(table) // _LANES_SAMPLED]
            self._tables[state] = table
        return self._tables[state]

    def tables(self, *kinds: str) -> list[MappedTable]:
        return [self.table(part) for part in self.mapping.parts(*(kinds or COLUMNS))]

    def rows(self, *kinds: str) -> list[Entry]:
        return [row for table in self.tables(*kinds) for row in self._entries(table)]

    def is_chosen(self, table: MappedTable, name: str) -> bool:
        return name in by_column(self.options, "--column", table.kind, table.part.names)

    def option(self, table: MappedTable, flag: str, name: str, value: str) -> Option:
        """For a column of this sheet alone."""
        is_alone = len(self.mapping.parts(table.kind)) == 1
        scope = table.kind if is_alone else self.mapping.name_of(table.part)
        return Option(flag, f"{scope}.{name}", value)

    def warn(self, about: MappedTable | str, text: str) -> None:
        self.ask(about, text, is_question=False)

    def ask(
        self, about: MappedTable | str, text: str, *guesses: Option, is_question: bool = True
    ) -> None:
        """Puts the guesses into the mapping, but never one against an earlier option."""
        said = {option[:2] for option in self.options if option.flag != "--table"}
        new = [guess for guess in guesses if guess[:2] not in said]
        place, part = (about, None) if isinstance(about, str) else (about.place, about.part)
        self.doubts.append(Doubt(place, part, text, new, is_question))
        if new:
            self.options += new
            self.edit(new)

    def edit(self, options: Sequence[Option] = ()) -> list[str]:
        """The units are set again, as they may concern a column that has come since."""
        units = [option for option in self.options if option.flag == "--unit"]
        return edit(self.mapping, list(dict.fromkeys((*options, *units))), self.table)
