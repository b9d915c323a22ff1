"""The tables that every suite gets."""

from typing import Any

import numpy as np

from benchmarks.reporting.table import Table
from benchmarks.scoring import statistics
from benchmarks.scoring.measures import hypervolume_ratio
from benchmarks.scoring.scores import HIGH_LEVEL, Run, Scores, mean, worst
from problem.arrays import Floats

# What `solve` promises, and so what any solver is allowed before it is called late.
LATE_SHARE, LATE_SECONDS = 1.1, 3.0


def ratios(runs: list[Run]) -> Floats:
    return np.array([run.hypervolume_ratio for run in runs])


def median_seconds(runs: list[Run]) -> float:
    return float(np.median([run.record.seconds for run in runs]))


def peak_mib(runs: list[Run]) -> float:
    return max(run.record.peak_mib or 0.0 for run in runs)


def run_rows(scores: Scores) -> list[dict[str, Any]]:
    rows = []
    for run in scores.runs:
        entry, record = run.entry, run.record
        measures = run.measures(scores.results.suite.target)
        rows.append(
            {"instance": entry.instance, "method": entry.method, "seed": entry.seed}
            | {"status": "failed" if run.failed else "ok", "seconds": record.seconds}
            | (dict.fromkeys(measures) if run.failed else measures)
            | record.model_dump(include={"cpu_seconds", "peak_mib", "machine", "versions"})
            | entry.model_dump(exclude={"instance", "method", "seed"})
            | {"reference": run.case.reference.kind, "error": run.error}
        )
    return rows


def summary(scores: Scores) -> Table:
    rows = []
    for case, method, runs in scores.groups():
        gaps = np.array([run.gaps for run in runs])
        rows.append(
            {
                "instance": case.name,
                "method": method,
                "runs": len(runs),
                "failed": sum(run.failed for run in runs),
                "seconds": median_seconds(runs),
                "peak_mib": peak_mib(runs),
                "proven_levels": min(run.proven_levels for run in runs),
                "missed_levels": sum(run.missed_levels for run in runs),
                "mean_gap": mean(gaps),
                "worst_gap": worst(gaps),
                "mean_high_gap": mean(gaps[:, runs[0].levels >= HIGH_LEVEL]),
                "hypervolume_ratio": float(np.median(ratios(runs))),
            }
        )
    note = (
        "Seconds and hypervolume ratio are medians over the runs, memory the highest, proven "
        "levels the fewest, missed levels the total. Gaps are fuel above the reference, over all "
        f"runs and levels reached; the high gap is over levels from {HIGH_LEVEL:g} up. A failed "
        "run misses every level and has hypervolume 0."
    )
    return Table("summary", "Summary", note, rows)


def indicators(scores: Scores) -> Table:
    target, rows = scores.results.suite.target, []
    for case, method, runs in scores.groups():
        measured = [run.measures(target) for run in runs]
        pooled = np.vstack([run.points for run in scores.runs if run.case is case])
        best_found = hypervolume_ratio(pooled, case.reference)
        interval = statistics.median_interval(ratios(runs))
        names = ("hypervolume_ratio", "hypervolume_low", "hypervolume_high")
        keys = ("igd_plus", "epsilon", "highest_service", "seconds_to_target")
        rows.append(
            {"instance": case.name, "method": method}
            | dict(zip(names, interval, strict=True))
            | {"worst_ratio": float(ratios(runs).min()), "pooled_ratio": best_found}
            | {key: float(np.median([each[key] for each in measured])) for key in keys}
        )
    note = (
        f"Medians over the runs. Low and high are the {statistics.CONFIDENCE:.0%} bootstrap "
        f"interval of the median hypervolume ratio. The pooled ratio is that of all methods' "
        f"plans together. The target is a ratio of {target:g}."
    )
    return Table("indicators", "Indicators", note, rows)


def gaps_by_level(scores: Scores) -> Table:
    rows = []
    for case, method, runs in scores.groups():
        medians = np.median([run.gaps for run in runs], axis=0).tolist()
        columns = (f"level_{level:g}" for level in runs[0].levels)
        rows.append(
            {"instance": case.name, "method": method} | dict(zip(columns, medians, strict=True))
        )
    note = "The median over the runs. A dash is a level that no plan can reach."
    return Table("gaps", "Fuel gap by level", note, rows)


def comparisons(scores: Scores) -> Table:
    rows = []
    for case in scores.results.cases:
        samples = {method: ratios(runs) for method, runs in scores.on(case.name).items()}
        rows += [
            {
                "instance": case.name,
                "first": test.first,
                "second": test.second,
                "first_ratio": float(np.median(samples[test.first])),
                "second_ratio": float(np.median(samples[test.second])),
                "p": test.p,
                "p_holm": test.p_holm,
                "a12": test.a12,
                "winner": test.winner or "none shown",
            }
            for test in statistics.compare(samples, scores.results.suite.control)
        ]
    note = (
        "Two-sided Mann-Whitney tests of hypervolume, with Holm's correction within each instance. "
        "A12 is the chance that a run of the first method beats one of the second. A winner is "
        f"named only if the corrected p is below {statistics.ALPHA:g}."
    )
    return Table("comparisons", "Rank tests", note, rows)


def references(scores: Scores) -> Table:
    rows = [
        {
            "instance": case.name,
            "demand_points": case.points,
            "vehicles": case.vehicles,
            "reference": case.reference.kind,
            "from": case.reference.source,
            "points": len(case.reference.points),
            "highest_service": case.reference.points[-1][0],
            "fuel_scale_l": case.reference.fuel_scale_l,
        }
        for case in scores.results.cases
    ]
    note = (
        "Against a complete front, gaps are exact. Against a lower bound, true gaps are at most "
        "those shown, and a hypervolume ratio of 1 may be out of reach. The best plans found "
        "prove nothing."
    )
    return Table("references", "Instances and their references", note, rows)


def problems(scores: Scores) -> Table:
    rows = []
    for run in scores.runs:
        budget, seconds = run.entry.budget_seconds, run.record.seconds
        if run.failed or (budget is not None and seconds > LATE_SHARE * budget + LATE_SECONDS):
            rows.append(
                run.entry.model_dump(include={"instance", "method", "seed", "budget_seconds"})
                | {"seconds": seconds, "status": "failed" if run.failed else "late"}
                | {"reason": run.error or "over its budget, but scored"}
            )
    note = "A failed run is tried again when the suite is next run."
    return Table("failures", "Failed and late runs", note, rows)
