"""A scenario beside the base, in words and figures, for the terminal and for the page."""

from collections.abc import Iterator
from typing import Any

from fleetfront.outputs.objective import WORDS
from fleetfront.outputs.plans.advice import no_plan
from fleetfront.outputs.plans.usage import co2e_kg
from fleetfront.plumbing.notes import listed, shown
from fleetfront.plumbing.wording import amount, counted, percent
from fleetfront.solving.whatif import Case, Saving, is_solved, savings
from fleetfront.solving.whatif.basing import transfers_by_level
from fleetfront.solving.whatif.comparison import BASE
from problem.front import Level
from problem.instance import Instance

MOST_TRANSFERS, MOST_NAMES = 8, 4
# The lists of an instance: what a row is called, and the keys that name it.
ROWS = {
    "rdcs": ("RDC", ["id"]),
    "dcs": ("DC", ["id"]),
    "demand_points": ("demand point", ["id"]),
    "vehicle_types": ("vehicle type", ["id"]),
    "bases": ("base", ["site", "type"]),
    "lanes": ("listed lane", ["from", "to"]),
}


def verdict(base: Case, case: Case) -> Iterator[str]:
    if not is_solved(case.front):
        yield "Not solved, so no saving is known: run it again with a longer --time-limit."
        return
    for label, each in (("the base", base), ("the scenario", case)):
        if not each.front.plans:
            yield f"In {label}: {no_plan(each.front)}"
    if base.front.plans and case.front.plans:
        before, after = (percent(each.front.plans[-1].service) for each in (base, case))
        yield f"The highest service found is {after}, and the base's is {before}."
    rows = savings(base.front, case.front)
    if levels := ", ".join(f"{row.base.level:g}" for row in rows if not row.is_solved):
        yield f"Not solved at {levels}: a saving may yet be found with a longer --time-limit."
    if case.instance.total_demand_t != base.instance.total_demand_t:
        yield "Demand differs, so a level is not the same tonnes in both."


def headings(base: Case) -> tuple[str, ...]:
    words = WORDS[base.front.objective]
    values = (words.heading(name) if words.unit else f"{name} cost" for name in (BASE, "scenario"))
    return "level", *values, "saving", "proven from", "to"


def saving_rows(base: Case, case: Case) -> Iterator[tuple[str, ...]]:
    """Under `headings`."""
    for row in savings(base.front, case.front):
        shares = (row.saving, row.low, row.high)
        yield (
            f"{row.base.level:g}",
            _value(row.base),
            _value(row.changed) if row.is_solved else "not solved",
            *("-" if share is None else f"{share:z.2%}" for share in shares),
        )


def top_saving(base: Case, case: Case) -> Saving | None:
    """At the highest level that has one."""
    rows = reversed(savings(base.front, case.front))
    return next((row for row in rows if row.saving is not None), None)


def side_by_side(base: Case, case: Case) -> Iterator[str]:
    """The two plans of the `top_saving`, by every measure."""
    if (top := top_saving(base, case)) is None:
        return
    old, new = base.front.plans[top.base.plan or 0], case.front.plans[top.changed.plan or 0]
    measures = {
        "trucks": (old.trucks, new.trucks),
        "litres": (old.fuel_l, new.fuel_l),
        "cost": (old.cost, new.cost),
        "kg of CO2e": (co2e_kg(old), co2e_kg(new)),
    }
    changes = (
        f"{name} from {amount(before)} to {amount(after)}"
        for name, (before, after) in measures.items()
        if before is not None and after is not None
    )
    yield f"At {percent(top.base.level)}: {'; '.join(changes)}."


def where_to_stand(base: Case, case: Case) -> Iterator[str]:
    """For the highest level that the scenario reaches."""
    levels = transfers_by_level(base.instance, case.instance, case.front)
    for level, moves in list(levels.items())[-1:]:
        total = counted(sum(move.trucks for move in moves), "truck")
        yield f"The plan for {percent(level)} needs {total} at another base{':' if moves else '.'}"
        for move in moves[:MOST_TRANSFERS]:
            yield f"  {move.trucks:,} {move.type} from {move.origin} to {move.destination}"
        if len(moves) > MOST_TRANSFERS:
            yield "  and the rest in transfers.csv"


def differences(base: Instance, changed: Instance) -> Iterator[str]:
    before, after = base.to_dict(), changed.to_dict()
    for key in _differing(before, after):
        if key in ROWS:
            yield from _row_differences(key, before.get(key, []), after.get(key, []))
        elif key not in ("name", "version"):
            yield f"Changes {_change(key, before, after)}."


def _row_differences(table: str, *lists: list[dict[str, Any]]) -> Iterator[str]:
    noun, keys = ROWS[table]
    old, new = ({" / ".join(row[key] for key in keys): row for row in rows} for rows in lists)
    for verb, names in (("Adds", new.keys() - old), ("Removes", old.keys() - new)):
        if names:
            yield f"{verb} {counted(len(names), noun)}: {listed(sorted(names), MOST_NAMES)}."
    edited = [name for name in new if name in old and old[name] != new[name]]
    if len(edited) > MOST_NAMES:
        fields = dict.fromkeys(key for name in edited for key in _differing(old[name], new[name]))
        yield f"Changes {', '.join(fields)} of {counted(len(edited), noun)}."
        return
    for name in edited:
        changes = (_change(key, old[name], new[name]) for key in _differing(old[name], new[name]))
        yield f"Changes {noun} {shown(name)}: {', '.join(changes)}."


def _differing(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    return [key for key in old | new if old.get(key) != new.get(key)]


def _change(key: str, *rows: dict[str, Any]) -> str:
    values = (row.get(key) for row in rows)
    old, new = ("none" if value is None else shown(value) for value in values)
    return f"{key} from {old} to {new}"


def _value(level: Level) -> str:
    if level.value is None:
        return "out of reach" if level.status == "infeasible" else "no plan found"
    return f"{level.value:,.1f}"
