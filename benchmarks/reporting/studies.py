"""The tables that only some suites have the runs for. The others get no rows."""

import numpy as np
import pandas as pd

from benchmarks.reporting.table import Table
from benchmarks.reporting.tables import by_method
from benchmarks.scoring.measures import (
    UNTOLD_LEVELS,
    best_hypervolume,
    plan_gaps,
    seconds_to_reach,
    untold_gaps,
)
from benchmarks.scoring.scores import Run, Scores, mean, median_seconds, typical, worst
from benchmarks.stored.results import CaseResult
from fleetfront import Front
from fleetfront.solving.whatif import Saving, savings


def overtaking(scores: Scores) -> Table:
    peers = {method.name for method in scores.results.suite.methods if not method.is_built_in}
    rows, ratios = [], by_method(scores).hypervolume_ratio
    for case in scores.results.cases:
        groups = scores.on(case.name)
        finals = {name: ratios[case.name, name] for name in groups if name in peers}
        if not finals:
            continue
        best = max(finals, key=lambda name: finals[name])
        budget = groups[best][0].entry.budget_seconds or median_seconds(groups[best])
        for method in (name for name in groups if name not in peers):
            times = np.array([seconds_to_reach(run.trace, finals[best]) for run in groups[method]])
            rows.append(
                {
                    "instance": case.name,
                    "method": method,
                    "best_peer": best,
                    "peer_ratio": finals[best],
                    "peer_seconds": budget,
                    "median_seconds": float(np.median(times)),
                    "worst_seconds": float(times.max()),
                    "share_of_budget": float(np.median(times)) / budget if budget else np.nan,
                }
            )
    note = (
        "When a method first reaches the median final hypervolume ratio of the best peer, and the "
        "median as a share of that peer's time. A peer is any solver that is not built in."
    )
    return Table("overtaking", "Time to reach the best peer", note, rows)


def sweeps(scores: Scores) -> Table:
    count, rows = len(scores.runs[0].levels), []
    for case, method, runs in scores.groups() if scores.sweeps else ():
        run, reference = typical(runs), case.reference
        best = best_hypervolume(reference.dense(), reference, count)
        own = best_hypervolume(run.points, reference, count)
        rows.append(
            {
                "instance": case.name,
                "method": scores.label(method),
                "seconds": median_seconds(runs),
                "plans": len(run.points),
                "mean_gap": mean(np.concatenate([each.gaps for each in runs])),
                "whole_front_ratio": run.hypervolume_ratio,
                f"best_{count}_ratio": own / best if best else 1.0,
            }
        )
    note = (
        "Hypervolume of the median run, in two ways. The first rewards having many plans, so no "
        f"sweep can reach 1. The second is that of the run's best {count} plans over the best "
        f"that any {count} can do. Even optimal plans at fixed levels fall a little short of it."
    )
    return Table("sweeps", "Like with like", note, rows)


def proofs(scores: Scores) -> Table:
    rows = []
    for case, method, runs in scores.groups():
        gaps = np.concatenate([run.proven_gaps for run in runs])
        claims = [run.record.max_service_bound for run in runs]
        if not gaps.size and all(claim is None for claim in claims):
            continue
        own = [(row.level, row.bound_l) for run in runs for row in run.record.levels if row.bound_l]
        levels, bounds = np.array(own).reshape(-1, 2).T
        highest = float(min(run.points[-1, 0] for run in runs))
        service_bound = max(1.0 if claim is None else claim for claim in claims)
        rows.append(
            {
                "instance": case.name,
                "method": method,
                "levels_with_gap": min(len(run.proven_gaps) for run in runs),
                "mean_proven_gap": mean(gaps),
                "worst_proven_gap": worst(gaps),
                "worst_bound_gap": worst(1 - bounds / case.reference.fuel_l(levels).clip(1e-12)),
                "highest_service": highest,
                "bound_on_service": service_bound,
                "service_points_short": 100 * max(service_bound - highest, 0.0),
                "top_fuel_gap": worst(np.array([run.top_gap for run in runs])),
            }
        )
    note = (
        "Fuel above the method's own bound, at the levels where it has both. The bound gap is how "
        "far that bound lies below the reference, and says nothing where the method is its source. "
        "Points short are the percentage points from the highest service to its bound. The top "
        "fuel gap is that of the plan with the highest service."
    )
    return Table("proofs", "What each method proves", note, rows)


