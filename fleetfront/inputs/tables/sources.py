"""The sheets of the files, workbooks and folders that were named."""

from pathlib import Path
from typing import NamedTuple

from fleetfront.inputs.tables.contents import is_side_file, kind_named, kinds_worded
from fleetfront.inputs.tables.schema import COLUMNS
from fleetfront.plumbing.grids import Sheet, load
from fleetfront.plumbing.grids.header import find_header
from fleetfront.plumbing.grids.loading import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.guards import MEGABYTE
from fleetfront.plumbing.notes import listed, note, warn
from problem.errors import InputError

_LARGEST_STRANGER = 5 * MEGABYTE


class Offer(NamedTuple):
    """`spelling` is how --table names it. It `is_meant` unless it merely lies beside tables."""

    sheet: Sheet
    spelling: str
    file_name: str
    is_meant: bool


class Sources:
    """Each file is opened once, however often the tables are read."""

    def __init__(self, encoding: str | None) -> None:
        self._encoding = encoding
        self._opened: dict[Path, list[Sheet]] = {}

    def offers(self, source: Path) -> list[Offer]:
        if source.is_dir():
            return self._folder(source)
        sheets = self._load(source)
        is_meant = not any(kind_named(sheet.name) for sheet in sheets) or len(sheets) == 1
        return [
            Offer(
                sheet,
                str(source) if sheet.separator else f"{source}:{sheet.name}",
                source.stem,
                is_meant,
            )
            for sheet in sheets
        ]

    def chosen(self, text: str) -> Sheet:
        """From FILE or FILE:SHEET."""
        file, colon, name = text.rpartition(":")
        if not colon or not file.lower().endswith(WORKBOOK_SUFFIXES):
            return _main_sheet(self._load(Path(text)))
        sheets = self._load(Path(file))
        for sheet in sheets:
            if key(sheet.name) == key(name):
                return sheet
        raise InputError(
            f"{file}: no sheet {name!r}: choose one of {listed(s.name for s in sheets)}"
        )

    def _load(self, path: Path) -> list[Sheet]:
        if path not in self._opened:
            self._opened[path] = load(path, self._encoding)
        return self._opened[path]

    def _folder(self, folder: Path) -> list[Offer]:
        try:
            paths = sorted(p for p in folder.iterdir() if not p.name.startswith((".", "~$")))
        except OSError as error:
            raise InputError(
                f"{folder}: cannot list it ({error.strerror}): check the path"
            ) from None
        offers = []
        for path in paths:
            suffix, is_named = path.suffix.lower(), kind_named(path.stem)
            if suffix not in TEXT_SUFFIXES + WORKBOOK_SUFFIXES:
                if kinds_worded(path.stem) and suffix in (".xls", ".ods", ".numbers", ".parquet"):
                    warn(path, "ignored, as Fleetfront does not read it: save it as .xlsx or CSV")
                continue
            try:
                if not is_named and not _is_worth_opening(path):
                    note(path, "ignored, as its name is not that of a table")
                    continue
                sheet = _main_sheet(self._load(path))
            except (InputError, OSError):
                if is_named:
                    raise
                note(path, "ignored, as it cannot be read as a table")
                continue
            sheet.name = path.stem
            offers.append(Offer(sheet, str(path), path.stem, False))
        return offers


def _is_worth_opening(path: Path) -> bool:
    if is_side_file(path.stem) or not path.is_file():
        return False
    return bool(kinds_worded(path.stem)) or path.stat().st_size <= _LARGEST_STRANGER


def _main_sheet(sheets: list[Sheet]) -> Sheet:
    """The visible sheet whose header names most columns of any one table."""

    def merit(sheet: Sheet) -> tuple[bool, int]:
        named = max(len(find_header(sheet, columns).positions) for columns in COLUMNS.values())
        return named > 0 and not sheet.is_hidden, named

    main = max(sheets, key=merit) if len(sheets) > 1 else sheets[0]
    for sheet in sheets:
        if sheet is not main:
            note(sheet.place, f"ignored in favour of the sheet {main.name!r}")
    return main
