"""A mapping as a commented TOML file."""

import json
import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fleetfront.inputs.tables.mapping import Mapping, Part
from fleetfront.plumbing.toml_files import read_toml
from fleetfront.plumbing.wording import printable
from problem.errors import InputError, describe, input_error

_TITLE = """\
# How Fleetfront reads these tables. Edit it, and run
#   fleetfront import SOURCE --mapping THIS_FILE --out FILE
# Files are named from SOURCE. A column is a heading, a list of headings to add up, or
# { heading = ..., unit = "kg", default = ... }. docs/import.md has every key."""
_COMMENTS = {
    "left_out": "not read",
    "vehicles": "the fleet is scaled to this size",
    "lookup_by": "completes the rows of other sheets, where this heading holds its id",
    "only": "other rows are left out",
    "other_ids": "what else other sheets may call a row",
    "ignored": "not read",
    "set": "these replace what the sheets say",
    "add_rdcs": "RDCs that no sheet has",
}

# A remark and the part that it is about; None for the whole mapping.
Remark = tuple[Part | None, str]


def read_mapping(path: Path) -> Mapping:
    data = read_toml(path)
    if data.get("format") != "fleetfront-mapping":
        raise InputError(f'{path}: it lacks format = "fleetfront-mapping": use --save-mapping')
    if isinstance(version := data.get("version"), int) and version > 1:
        raise InputError(f"{path}: it is a mapping of version {version}: upgrade Fleetfront")
    try:
        return Mapping.model_validate(data)
    except ValidationError as error:
        raise input_error(str(path), describe(error)) from None


def mapping_text(mapping: Mapping, remarks: Sequence[Remark] = ()) -> str:
    def comments(about: Part | None) -> Iterator[str]:
        for part, text in remarks:
            if part is about:
                yield from (f"# {line}" for line in textwrap.wrap(printable(text), 98))

    data = mapping.model_dump(exclude_defaults=True)
    sections = {name: data.pop(name) for name in ("set", "add_rdcs") if name in data}
    sheets = data.pop("sheets", [])
    blocks = [[_TITLE, *comments(None), *_lines(data)]]
    blocks += [[f"[{name}]  # {_COMMENTS[name]}", *_pairs(sections[name])] for name in sections]
    for part, sheet in zip(mapping.sheets, sheets, strict=True):
        blocks.append(["[[sheets]]", *comments(part), *_lines(sheet)])
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def _lines(data: dict[str, Any]) -> Iterator[str]:
    for name, value in data.items():
        if name == "columns":
            yield from (f"columns.{key} = {_toml(_plain(value[key]))}" for key in value)
        else:
            comment = f"  # {_COMMENTS[name]}" if name in _COMMENTS else ""
            yield f"{name} = {_toml(value)}{comment}"


def _plain(source: dict[str, Any]) -> Any:
    """One heading needs no list, and headings alone need no table."""
    if len(source.get("heading", ())) == 1:
        source["heading"] = source["heading"][0]
    return source["heading"] if list(source) == ["heading"] else source


def _pairs(data: dict[str, Any]) -> list[str]:
    return [
        f"{name if re.fullmatch(r'[A-Za-z0-9_-]+', name) else _toml(name)} = {_toml(value)}"
        for name, value in data.items()
    ]


def _toml(value: Any) -> str:
    """The standard library reads TOML but does not write it. Its plain values are JSON's."""
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
