"""What the options of `fleetfront import` say about a set of tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from fleetfront.inputs.tables.schema import COLUMNS
from fleetfront.plumbing.grids import Sheet, Table
from fleetfront.plumbing.grids.header import top_rows
from fleetfront.plumbing.grids.numbers import Mark
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.table import Hints
from fleetfront.plumbing.notes import note, shown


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
    decimal: Mark | None = None
    encoding: str | None = None
    given: Mapping[str, Any] = field(default_factory=dict)
    fallbacks: Mapping[str, Any] = field(default_factory=dict)

    def hints(self, kind: str, sheet: Sheet) -> Hints:
        """A heading counts for the tables that have it."""
        headings = _for_table(self.headings, kind)
        present = {key(cell) for row in top_rows(sheet) for cell in row.cells} if headings else ()
        return Hints(
            {column: heading for column, heading in headings.items() if key(heading) in present},
            _for_table(self.units, kind),
            self.decimal,
            "add or rename one, or run `fleetfront import` with --column or --default",
        )

    def table(self, kind: str, sheet: Sheet) -> Table:
        """With each default written into its column's empty cells."""
        defaults = _for_table(self.defaults, kind)
        columns = [
            replace(column, required=False) if column.name in defaults else column
            for column in COLUMNS[kind]
        ]
        table = Table(sheet, columns, self.hints(kind, sheet))
        for name, text in defaults.items():
            if name in table.columns and (filled := table.fill(name, text)):
                note(table.place, f"took {name} as {shown(text)} in {filled:,} rows without one")
        return table


def _for_table(options: Mapping[str, str], kind: str) -> dict[str, str]:
    general = {name: value for name, value in options.items() if "." not in name}
    prefix = f"{kind}."
    return general | {n.removeprefix(prefix): v for n, v in options.items() if n.startswith(prefix)}
