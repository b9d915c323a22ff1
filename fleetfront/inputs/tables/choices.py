"""What the options of `fleetfront import` say about a set of tables."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from fleetfront.inputs.fleets import truck_of
from fleetfront.inputs.tables.schema import COLUMNS, ROLE_NAMES
from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids import Sheet, Table
from fleetfront.plumbing.grids.header import NO_HEADING, Header, find_header, top_rows
from fleetfront.plumbing.grids.numbers import Mark
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.table import Hints
from fleetfront.plumbing.notes import note, shown

_FIELDS = {
    "--table": "tables",
    "--column": "headings",
    "--unit": "units",
    "--default": "defaults",
    "--rdc": "new_rdcs",
    "--only": "only",
}


@dataclass(frozen=True)
class Choices:
    """Keys of `headings`, `units` and `defaults` are COLUMN or TABLE.COLUMN.

    `given` holds keys of the instance that replace the tables'; `fallbacks` those that fill in.
    """

    tables: Mapping[str, str] = field(default_factory=dict)
    headings: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    defaults: Mapping[str, str] = field(default_factory=dict)
    roles: Mapping[str, str] = field(default_factory=dict)
    new_rdcs: Mapping[str, str] = field(default_factory=dict)
    only: Mapping[str, str] = field(default_factory=dict)
    decimal: Mark | None = None
    encoding: str | None = None
    given: Mapping[str, Any] = field(default_factory=dict)
    fallbacks: Mapping[str, Any] = field(default_factory=dict)

    def with_guesses(self, guesses: Iterable[Guess]) -> "Choices":
        """As if these options had been added to the command."""
        data = dict(vars(self))
        for option, name, value in guesses:
            if option == "--decimal":
                data["decimal"] = value
            elif option == "--truck":
                data["given"] = {**data["given"], "vehicle_types": [truck_of(value)]}
            elif option == "--speed":
                data["given"] = {**data["given"], "speed_kmh": float(value)}
            elif option == "--role":
                data["roles"] = {**data["roles"], name: ROLE_NAMES[key(value)]}
            else:
                data[_FIELDS[option]] = {**data[_FIELDS[option]], name: value}
        return Choices(**data)

    def hints(self, kind: str, sheet: Sheet) -> Hints:
        """A heading counts for the tables that have it."""
        headings = _for_table(self.headings, kind)
        present = {key(cell) for row in top_rows(sheet) for cell in row.cells} if headings else ()
        return Hints(
            {c: text for c, text in headings.items() if text == NO_HEADING or key(text) in present},
            _for_table(self.units, kind),
            self.decimal,
            "add or rename one, or run `fleetfront import` with --column or --default",
            f"{kind}.",
        )

    def header(self, kind: str, sheet: Sheet) -> Header:
        return find_header(sheet, COLUMNS[kind], self.hints(kind, sheet).headings)

    def table(self, kind: str, sheet: Sheet) -> Table:
        """With only the rows asked for, and each default written into its column's empty cells."""
        defaults = _for_table(self.defaults, kind)
        hints = self.hints(kind, sheet)
        # Sites with no ids are named after their rows.
        optional = {*defaults, *(("id",) if hints.headings.get("id") == NO_HEADING else ())}
        columns = [
            replace(column, required=False) if column.name in optional else column
            for column in COLUMNS[kind]
        ]
        table = Table(sheet, columns, hints)
        for heading, value in self.only.items():
            _keep_only(table, heading, value)
        for name, text in defaults.items():
            if name in table.columns and (filled := table.fill(name, text)):
                note(table.place, f"took {name} as {shown(text)} in {filled:,} rows without one")
        return table


def _keep_only(table: Table, heading: str, value: str) -> None:
    """A date stands for any time on that day."""
    wanted = re.compile(rf"{re.escape(value)}(\.0|,?[ T] ?\d\d?:.*)?", re.IGNORECASE)

    for at, cell in enumerate(table.header.row.cells):
        if key(cell) == key(heading):
            before = len(table)
            table.keep([bool(wanted.fullmatch(str(row.cell(at)))) for row in table.rows])
            note(table.place, f"kept the {len(table):,} of {before:,} rows where {cell} is {value}")
            if not len(table):
                table.problems.append(f"no row has {shown(value)} as {cell}: correct --only")


def _for_table(options: Mapping[str, str], kind: str) -> dict[str, str]:
    general = {name: value for name, value in options.items() if "." not in name}
    prefix = f"{kind}."
    return general | {n.removeprefix(prefix): v for n, v in options.items() if n.startswith(prefix)}
