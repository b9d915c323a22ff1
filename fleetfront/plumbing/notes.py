"""Telling the user what a reader assumed or ignored."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

_LOGGER = logging.getLogger("fleetfront")


@dataclass
class Remarks:
    """What has been held back so far. Dictionaries keep the order, and drop what is said twice."""

    notes: dict[str, dict[str, None]] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)

    def say_notes(self) -> None:
        for place, messages in self.notes.items():
            _LOGGER.warning("%s: %s", place, "; ".join(messages))
        self.notes.clear()

    def say_all(self) -> None:
        self.say_notes()
        for message in self.warnings:
            _LOGGER.warning("%s", message, extra={"label": "warning"})


_held: ContextVar[Remarks | None] = ContextVar("held", default=None)


def note(place: object, message: str) -> None:
    """Something routine."""
    with gathered() as remarks:
        remarks.notes.setdefault(str(place), {})[message] = None


def warn(place: object, message: str) -> None:
    """Something that may well make the result wrong."""
    with gathered() as remarks:
        remarks.warnings[f"{place}: {message}"] = None


@contextmanager
def gathered() -> Iterator[Remarks]:
    """When the outermost of these ends, notes come as a line a place, and then the warnings."""
    if outer := _held.get():
        yield outer
        return
    with muted() as remarks:
        try:
            yield remarks
        finally:
            remarks.say_all()


@contextmanager
def muted() -> Iterator[Remarks]:
    token = _held.set(remarks := Remarks())
    try:
        yield remarks
    finally:
        _held.reset(token)


def listed(names: Iterable[object], most: int = 12) -> str:
    """Quote names for a message, leaving out the end of a long list."""
    quoted = [shown(name) for name in names]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def shown(value: object) -> str:
    """A cell as a message gives it: short, and with control characters spelled out."""
    if not isinstance(value, str):
        return f"{value:.12g}" if isinstance(value, float) else str(value)
    return repr(value if len(value) <= 60 else value[:57] + "...")
