"""Medians with intervals, and rank tests between methods."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import stats

from problem.arrays import Floats

CONFIDENCE = 0.95
ALPHA = 0.05
RESAMPLES = 2000
# Closer values than this differ by rounding alone, and must rank as ties.
DECIMALS = 9


@dataclass(frozen=True)
class Comparison:
    """`a12` is the chance that a run of `first` beats one of `second`, ties counting half."""

    first: str
    second: str
    p: float
    p_holm: float
    a12: float

    @property
    def winner(self) -> str | None:
        if self.p_holm >= ALPHA:
            return None
        return self.first if self.a12 > 0.5 else self.second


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
    """Two-sided Mann-Whitney tests of all pairs, or of each against `control`; higher is better."""
    names = [name for name, values in samples.items() if len(values) > 1]
    pairs = [pair for pair in combinations(names, 2) if control is None or control in pair]
    p_values, effects = [], []
    for pair in pairs:
        first, second = (samples[name].round(DECIMALS) for name in pair)
        test = stats.mannwhitneyu(first, second, alternative="two-sided")
        p_values.append(float(np.nan_to_num(test.pvalue, nan=1.0)))
        effects.append(float(test.statistic) / (len(first) * len(second)))
    rows = zip(pairs, p_values, holm(p_values), effects, strict=True)
    return [Comparison(*pair, p, adjusted, effect) for pair, p, adjusted, effect in rows]
