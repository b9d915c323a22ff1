"""A saved mapping, set against today's files and options."""

from collections.abc import Sequence
from pathlib import Path

from fleetfront.inputs.tables.edits import NOTHING, Choices, edit, with_settings
from fleetfront.inputs.tables.load.files import Files, file_and_sheet
from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.mapping import Mapping, Part
from fleetfront.inputs.tables.mapping_file import read_mapping
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.notes import listed, warn
from problem.errors import InputError, input_error


def saved_mapping(path: Path, sources: Sequence[Path], choices: Choices) -> tuple[Mapping, Files]:
    mapping = with_settings(read_mapping(path), choices)
    files = Files(sources, mapping.encoding, sources[0])
    for source in sources:
        if not source.exists():
            raise InputError(f"{source}: there is no such file or folder: check the path")
    # A mapping of one file is for any one file, such as next week's workbook.
    if len({part.file for part in mapping.sheets}) == len(sources) == 1 and sources[0].is_file():
        files.stand_in(mapping.sheets[0].file, sources[0])
    _move_tables(mapping, files, [o for o in choices.options if o.flag == "--table"])
    absent = dict.fromkeys(p.file for p in mapping.sheets if not files.path(p.file).exists())
    problems = [
        f"it reads {file}, but there is no {files.path(file)}: correct the mapping, or say where "
        "that table is with --table"
        for file in absent
    ]
    problems += _account_for_files(mapping, files)

    def table_of(part: Part) -> MappedTable:
        return MappedTable(part, files.sheet(part.file, part.sheet))

    if problems := problems or edit(mapping, choices.options, table_of):
        raise input_error(str(path), problems)
    return mapping, files


def _move_tables(mapping: Mapping, files: Files, options: Sequence[Option]) -> None:
    """--table gives the sheets of a table other files, in their order, or leaves it out."""
    for kind in dict.fromkeys(option.name for option in options):
        parts, places = mapping.parts(kind), [o.value for o in options if o.name == kind]
        mapping.left_out += [p.file for p in parts] + [
            f"{p.file}:{p.sheet}" for p in parts if p.sheet
        ]
        if places == [NOTHING]:
            mapping.sheets = [part for part in mapping.sheets if part.table != kind]
            continue
        if len(places) != len(parts):
            raise InputError(
                f"--table names {len(places)} for {kind}, and the mapping has {len(parts)}: give "
                "one for each, or edit the mapping"
            )
        for part, (path, sheet) in zip(parts, map(file_and_sheet, places), strict=True):
            is_single = len(files.sheets(path)) == 1
            part.file, part.sheet = files.name(path), sheet or (None if is_single else part.sheet)


def _account_for_files(mapping: Mapping, files: Files) -> list[str]:
    """A file that was named must be known to the mapping. Other new ones are warnings."""
    names = (*(part.file for part in mapping.sheets), *mapping.left_out)
    known, problems = {files.path(name).resolve() for name in names}, []
    remedy = "add it to the sheets or to left_out"
    for path in (path for path in files.offered() if path.resolve() not in known):
        if path in files.sources:
            problems.append(f"it does not mention {path}: {remedy}, or use --table")
        else:
            warn(path, f"ignored, as the mapping does not mention it: {remedy}")
    read = [(part.file, part.sheet) for part in mapping.sheets if files.path(part.file).exists()]
    for file, others in files.other_sheets(read).items():
        if new := [name for name in others if f"{file}:{name}" not in mapping.left_out]:
            warn(files.path(file), f"ignored {listed(new)}, unknown to the mapping: {remedy}")
    return problems
