"""The harness's own JSON files: reading and writing them, and a module for each kind."""

import lzma
import re
import zlib
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from fleetfront.plumbing.atomic import replacing
from problem.errors import InputError, describe, input_error
from problem.records import Record

Stored = TypeVar("Stored", bound=Record)


def load(kind: type[Stored], path: Path, remedy: str) -> Stored:
    try:
        data = path.read_bytes()
        return kind.model_validate_json(lzma.decompress(data) if path.suffix == ".xz" else data)
    except lzma.LZMAError as error:
        raise InputError(f"{path}: it is damaged ({error}): {remedy}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}): {remedy}") from None
    except ValidationError as error:
        raise input_error(str(path), [*describe(error), remedy]) from None


def save(record: Record, path: Path, indent: int | None = None) -> None:
    data = f"{record.model_dump_json(indent=indent)}\n".encode()
    with replacing(path) as scratch:
        scratch.write_bytes(lzma.compress(data) if path.suffix == ".xz" else data)


def published(name: str) -> Path:
    """A file or folder of results/: the checkout's, or the copy that the wheel carries."""
    shipped = Path(__file__).parents[1] / "published" / name
    return shipped if shipped.exists() else Path(__file__).parents[2] / "results" / name


def slug(name: str) -> str:
    """A name as a safe file name. One that had to change gets a hash, so that none collide."""
    safe = re.sub(r"[^A-Za-z0-9_-]+", "-", name).strip("-")[:80]
    return safe if safe == name else f"{safe}-{zlib.crc32(name.encode()):08x}"
