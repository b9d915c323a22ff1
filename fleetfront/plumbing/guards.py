"""The largest files accepted. The limits bound memory; docs/tables.md lists them."""

import stat
from pathlib import Path

from problem.errors import InputError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_FRONT_BYTES = 1000 * MEGABYTE
MAX_UNPACKED_BYTES = 250 * MEGABYTE
MAX_NESTING = 20
MAX_ROWS = 1_048_576
MAX_CELLS = 5_000_000


def require_at_most(place: object, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"{place}: it has at least {count:,} {what}, and the limit is {limit:,}: "
            "remove what is not needed, or split the network"
        )


def is_folder(path: Path) -> bool:
    """False for a path that cannot be looked at; reading it then says why."""
    try:
        return path.is_dir()
    except OSError:
        return False


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path}: it is a folder: name a file")
        require_at_most(path, status.st_size, limit, "bytes")
        with path.open("rb") as file:
            # A pipe has no size to ask for.
            data = file.read() if stat.S_ISREG(status.st_mode) else file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file or folder: check the path") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}): check the path") from None
    require_at_most(path, len(data), limit, "bytes")
    if not data:
        raise InputError(f"{path}: the file is empty: save or export it again")
    return data
