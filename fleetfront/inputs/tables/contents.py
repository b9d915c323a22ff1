"""Telling which table a sheet is from its name, and from what it holds."""

from collections import defaultdict

from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.matrix import looks_like_matrix
from fleetfront.inputs.tables.schema import TABLE_ALIASES, TABLE_WORDS
from fleetfront.plumbing.grids import Cell, Sheet
from fleetfront.plumbing.grids.numbers import readings
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.units import DISTANCE, TIME
from fleetfront.plumbing.grids.words import split, stem, stems
from problem.limits import MAX_SITES

_KINDS = {key(name): kind for kind, names in TABLE_ALIASES.items() for name in (kind, *names)}
_BY_WORD = {word: kind for kind, words in TABLE_WORDS.items() for word in stems(words)}
_NOT_INPUT = stems(
    "old backup bak copy draft previous archive result output solution plan cost price toll"
)


def kind_named(name: str) -> str | None:
    """Also of `Network - Fleet`, as Google Sheets names a download, and of `distances_km`."""
    name = key(name.rpartition(" - ")[2])
    with_unit = any(_KINDS.get(name.removesuffix(unit)) == "lanes" for unit in DISTANCE.units)
    return _KINDS.get(name) or ("lanes" if with_unit else None)


def kinds_worded(name: str) -> list[str]:
    """The tables that the words of a name suggest, the last word first."""
    return [_BY_WORD[word] for word in map(stem, reversed(split(name))) if word in _BY_WORD]


def is_side_file(name: str) -> bool:
    """Old versions, results and costs have the shape of tables, but are not."""
    return not _NOT_INPUT.isdisjoint(stems(name))


class Contents:
    def __init__(self, sheet: Sheet, choices: Choices) -> None:
        self.sheet, self._choices = sheet, choices
        self._columns: dict[str, dict[str, int]] = {}

    def columns(self, kind: str) -> dict[str, int]:
        if kind not in self._columns:
            self._columns[kind] = self._choices.header(kind, self.sheet).positions
        return self._columns[kind]

    def has(self, kind: str, *names: str) -> bool:
        return all(name in self.columns(kind) for name in names)

    def cells(self, kind: str, name: str) -> list[Cell]:
        if (position := self.columns(kind).get(name)) is None:
            return []
        start = self._choices.header(kind, self.sheet).index + 1
        return [row.cell(position) for row in self.sheet.rows[start:]]

    def is_all(self, kind: str) -> bool:
        """Whether every heading is a column of that table, or gives the unit of one."""
        header = self._choices.header(kind, self.sheet)
        others = (
            cell for at, cell in enumerate(header.row.cells) if at not in header.positions.values()
        )
        return all("unit" in stems(str(cell)) for cell in others)

    @property
    def is_placed(self) -> bool:
        return self.has("rdcs", "lat", "lon") or self.has("rdcs", "x", "y")

    @property
    def ends_in_numbers(self) -> bool:
        return any(
            any(readings(cell)[:2]) for row in self.sheet.rows[-3:] for cell in row.cells[1:]
        )

    @property
    def has_demand(self) -> bool:
        return self.sheet.least_rows > MAX_SITES or self.has("demand_points", "demand_t")

    @property
    def has_roles(self) -> bool:
        """A column called Type may as well say what kind of shop each one is."""
        if self.sheet.least_rows > MAX_SITES or not self.has("sites", "role"):
            return False
        if "role" in self._choices.hints("sites", self.sheet).headings:
            return True
        heading = self._choices.header("sites", self.sheet).row.cell(self.columns("sites")["role"])
        words = {key(cell) for cell in (heading, *self.cells("sites", "role"))}
        return not words.isdisjoint(
            ("role", "isdepot", "rdc", "depot", *map(key, self._choices.roles))
        )

    @property
    def has_role_without_demand(self) -> bool:
        has_demand: defaultdict[Cell, bool] = defaultdict(bool)
        for role, cell in zip(
            self.cells("sites", "role"), self.cells("sites", "demand_t"), strict=False
        ):
            has_demand[role] |= any(readings(cell)[:2])
        return len(set(has_demand.values())) > 1

    def kind_by_name(self) -> str | None:
        """A list of orders may turn out to hold depots."""
        kind = kind_named(self.sheet.name)
        return "sites" if kind == "demand_points" and self.has_roles and self.has_demand else kind

    def kind_by_words(self, name: str) -> str | None:
        """What the name suggests, if the columns bear it out."""
        if not (worded := kinds_worded(name)):
            return None
        held = self.kind_held()
        is_timed = "drive_times" in worded and "distance" not in stems(name)
        if held in ("lanes", None) and is_timed and not self.has("lanes", "from", "distance_km"):
            return "drive_times" if held or "lanes" in worded else None
        if held in ("lanes", "drive_times", "bases", "settings"):
            return held if held in worded else None
        if held == "sites":
            return held
        return next((kind for kind in worded if self._bears_out(kind, held, name)), None)

    def _bears_out(self, kind: str, held: str | None, name: str) -> bool:
        if kind not in ("rdcs", "dcs"):
            return kind in ("lanes", held) or len(self.columns(kind)) > 1
        if held == "demand_points" or not (self.has(kind, "id") or self.is_placed):
            return False
        if kind == "dcs" and "warehouse" in stems(name):  # Without a capacity, it may be the RDC.
            return self.has("dcs", "capacity_t")
        return len(self.columns(kind)) > 1 or self.is_all(kind)

    def kind_held(self) -> str | None:
        """Sites with no demand and no capacity pass for RDCs, until the other tables say more."""
        if self.has_roles and (self.has_demand or self.is_placed):
            return "sites"
        if self.has("lanes", "from", "to", "distance_km"):
            return "lanes"
        if looks_like_matrix(self.sheet):
            return "drive_times" if TIME.unit(self.sheet.rows[0].cells[0]) else "lanes"
        if self.has("drive_times", "from", "to", "drive_h") and not self.has_demand:
            return "drive_times"
        if self.has("vehicle_types", "capacity_t") and not self.is_placed:
            is_fleet = self.columns("vehicle_types").keys() & {
                "id",
                "type",
                "count",
                "fuel_l_per_km",
            }
            return "dcs" if self.has("dcs", "id") and not is_fleet else "vehicle_types"
        if self.has("bases", "site", "type", "count") and self.is_all("bases"):
            return "bases"
        if self.has_demand:
            return "demand_points"
        if self.is_placed:
            return "dcs" if self.has("dcs", "capacity_t") else "rdcs"
        if any(
            "speed" in stems(str(row.cells[0]))
            for row in self.sheet.rows[:20]
            if len(row.cells) in (2, 3)
        ):
            return "settings"
        if self.has("sites", "id") and self.has("sites", "earliest_h", "latest_h"):
            return "sites"
        return "rdcs" if self.has("rdcs", "id") and self.is_all("rdcs") else None
