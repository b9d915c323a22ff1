"""What a benchmark found, in a few plain sentences: one for each method."""

from collections.abc import Iterable

import numpy as np

from benchmarks.reporting import across, optima
from benchmarks.scoring.scores import ALL, Run, Scores, mean, median_seconds, worst
from benchmarks.suite import MethodEntry
from fleetfront.plumbing.wording import counted

MOST_NAMED = 3


def verdict(scores: Scores) -> list[str]:
    if not scores.has_fronts:
        return optima.verdict(scores)
    sentences = _ranking(scores) if "ranks" in scores.results.suite.tables else []
    for method in scores.results.suite.methods:
        groups = [runs for _, name, runs in scores.groups() if name == method.name]
        tell = _completeness if method.complete else _quality
        sentences.append(tell(scores, method, groups) + _failures(groups))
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


def _completeness(_: Scores, method: MethodEntry, groups: list[list[Run]]) -> str:
    done = [runs for runs in groups if all(run.record.complete for run in runs)]
    scope = counted(len(groups), "instance")
    text = f"{method.name} proved the complete front on {len(done)} of {scope}"
    if done:
        plans = _span((len(runs[0].points) for runs in done), ",d")
        text += f": {plans} plans, in {_span(map(median_seconds, done), '.1f')} s"
        seconds = np.median([median_seconds(runs) for runs in done])
        text += f" (median {seconds:.1f} s)" * (len(done) > MOST_NAMED)
    if left := [runs[0].case.name for runs in groups if not any(runs is each for each in done)]:
        more = f" and {len(left) - MOST_NAMED} more" if len(left) > MOST_NAMED else ""
        text += f". It did not finish on {', '.join(left[:MOST_NAMED])}{more}"
    return f"{text}."


def _quality(scores: Scores, method: MethodEntry, groups: list[list[Run]]) -> str:
    runs = [run for group in groups for run in group]
    gaps = [np.concatenate([run.gaps for run in group]) for group in groups]
    text = f"{scores.label(method.name)} took {_span(map(median_seconds, groups), '.1f')} s"
    if means := [mean(each) for each in gaps if np.isfinite(each).any()]:
        text += f" and burned {_span(means, 'z.2%')} more fuel than the reference on average"
        text += f" (median {np.median(means):z.2%})" * (len(means) > MOST_NAMED)
        text += f", and {worst(np.concatenate(gaps)):z.2%} at worst"
    asked = sum(len(run.levels) for run in runs)
    counts = {
        "proved": sum(run.proven_levels for run in runs),
        "missed": sum(run.missed_levels for run in runs),
    }
    if told := [f"{verb} {count}" for verb, count in counts.items() if count]:
        text += f". It {' and '.join(told)} of {asked} levels"
    return f"{text}."


def _failures(groups: list[list[Run]]) -> str:
    failed = [run.failed for runs in groups for run in runs]
    return f" {sum(failed)} of its {len(failed)} runs failed." if any(failed) else ""


def _yardstick(scores: Scores) -> str:
    kinds = [case.reference.kind for case in scores.results.cases]
    each = (f"the {kind} on {kinds.count(kind)}" for kind in dict.fromkeys(kinds))
    text = f"The reference is {' and '.join(each)} of {counted(len(kinds), 'instance')}."
    return text + " Ranges run over the instances." * (len(kinds) > 1)


def _span(values: Iterable[float], style: str) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(format(ordered[at], style) for at in (0, -1)))
