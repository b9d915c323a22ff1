"""Writing files so that a crash or an error never damages what was there."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from problem.errors import InputError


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


def require_writable_folder(folder: Path) -> None:
    """Fail before long work whose result could not be saved."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not existing.is_dir():
            raise InputError(f"{folder}: {existing} is a file: name a folder")
        with scratch_folder(existing):  # On Windows, `os.access` ignores the access list.
            pass
    except (OSError, StopIteration) as error:
        reason = error.strerror if isinstance(error, OSError) else "there is no such drive"
        raise InputError(
            f"{folder}: cannot write there ({reason}): choose another folder"
        ) from None


def cannot_write(path: Path, error: OSError) -> InputError:
    # Windows denies access to a file that a spreadsheet has open.
    close = "close it if it is open, or " if isinstance(error, PermissionError) else ""
    return InputError(f"{path}: cannot write ({error.strerror}): {close}choose another path")


def _hidden_name() -> str:
    return f".{secrets.token_hex(6)}"
