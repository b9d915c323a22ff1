"""Strict JSON, measured before it is parsed."""

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from fleetfront.plumbing import guards
from fleetfront.plumbing.notes import shown
from problem.errors import InputError

VERSIONS = {"fleetfront-instance": 3, "fleetfront-front": 2}
_FORMATS = {"fleetfront-instance": "an instance", "fleetfront-front": "a front"}
_STRING = r'"[^"\\]*+(?:\\.[^"\\]*+)*+"'
_BYTES_A_CONTAINER = 80
_MAX_KEYS = 1000
_BATCH = 1000


def parse_json(text: str, path: Path, size_limit: int = guards.MAX_FILE_BYTES) -> Any:
    """`size_limit` also bounds the count of values, as each costs far more than its text."""
    _measure(text, path, size_limit // _BYTES_A_CONTAINER)

    def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(pairs) > _MAX_KEYS:
            guards.require_at_most(path, len(pairs), _MAX_KEYS, "keys in one object")
        if len(entries := dict(pairs)) < len(pairs):
            name = Counter(name for name, _ in pairs).most_common(1)[0][0]
            values = " and ".join(shown(str(value)) for each, value in pairs if each == name)
            owner = f" of {shown(entries['id'])}" if "id" in entries else ""
            raise InputError(
                f"{path}: the key {shown(name)}{owner} is repeated, as {values[:200]}: keep one"
            )
        return entries

    def refuse_constant(word: str) -> None:
        found = (m for m in re.finditer(f"{_STRING}|({word})", text) if m[1])
        raise json.JSONDecodeError(f"{word} is not a number", text, next(found).start())

    try:
        data = json.loads(text, object_pairs_hook=unique_keys, parse_constant=refuse_constant)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}: {_syntax_problem(text, error)}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{path}: a number has thousands of digits: correct it") from None
    return data


def require_format(data: Any, wanted: str, place: object) -> None:
    """Say so when a file is of another kind or newer, before its keys are found wanting."""
    if not isinstance(data, dict):
        raise InputError(f"{place}: it should hold {_FORMATS[wanted]}, as a JSON object in braces")
    guess = "front" if "plans" in data else "instance" if "rdcs" in data else None
    found = data.get("format", f"fleetfront-{guess}" if guess else wanted)
    if found != wanted:
        what = _FORMATS.get(str(found), f"of the format {shown(found)}")
        name = wanted.removeprefix("fleetfront-")
        raise InputError(
            f"{place}: it is {what}, not {_FORMATS[wanted]} ({wanted}): give a file such as the "
            f"{name}.json that `fleetfront solve` writes"
        )
    version, newest = data.get("version"), VERSIONS[wanted]
    if isinstance(version, int | float) and version > newest:
        raise InputError(
            f"{place}: version is {shown(version)}, and this Fleetfront reads version {newest}: "
            "upgrade Fleetfront"
        )


def up_to_first_fault(rows: Any, kind: Any) -> Any:
    """A long list's rows as records, ending with the first batch that has a fault in it.

    Validated at once, a million bad rows would fill the memory with pydantic's report of them.
    """
    if not isinstance(rows, list) or len(rows) <= _BATCH:
        return rows
    adapter, records = TypeAdapter(list[kind]), []
    for start in range(0, len(rows), _BATCH):
        try:
            records += adapter.validate_python(batch := rows[start : start + _BATCH])
        except ValidationError:
            return records + batch
    return records


def _measure(text: str, path: Path, most_containers: int) -> None:
    depth = containers = commas = start = 0
    # Each piece ends outside a string, so the strings can be cut out of it on its own.
    pieces = re.compile(rf'(?:[^"]{{1,1000}}+|{_STRING}){{1,1000}}+', re.DOTALL)
    while piece := pieces.match(text, start):
        start = piece.end()
        bare = re.sub(_STRING, "", piece[0], flags=re.DOTALL).encode()
        marks = np.frombuffer(bare.replace(b"{", b"[").replace(b"}", b"]"), np.uint8)
        opens = (marks == ord("[")).astype(np.int32)
        depths = depth + np.cumsum(opens - (marks == ord("]")), dtype=np.int64)
        containers, commas = containers + int(opens.sum()), commas + bare.count(b",")
        if depths.max(initial=0) > guards.MAX_NESTING:
            raise InputError(
                f"{path}: brackets are nested beyond the limit of {guards.MAX_NESTING} levels: "
                "check that this is the right file"
            )
        guards.require_at_most(path, containers, most_containers, "objects and lists")
        guards.require_at_most(path, commas, 6 * most_containers, "values")
        depth = int(depths[-1]) if len(depths) else depth


def _syntax_problem(text: str, error: json.JSONDecodeError) -> str:
    before, rest = text[: error.pos], text[error.pos : error.pos + 30]
    line = before.count("\n") + before.count("\r") - before.count("\r\n") + 1
    column = error.pos - max(before.rfind("\n"), before.rfind("\r"))
    remedy = "correct the JSON there"
    if not rest.strip() or error.msg.startswith("Unterminated"):
        remedy = "the file ends early, so save or copy it again"
    elif rest.startswith(("//", "/*", "#")):
        remedy = "JSON has no comments, so remove it"
    elif re.match(r",\s*[\]}]", rest) or (rest[0] in "]}" and before.rstrip().endswith(",")):
        remedy = "remove the comma after the last item"
    elif rest[0] in "'\u201c\u201d":
        remedy = "use straight double quotes"
    elif error.msg.endswith("not a number"):
        remedy = "give a finite one"
    message = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"line {line}, column {column}, at {shown(rest)}: {message}: {remedy}"
