"""The files that were named, and their sheets, by the names that a mapping has for them."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from fleetfront.inputs.registrations import REGISTRATIONS_SUFFIX
from fleetfront.plumbing.grids.loading import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, load
from fleetfront.plumbing.grids.sheet import Sheet, key
from fleetfront.plumbing.notes import listed
from problem.errors import InputError

SUFFIXES = TEXT_SUFFIXES + WORKBOOK_SUFFIXES


class Files:
    """Names are relative to `first`, or to its folder. Each file is opened once."""

    def __init__(self, sources: Sequence[Path], encoding: str | None, first: Path) -> None:
        self.sources, self.encoding, self.first = sources, encoding, first
        self._folder = self.first if self.first.is_dir() else self.first.parent
        self._paths: dict[str, Path] = {}
        self._opened: dict[Path, list[Sheet]] = {}

    def name(self, path: Path) -> str:
        name = str(path.resolve())
        with suppress(ValueError):  # On Windows, it may be on another drive.
            name = Path(os.path.relpath(path, self._folder)).as_posix()
        self._paths.setdefault(name, path)
        return name

    def path(self, name: str) -> Path:
        """A source of that name counts wherever it lies."""
        alike = [path for path in self.sources if path.name == Path(name).name]
        return self._paths.get(name, alike[0] if len(alike) == 1 else self._folder / name)

    def stand_in(self, name: str, path: Path) -> None:
        self._paths[name] = path

    def offered(self) -> Iterator[Path]:
        """The files that were named, and the tables in the folders that were."""
        for source in self.sources:
            paths = files_in(source) if source.is_dir() else [source]
            yield from (path for path in paths if path is source or path.suffix.lower() in SUFFIXES)

    def other_sheets(self, read: Sequence[tuple[str, str | None]]) -> dict[str, list[str]]:
        """Given files with a sheet each, the names of the rest of their sheets."""
        used = [self.sheet(file, name) for file, name in read]
        return {
            file: [sheet.name for sheet in self.sheets(self.path(file)) if sheet not in used]
            for file, _ in read
        }

    def sheets(self, path: Path) -> list[Sheet]:
        if path not in self._opened:
            self._opened[path] = load(path, self.encoding)
        return self._opened[path]

    def sheet(self, file: str, name: str | None) -> Sheet:
        sheets = self.sheets(path := self.path(file))
        named = [sheet for sheet in sheets if sheet.name == name]
        named += [sheet for sheet in sheets if name is None or key(sheet.name) == key(name)]
        if named and (name is not None or len(sheets) == 1):
            return named[0]
        problem = "it has several sheets" if name is None else f"no sheet {name!r}"
        raise InputError(f"{path}: {problem}: choose one of {listed(s.name for s in sheets)}")


def files_in(folder: Path) -> list[Path]:
    """But for hidden files, and the registrations that an earlier import wrote there."""
    try:
        paths = (path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
        return sorted(path for path in paths if not path.name.endswith(REGISTRATIONS_SUFFIX))
    except OSError as error:
        raise InputError(f"{folder}: cannot list it ({error.strerror}): check the path") from None


def file_and_sheet(text: str) -> tuple[Path, str | None]:
    """From FILE or FILE:SHEET."""
    file, colon, name = text.rpartition(":")
    is_sheet = colon and file.lower().endswith(WORKBOOK_SUFFIXES)
    return (Path(file), name) if is_sheet else (Path(text), None)
