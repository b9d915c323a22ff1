"""The table that sets an instance beside its base: under a scenario, or with mixed duties."""

from benchmarks.reporting.table import Table
from benchmarks.scoring.scores import Run, Scores
from benchmarks.stored.results import CaseResult
from fleetfront import Front, Level
from fleetfront.solving.whatif import Saving, savings


def scenario_pairs(scores: Scores, case: CaseResult) -> dict[str, tuple[Run, Run]]:
    """Each method's median runs on a scenario's base and on the scenario."""
    before, after = scores.on(case.base), scores.on(case.name)
    pairs = {name: (before[name].typical, after[name].typical) for name in after if name in before}
    return {name: pair for name, pair in pairs.items() if not any(run.failed for run in pair)}


def run_savings(before: Run, after: Run) -> list[Saving]:
    # A stored run has no plans, and savings need only the method and the levels.
    fronts = (
        Front.model_construct(method=run.entry.method, levels=run.record.levels)  # type: ignore[call-arg]
        for run in (before, after)
    )
    return savings(*fronts)


def scenario_savings(scores: Scores) -> Table:
    rows = [
        {
            "scenario": case.name,
            "method": method,
            "level": row.base.level,
            "base_fuel_l": row.base.fuel_l,
            "fuel_l": row.changed.fuel_l,
            "saving": row.saving,
            "saving_low": row.low,
            "saving_high": row.high,
            "base_trucks": _trucks(before, row.base),
            "trucks": _trucks(after, row.changed),
            "base_top_service": before.points[-1, 0],
            "base_bound_on_service": before.record.max_service_bound,
            "top_service": after.points[-1, 0],
        }
        for case in scores.results.cases
        for method, (before, after) in scenario_pairs(scores, case).items()
        for row in run_savings(before, after)
        # What mixed duties gain is often a level that the base cannot reach.
        if (row.changed.plan if case.entry.mixed_duties else row.saving) is not None
    ]
    note = (
        "Base and scenario are solved apart. The saving between their optimal plans is proven to "
        "lie from low to high. Trucks are those of the plans found, and are not proven to be the "
        "fewest. The top is the highest service found."
    )
    return Table("savings", "What each scenario saves", note, rows)


def _trucks(run: Run, level: Level) -> int | None:
    """Runs of earlier releases kept no count."""
    return run.record.trucks[level.plan] if run.record.trucks and level.plan is not None else None
