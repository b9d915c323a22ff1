"""The sheets on offer, and which table each looks like by its name and its contents."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path

from fleetfront.inputs.tables.edits import by_column
from fleetfront.inputs.tables.load.files import SUFFIXES, Files, files_in
from fleetfront.inputs.tables.mapped import MOST_SITE_ROWS
from fleetfront.inputs.tables.propose.headers import propose_header
from fleetfront.inputs.tables.propose.words import TABLE_NAMES, TABLE_WORDS, has_word, stem, stems
from fleetfront.inputs.tables.schema import COLUMNS
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.grids.header import Header, top_rows
from fleetfront.plumbing.grids.numbers import number
from fleetfront.plumbing.grids.sheet import Cell, Sheet, is_nothing, key
from fleetfront.plumbing.grids.units import DISTANCE, TIME
from fleetfront.plumbing.grids.words import split
from fleetfront.plumbing.guards import MEGABYTE
from fleetfront.plumbing.notes import note, warn
from problem.errors import InputError

_LARGEST_STRANGER = 5 * MEGABYTE


class Ground(IntEnum):
    """Why a sheet is taken for a table, the surest first."""

    OPTION = 0
    OWN_NAME = 1
    USUAL_NAME = 2
    WORDS = 3
    CONTENTS = 4


@dataclass(eq=False)
class Candidate:
    """It `is_meant` unless it merely lies beside tables."""

    path: Path
    sheet: Sheet
    name: str
    options: Sequence[Option]
    is_meant: bool = True
    kind: str | None = None
    ground: Ground = Ground.CONTENTS
    _headers: dict[str, Header] = field(default_factory=dict)

    @property
    def spelling(self) -> str:
        """As --table names it."""
        return str(self.path) if self.sheet.separator else f"{self.path}:{self.sheet.name}"

    @property
    def rank(self) -> tuple[bool, Ground]:
        return self.sheet.is_hidden and self.ground > Ground.OPTION, self.ground

    @property
    def is_side_file(self) -> bool:
        """Old versions, results and costs have the shape of tables, but are not."""
        return (
            not self.is_meant and self.ground >= Ground.WORDS and has_word(self.name, "not-input")
        )

    def header(self, kind: str) -> Header:
        if kind not in self._headers:
            self._headers[kind] = propose_header(self.sheet, kind, self.chosen(kind))
        return self._headers[kind]

    def chosen(self, kind: str) -> dict[str, list[str]]:
        found = by_column(self.options, "--column", kind, (self.path.stem, self.sheet.name))
        return {name: [option.value for option in found[name]] for name in found}

    def has(self, kind: str, *names: str) -> bool:
        return all(name in self.header(kind).positions for name in names)

    def named(self, kind: str) -> int:
        return len(self.header(kind).positions)

    def cells(self, kind: str, name: str) -> list[Cell]:
        header = self.header(kind)
        rows = self.sheet.rows[header.index + 1 :] if name in header.positions else ()
        return [row.cell(header.positions[name]) for row in rows]

    def is_all(self, kind: str) -> bool:
        """Whether every heading is a column of that table, or gives the unit of one."""
        used, cells = self.header(kind).positions.values(), self.header(kind).row.cells
        return all(at in used or "unit" in stems(str(cell)) for at, cell in enumerate(cells))

    @property
    def is_placed(self) -> bool:
        return self.has("rdcs", "lat", "lon") or self.has("rdcs", "x", "y")

    @property
    def has_demand(self) -> bool:
        return self.sheet.least_rows > MOST_SITE_ROWS or self.has("demand_points", "demand_t")

    @property
    def has_roles(self) -> bool:
        """A column called Type may as well say what kind of shop each one is."""
        if self.sheet.least_rows > MOST_SITE_ROWS or not self.has("sites", "role"):
            return False
        heading = self.header("sites").row.cell(self.header("sites").positions["role"])
        words = {stem(key(cell)) for cell in {heading, *self.cells("sites", "role")}}
        given = (stem(key(option.name)) for option in self.options if option.flag == "--role")
        is_telling = not words.isdisjoint(("role", "isdepot", "rdc", "depot", *given))
        return is_telling or "role" in self.chosen("sites")

    @property
    def has_role_without_demand(self) -> bool:
        has_demand: defaultdict[Cell, bool] = defaultdict(bool)
        roles, demands = self.cells("sites", "role"), self.cells("sites", "demand_t")
        for role, cell in zip(roles, demands, strict=False):
            has_demand[role] |= bool(number(cell))
        return len(set(has_demand.values())) > 1

    @property
    def is_matrix(self) -> bool:
        """Labels along the top that come again down the side, or a corner cell above numbers."""
        top, *rows = top_rows(self.sheet)
        if not rows or len(top.cells) < 2:
            return False
        corner, side = top.cells[0], {row.cells[0] for row in rows}
        is_unit = DISTANCE.unit(corner) or TIME.unit(corner)
        is_corner = corner is None or is_unit or {"from", "to"} <= stems(str(corner))
        are_numbers = all(is_nothing(c) or number(c) is not None for c in rows[0].cells[1:])
        return are_numbers and bool(is_corner or side >= set(top.cells[1:3]))

    def classify(self) -> None:
        if kind := kind_named(self.name):
            self.ground = Ground.OWN_NAME if key(self.name) == key(kind) else Ground.USUAL_NAME
            # A list of orders may turn out to hold depots.
            has_depots = kind == "demand_points" and self.has_roles and self.has_demand
            self.kind = "sites" if has_depots else kind
        else:
            kind = self._kind_worded(self.name)
            kind = kind or (self._kind_worded(self.path.stem) if self.is_meant else None)
            self.kind, self.ground = (
                kind or self._kind_held(),
                Ground.WORDS if kind else self.ground,
            )

    def _kind_worded(self, name: str) -> str | None:
        """What the name suggests, if the columns bear it out."""
        if not (worded := _kinds_worded(name)):
            return None
        held = self._kind_held()
        is_timed = "drive_times" in worded and "distance" not in stems(name)
        if held in ("lanes", None) and is_timed and not self.has("lanes", "from", "distance_km"):
            return "drive_times" if held or "lanes" in worded else None
        if held in ("lanes", "drive_times", "bases", "settings", "sites"):
            return held if held in (*worded, "sites") else None
        return next((kind for kind in worded if self._bears_out(kind, held, name)), None)

    def _bears_out(self, kind: str, held: str | None, name: str) -> bool:
        if kind not in ("rdcs", "dcs"):
            return kind in ("lanes", held) or self.named(kind) > 1
        if held == "demand_points" or not (self.has(kind, "id") or self.is_placed):
            return False
        if kind == "dcs" and "warehouse" in stems(name):  # Without a capacity, it may be the RDC.
            return self.has("dcs", "capacity_t")
        return self.named(kind) > 1 or self.is_all(kind)

    def _kind_held(self) -> str | None:
        """Sites with no demand and no capacity pass for RDCs, until the other tables say more."""
        if self.has_roles and (self.has_demand or self.is_placed):
            return "sites"
        if self.has("lanes", "from", "to", "distance_km"):
            return "lanes"
        if self.is_matrix:
            return "drive_times" if TIME.unit(self.sheet.rows[0].cells[0]) else "lanes"
        if self.has("drive_times", "from", "to", "drive_h") and not self.has_demand:
            return "drive_times"
        if self.has("vehicle_types", "capacity_t") and not self.is_placed:
            of_trucks = ("id", "type", "count", "fuel_l_per_km")
            is_fleet = any(self.has("vehicle_types", name) for name in of_trucks)
            return "dcs" if self.has("dcs", "id") and not is_fleet else "vehicle_types"
        if self.has("bases", "site", "type", "count") and self.is_all("bases"):
            return "bases"
        if self.has_demand:
            return "demand_points"
        if self.is_placed:
            return "dcs" if self.has("dcs", "capacity_t") else "rdcs"
        names = (row.cells[0] for row in self.sheet.rows[:20] if len(row.cells) in (2, 3))
        if any("speed" in stems(str(name)) for name in names):
            return "settings"
        if self.has("sites", "id", "earliest_h", "latest_h"):
            return "sites"
        return "rdcs" if self.has("rdcs", "id") and self.is_all("rdcs") else None


def kind_named(name: str) -> str | None:
    """Also of `Network - Fleet`, as Google Sheets names a download, and of `distances_km`."""
    name = key(name.rpartition(" - ")[2])
    with_unit = any(TABLE_NAMES.get(name.removesuffix(unit)) == "lanes" for unit in DISTANCE.units)
    return TABLE_NAMES.get(name) or ("lanes" if with_unit else None)


def _kinds_worded(name: str) -> list[str]:
    """The last word counts first."""
    return [TABLE_WORDS[word] for word in map(stem, reversed(split(name))) if word in TABLE_WORDS]


def candidates(source: Path, files: Files, options: Sequence[Option]) -> Iterator[Candidate]:
    if not source.is_dir():
        sheets = files.sheets(source)
        is_meant = not any(kind_named(sheet.name) for sheet in sheets) or len(sheets) == 1
        yield from (Candidate(source, sheet, sheet.name, options, is_meant) for sheet in sheets)
        return
    for path in files_in(source):
        is_named, is_worded = kind_named(path.stem), _kinds_worded(path.stem)
        if path.suffix.lower() not in SUFFIXES:
            if is_worded and path.suffix.lower() in (".xls", ".ods", ".numbers", ".parquet"):
                warn(path, "ignored, as Fleetfront does not read it: save it as .xlsx or CSV")
            continue
        try:
            is_likely = is_worded and not has_word(path.stem, "not-input")
            if is_named or (
                path.is_file() and (is_likely or path.stat().st_size <= _LARGEST_STRANGER)
            ):
                yield main_sheet(path, files, options)
            else:
                note(path, "ignored, as its name is not that of a table")
        except (InputError, OSError):
            if is_named:
                raise
            note(path, "ignored, as it cannot be read as a table")


def main_sheet(path: Path, files: Files, options: Sequence[Option]) -> Candidate:
    """The visible sheet whose header names most columns of any one table."""

    def merit(candidate: Candidate) -> tuple[bool, int]:
        named = max(map(candidate.named, COLUMNS))
        return named > 0 and not candidate.sheet.is_hidden, named

    found = [Candidate(path, sheet, path.stem, options, False) for sheet in files.sheets(path)]
    main = max(found, key=merit) if len(found) > 1 else found[0]
    for other in (other for other in found if other is not main):
        tell = warn if merit(other) == merit(main) and merit(main)[0] else note
        tell(other.sheet.place, f"ignored in favour of the sheet {main.sheet.name!r}")
    return main
