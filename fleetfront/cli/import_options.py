"""Checking the options of `fleetfront import`."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from fleetfront.inputs.registrations import file_beside
from fleetfront.inputs.tables.edits import NOTHING
from fleetfront.inputs.tables.load.files import file_and_sheet
from fleetfront.inputs.tables.mapping import unit_problem
from fleetfront.inputs.tables.propose.words import ROLE_NAMES
from fleetfront.inputs.tables.schema import COLUMNS, Key
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.units import MASS, MEASURES
from fleetfront.plumbing.notes import warn
from problem.errors import InputError
from problem.limits import MAX_QUANTITY

Texts = Sequence[str] | None
Pair = tuple[str, str]


def require_positive(**options: float | None) -> None:
    for name, value in options.items():
        if value is not None and not 1 / MAX_QUANTITY <= value <= MAX_QUANTITY:
            raise InputError(f"--{name.replace('_', '-')} is {value:g}: give a number above 0")


def require_new_place(out: Path, sources: Sequence[Path]) -> None:
    """An import drops what it does not use, so it must not replace its own source."""
    tables = (out / f"{kind}.csv" for kind in COLUMNS)
    written = {path.resolve() for path in (out, file_beside(out), *tables)}
    for source in sources:
        if source.resolve() in written:
            raise InputError(f"--out is {out}, which would overwrite {source}: choose another path")


def require_mapping_name(path: Path | None) -> None:
    """So that a slip cannot put a mapping in the place of a table."""
    if path and path.suffix.lower() != ".toml":
        raise InputError(f"--save-mapping is {path}: end the name with .toml")


def files_named(options: Sequence[Option]) -> list[Path]:
    places = (option.value for option in options if option.flag == "--table")
    return [file_and_sheet(place)[0] for place in places if place != NOTHING]


def warn_of_repeats(arguments: Sequence[str]) -> None:
    """Of an option that takes one value, the last counts."""
    flags = Counter(text.partition("=")[0] for text in arguments if text.startswith("--"))
    for flag in (flag for flag in flags if flags[flag] > 1 and flag not in (*_CHECKS, "--truck")):
        warn(flag, f"it is given {flags[flag]} times, and only the last counts")


def table_options(*texts: Texts, decimal: str | None) -> list[Option]:
    """`texts` are the values of each option in `_CHECKS`."""
    options: dict[Option, None] = {}
    for flag, values in zip(_CHECKS, texts, strict=True):
        for text in values or ():
            name, _, value = (part.strip() for part in text.partition("="))
            if not name or not value:
                raise InputError(f"{flag} is {text!r}: write it as NAME=VALUE")
            option = Option(flag, *_CHECKS[flag](name, value))
            for other in options:
                if other[:2] == option[:2] and other != option and not _add_up(other, option):
                    raise InputError(f"{other} and {option} disagree: keep one")
            options[option] = None
    return [*options, *([Option("--decimal", "", str(decimal))] if decimal else ())]


def _add_up(first: Option, second: Option) -> bool:
    """Sheets make one table, values of a filter are alternatives, and weights or rates add up."""
    is_list = first.flag == "--table"
    if first.flag == "--column":
        column = _column(first.flag, first.name)[1]
        is_list = column.measure is MASS or column.form == "money"
    return first.flag == "--only" or (is_list and NOTHING not in (first.value, second.value))


def _table(name: str, value: str) -> Pair:
    if name not in COLUMNS:
        raise InputError(f"--table names {name!r}: choose one of {', '.join(COLUMNS)}")
    return name, value


def _unit(name: str, spelling: str) -> Pair:
    if (measure := MEASURES.get(name)) is None:
        name, column = _column("--unit", name)
        measure = column.measure
    if problem := unit_problem(measure, spelling):
        raise InputError(f"--unit {name} {problem}")
    return name, spelling


def _role(value: str, role: str) -> Pair:
    if key(role) not in ROLE_NAMES:
        raise InputError(f"--role gives {role!r}: choose rdc, dc, demand_point or ignore")
    return value, ROLE_NAMES[key(role)]


def _position(name: str, position: str) -> Pair:
    if not re.fullmatch(r"-?\d+(\.\d+)?, ?-?\d+(\.\d+)?", position):
        raise InputError(f"--rdc {name} is {position!r}: write it like Leeds=53.8,-1.55")
    return name, position


def _column(flag: str, text: str) -> tuple[str, Key]:
    """From COLUMN, TABLE.COLUMN or SHEET.COLUMN. `demand` will do for `demand_t`."""
    scope, dot, name = text.rpartition(".")
    kinds = [scope] if scope in COLUMNS else [each for each in COLUMNS if dot or each != "settings"]
    columns = [column for each in kinds for column in COLUMNS[each]]
    fitting = {c.name: c for c in columns if key(name) == key(c.name)}
    fitting = fitting or {c.name: c for c in columns if key(name) == c.name.partition("_")[0]}
    if len(fitting) == 1:
        ((name, column),) = fitting.items()
        return scope + dot + name, column
    names = ", ".join(dict.fromkeys(column.name for column in columns))
    raise InputError(f"{flag} names the column {name!r}: choose one of {names}")


_CHECKS: dict[str, Callable[[str, str], Pair]] = {
    "--table": _table,
    "--column": lambda name, value: (_column("--column", name)[0], value),
    "--unit": _unit,
    "--default": lambda name, value: (_column("--default", name)[0], value),
    "--role": _role,
    "--rdc": _position,
    "--only": lambda name, value: (name, value),
}
