"""Keeping to one message for each cause, however many rows it touches."""

import re
from collections.abc import Hashable
from itertools import islice

from fleetfront.plumbing.wording import counted

_ROWS_NAMED = 4
_PARTICULARS = re.compile(r"(?<!\w)'[^']*'|\d[\d.,:]*")


class Complaints:
    """Adds to a list of problems. Remedies that differ only in names and numbers have one cause."""

    def __init__(self, problems: list[str]) -> None:
        self._problems = problems
        self._cells: set[Hashable] = set()
        self._causes: dict[tuple[str, str], tuple[int, str, dict[int, str]]] = {}

    def add(self, cell: Hashable, row: int, heading: str, value: str, remedy: str) -> int | None:
        """Only the first complaint about a cell is kept, as later ones follow from it."""
        if cell in self._cells:
            return None
        self._cells.add(cell)
        cause = (heading, _PARTICULARS.sub("", remedy))
        if cause not in self._causes:
            self._problems.append(f"row {row}: {heading} is {value}: {remedy}")
            self._causes[cause] = len(self._problems) - 1, self._problems[-1], {}
            return len(self._problems) - 1
        at, first, others = self._causes[cause]
        others[row] = value
        named = ", ".join(f"row {n} ({v})" for n, v in islice(others.items(), _ROWS_NAMED))
        rest = len(others) - _ROWS_NAMED
        self._problems[at] = f"{first}; likewise {named}" + (
            f" and {counted(rest, 'more row')}" if rest > 0 else ""
        )
        return at
