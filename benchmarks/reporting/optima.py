"""The tables of instances that are solved at one level each, beside their published optima."""

import numpy as np
import pandas as pd

from benchmarks.reporting.table import Table
from benchmarks.scoring.contradictions import against_optimum
from benchmarks.scoring.scores import Run, Scores
from problem.front import OPTIMALITY_GAP

PROVEN_GAP = 0.0005
EXCESS = (
    "Excess is fuel above the published optimum, or where there is none above the best plan of any "
    "run. A proven gap is fuel above the method's own bound."
)


def totals(scores: Scores) -> Table:
    rows = [
        {
            "method": method,
            "runs": len(runs),
            "optima_found" if _is_published(scores) else "best_plans": int(runs.is_best.sum()),
            f"proven_to_{PROVEN_GAP:.2%}": int((runs.proven_gap <= PROVEN_GAP).sum()),
            "typical_excess": runs.excess.median(),
            "worst_excess": runs.excess.max(),
            "worst_proven_gap": runs.proven_gap.max(),
            "no_plan": int(runs.fuel_l.isna().sum()),
        }
        | ({"contradicted": int(runs.contradicts.sum())} if _is_published(scores) else {})
        for method, runs in _by_method(scores).items()
    ]
    note = (
        f"{EXCESS} Typical is the median. Excess and gaps leave out the runs with no plan for the "
        "level. A plan under a published optimum, or a bound over it, contradicts it."
    )
    return Table("optima", "Optima found and proven", note, rows)


def by_instance(scores: Scores) -> Table:
    cases = [case for case in scores.results.cases if case.entry.level]
    frame = pd.DataFrame({"instance": case.name, "level": case.entry.level} for case in cases)
    if any(case.optimum for case in cases):
        frame["published_l"] = [case.optimum.fuel_l if case.optimum else np.nan for case in cases]
    for method, runs in _by_method(scores).items():
        medians = runs.groupby("instance")[["fuel_l", "excess", "proven_gap"]].median()
        frame = frame.join(medians.add_prefix(f"{method}_"), on="instance")
    note = f"Medians over the runs. {EXCESS} A dash is no plan for the level, or no bound."
    return Table.of("plans", "Each instance at its level", note, frame)


def verdict(scores: Scores) -> list[str]:
    best = "the published optimum" if _is_published(scores) else "the best plan of any run"
    sentences = []
    for method, runs in _by_method(scores).items():
        text = (
            f"{method} found {best} in {runs.is_best.sum()} of {len(runs)} runs, and proved its "
            f"plan within {PROVEN_GAP:.2%} in {(runs.proven_gap <= PROVEN_GAP).sum()}."
        )
        if runs.excess.notna().any():
            text += f" Its worst plan burned {runs.excess.max():.2%} more."
        if unplanned := runs.fuel_l.isna().sum():
            text += f" It had no plan for the level in {unplanned}."
        sentences.append(text)
    return sentences


def _is_published(scores: Scores) -> bool:
    return all(case.optimum for case in scores.results.cases if case.entry.level)


def _by_method(scores: Scores) -> dict[str, pd.DataFrame]:
    """A row for each run."""
    frame = pd.DataFrame(_row(run) for run in scores.runs if run.case.entry.level)
    if frame.empty:
        return {}
    best_l = frame.published_l.fillna(frame.groupby("instance").fuel_l.transform("min"))
    frame["is_best"] = frame.fuel_l <= best_l + frame.tolerance_l.fillna(OPTIMALITY_GAP * best_l)
    frame["excess"] = (frame.fuel_l / best_l - 1).mask(frame.is_best, 0.0)
    groups = {name: frame[frame.method == name] for name in scores.methods}
    return {name: runs for name, runs in groups.items() if len(runs)}


def _row(run: Run) -> dict[str, object]:
    optimum = run.case.optimum
    reached = [row.fuel_l for row in run.record.levels if row.fuel_l is not None]
    return {
        "instance": run.case.name,
        "method": run.entry.method,
        "fuel_l": min(reached, default=np.nan),
        "proven_gap": min(run.proven_gaps, default=np.nan),
        "published_l": optimum.fuel_l if optimum else np.nan,
        "tolerance_l": optimum.tolerance_l if optimum else np.nan,
        "contradicts": any(against_optimum(run)),
    }
