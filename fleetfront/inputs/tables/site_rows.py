"""What each row of a table of sites says, before the tables are put together."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fleetfront.inputs.tables.leftovers import could_be
from fleetfront.inputs.tables.records import other_ids
from fleetfront.inputs.tables.schema import NO, ROLE_NAMES, UNLIMITED, YES
from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids import Cell, Table, read_times
from fleetfront.plumbing.grids.numbers import readings
from fleetfront.plumbing.grids.sheet import is_nothing, key
from fleetfront.plumbing.grids.times import read_ranges
from fleetfront.plumbing.grids.words import stems
from fleetfront.plumbing.notes import note
from problem.limits import MAX_QUANTITY

POSITION = ("lat", "lon", "x", "y")
_DEPOT_FLAGS = dict.fromkeys(YES, "rdcs") | dict.fromkeys((*NO, "none", ""), "demand_points")
_UPSTREAM = stems("warehouse factory supplier source origin central regional main")


@dataclass(eq=False)
class SiteRow:
    """`role` is None in a mere list of sites. `values` has only what the row gives."""

    table: Table
    index: int
    role: str | None
    values: dict[str, Any]
    other_ids: Sequence[str] = ()

    @property
    def id(self) -> str:
        return str(self.values.get("id", ""))

    @property
    def number(self) -> int:
        return self.table.rows[self.index].number

    @property
    def is_placed(self) -> bool:
        return not self.values.keys().isdisjoint(POSITION)

    def complain(self, name: str, remedy: str) -> None:
        is_range = name in ("earliest_h", "latest_h") and "window" in self.table
        self.table.complain(self.index, "window" if is_range else name, remedy)


def read_site_rows(
    table: Table,
    kind: str,
    chosen: Mapping[str, str],
    by_id: Mapping[str, str],
    access: Callable[[Cell], object],
) -> list[SiteRow]:
    """`chosen` gives roles to values of the role column, and `by_id` to single sites."""
    ids = table.texts("id")
    if "id" not in table:
        ids = [f"{kind.removesuffix('s')} {row.number}" for row in table.rows]
    roles = (
        _roles(table, chosen)
        if "role" in table
        else [None if kind == "sites" else kind] * len(table)
    )
    named = {name.casefold(): role for name, role in by_id.items()}
    roles = [named.get(str(name).casefold(), role) for name, role in zip(ids, roles, strict=True)]
    kept = [(name, role) for name, role in zip(ids, roles, strict=True) if role != "ignore"]
    table.keep([role != "ignore" for role in roles])
    values: dict[str, Sequence[Any]] = {"id": [name for name, _ in kept], **_positions(table)}
    for name in ("capacity_t", "supply_t", "demand_t"):
        if name in table:
            values[name] = _tonnes(table, name)
    if "cutoff_h" in table:
        (values["cutoff_h"],) = read_times(table, "cutoff_h")
    if "window" in table.columns:
        values |= _windows(table)
    values["allowed_types"] = table.parse("allowed_types", access, lambda cell: cell is None)
    others = other_ids(table)
    return [
        SiteRow(
            table,
            at,
            role,
            {n: v for n, column in values.items() if (v := column[at]) is not None},
            others[at],
        )
        for at, (_, role) in enumerate(kept)
    ]


def _tonnes(table: Table, name: str) -> list[float | None]:
    number = table.number_reader(name)

    def read(cell: Cell) -> float | None:
        if key(cell) in UNLIMITED and name != "demand_t":
            return MAX_QUANTITY if name == "capacity_t" else None
        return None if is_nothing(cell) else number(cell)

    # A gap is judged later, when it is known what the site is and what other tables say of it.
    return table.parse(name, read, lambda cell: False)


def _positions(table: Table) -> dict[str, list[float | None]]:
    pairs = [pair for pair in (("lat", "lon"), ("x", "y")) if any(n in table for n in pair)]
    if not pairs:
        return {}
    names = max(pairs, key=lambda pair: all(any(table.cells(name)) for name in pair))
    table.ignore(*(set(POSITION) - set(names)))
    values = {name: table.numbers(name) for name in names}
    for index, pair in enumerate(zip(*values.values(), strict=True)):
        if pair.count(None) == 1:
            table.complain_of_gap(index, names[pair.index(None)])
    return values


def _windows(table: Table) -> dict[str, list[float | None]]:
    cells = [cell for cell in table.cells("window") if not is_nothing(cell)]
    if "window" in table.header.by_words and not could_be(table.columns["window"], cells[:1]):
        table.ignore("window")
    if "window" in table and "earliest_h" not in table and "latest_h" not in table:
        opens, closes = read_ranges(table, "window")
    else:
        table.ignore("window")
        opens, closes = read_times(table, "earliest_h", "latest_h")
    for index, start in enumerate(opens):
        if start and closes[index] == 0:
            closes[index] = 24.0
            note(table.place, "took a window that closes at 0:00 to close at 24:00")
    return {"earliest_h": opens, "latest_h": closes}


def _roles(table: Table, chosen: Mapping[str, str]) -> list[str | None]:
    is_flag = "depot" in key(table.heading("role"))
    meanings = ROLE_NAMES | (_DEPOT_FLAGS if is_flag else {})
    meanings |= {key(value): role for value, role in chosen.items()}
    texts = table.texts("role")
    roles = [meanings.get(key(text or "")) for text in texts]
    unknown = defaultdict(list)
    for index, (text, role) in enumerate(zip(texts, roles, strict=True)):
        if role is None:
            table.complain(
                index,
                "role",
                "write rdc, dc or demand_point, or say which it means with `fleetfront import "
                "--role`",
            )
            unknown[text].append(index)
    table.guesses += _likely_roles(table, unknown, "rdcs" in roles)
    if counts := Counter(filter(None, roles)):
        told = ", ".join(f"{count:,} as {role}" for role, count in counts.items())
        note(table.place, f"by {table.heading('role')!r}, took rows: {told}")
    return [role or "ignore" for role in roles]


def _likely_roles(
    table: Table, unknown: Mapping[str | None, list[int]], has_rdc: bool
) -> list[Guess]:
    """Rows with demand are customers. Of the rest, the fewest are the RDCs."""
    cells = {name: table.cells(name) for name in ("demand_t", "capacity_t")}
    guesses = []
    by_size = sorted(
        unknown, key=lambda text: (_UPSTREAM.isdisjoint(stems(text or "")), len(unknown[text]))
    )
    for text in filter(None, by_size):
        has = {
            name
            for name, column in cells.items()
            if any(any(readings(column[at])[:2]) for at in unknown[text])
        }
        if "demand_t" in has or (has_rdc and not has and "demand_t" not in table):
            role = "demand_point"
        else:
            role, has_rdc = "rdc" if not has_rdc else "dc" if has else "ignore", True
        guesses.append(Guess("--role", text, role))
    return guesses
