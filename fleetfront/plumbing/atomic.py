"""Writing files so that a crash or an error never damages what was there."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from problem.errors import InputError

# Less than any result takes, and more than a full disk has.
PROBE_BYTES = 20_000


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which takes `path`'s place if all goes well."""
    scratch = path.with_name(f"{_hidden_name()}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from None


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Not `mkdtemp`: on Windows its files stay private when moved, and a denied folder hangs it."""
    folder = parent / _hidden_name()
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def require_writable_folder(folder: Path, files: Iterable[str] = ()) -> None:
    """Fail before long work whose result could not be saved there, as these files."""
    try:
        whole = folder.absolute()
        existing = next(path for path in (whole, *whole.parents) if os.path.lexists(path))
        if not existing.is_dir():
            what = "a file" if existing.exists() else "a link that leads nowhere"
            raise InputError(f"{folder}: {existing} is {what}: name a folder")
        with scratch_folder(
            existing
        ) as scratch:  # On Windows, `os.access` ignores the access list.
            for name in set(whole.relative_to(existing).parts) - {".."}:
                (scratch / name).mkdir()
            (scratch / _hidden_name()).write_bytes(bytes(PROBE_BYTES))
    except (OSError, StopIteration) as error:
        reason = error.strerror if isinstance(error, OSError) else "there is no such drive"
        raise InputError(
            f"{folder}: cannot write there ({reason}): choose another folder"
        ) from None
    for path in (folder / name for name in files):
        # Elsewhere than on Windows, a file that is open or read-only can still be replaced.
        if path.is_dir() or (os.name == "nt" and path.exists()):
            try:
                path.open("ab").close()
            except OSError as error:
                raise cannot_write(path, error) from None


def cannot_write(path: Path, error: OSError) -> InputError:
    # Windows denies access to a file that a spreadsheet has open.
    close = "close it if it is open, or " if isinstance(error, PermissionError) else ""
    return InputError(f"{path}: cannot write ({error.strerror}): {close}choose another path")


def _hidden_name() -> str:
    return f".{secrets.token_hex(6)}"
