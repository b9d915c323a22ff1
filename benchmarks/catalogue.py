"""Which instances the library has. A released version never changes."""

from typing import Any

SEEDS = (1, 2, 3)
RULES = {"bases": True, "day": True}
KINDS: dict[str, list[dict[str, Any]]] = {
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
# Each is a suite's entry for one instance.
VERSION_1 = [
    kind | {"seed": seed, "group": group}
    for group, kinds in KINDS.items()
    for kind in kinds
    for seed in SEEDS
]
