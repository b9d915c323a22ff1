"""What a benchmark found, in a few plain sentences: one for each method."""

from collections.abc import Iterable

import numpy as np

from benchmarks.reporting import across, optima
from benchmarks.scoring.measures import mean, worst
from benchmarks.scoring.scores import ALL, Scores, Trial
from fleetfront.plumbing.wording import counted

MOST_NAMED = 3


def verdict(scores: Scores) -> list[str]:
    if not scores.has_fronts:
        return optima.verdict(scores)
    sentences = _ranking(scores) if "ranks" in scores.results.suite.tables else []
    for method in scores.results.suite.methods:
        trials = scores.of(method.name)
        told = _completeness(trials) if method.complete else _quality(trials)
        failed = [run.failed for trial in trials for run in trial.runs]
        failures = f" {sum(failed)} of its {len(failed)} runs failed." * any(failed)
        sentences.append(f"{scores.label(method.name)} {told}.{failures}")
    return [*sentences, _yardstick(scores)]


def _ranking(scores: Scores) -> list[str]:
    rows = [row for row in across.ranks(scores).rows if row["group"] == ALL]
    if not rows:
        return []
    order = ", ".join(f"{row['method']} ({row['mean_rank']:.1f})" for row in rows)
    scope = counted(len(scores.results.cases), "instance")
    scope += ", of the methods that ran on them all" * (len(rows) < len(scores.methods))
    sentences = [f"By mean rank of hypervolume on {scope}: {order}."]
    leader = rows[0]["method"]
    winners = {
        test.second if test.first == leader else test.first: test.winner
        for test in across.paired_tests(scores)
        if leader in (test.first, test.second)
    }
    others = [name for name, winner in winners.items() if winner != leader]
    if len(others) == len(winners):
        sentences.append(f"Paired tests do not show that {leader} is ahead of any other method.")
    else:
        beaten = f"{len(winners) - len(others)} of {len(winners)}"
        but = f", but not of {' or '.join(others)}" * bool(others)
        sentences.append(f"Paired tests put {leader} ahead of {beaten} other methods{but}.")
    return sentences


def _completeness(trials: list[Trial]) -> str:
    left = [trial.case.name for trial in trials if not all(map(trial.is_proven, trial.runs))]
    done = [trial for trial in trials if trial.case.name not in left]
    text = f"proved the complete front on {len(done)} of {counted(len(trials), 'instance')}"
    if seconds := [trial.seconds for trial in done]:
        plans = _span((len(trial.runs[0].points) for trial in done), ",d")
        text += f": {plans} plans, in {_span(seconds, '.1f')} s"
        text += f" (median {np.median(seconds):.1f} s)" * (len(done) > MOST_NAMED)
    if left:
        more = f" and {len(left) - MOST_NAMED} more" if len(left) > MOST_NAMED else ""
        text += f". It did not finish on {', '.join(left[:MOST_NAMED])}{more}"
    return text


def _quality(trials: list[Trial]) -> str:
    text = f"took {_span((trial.seconds for trial in trials), '.1f')} s"
    gaps = np.concatenate([trial.gaps.ravel() for trial in trials])
    if means := [mean(trial.gaps) for trial in trials if np.isfinite(trial.gaps).any()]:
        text += f" and burned {_span(means, 'z.2%')} more fuel than the reference on average"
        text += f" (median {np.median(means):z.2%})" * (len(means) > MOST_NAMED)
        text += f", and {worst(gaps):z.2%} at worst"
    counts = {
        "proved": sum(run.proven_levels for trial in trials for run in trial.runs),
        "missed": sum(trial.missed_levels for trial in trials),
    }
    if told := [f"{verb} {count}" for verb, count in counts.items() if count]:
        text += f". It {' and '.join(told)} of {len(gaps)} levels"
    return text


def _yardstick(scores: Scores) -> str:
    kinds = [case.reference.kind for case in scores.results.cases]
    each = (f"the {kind} on {kinds.count(kind)}" for kind in dict.fromkeys(kinds))
    text = f"The reference is {' and '.join(each)} of {counted(len(kinds), 'instance')}."
    return text + " Ranges run over the instances." * (len(kinds) > 1)


def _span(values: Iterable[float], style: str) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(format(ordered[at], style) for at in (0, -1)))
