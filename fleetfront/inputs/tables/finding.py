"""Deciding which file or sheet holds which table."""

from collections.abc import Sequence
from pathlib import Path

from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.matrix import looks_like_matrix
from fleetfront.inputs.tables.schema import COLUMNS, TABLE_ALIASES
from fleetfront.plumbing.grids import Sheet, load
from fleetfront.plumbing.grids.header import find_header
from fleetfront.plumbing.grids.loading import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.units import DISTANCE
from fleetfront.plumbing.notes import listed, note
from problem.errors import InputError
from problem.limits import MAX_SITES

_KINDS = {key(name): kind for kind, names in TABLE_ALIASES.items() for name in (kind, *names)}


def find_tables(sources: Sequence[Path], choices: Choices) -> dict[str, Sheet]:
    """By option, else by name, else, in a file where no name is known, by its columns."""
    found = {kind: _chosen_sheet(text, choices) for kind, text in choices.tables.items()}
    for source in sources:
        taken = {sheet.place for sheet in found.values()}
        sheets = _folder(source, choices) if source.is_dir() else load(source, choices.encoding)
        sheets = [sheet for sheet in sheets if sheet.place not in taken]
        by_name = source.is_dir() or any(_kind_named(sheet.name) for sheet in sheets)
        ours = {key(sheet.name) for sheet in sheets}
        for sheet in sheets:
            kind = _kind_named(sheet.name) if by_name else None
            kind = _kind_shown(sheet, choices, kind) if kind or not by_name else None
            is_outranked = kind and key(kind) in ours and key(sheet.name) != key(kind)
            if kind is None or is_outranked or kind in choices.tables or kind in choices.given:
                note(sheet.place, f"ignored{f', as {kind} is given elsewhere' if kind else _WHY}")
            elif kind in found:
                raise InputError(
                    f"{sheet.place}: both this and {found[kind].place} look like {kind}: remove "
                    "one, or say which is which with `fleetfront import --table`"
                )
            else:
                found[kind] = sheet
                if key(sheet.name) != key(kind):
                    note(sheet.place, f"taken as the table {kind}")
    return found


_WHY = ", as it is not a table of an instance"


def _kind_named(name: str) -> str | None:
    """Also of `Network - Fleet`, as Google Sheets names a download, and of `distances_km`."""
    name = key(name.rpartition(" - ")[2])
    with_unit = any(_KINDS.get(name.removesuffix(unit)) == "lanes" for unit in DISTANCE.units)
    return _KINDS.get(name) or ("lanes" if with_unit else None)


def _folder(folder: Path, choices: Choices) -> list[Sheet]:
    """Only files with a known name are opened."""
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"{folder}: cannot list it ({error.strerror}): check the path") from None
    paths = [path for path in paths if path.suffix.lower() in TEXT_SUFFIXES + WORKBOOK_SUFFIXES]
    sheets = []
    for path in paths:
        if _kind_named(path.stem):
            sheet = _main_sheet(load(path, choices.encoding))
            sheet.name = path.stem
            sheets.append(sheet)
        else:
            note(path, "ignored, as its name is not that of a table")
    return sheets


def _main_sheet(sheets: list[Sheet]) -> Sheet:
    """The sheet whose header names most columns of any one table."""

    def columns_named(sheet: Sheet) -> int:
        return max(len(find_header(sheet, columns).positions) for columns in COLUMNS.values())

    main = max(sheets, key=columns_named) if len(sheets) > 1 else sheets[0]
    for sheet in sheets:
        if sheet is not main:
            note(sheet.place, f"ignored in favour of the sheet {main.name!r}")
    return main


def _chosen_sheet(text: str, choices: Choices) -> Sheet:
    """From FILE or FILE:SHEET."""
    file, colon, name = text.rpartition(":")
    if not colon or not file.lower().endswith(WORKBOOK_SUFFIXES):
        return _main_sheet(load(Path(text), choices.encoding))
    sheets = load(Path(file))
    for sheet in sheets:
        if key(sheet.name) == key(name):
            return sheet
    raise InputError(f"{file}: no sheet {name!r}: choose one of {listed(s.name for s in sheets)}")


def _kind_shown(sheet: Sheet, choices: Choices, named: str | None) -> str | None:
    """The table that a sheet's columns suggest. A list of orders may turn out to hold depots."""
    if named and (named != "demand_points" or sheet.least_rows > MAX_SITES):
        return named

    def has(kind: str, *names: str) -> bool:
        header = find_header(sheet, COLUMNS[kind], choices.hints(kind, sheet).headings)
        return all(name in header.positions for name in names)

    if has("sites", "role", "demand_t") and _has_roles(sheet, choices):
        return "sites"
    if named:
        return named
    if has("lanes", "from", "to", "distance_km") or looks_like_matrix(sheet):
        return "lanes"
    is_placed = has("rdcs", "lat", "lon") or has("rdcs", "x", "y")
    if has("vehicle_types", "capacity_t") and not is_placed:
        return "vehicle_types"
    if has("demand_points", "demand_t"):
        return "demand_points"
    if has("sites", "role") and is_placed and _has_roles(sheet, choices):
        return "sites"
    if not is_placed:
        return None
    if has("dcs", "capacity_t"):
        return "dcs"
    # Beyond an id and a position, one of the columns is probably the demand under another name.
    return "demand_points" if len(sheet.rows[-1].cells) > 3 else "rdcs"


def _has_roles(sheet: Sheet, choices: Choices) -> bool:
    """A column called Type may as well say what kind of shop each one is."""
    header = find_header(sheet, COLUMNS["sites"], choices.hints("sites", sheet).headings)
    position = header.positions["role"]
    words = {key(row.cell(position)) for row in sheet.rows[header.index :]}
    return bool(choices.roles or words & {"role", "isdepot", "rdc", "depot"})
