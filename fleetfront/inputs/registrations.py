"""What single trucks are called. An instance only counts trucks, so the names travel beside it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Registration(NamedTuple):
    """`base` is None for a truck that may start anywhere."""

    truck: str
    type: str
    base: str | None


_collected: ContextVar[list[Registration] | None] = ContextVar("registrations", default=None)


@contextmanager
def collecting() -> Iterator[list[Registration]]:
    """Gives a list, which holds the trucks of the last fleet that was read in the block."""
    found: list[Registration] = []
    token = _collected.set(found)
    try:
        yield found
    finally:
        _collected.reset(token)


def are_wanted() -> bool:
    return _collected.get() is not None


def hand_over(registrations: Iterable[Registration]) -> None:
    if (found := _collected.get()) is not None:
        found[:] = registrations
