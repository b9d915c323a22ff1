"""Writing several files so that either all of them change or none does."""

import shutil
from collections.abc import Mapping
from pathlib import Path

from fleetfront.plumbing.atomic import cannot_write, scratch_folder


def write_together(folder: Path, contents: Mapping[str, bytes]) -> list[Path]:
    """`contents` maps paths inside `folder` to their bytes. Other files there are left alone."""
    target = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with scratch_folder(folder) as scratch:
            swaps = []
            for number, (name, content) in enumerate(contents.items()):
                target = folder / name
                new, old = scratch / f"new-{number}", scratch / f"old-{number}"
                new.write_bytes(content)
                target.parent.mkdir(exist_ok=True)
                if target.exists():
                    _keep(target, old)
                swaps.append((new, target, old))
            try:
                for new, target, _ in swaps:
                    new.replace(target)
            except BaseException:
                _undo(swaps)
                raise
    except OSError as error:
        raise cannot_write(target, error) from None
    return [folder / name for name in contents]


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
            target.unlink()
