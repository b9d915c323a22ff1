"""The tables that set an instance beside its base: under a scenario, or with mixed duties."""

from benchmarks.reporting.table import Table
from benchmarks.scoring.scores import Run, Scores
from benchmarks.stored.results import CaseResult
from fleetfront import Front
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
        }
        for case in scores.results.cases
        for method, (before, after) in scenario_pairs(scores, case).items()
        for row in run_savings(before, after)
        if row.saving is not None
    ]
    note = (
        "Base and scenario are solved apart, at the levels that both reach. The saving between "
        "their optimal plans is proven to lie from low to high."
    )
    return Table("savings", "Fuel saved in each scenario", note, rows)


def one_lane(scores: Scores) -> Table:
    rows = []
    for case in (case for case in scores.results.cases if case.entry.mixed_duties):
        for method, pair in scenario_pairs(scores, case).items():
            one, mixed = (run.record for run in pair)
            rows += [
                {
                    "instance": case.base,
                    "method": method,
                    "level": row.base.level,
                    "one_lane_top_service": one.points[-1][0],
                    "one_lane_bound_on_service": one.max_service_bound,
                    "mixed_top_service": mixed.points[-1][0],
                    "one_lane_fuel_l": row.base.fuel_l,
                    "mixed_fuel_l": row.changed.fuel_l,
                    "saving": row.saving,
                    "saving_low": row.low,
                    "saving_high": row.high,
                    "one_lane_trucks": None if row.base.plan is None else one.trucks[row.base.plan],
                    "mixed_trucks": mixed.trucks[row.changed.plan],
                }
                for row in run_savings(*pair)
                if row.changed.plan is not None and one.points
            ]
    note = (
        "Each instance is solved apart with one lane a truck and with mixed duties. The top is the "
        "highest service found. The saving between the two optimal plans is proven to lie from low "
        "to high. Trucks are those of the plans found, and are not proven to be the fewest."
    )
    return Table("one-lane", "What one lane a truck costs", note, rows)
