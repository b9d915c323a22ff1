"""Reading a table of trucks on lanes: an exported plan, edited or not, or a planner's own."""

import copy
import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

from fleetfront.audit.columns import COLUMNS
from fleetfront.outputs.plans.export import GAP, JOINT, TRIP_HEADINGS, TRIPS, TRUCKS
from fleetfront.plumbing.grids.header import find_header
from fleetfront.plumbing.grids.numbers import Mark, readings
from fleetfront.plumbing.grids.sheet import Cell, Row, Sheet, key
from fleetfront.plumbing.grids.table import Table
from fleetfront.plumbing.grids.times import read_times
from fleetfront.plumbing.notes import listed, note
from problem.instance import Instance
from problem.limits import MAX_QUANTITY, MAX_VEHICLES


class Times(NamedTuple):
    """What a row says of one trip."""

    row: int
    departure_h: float | None
    arrival_h: float | None
    return_h: float | None = None


@dataclass(frozen=True)
class Entry:
    """A row. None is what it leaves open. `times` may cover only the first trips."""

    rows: tuple[int, ...]
    truck: str | None
    base: str
    origin: str
    destination: str
    type: str
    vehicles: int
    trips: int | None
    tonnes: float | None
    times: tuple[Times, ...]
    is_by_trip: bool

    @property
    def truck_key(self) -> Hashable:
        """The same for the rows of one truck."""
        is_named = self.truck is not None and self.vehicles == 1
        return (self.truck, self.type) if is_named else self.rows

    @property
    def duty_key(self) -> Hashable:
        return self.truck_key, self.origin

    @property
    def place(self) -> str:
        return row_names(self.rows)


def row_names(numbers: Sequence[int]) -> str:
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers)}"


def read_entries(sheet: Sheet, instance: Instance, decimal: Mark | None = None) -> list[Entry]:
    found = find_header(sheet, COLUMNS).positions
    is_by_trip = "trip" in found and "truck" in found and "trips" not in found
    # Elsewhere, these two headings may mean anything.
    known = [each for each in COLUMNS if is_by_trip or each.name not in ("trip", "return")]
    table = Table(sheet, known, decimal=decimal)
    sites = [site.id for site in instance.sites]
    bases, origins, ends = (_ids(table, name, sites) for name in ("base", "from", "to"))
    trucks, kinds = _trucks_and_types(table, [kind.id for kind in instance.vehicle_types])
    vehicles = [1 if count is None else count for count in _counts(table, "vehicles")]
    trips = [
        (count if is_by_trip else total) if each is None else each * count
        for total, each, count in zip(
            _counts(table, "trips"), _counts(table, "trips_each"), vehicles, strict=True
        )
    ]
    tonnes, times = table.numbers("tonnes"), _times(table)
    for index, value in enumerate(tonnes):
        if value is not None and not 0 <= value <= MAX_QUANTITY:
            table.complain(index, "tonnes", f"it should be from 0 to {MAX_QUANTITY:,.0f}")
    table.raise_problems()
    if tuple(table.headings) != TRIP_HEADINGS:
        table.note_reading()
    if max(vehicles, default=0) > 1 and ("trips" in table or "tonnes" in table):
        note(table.place, "took trips and tonnes as totals over a row's vehicles")
    _note_stale_loads(table, tonnes)
    numbers = [(row.number,) for row in table.rows]
    columns = (numbers, trucks, bases, origins, ends, kinds, vehicles, trips, tonnes, times)
    return list(map(partial(Entry, is_by_trip=is_by_trip), *columns))


def plan_sheets(sheets: list[Sheet]) -> list[Sheet]:
    """An exported workbook holds its plan twice, and either sheet may have been edited."""
    if len(sheets) == 1:
        return sheets
    needs = {TRUCKS: {"to"}, TRIPS: {"to", "trip"}}
    named = (sheet for sheet in sheets if key(sheet.name) in needs)
    if ours := [s for s in named if needs[key(s.name)] <= set(find_header(s, COLUMNS).positions)]:
        return ours
    best = max(sheets, key=lambda sheet: len(find_header(sheet, COLUMNS).positions))
    others = listed(sheet.name for sheet in sheets if sheet is not best)
    note(best.place, f"took this sheet as the plan, and ignored {others}")
    return [best]


