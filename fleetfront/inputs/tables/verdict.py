"""All that one reading of the tables found wrong, and the options that might put it right."""

from dataclasses import dataclass, field

from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids import Table
from problem.errors import input_error


@dataclass
class Verdict:
    """`offers` are guesses that only go with others: alone, they are no ground for refusal."""

    tables: list[Table] = field(default_factory=list)
    offers: list[Guess] = field(default_factory=list)
    _problems: list[str] = field(default_factory=list)
    _guesses: list[Guess] = field(default_factory=list)

    def add(self, place: object, problem: str, *guesses: Guess) -> None:
        self._problems.append(f"{place}: {problem}")
        self._guesses += guesses

    def take(self, table: Table) -> Table:
        self.tables.append(table)
        return table

    @property
    def problems(self) -> list[str]:
        errors = (input_error(table.place, table.problems) for table in self.tables)
        return [line for error in errors for line in str(error).splitlines()] + self._problems

    @property
    def guesses(self) -> list[Guess]:
        """The first for each thing that an option can say."""
        first: dict[tuple[str, str], Guess] = {}
        of_tables = (guess for table in self.tables for guess in table.guesses)
        for guess in (*of_tables, *self._guesses, *self.offers):
            first.setdefault((guess.option, guess.name), guess)
        return list(first.values())
