"""Warnings of what makes a comparison unfair: a busy machine, another machine, other limits."""

from statistics import median

from benchmarks.scoring.scores import Run, Scores
from benchmarks.stored.record import RunRecord

LEAST_SHARE = 0.75
# A shorter loss is the noise of any machine.
NOTICED_SECONDS = 0.25


def caveats(scores: Scores) -> list[str]:
    own = [run for run in scores.runs if not run.entry.published]
    published = [run for run in scores.runs if run.entry.published]
    compared = [_machines(own, published), *_limits(own, published)] if published else []
    return compared + cpu_warnings(scores)


def calibration_seconds(runs: list[Run]) -> float | None:
    times = [run.record.calibration_seconds for run in runs if run.record.calibration_seconds]
    return median(times) if times else None


def stated(runs: list[Run], key: str) -> str:
    """What their records say, each thing once."""
    return "; ".join(sorted({getattr(run.record, key) for run in runs} - {""}))


def _machines(own: list[Run], published: list[Run]) -> str:
    mine, theirs = stated(own, "machine"), stated(published, "machine")
    names = ", ".join(dict.fromkeys(run.entry.method for run in published))
    where = "the same kind of machine" if mine == theirs else f"another machine ({theirs})"
    text = f"The runs of {names} are published ones, from {where}."
    here, there = calibration_seconds(own), calibration_seconds(published)
    if here is None or there is None:
        return f"{text} The two speeds cannot be compared, since some runs have no calibration."
    return (
        f"{text} A short calibration run took {here / there:.2f} times as long here as there. "
        "No time is adjusted for that."
    )


def _limits(own: list[Run], published: list[Run]) -> list[str]:
    theirs = {(run.case.name, run.entry.budget_seconds) for run in published}
    odd = [run for run in own if (run.case.name, run.entry.budget_seconds) not in theirs]
    text = f"Warning: {len(odd)} of {len(own)} new runs had a time limit that no published run had"
    return [f"{text} on that instance."] if odd else []


def cpu_share(record: RunRecord, cores: int) -> float:
    """The CPU time that a run got, over what it was ready to use and its cores would give.

    So a solver that uses one thread, sleeps, ends early or has too many threads has lost nothing.
    """
    if record.cpu_seconds is None or record.core_wait_seconds is None:
        return 1.0
    due = min(record.cpu_seconds + record.core_wait_seconds, cores * record.seconds)
    return record.cpu_seconds / due if due - record.cpu_seconds > NOTICED_SECONDS else 1.0


def cpu_warnings(scores: Scores) -> list[str]:
    """One sentence, or none."""
    own = [run for run in scores.runs if not run.entry.published]
    shares = [(cpu_share(run.record, scores.results.suite.cores), run.entry) for run in own]
    starved = [(share, entry) for share, entry in shares if share < LEAST_SHARE]
    if not starved:
        return []
    share, worst = min(starved, key=lambda pair: pair[0])
    return [
        f"Warning: {len(starved)} of {len(shares)} runs had to wait for a core, and got under "
        f"{LEAST_SHARE:.0%} of their CPU time. The least was {share:.0%}, for {worst.method} on "
        f"{worst.instance}, seed {worst.seed}. Run again with --fresh, on an idle machine or with "
        "fewer --jobs."
    ]
