"""What single trucks are called. An instance only counts trucks, so the names travel beside it."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from problem.instance import Instance

REGISTRATIONS_SUFFIX = ".registrations.csv"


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


def hand_over(registrations: Iterable[Registration]) -> None:
    if (found := _collected.get()) is not None:
        found[:] = registrations


def file_beside(instance_path: Path) -> Path:
    """Where `import` keeps them. It has the whole name, as a.json and a.xlsx may differ."""
    return Path(f"{instance_path.absolute()}{REGISTRATIONS_SUFFIX}")


def hand_over_from_beside(instance_path: Path, instance: Instance) -> None:
    """Only if they are being collected, and the instance's own fleet gave none."""
    if _collected.get() == []:
        hand_over(read_registrations(file_beside(instance_path), instance))


def read_registrations(path: Path, instance: Instance) -> list[Registration]:
    """From the table that `solve` or `import` wrote; none if there is no such file."""
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises for a name that is too long)
        return []
    from fleetfront.plumbing.grids.header import Column
    from fleetfront.plumbing.grids.loading import load
    from fleetfront.plumbing.grids.table import Table

    columns = [Column("truck", required=True), Column("type", required=True), Column("base")]
    table = Table(load(path)[0], columns)
    trucks, kinds, bases = map(table.texts, Registration._fields)
    uses = Counter(trucks)
    types = {None, *(kind.id for kind in instance.vehicle_types)}
    origins = {None, *(site.id for site in (*instance.rdcs, *instance.dcs))}
    for index, (truck, kind, base) in enumerate(zip(trucks, kinds, bases, strict=True)):
        if truck and uses[truck] > 1:
            table.complain(index, "truck", "another row has it too: keep one")
        if kind not in types:
            table.complain(index, "type", "the instance has no such type: correct it")
        if base not in origins:
            table.complain(index, "base", "the instance has no such RDC or DC: correct it")
    table.raise_problems()
    return list(map(Registration._make, zip(trucks, kinds, bases, strict=True)))
