"""Checking the options of `fleetfront import`."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from fleetfront.inputs.tables.schema import COLUMNS, ROLE_NAMES
from fleetfront.plumbing.grids import Column
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.units import MEASURES
from problem.errors import InputError
from problem.limits import MAX_QUANTITY

Texts = Sequence[str] | None


def require_positive(**options: float | None) -> None:
    for name, value in options.items():
        if value is not None and not 1 / MAX_QUANTITY <= value <= MAX_QUANTITY:
            raise InputError(f"--{name.replace('_', '-')} is {value:g}: give a number above 0")


def require_new_place(out: Path, sources: Sequence[Path]) -> None:
    """An import drops what it does not use, so it must not replace its own source."""
    written = {path.resolve() for path in (out, *(out / f"{kind}.csv" for kind in COLUMNS))}
    for source in sources:
        if source.resolve() in written:
            raise InputError(f"--out is {out}, which would overwrite {source}: choose another path")


def positions(texts: Texts) -> dict[str, str]:
    chosen = dict(_pairs("--rdc", texts))
    for name, position in chosen.items():
        if not re.fullmatch(r"-?\d+(\.\d+)?, ?-?\d+(\.\d+)?", position):
            raise InputError(f"--rdc {name} is {position!r}: write it like Leeds=53.8,-1.55")
    return chosen


def filters(texts: Texts) -> dict[str, str]:
    return dict(_pairs("--only", texts))


def tables(texts: Texts) -> dict[str, str]:
    chosen = dict(_pairs("--table", texts))
    for kind in chosen.keys() - COLUMNS.keys():
        raise InputError(f"--table names {kind!r}: choose one of {', '.join(COLUMNS)}")
    return chosen


def by_column(option: str, texts: Texts) -> dict[str, str]:
    return {_column(option, name)[0]: value for name, value in _pairs(option, texts)}


def units(texts: Texts) -> dict[str, str]:
    chosen = {}
    for name, spelling in _pairs("--unit", texts):
        if (measure := MEASURES.get(name)) is None:
            name, column = _column("--unit", name)
            measure = column.measure
        if measure is None:
            raise InputError(f"--unit names {name}, which has no unit: leave it out")
        if not (unit := measure.chosen(spelling)) or unit.doubt:
            raise InputError(f"--unit {name} is {spelling!r}: choose one of {measure.choices}")
        chosen[name] = spelling
    return chosen


def roles(texts: Texts) -> dict[str, str]:
    chosen = dict(_pairs("--role", texts))
    for role in chosen.values():
        if key(role) not in ROLE_NAMES:
            raise InputError(f"--role gives {role!r}: choose rdc, dc, demand_point or ignore")
    return {value: ROLE_NAMES[key(role)] for value, role in chosen.items()}


def _pairs(option: str, texts: Texts) -> Iterator[tuple[str, str]]:
    for text in texts or ():
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"{option} is {text!r}: write it as NAME=VALUE")
        yield name, value


def _column(option: str, text: str) -> tuple[str, Column]:
    """From COLUMN or TABLE.COLUMN. `demand` will do for `demand_t`."""
    kind, dot, name = text.rpartition(".")
    if dot and kind not in COLUMNS:
        raise InputError(f"{option} names the table {kind!r}: choose one of {', '.join(COLUMNS)}")
    kinds = [kind] if dot else [each for each in COLUMNS if each != "settings"]
    columns = [column for each in kinds for column in COLUMNS[each]]
    for column in columns:
        if key(name) in (key(column.name), key(column.name.partition("_")[0])):
            return kind + dot + column.name, column
    names = ", ".join(dict.fromkeys(column.name for column in columns))
    raise InputError(f"{option} names the column {name!r}: choose one of {names}")
