"""Telling the user what a reader assumed or ignored."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_LOGGER = logging.getLogger("fleetfront")
_muted = ContextVar("muted", default=False)


def note(place: object, message: str) -> None:
    """Something routine."""
    if not _muted.get():
        _LOGGER.warning("%s: %s", place, message)


def warn(place: object, message: str) -> None:
    """Something that may well make the result wrong."""
    if not _muted.get():
        _LOGGER.warning("%s: %s", place, message, extra={"label": "warning"})


@contextmanager
def muted() -> Iterator[None]:
    token = _muted.set(True)
    try:
        yield
    finally:
        _muted.reset(token)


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
