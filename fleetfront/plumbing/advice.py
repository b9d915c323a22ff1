"""A refusal that knows which options would probably settle it."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from typing import NamedTuple

from problem.errors import InputError


class Option(NamedTuple):
    """`--option name=value`, or `--option value` where there is no name."""

    flag: str
    name: str
    value: str

    def __str__(self) -> str:
        return command_line((self.flag, f"{self.name}={self.value}" if self.name else self.value))


class RefusalError(InputError):
    """`command` is the one that was refused, which the `guesses` are to be added to."""

    def __init__(
        self, message: str, guesses: Sequence[Option] = (), command: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.guesses, self.command = guesses, command

    @property
    def next_command(self) -> str:
        return " ".join((command_line(self.command), *map(str, self.guesses)))


def command_line(arguments: Sequence[str]) -> str:
    return subprocess.list2cmdline(arguments) if os.name == "nt" else shlex.join(arguments)
