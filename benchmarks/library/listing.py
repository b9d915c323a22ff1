"""The table of the library."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from benchmarks.library.holdings import Holding, points_of
from benchmarks.reporting.table import Table
from benchmarks.running.planning import REFERENCE_LEVELS
from benchmarks.scoring.measures import fuel_gaps
from benchmarks.scoring.scores import mean, worst
from fleetfront.plumbing.atomic import write_text

HASH_DIGITS = 16


def listing(holdings: Iterable[Holding]) -> Table:
    note = (
        "A gap is the fuel of the best known plan above the reference, over the "
        f"{len(REFERENCE_LEVELS)} levels at which plans are kept. No plan serves more than the "
        "bound on service. The hash is the start of the SHA-256 of the instance's file."
    )
    return Table("library", "The library, version 1", note, list(map(_row, holdings)))


def write_page(table: Table, path: Path) -> None:
    origin = "Written by `fleetfront-bench library`."
    write_text(path, f"# {table.title}\n\n{table.note}\n\n{table.markdown()}\n{origin}\n")


def _row(holding: Holding) -> dict[str, Any]:
    case, reference, best = holding.case, holding.reference(), holding.best()
    points = points_of([each.plan for each in best])
    gaps = fuel_gaps(points, reference, REFERENCE_LEVELS)
    finders = Counter(each.by for each in best)
    return {
        "instance": case.name,
        "group": case.entry.group,
        "hash": case.stamp.sha256[:HASH_DIGITS],
        "demand_points": len(case.instance.demand_points),
        "vehicles": case.vehicles,
        "reference": reference.kind,
        "plans": len(best),
        "highest_service": float(points[:, 0].max(initial=0)),
        "bound_on_service": reference.points[-1][0],
        "mean_gap": mean(gaps),
        "worst_gap": worst(gaps),
        "found_by": ", ".join(name for name, _ in finders.most_common()),
    }
