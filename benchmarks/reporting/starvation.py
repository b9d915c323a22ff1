"""Warning of runs that a busy machine kept from their cores."""

from benchmarks.scoring.scores import Scores
from benchmarks.stored.record import RunRecord

LEAST_SHARE = 0.75
# A shorter loss is the noise of any machine.
NOTICED_SECONDS = 0.25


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
    shares = [(cpu_share(run.record, scores.results.suite.cores), run.entry) for run in scores.runs]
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
