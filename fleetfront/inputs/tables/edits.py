"""The options of `fleetfront import`, as edits to a mapping."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.mapping import Mapping, Part, Source
from fleetfront.inputs.tables.schema import KEYS, SITE_TABLES
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.times import looks_like_days
from fleetfront.plumbing.grids.units import MEASURES, TIME

NOTHING = "-"
TableOf = Callable[[Part], MappedTable]


@dataclass(frozen=True)
class Choices:
    """`given` holds keys of the instance, and `options` the rest of what concerns tables."""

    options: Sequence[Option] = ()
    given: dict[str, Any] = field(default_factory=dict)
    encoding: str | None = None
    vehicles: int | None = None


def with_settings(mapping: Mapping, choices: Choices) -> Mapping:
    mapping.set = mapping.set.model_copy(update=choices.given)
    mapping.encoding = choices.encoding or mapping.encoding
    mapping.vehicles = choices.vehicles or mapping.vehicles
    return mapping


def by_column(
    options: Sequence[Option], flag: str, kind: str, names: Sequence[str]
) -> dict[str, list[Option]]:
    """NAME.COLUMN, with one of the sheet's `names`, beats TABLE.COLUMN, which beats COLUMN."""
    found: dict[str, list[Option]] = {}
    for scope in map(key, ("", kind, *(name for name in names if name not in KEYS))):
        level: dict[str, list[Option]] = {}
        for option in options:
            prefix, _, name = option.name.rpartition(".")
            if option.flag == flag and key(prefix) == scope and name in KEYS[kind]:
                level.setdefault(name, []).append(option)
        found |= level
    return found


def edit(mapping: Mapping, options: Sequence[Option], table_of: TableOf) -> list[str]:
    """Gives a problem for each option that fits no sheet."""
    used: set[Option] = set()
    for step in (_columns, _filters, _units):
        for part in mapping.sheets:
            used.update(step(part, options, table_of))
    used.update(_roles(mapping, [o for o in options if o.flag == "--role"], table_of))
    for flag, name, value in options:
        if flag == "--rdc":
            first, second = map(float, value.split(","))
            mapping.add_rdcs[name] = first, second
    scopes = {"", *map(key, KEYS), *(key(name) for part in mapping.sheets for name in part.names)}
    problems = {
        "--column": "no table with that column has that heading: correct it",
        "--only": "no table has that heading: correct it",
        "--role": "no site has that id, and no table has a column of roles: correct it, or give "
        "--column role=HEADING",
    }
    return [
        f"{option}: {problems[option.flag]}"
        for option in options
        if option.flag in problems and option not in used and option.value != NOTHING
    ] + [
        f"{option}: no table or sheet has that name: choose one of {', '.join(KEYS)}"
        for option in options
        if option.flag in ("--column", "--unit", "--default")
        and key(option.name.rpartition(".")[0]) not in scopes
    ]


def _columns(part: Part, options: Sequence[Option], table_of: TableOf) -> Iterator[Option]:
    """A heading counts for the sheets that have it."""
    for name, chosen in by_column(options, "--column", part.table, part.names).items():
        present = [option for option in chosen if table_of(part).positions_of(option.value)]
        headings = [option.value for option in present]
        if chosen[0].value == NOTHING:
            part.columns.pop(name, None)
        elif present and headings != part.columns.get(name, Source()).heading:
            default = part.columns.get(name, Source()).default
            part.columns[name] = Source(heading=headings, default=default)
        yield from present
    for name, chosen in by_column(options, "--default", part.table, part.names).items():
        if part.table != "settings":
            part.columns.setdefault(name, Source()).default = chosen[0].value


def _filters(part: Part, options: Sequence[Option], table_of: TableOf) -> Iterator[Option]:
    only: dict[str, list[str]] = {}
    for option in options:
        if option.flag == "--decimal":
            part.decimal = "comma" if option.value == "comma" else "point"
        elif option.flag == "--only" and part.table != "settings":
            for at in table_of(part).positions_of(option.name)[:1]:
                only.setdefault(table_of(part).header.text(at), []).append(option.value)
                yield option
    part.only = {
        h: values for h, values in part.only.items() if key(h) not in map(key, only)
    } | only


def _units(part: Part, options: Sequence[Option], table_of: TableOf) -> Iterator[Option]:
    """The unit of a whole measure only fills in for the headings that leave it open."""
    if not (options := [option for option in options if option.flag == "--unit"]):
        return
    table, chosen = table_of(part), by_column(options, "--unit", part.table, part.names)
    general = {MEASURES[o.name]: o for o in options if o.name in MEASURES}
    clocks = [name for name, column in table.keys.items() if column.form == "clock"]
    for name, column in KEYS[part.table].items():
        if name not in table or not column.measure:
            continue
        written = table.written_unit(name)
        is_open = not written or bool(written.doubt)
        # A time cell that lost its format is part of a day, whatever the heading says.
        if name in clocks and written == TIME.ours and TIME in general:
            is_open = looks_like_days(cell for each in clocks for cell in table.cells(each))
        option = chosen[name][0] if name in chosen else general.get(column.measure)
        if option and (is_open or name in chosen):
            source = part.columns.setdefault(name, Source())
            source.unit = option.value
            source.unit_heading = None if name in chosen else source.unit_heading
            yield option


def _roles(mapping: Mapping, options: list[Option], table_of: TableOf) -> Iterator[Option]:
    """The options name values of a column of roles, or, if none does, sites."""
    parts = mapping.parts(*SITE_TABLES) if options else []
    named = {key(option.name) for option in options}
    by_value = [
        part
        for part in parts
        if not named.isdisjoint(map(key, (*part.roles, *table_of(part).cells("role"))))
    ]
    for part in by_value or parts:
        table = table_of(part)
        ids = {str(name).casefold() for name in table.texts("id")}
        for option in options:
            role: Any = option.value
            if by_value:
                part.roles = {v: r for v, r in part.roles.items() if key(v) != key(option.name)}
                part.roles[option.name] = role
            elif option.name.casefold() in ids and not part.lookup_by:
                part.site_roles[option.name] = role
            elif role != "ignore" and "role" not in table and option.name not in part.site_roles:
                continue
            yield option
