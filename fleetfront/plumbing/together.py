"""Writing several files so that either all of them change or none does."""

import secrets
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from fleetfront.plumbing.atomic import cannot_write, scratch_folder
from problem.errors import InputError

# Paths inside a folder, and their bytes. None removes a file that an earlier run may have left.
Contents = Mapping[str, bytes | None]


def write_together(folder: Path, contents: Contents) -> list[Path]:
    """Return the files written. Other files in `folder` are left alone."""
    target = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with scratch_folder(folder) as scratch:
            swaps = []
            for number, (name, content) in enumerate(contents.items()):
                target = folder / name
                new, old = scratch / f"new-{number}", scratch / f"old-{number}"
                new.write_bytes(content or b"")
                target.parent.mkdir(exist_ok=True)
                if target.exists():
                    _keep(target, old)
                swaps.append((new, target, old))
            try:
                for (new, target, _), content in zip(swaps, contents.values(), strict=True):
                    new.replace(target)
                    if content is None:
                        target.unlink()
            except BaseException:
                _undo(swaps)
                raise
    except OSError as error:
        raise cannot_write(target, error) from None
    return [folder / name for name, content in contents.items() if content is not None]


def write_elsewhere(name: str, contents: Contents) -> Path | None:
    """Save in a new folder, wherever there is room: here, at home, or with temporary files."""
    for parent in (Path.cwd, Path.home, tempfile.gettempdir):
        with suppress(InputError, OSError, RuntimeError):
            folder = Path(parent(), f"{name}-{secrets.token_hex(3)}")
            try:
                write_together(folder, contents)
            except InputError:
                shutil.rmtree(folder)
                raise
            return folder
    return None


def _keep(path: Path, copy: Path) -> None:
    try:
        copy.hardlink_to(path)
    except OSError:  # Not every file system has hard links.
        shutil.copy2(path, copy)


def _undo(swaps: list[tuple[Path, Path, Path]]) -> None:
    for new, target, old in swaps:
        if new.exists():
            continue
        if old.exists():
            old.replace(target)
        else:
            target.unlink(missing_ok=True)
