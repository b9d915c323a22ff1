"""The table of the library."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from benchmarks.library.holdings import Holding, is_closed, points_of
from benchmarks.reporting.table import Table
from benchmarks.running.planning import REFERENCE_LEVELS
from benchmarks.scoring.measures import fuel_gaps, mean, worst

HASH_DIGITS = 16


def listing(holdings: Iterable[Holding]) -> Table:
    note = (
        "An instance is closed if its complete front is proven and every plan of it is kept. A gap "
        "is the objective of the best known plan above the reference, over the "
        f"{len(REFERENCE_LEVELS)} levels at which plans are kept. No plan serves more than the "
        "bound on service. The hash is the start of the SHA-256 of the instance's file."
    )
    return Table("library", "The library", note, list(map(_row, holdings)))


def _row(holding: Holding) -> dict[str, Any]:
    case, reference, best = holding.case, holding.reference(), holding.best()
    points = points_of([each.plan for each in best])
    gaps = fuel_gaps(points, reference, REFERENCE_LEVELS)
    finders = Counter(each.by for each in best)
    return {
        "instance": case.name,
        "version": holding.version,
        "group": case.entry.group,
        "status": "closed" if is_closed(reference, best) else "open",
        "hash": case.stamp.sha256[:HASH_DIGITS],
        "demand_points": len(case.instance.demand_points),
        "vehicles": case.vehicles,
        "objective": case.instance.objective,
        "reference": reference.kind,
        "plans": len(best),
        "highest_service": float(points[:, 0].max(initial=0)),
        "bound_on_service": reference.points[-1][0],
        "mean_gap": mean(gaps),
        "worst_gap": worst(gaps),
        "found_by": ", ".join(name for name, _ in finders.most_common()),
    }