def whole_fronts(scores: Scores) -> Table:
    """By family, for the suites that ask some method for a complete front."""
    suite, family = scores.results.suite, {c.name: c.entry.family for c in scores.results.cases}
    asked = {method.name: method.complete for method in suite.methods}
    levels = {run.case.name: len(run.levels) for run in scores.runs}
    frame = scores.frame.assign(family=lambda runs: runs.instance.map(family).fillna(runs.instance))
    has_levels = frame.proven_levels == frame.instance.map(levels)
    frame["proven"] = frame.complete.where(frame.method.map(asked), has_levels) & ~frame.failed
    groups = frame.groupby(["family", "method"], sort=False)
    table = groups.agg(
        runs=("seed", "size"),
        proven=("proven", "sum"),
        median_seconds=("seconds", "median"),
        ninth_decile_seconds=("seconds", lambda each: each.quantile(0.9, interpolation="lower")),
        worst_seconds=("seconds", "max"),
        peak_mib=("peak_mib", "max"),
        median_plans=("plans", "median"),
    )
    note = (
        "A run is proven when it has the complete front, if that was asked of it, or else every "
        "level. One that is not counts at the time that it was stopped."
    )
    rows = table.reset_index() if any(asked.values()) else pd.DataFrame()
    return Table.of("whole-fronts", "Time to a proof", note, rows)


def between_levels(scores: Scores) -> Table:
    rows = []
    for case, method, runs in scores.groups():
        gaps = [plan_gaps(run.points, case.reference) for run in runs]
        untold = np.concatenate([untold_gaps(run.points, case.reference) for run in runs])
        rows.append(
            {
                "instance": case.name,
                "method": method,
                "plans": min(len(run.points) for run in runs),
                "widest_hole": max(np.diff(run.points[:, 0]).max(initial=0) for run in runs),
                "mean_plan_gap": mean(np.concatenate(gaps)),
                "worst_plan_gap": worst(np.concatenate(gaps)),
                "mean_untold_gap": mean(untold),
                "worst_untold_gap": worst(untold),
            }
        )
    note = (
        "From 10% service to 98% of the highest. A plan's gap is its fuel above the reference at "
        "its own service. An untold gap is that of the cheapest plan that reaches one of "
        f"{UNTOLD_LEVELS} levels that no method is told, over those reached. A hole is a share of "
        "the demand."
    )
    return Table("between-levels", "Between the levels", note, rows)


def by_size(scores: Scores) -> pd.DataFrame:
    """The summary, with a `series` for each method and instances that differ only in size."""
    cases = pd.DataFrame(
        {
            "instance": case.name,
            "demand_points": case.points,
            "vehicles": case.vehicles,
            "kind": _kind(case),
        }
        for case in scores.results.cases
    )
    frame = by_method(scores).reset_index().merge(cases, how="left")
    stopped = {(run.case.name, run.entry.method) for run in scores.runs if scores.timed_out(run)}
    frame["timed_out"] = [
        pair in stopped for pair in zip(frame.instance, frame.method, strict=True)
    ]
    frame["series"] = frame.groupby(["method", "kind"], sort=False).ngroup()
    return frame.sort_values(["series", "demand_points"])


def _kind(case: CaseResult) -> str:
    rest = {"seed": 1} | case.entry.family_options | case.entry.levers | {"points": None}
    return repr((case.entry.family or case.name, sorted(rest.items())))


def growth(scores: Scores) -> Table:
    frame = by_size(scores)
    frame = frame[frame.series.duplicated(keep=False)]
    sizes = frame.assign(seconds=frame.seconds.where((frame.failed == 0) & ~frame.timed_out))[
        ["demand_points", "seconds"]
    ]
    factors = sizes / sizes.groupby(frame.series).shift()
    frame = frame.assign(size_growth=factors.demand_points, time_growth=factors.seconds)
    columns = ["method", "instance", "demand_points", "failed", "seconds", "size_growth"]
    columns += ["time_growth", "peak_mib", "missed_levels", "mean_gap"]
    note = "Growth is the factor over the row above. A failed or timed-out run has none in time."
    return Table.of("growth", "Time, memory and gap against size", note, frame[columns])


def scenario_pairs(scores: Scores, case: CaseResult) -> dict[str, tuple[Run, Run]]:
    """Each method's median runs on a scenario's base and on the scenario."""
    before, after = scores.on(case.base or ""), scores.on(case.name)
    pairs = {
        name: (typical(before[name]), typical(after[name])) for name in after if name in before
    }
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
