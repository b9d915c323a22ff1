"""TOML as people save it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from fleetfront.plumbing import guards
from fleetfront.plumbing.text import decode
from problem.errors import InputError

MAX_TOML_BYTES = 10 * guards.MEGABYTE


def read_toml(path: Path) -> dict[str, Any]:
    try:
        text = re.sub(r"\r\n?", "\n", decode(guards.read_bytes(path, MAX_TOML_BYTES), path))
    except InputError as error:  # No option names the encoding of such a file.
        raise InputError(str(error).partition(", or name its encoding")[0]) from None
    # Text pasted from a page may have no-break spaces. Those inside quotes belong to an id.
    quoted = r"""(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*')"""
    try:
        return tomllib.loads(re.sub(rf"({quoted})|\xa0", lambda match: match[1] or " ", text))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: it is not valid TOML: {error}: correct that line") from None
