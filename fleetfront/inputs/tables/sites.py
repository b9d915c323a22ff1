"""RDCs, DCs and demand points, from a table each or from one table with a column of roles."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from fleetfront.inputs.tables.records import record
from fleetfront.inputs.tables.rules import access_reader
from fleetfront.inputs.tables.schema import ROLES, UNLIMITED
from fleetfront.plumbing.grids import Cell, Table, read_times
from fleetfront.plumbing.grids.numbers import CellError
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.table import text_of
from fleetfront.plumbing.grids.times import read_ranges
from fleetfront.plumbing.notes import note
from problem.limits import MAX_QUANTITY
from problem.records import Dc, DemandPoint, Rdc, Site

RECORDS: dict[str, type[Site]] = {"rdcs": Rdc, "dcs": Dc, "demand_points": DemandPoint}
ROLE_NAMES = {key(name): role for role, names in ROLES.items() for name in names}
_DEPOT_FLAGS = dict.fromkeys(("true", "yes", "y", "1"), "rdcs") | dict.fromkeys(
    ("false", "no", "n", "0", "none"), "demand_points"
)


class Sites:
    """The sites of all tables so far. `tiers` also has those whose rows are bad."""

    def __init__(self, horizon_h: float, need_positions: bool, trucks: Collection[str]) -> None:
        self._access = access_reader(trucks)
        self.horizon_h, self.need_positions = horizon_h, need_positions
        self.lists: dict[str, list[Site]] = {role: [] for role in RECORDS}
        self.tiers: dict[str, int] = {}
        self._first_seen: dict[str, tuple[Table, int]] = {}

    def add(self, table: Table, kind: str, chosen_roles: Mapping[str, str]) -> None:
        roles = _roles(table, chosen_roles) if kind == "sites" else [kind] * len(table)
        table.keep([role in RECORDS for role in roles])
        kept = [role for role in roles if role in RECORDS]
        values: dict[str, list[Any]] = {"id": table.texts("id"), **self._positions(table)}
        if "capacity_t" in table.columns:
            number = table.number_reader("capacity_t")
            values["capacity_t"] = table.parse(
                "capacity_t", lambda cell: MAX_QUANTITY if key(cell) in UNLIMITED else number(cell)
            )
        if "supply_t" in table.columns:
            supply = table.number_reader("supply_t")
            values["supply_t"] = table.parse(
                "supply_t", lambda cell: None if key(cell) in UNLIMITED else supply(cell)
            )
        if "cutoff_h" in table.columns:
            (values["cutoff_h"],) = read_times(table, "cutoff_h")
        values["allowed_types"] = table.parse("allowed_types", self._access, lambda c: c is None)
        if "demand_t" in table.columns:
            values |= {"demand_t": table.numbers("demand_t")} | self._windows(table, kept)
        for index, role in enumerate(kept):
            self._register(table, index, values["id"][index], role)
            if site := record(RECORDS[role], table, values, index):
                self.lists[role].append(site)
        for name in ("capacity_t", "demand_t", "earliest_h", "latest_h"):
            cells = zip(kept, values.get(name, ()), strict=False)
            if any(value and name not in RECORDS[role].model_fields for role, value in cells):
                whose = "DCs" if name == "capacity_t" else "demand points"
                note(table.place, f"ignored {table.heading(name)!r} of sites that are not {whose}")

    def _register(self, table: Table, index: int, name: str | None, role: str) -> None:
        if name in self._first_seen:
            other, row = self._first_seen[name]
            where = f"row {row}" if other is table else f"row {row} of {other.place}"
            table.complain(index, "id", f"so is {where}: merge them, or give each its own id")
        elif name:
            self._first_seen[name] = table, table.rows[index].number
            self.tiers[name] = list(RECORDS).index(role)

    def _positions(self, table: Table) -> dict[str, list[float | None]]:
        pairs = [pair for pair in (("lat", "lon"), ("x", "y")) if any(n in table for n in pair)]
        if not pairs and self.need_positions and len(table):
            table.problems.append(
                "no columns lat and lon, or x and y: add them, or a table of lanes"
            )
        if not pairs:
            return {}
        names = max(pairs, key=lambda pair: all(any(table.cells(name)) for name in pair))
        table.ignore(*({"lat", "lon", "x", "y"} - set(names)))
        values = {name: table.numbers(name) for name in names}
        for index, pair in enumerate(zip(*values.values(), strict=True)):
            for name, value in zip(names, pair, strict=True):
                if value is None and (self.need_positions or pair != (None, None)):
                    table.complain_of_gap(index, name)
        return values

    def _windows(self, table: Table, roles: list[str]) -> dict[str, list[float | None]]:
        if "window" in table and "earliest_h" not in table and "latest_h" not in table:
            opens, closes = read_ranges(table, "window")
            column = "window"
        else:
            table.ignore("window")
            opens, closes = read_times(table, "earliest_h", "latest_h")
            column = "latest_h" if "latest_h" in table else "earliest_h"
        at_midnight = [i for i, start in enumerate(opens) if start and closes[i] == 0]
        for index in at_midnight:
            closes[index] = 24.0
        if at_midnight:
            note(table.place, "took a window that closes at 0:00 to close at 24:00")
        for index, (start, end) in enumerate(zip(opens, closes, strict=True)):
            if roles[index] != "demand_points" or start is None:
                continue
            if end is None and start > self.horizon_h:
                table.complain(index, column, f"the day ends at {self.horizon_h:g} h: give an end")
            elif end is not None and 0 <= end < start:
                hour, minute = divmod(round(60 * (end + 24)), 60)
                table.complain(
                    index,
                    column,
                    f"the window closes before it opens at {start:g} h: if it crosses midnight, "
                    f"write the end as {hour}:{minute:02}",
                )
        if (
            len(table)
            and not any(opens)
            and not any(closes)
            and any(":" in str(cell) or hasattr(cell, "hour") for cell in table.rows[0].cells)
        ):
            note(table.place, "found no windows, so sites are open all day; see `import --column`")
        return {"earliest_h": opens, "latest_h": closes}


def _roles(table: Table, chosen: Mapping[str, str]) -> list[str | None]:
    is_flag = "depot" in key(table.heading("role"))
    meanings = ROLE_NAMES | (_DEPOT_FLAGS if is_flag else {})
    meanings |= {key(value): role for value, role in chosen.items()}

    def role_of(cell: Cell) -> str:
        if role := meanings.get(key(text_of(cell))):
            return role
        raise CellError(
            "write rdc, dc or demand_point, or say which it means with `fleetfront import --role`"
        )

    roles = table.parse("role", role_of, lambda cell: cell is None and not is_flag)
    if counts := Counter(filter(None, roles)):
        told = ", ".join(f"{count:,} as {role}" for role, count in counts.items())
        note(table.place, f"by {table.heading('role')!r}, took rows: {told}")
    return roles