def _ids(table: Table, name: str, known: Iterable[str]) -> list[str]:
    """A spreadsheet turns 007 into 7, and people retype names; a single match is accepted."""

    def loose(text: str) -> str:
        return (
            " ".join(unicodedata.normalize("NFKC", text).split()).casefold().lstrip("0").rstrip(".")
        )

    exact, similar = set(known), defaultdict(list)
    for each in exact:
        similar[loose(each)].append(each)
    texts = [text or "" for text in table.texts(name)]
    strangers = (text for text in dict.fromkeys(texts) if text and text not in exact)
    meant = {text: similar[loose(text)][0] for text in strangers if len(similar[loose(text)]) == 1}
    if meant:
        note(table.place, f"took {listed(meant, 4)} to mean {listed(meant.values(), 4)}")
    return [meant.get(text, text) for text in texts]


def _trucks_and_types(table: Table, types: list[str]) -> tuple[list[str | None], list[str]]:
    trucks = table.texts("truck")
    if "type" in table:
        kinds = _ids(table, "type", types)
        for index in (index for index, kind in enumerate(kinds) if not kind):
            table.complain(index, "type", f"give one of {listed(types)}")
        return trucks, kinds
    if "truck" in table and set(named := _ids(table, "truck", types)) <= set(types):
        note(table.place, f"took {table.heading('truck')!r} as the vehicle type")
        return [None] * len(table), named
    if len(types) == 1:
        note(table.place, f"took every truck to be a {types[0]!r}, the only type")
        return trucks, types * len(table)
    table.problems.append(f"no column type among {listed(table.headings)}: add or rename one")
    return trucks, []


def _counts(table: Table, name: str) -> list[int | None]:
    counts = table.counts(name)
    for index, count in enumerate(counts):
        if count and count > (most := MAX_VEHICLES if name == "vehicles" else MAX_QUANTITY):
            table.complain(index, name, f"it should be at most {most:,.0f}")
    return counts


def _items(cell: Cell) -> list[Cell]:
    if not isinstance(cell, str):
        return [cell]
    return [item.strip() or None for item in re.split(f"[{JOINT};\n]", cell) if item.strip() != GAP]


def _times(table: Table) -> list[tuple[Times, ...]]:
    """A cell may list several times, so they are read from a copy with a row for each trip."""
    names = [name for name in ("departures", "arrivals", "return") if name in table.columns]
    by_trip = copy.copy(table)  # It shares the list of problems.
    by_trip.rows, owners = [], []
    positions = [table.header.positions[name] for name in names if name in table]
    for index, row in enumerate(table.rows):
        for items in zip_longest(*(_items(row.cell(position)) for position in positions)):
            changed = dict(zip(positions, items, strict=True))
            cells = tuple(
                changed.get(at, row.cell(at)) for at in range(len(table.header.row.cells))
            )
            by_trip.rows.append(Row(row.number, cells))
            owners.append(index)
    times: list[list[Times]] = [[] for _ in table.rows]
    for index, *hours in zip(owners, *read_times(by_trip, *names), strict=True):
        if hours[:2] != [None, None]:
            times[index].append(Times(table.rows[index].number, *hours))
    return list(map(tuple, times))


def _note_stale_loads(table: Table, tonnes: list[float | None]) -> None:
    def agrees(cell: Cell, total: float | None) -> bool:
        if cell is None or GAP in str(cell):
            return True
        ways = zip(*(readings(item)[:2] for item in _items(cell)), strict=True)
        sums = (sum(filter(None, values)) for values in ways)
        return total is not None and any(math.isclose(s, total, abs_tol=1e-3) for s in sums)

    rows = zip(table.rows, table.cells("loads_t"), tonnes, strict=True)
    if stale := [row.number for row, cell, total in rows if not agrees(cell, total)]:
        note(table.place, f"ignored loads_t in {row_names(stale)}: it differs from tonnes")
