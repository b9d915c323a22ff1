"""Reading instances and fronts."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from problem.errors import InputError
from problem.front import Front
from problem.instance import Instance


def read(path: str | PathLike[str]) -> Instance:
    """Read an instance. Raise `InputError` if it is bad."""
    return Instance.from_dict(read_json(Path(path)), str(path))


def read_front(path: Path) -> Front:
    return Front.from_dict(read_json(path), str(path))


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
