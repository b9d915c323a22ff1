"""The folder that `what-if` writes."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from fleetfront.outputs.plots.savings import savings_png
from fleetfront.outputs.results import data_files
from fleetfront.plumbing.grids.write import Value, csv_text
from fleetfront.plumbing.together import write_together
from fleetfront.solving.whatif.basing import freed_types, transfers_by_level
from fleetfront.solving.whatif.comparison import BASE, Case
from fleetfront.solving.whatif.savings import savings

HEADINGS = ("scenario", "level", "base_fuel_l", "fuel_l", "saving", "saving_low", "saving_high")


def write_comparison(base: Case, cases: Sequence[Case], folder: Path) -> list[str]:
    """Return the names of the files and folders written."""
    rows: list[Sequence[Value]] = [HEADINGS]
    for case in cases:
        for row in savings(base.front, case.front):
            values = (row.base.fuel_l, row.changed.fuel_l, row.saving, row.low, row.high)
            rounded = (None if value is None else round(value, 9) + 0.0 for value in values)
            rows.append((case.name, row.base.level, *rounded))
    contents = {"what-if.csv": csv_text(rows).encode(), "what-if.png": savings_png(base, cases)}
    if any(freed_types(base.instance, case.instance) for case in cases):
        contents["transfers.csv"] = csv_text(list(_transfers(base, cases))).encode()
    names = list(contents)
    for number, case in enumerate((base, *cases)):
        subfolder = _subfolder(number, case.name) if number else BASE
        names.append(f"{subfolder}/")
        for name, content in data_files(case.instance, case.front).items():
            contents[f"{subfolder}/{name}"] = content
    write_together(folder, contents)
    return names


def _transfers(base: Case, cases: Sequence[Case]) -> Iterator[Sequence[Value]]:
    yield "scenario", "level", "type", "from", "to", "trucks"
    for case in cases:
        for level, moves in transfers_by_level(base.instance, case.instance, case.front).items():
            for move in moves:
                yield case.name, level, move.type, move.origin, move.destination, move.trucks


def _subfolder(number: int, name: str) -> str:
    """The number keeps names apart, and clear of those that Windows reserves."""
    return re.sub(r"[^\w.]+", "-", f"{number}-{name.lower()[:40]}").strip("-.")
