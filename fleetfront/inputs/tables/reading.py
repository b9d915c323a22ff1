"""Reading tables: load them, propose a mapping or take a saved one, and apply it."""

from collections.abc import Callable, Sequence
from pathlib import Path

from fleetfront.inputs.tables.apply.assembly import Imported, apply
from fleetfront.inputs.tables.edits import NOTHING, Choices
from fleetfront.inputs.tables.load.files import Files, file_and_sheet
from fleetfront.inputs.tables.mapping_file import mapping_text
from fleetfront.inputs.tables.propose.proposal import draft_text, propose
from fleetfront.inputs.tables.saved import saved_mapping
from fleetfront.plumbing.advice import RefusalError
from fleetfront.plumbing.notes import gathered, warn
from problem.errors import InputError

# Is given the text of the mapping, or of the best draft if the tables are refused.
Saver = Callable[[str], None]


def read_tables(
    sources: Sequence[Path], choices: Choices, save: Saver | None = None, is_import: bool = False
) -> Imported:
    """Only `fleetfront import` assumes a speed."""
    named = [o.value for o in choices.options if o.flag == "--table" and o.value != NOTHING]
    files = Files(sources, choices.encoding, sources[0] if sources else file_and_sheet(named[0])[0])
    with gathered():
        draft = propose(files, choices, may_assume_speed=is_import)
        problems = []
        try:
            imported = apply(draft.mapping, files)
        except InputError as error:
            problems = str(error).splitlines()
        for place, _, text, _, is_question in draft.doubts:
            if is_question:
                problems.append(f"{place}: {text}")
            else:
                warn(place, text)
    if save:
        save(draft_text(draft))
    if not problems:
        return imported
    # The problems of a sheet come together, in the order of the tables.
    places = [f"{files.sheet(part.file, part.sheet).place}: " for part in draft.mapping.sheets]
    problems.sort(key=lambda line: [*map(line.startswith, places), True].index(True))
    command = [
        "fleetfront",
        "import",
        *map(str, sources),
        "--out",
        f"{files.first.resolve().stem}.json",
    ]
    guesses = [guess for doubt in draft.doubts for guess in doubt.guesses]
    raise RefusalError("\n".join(dict.fromkeys(problems)), guesses, command)


def read_mapped(
    sources: Sequence[Path], choices: Choices, path: Path, save: Saver | None = None
) -> Imported:
    """With the mapping that is saved at `path`."""
    with gathered():
        mapping, files = saved_mapping(path, sources, choices)
        imported = apply(mapping, files)
    if save:
        save(mapping_text(mapping))
    return imported
