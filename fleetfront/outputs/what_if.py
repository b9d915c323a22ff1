"""The folder that `what-if` writes."""

import re
from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence

from fleetfront.inputs.registrations import Registration
from fleetfront.outputs import comparison
from fleetfront.outputs.objective import WORDS
from fleetfront.outputs.plans.remarks import co2e_scope
from fleetfront.outputs.plots.savings import comparison_png, draw_fronts, draw_savings
from fleetfront.outputs.report.html import render
from fleetfront.outputs.results import data_files
from fleetfront.plumbing.grids.write import Value, csv_text
from fleetfront.plumbing.together import Contents
from fleetfront.solving.whatif import Case, saving_columns, savings
from fleetfront.solving.whatif.basing import freed_types, transfers_by_level
from fleetfront.solving.whatif.comparison import BASE

FILES = ("what-if.html", "what-if.csv", "what-if.png", "transfers.csv")


def comparison_files(
    base: Case, cases: Sequence[Case], registrations: Mapping[str, Sequence[Registration]]
) -> Contents:
    """`registrations` go by a case's name. A case that has none of its own has the base's."""
    folders = [_subfolder(number, case.name) for number, case in enumerate(cases, 1)]
    frees = any(freed_types(base.instance, case.instance) for case in cases)
    contents = {
        "what-if.html": _page(base, cases, folders).encode(),
        "what-if.csv": csv_text(_savings(base, cases)).encode(),
        "what-if.png": comparison_png(base, cases, draw_fronts, draw_savings),
        "transfers.csv": csv_text(_transfers(base, cases)).encode() if frees else None,
    }
    for folder, case in zip((BASE, *folders), (base, *cases), strict=True):
        named = registrations.get(case.name, registrations[BASE])
        for name, content in data_files(case.instance, case.front, named).items():
            contents[f"{folder}/{name}"] = content
    return contents


def _page(base: Case, cases: Sequence[Case], folders: Sequence[str]) -> str:
    scenarios = [
        {
            "name": case.name,
            "folder": folder,
            "top": comparison.top_saving(base, case),
            "verdict": [*comparison.verdict(base, case), *comparison.side_by_side(base, case)],
            "differences": list(comparison.differences(base.instance, case.instance)),
            "transfers": list(comparison.where_to_stand(base, case)),
            "rows": list(comparison.saving_rows(base, case)),
        }
        for case, folder in zip(cases, folders, strict=True)
    ]
    words = WORDS[base.front.objective]
    panels = {f"Service against {words.name}": draw_fronts, "What each level saves": draw_savings}
    return render(
        "what-if.html.jinja",
        instance=base.instance,
        scenarios=scenarios,
        words=words,
        co2e_scope=co2e_scope(base.instance),
        headings=comparison.headings(base),
        pictures={
            title: b64encode(comparison_png(base, cases, panel)).decode()
            for title, panel in panels.items()
        },
    )


def _savings(base: Case, cases: Sequence[Case]) -> Iterator[Sequence[Value]]:
    columns = saving_columns(base.front)
    yield "scenario", *columns, "status"
    for case in cases:
        for row in savings(base.front, case.front):
            values = map(row.figures().get, columns)
            rounded = (None if value is None else round(value, 9) + 0.0 for value in values)
            yield case.name, *rounded, row.changed.status if row.is_solved else "not solved"


def _transfers(base: Case, cases: Sequence[Case]) -> Iterator[Sequence[Value]]:
    yield "scenario", "level", "type", "from", "to", "trucks"
    for case in cases:
        for level, moves in transfers_by_level(base.instance, case.instance, case.front).items():
            for move in moves:
                yield case.name, level, move.type, move.origin, move.destination, move.trucks


def _subfolder(number: int, name: str) -> str:
    """The number keeps names apart, and clear of those that Windows reserves."""
    return re.sub(r"[^\w.]+", "-", f"{number}-{name.lower()[:40]}").strip("-.")
