"""Which instances the library has. A released version never changes."""

from collections.abc import Iterator
from itertools import count, cycle
from typing import Any

Kinds = dict[str, list[dict[str, Any]]]

RULES = {"bases": True, "day": True}
KINDS_1: Kinds = {
    "small": [
        {"family": "figure2-34"},
        {"family": "figure2-68"},
        {"family": "figure2-270"},
        {"family": "ten-points"},
        {"family": "hubs"},
        {"family": "tight"},
        {"family": "figure2-34", **RULES},
        {"family": "tight", **RULES},
    ],
    "middle": [
        {"family": "case-study", "points": 30},
        {"family": "case-study", "points": 100},
        {"family": "case-study", "points": 300},
        {"family": "case-study", "points": 300, "vehicles": 250},
        {"family": "case-study", "points": 300, **RULES},
        {"family": "drops"},
    ],
    "large": [
        {"family": "case-study"},
        {"family": "case-study", "vehicles": 1500},
        {"family": "case-study", **RULES},
    ],
}
REGION, COST = {"family": "region"}, {"objective": "cost"}
KINDS_2: Kinds = {
    "shapes": [
        {"family": "many-hubs"},
        {"family": "single-source"},
        {"family": "fixed-charge"},
        {"family": "quarries"},
    ],
    "costs": [
        {**REGION, **COST, "points": 6},
        {**REGION, **COST, "minimums": True},
    ],
    "duties": [
        {**REGION, "mixed_duties": True},
        {**REGION, **COST, "mixed_duties": True},
        {**REGION, **COST, "mixed_duties": True, "minimums": True, "points": 300},
    ],
}


def _entries(groups: Kinds, repeats: int, seeds: Iterator[int]) -> list[dict[str, Any]]:
    """A suite's entry for each instance."""
    return [
        kind | {"seed": next(seeds), "group": group}
        for group, kinds in groups.items()
        for kind in kinds
        for _ in range(repeats)
    ]


# A seed draws the map, so version 2 uses none twice. Other suites have the seeds up to 11.
VERSIONS = {1: _entries(KINDS_1, 3, cycle((1, 2, 3))), 2: _entries(KINDS_2, 2, count(21))}
