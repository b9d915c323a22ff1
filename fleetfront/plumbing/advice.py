"""A refusal that knows which options would probably settle it."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from typing import NamedTuple

from problem.errors import InputError


class Guess(NamedTuple):
    """`--option name=value`, or `--option value` where there is no name."""

    option: str
    name: str
    value: str

    @property
    def arguments(self) -> tuple[str, ...]:
        text = f"{self.name}={self.value}" if self.name else self.value
        return self.option, text

    def __str__(self) -> str:
        return command_line(self.arguments)


class RefusalError(InputError):
    """`command` is the one that was refused, which the `guesses` are to be added to."""

    def __init__(
        self, message: str, guesses: Sequence[Guess] = (), command: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.guesses, self.command = guesses, command

    @property
    def next_command(self) -> str:
        return " ".join((command_line(self.command), *map(str, self.guesses)))


def command_line(arguments: Sequence[str]) -> str:
    return subprocess.list2cmdline(arguments) if os.name == "nt" else shlex.join(arguments)
