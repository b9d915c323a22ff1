"""The fuel that a scenario saves, and the interval that the bounds prove."""

from dataclasses import dataclass

from problem.front import Front, Level

# The method of a front that has only the plans which were carried to it.
CARRIED = "carried"


@dataclass(frozen=True)
class Saving:
    """One level. Savings are fractions of the base's fuel; what is not known is None.

    `saving` compares the plans found. The saving between the two optimal plans lies from `low`
    to `high`.
    """

    base: Level
    changed: Level
    saving: float | None
    low: float | None
    high: float | None


def is_solved(front: Front) -> bool:
    return front.method != CARRIED


def savings(base: Front, changed: Front) -> list[Saving]:
    """The two fronts must have the same levels. A scenario that is not solved gives no figure."""
    if not is_solved(changed):
        unknown = {"status": "unknown", "fuel_l": None, "bound_l": None, "plan": None}
        return [
            Saving(row, row.model_copy(update=unknown), None, None, None) for row in base.levels
        ]
    return [
        Saving(
            base=before,
            changed=after,
            saving=_saved(before.fuel_l, after.fuel_l),
            low=_saved(before.bound_l, after.fuel_l) if before.fuel_l is not None else None,
            high=_saved(before.fuel_l, after.bound_l) if after.fuel_l is not None else None,
        )
        for before, after in zip(base.levels, changed.levels, strict=True)
    ]


def _saved(before: float | None, after: float | None) -> float | None:
    if before is None or after is None:
        return None
    if before == 0:
        return 0.0 if after == 0 else None
    return 1 - after / before
