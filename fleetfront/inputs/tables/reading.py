"""Reading tables, and trying out each guess so that one refusal says all that is needed."""

from collections.abc import Sequence
from pathlib import Path

from fleetfront.inputs.tables.assembly import assemble
from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.sources import Sources
from fleetfront.inputs.tables.verdict import Verdict
from fleetfront.plumbing.advice import Guess, RefusalError
from fleetfront.plumbing.notes import gathered, muted
from problem.errors import InputError
from problem.instance import Instance

_MOST_REHEARSALS = 6


def read_tables(paths: Sequence[Path], choices: Choices) -> Instance:
    sources, verdict = Sources(choices.encoding), Verdict()
    with gathered():
        instance = assemble(paths, sources, choices, verdict)
    if instance is not None:
        return instance
    problems, guesses = dict.fromkeys(verdict.problems), list[Guess]()
    for _ in range(_MOST_REHEARSALS):
        if not (new := [guess for guess in verdict.guesses if guess not in guesses]):
            break
        replaced = {(guess.option, guess.name) for guess in new}
        guesses = [guess for guess in guesses if guess[:2] not in replaced] + new
        verdict = Verdict()
        try:
            with muted():
                assemble(paths, sources, choices.with_guesses(guesses), verdict)
        except InputError as error:
            problems |= dict.fromkeys(str(error).splitlines())
        problems |= dict.fromkeys(verdict.problems)
    out = Path(paths[0] if paths else "tables").resolve().stem
    command = ["fleetfront", "import", *map(str, paths), "--out", f"{out}.json"]
    raise RefusalError("\n".join(problems), guesses, command)
