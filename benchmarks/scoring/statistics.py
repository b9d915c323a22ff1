"""Medians with intervals, and rank tests between methods."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from problem.arrays import Floats

CONFIDENCE = 0.95
ALPHA = 0.05
RESAMPLES = 2000
# Closer values than this differ by rounding alone, and must rank as ties.
DECIMALS = 9


@dataclass(frozen=True)
class Comparison:
    """Of `first` against `second`. `lead` is above zero if the ranks favour the first.

    `difference` is in the samples' own unit, and `details` are what only this kind of test has.
    """

    first: str
    second: str
    difference: float
    lead: float
    p: float
    details: Mapping[str, float]
    p_holm: float = 1.0

    @property
    def winner(self) -> str | None:
        if self.p_holm >= ALPHA:
            return None
        return self.first if self.lead > 0 else self.second


def median_interval(values: Floats) -> tuple[float, float, float]:
    """The median, and its percentile bootstrap interval, which a single value does not have."""
    median = float(np.median(values))
    if len(values) < 2:
        return median, np.nan, np.nan
    low, high = stats.bootstrap(
        (values,),
        np.median,
        n_resamples=RESAMPLES,
        confidence_level=CONFIDENCE,
        method="percentile",
        rng=np.random.default_rng(0),
    ).confidence_interval
    return median, float(low), float(high)


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values, kind="stable")
    stepped = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(stepped).clip(max=1)
    return list(adjusted.tolist())


def compare(samples: Mapping[str, Floats], control: str | None = None) -> list[Comparison]:
    """Two-sided Mann-Whitney tests of all pairs, or of each against `control`; higher is better.

    `a12` is the chance that a run of the first beats one of the second, ties counting half.
    """
    tests = []
    for pair in _pairs([name for name, values in samples.items() if len(values) > 1], control):
        first, second = (samples[name].round(DECIMALS) for name in pair)
        test = stats.mannwhitneyu(first, second, alternative="two-sided")
        a12, p = test.statistic / (len(first) * len(second)), np.nan_to_num(test.pvalue, nan=1.0)
        ahead, behind = (np.median(samples[name]).round(DECIMALS) for name in pair)
        tests.append(Comparison(*pair, float(ahead - behind), a12 - 0.5, p, {"a12": a12}))
    return _corrected(tests)


def has_enough_runs(samples: Mapping[str, Floats], control: str | None = None) -> bool:
    """Whether `compare` could name a winner: n runs that all beat m have p = 2 / C(n + m, n)."""
    sizes = {name: len(values) for name, values in samples.items() if len(values) > 1}
    pairs = _pairs(list(sizes), control)
    return any(2 * len(pairs) < ALPHA * math.comb(sizes[a] + sizes[b], sizes[a]) for a, b in pairs)


def compare_paired(
    values: pd.DataFrame, networks: Sequence[str], control: str | None = None
) -> list[Comparison]:
    """Two-sided Wilcoxon tests between columns, on the rows that both have; higher is better.

    The rows of one network give one difference, their mean.
    """
    tests = []
    for first, second in _pairs(list(values.columns), control):
        rows = (values[first] - values[second]).round(DECIMALS)
        differences = rows.groupby(np.array(networks)).mean().dropna().round(DECIMALS)
        if len(differences) < 2:
            continue
        untied = differences[differences != 0]
        lead = (untied.abs().rank() * np.sign(untied)).sum()
        p = stats.wilcoxon(untied).pvalue if len(untied) else 1.0
        outcomes = {"wins": rows > 0, "ties": rows == 0, "losses": rows < 0}
        details = {name: int(where.sum()) for name, where in outcomes.items()}
        details["networks"] = len(differences)
        tests.append(Comparison(first, second, differences.median(), lead, p, details))
    return _corrected(tests)


def _corrected(tests: list[Comparison]) -> list[Comparison]:
    adjusted = holm([test.p for test in tests])
    return [replace(test, p_holm=p) for test, p in zip(tests, adjusted, strict=True)]


def _pairs(names: Sequence[str], control: str | None) -> list[tuple[str, str]]:
    return [pair for pair in combinations(names, 2) if control is None or control in pair]
