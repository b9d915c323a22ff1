"""Comparing a run of the regression suite with the baseline."""

import math
from collections.abc import Iterator

from benchmarks.regression.baseline import Baseline, Row
from benchmarks.reporting.table import Table
from benchmarks.scoring.contradictions import contradictions
from benchmarks.scoring.scores import Scores
from problem.front import OPTIMALITY_GAP


def faults(scores: Scores) -> list[str]:
    """What is wrong whatever the baseline says."""
    excused = {method.name for method in scores.results.suite.methods if method.may_fail}
    failed = (run for run in scores.runs if run.failed and run.entry.method not in excused)
    return [f"{run.entry}: failed: {run.error}" for run in failed] + contradictions(scores)


def regressions(baseline: Baseline, now: Baseline) -> list[str]:
    before, after = _by_name(baseline), _by_name(now)
    found = []
    for key in before | after:
        if key not in before or key not in after:
            problems = [f"it is not in the {'suite' if key in before else 'baseline'}"]
        elif before[key].sha256 != after[key].sha256:
            problems = ["the instance has changed"]
        else:
            problems = [*_optima(before[key], after[key]), *_quality(before[key], after[key])]
        found += [f"{', '.join(key)}: {problem}" for problem in problems]
    return found


def side_by_side(baseline: Baseline, now: Baseline) -> Table:
    before, rows = _by_name(baseline), []
    for key, row in _by_name(now).items():
        old = before.get(key)
        rows.append(
            {"instance": row.instance, "method": row.method}
            | {"baseline_ratio": _value(old, "hypervolume_ratio")}
            | {"hypervolume_ratio": _value(row, "hypervolume_ratio")}
            | {"baseline_gap": _value(old, "mean_gap"), "mean_gap": _value(row, "mean_gap")}
            | {"baseline_seconds": old and old.seconds, "seconds": row.seconds}
        )
    return Table("regression", "Against the baseline", "Times never gate.", rows)


def _by_name(baseline: Baseline) -> dict[tuple[str, str], Row]:
    return {(row.instance, row.method): row for row in baseline.rows}


def _value(row: Row | None, name: str) -> float | None:
    return row.measures[name].value if row and name in row.measures else None


def _optima(before: Row, after: Row) -> Iterator[str]:
    for level, old in before.optima.items():
        if level not in after.optima:
            yield f"the optimum at level {level:g} is no longer proven"
            continue
        new = after.optima[level]
        litres = [math.inf if fuel is None else fuel for fuel in (old, new)]
        # Each of the two is proven only to within the gap.
        if not math.isclose(litres[0], litres[1], rel_tol=2 * OPTIMALITY_GAP):
            was, now = ("unreachable" if math.isinf(fuel) else f"{fuel:.8g} l" for fuel in litres)
            yield f"the optimum at level {level:g} changed from {was} to {now}"


def _quality(before: Row, after: Row) -> Iterator[str]:
    for name, old in before.measures.items():
        new = _value(after, name)
        if new is None:
            yield f"{name} can no longer be measured"
        elif (old.value - new if name == "hypervolume_ratio" else new - old.value) > old.tolerance:
            yield f"{name} went from {old.value:g} to {new:g}; the tolerance is {old.tolerance:g}"
