"""The fuel, money or CO2e that a scenario saves, and the interval that the bounds prove."""

from dataclasses import dataclass

from problem.front import OPTIMALITY_GAP, Front, Level

# The method of a front that has only the plans which were carried to it.
CARRIED = "carried"
# "No saving" is reported only if the bound leaves room for no more than this.
MOST_HIDDEN = 0.03
_COLUMNS = (
    *("level", "base_fuel_l", "fuel_l", "saving", "saving_low", "saving_high"),
    *("base_value", "value"),
)


@dataclass(frozen=True)
class Saving:
    """One level. Savings are fractions of the base's value; what is not known is None.

    `saving` compares the plans found. The saving between the two optimal plans lies from `low`
    to `high`.
    """

    base: Level
    changed: Level
    saving: float | None
    low: float | None
    high: float | None
    is_solved: bool = True

    def figures(self) -> dict[str, float | None]:
        """By the names of `saving_columns`."""
        before, after = self.base, self.changed
        values = (before.level, before.fuel_l, after.fuel_l, self.saving, self.low, self.high)
        return dict(zip(_COLUMNS, (*values, before.value, after.value), strict=True))


def saving_columns(base: Front) -> tuple[str, ...]:
    """Where the objective is fuel, the values are the litres."""
    return _COLUMNS[:-2] if base.objective == "fuel" else _COLUMNS


def is_solved(front: Front) -> bool:
    return front.method != CARRIED


def savings(base: Front, changed: Front) -> list[Saving]:
    """The two fronts must have the same levels. A level that is not solved gives no figure."""
    rows = [
        Saving(
            base=before,
            changed=after,
            saving=_saved(before.value, after.value),
            low=_saved(before.bound, after.value) if before.value is not None else None,
            high=_saved(before.value, after.bound) if after.value is not None else None,
        )
        for before, after in zip(base.levels, changed.levels, strict=True)
    ]
    return [
        row if is_solved(changed) and not _may_hide_a_saving(row) else _blank(row) for row in rows
    ]


def _may_hide_a_saving(row: Saving) -> bool:
    """A scenario starts from the base's plans, so with too little time it shows no saving."""
    if row.saving is None or row.saving > OPTIMALITY_GAP:
        return False
    return bool(row.base.bound) if row.high is None else row.high > MOST_HIDDEN


def _blank(row: Saving) -> Saving:
    unknown = {"status": "unknown", "fuel_l": None, "bound_l": None, "plan": None}
    unknown |= {"stated_value": None, "stated_bound": None}
    return Saving(
        row.base, row.changed.model_copy(update=unknown), None, None, None, is_solved=False
    )


def _saved(before: float | None, after: float | None) -> float | None:
    if before is None or after is None:
        return None
    if before == 0:
        return 0.0 if after == 0 else None
    return 1 - after / before
