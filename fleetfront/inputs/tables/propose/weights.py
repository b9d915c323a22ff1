"""Kilograms that pass for tonnes: demand is judged by the trucks, and depots by the demand."""

import math
from statistics import fmean

from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.propose.draft import Draft
from fleetfront.inputs.tables.propose.roles import demands
from fleetfront.inputs.tables.propose.units import assumed, doubt
from fleetfront.inputs.tables.propose.words import has_word
from fleetfront.inputs.tables.schema import COLUMNS, SITE_TABLES
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.grids.units import MASS
from fleetfront.plumbing.wording import amount
from problem.limits import MAX_QUANTITY

_HEAVIEST_PAYLOAD_T, _LARGE_TRUCK_T = 70, 25.0
Weight = tuple[MappedTable, str]


def doubt_weights(draft: Draft) -> None:
    """A set of tables has one unit for weights, unless it says otherwise."""
    weights = [(t, c.name) for t in draft.tables() for c in COLUMNS[t.kind] if c.measure is MASS]
    bare = {weight: values for weight in weights if (values := assumed(*weight))}
    stated = {unit for table, name in weights for unit in table.units_used.get(name, ())}
    small = min(stated & {"kg", "lb"}, default="")
    refused: dict[Weight, str] = {}
    warned: dict[Weight, str] = {}
    for table, name in bare:
        if table.kind == "vehicle_types" and (most := max(bare[table, name])) > _HEAVIEST_PAYLOAD_T:
            refused[table, name] = f"a payload of {amount(most)} t, which no road truck has"
    tonnes = demands(draft)
    orders = [weight for weight in bare if weight[1] == "demand_t" and any(tonnes)]
    for weight in orders:
        mean, fleet = fmean(tonnes), _fleet(draft, refused)
        loads = mean / max((payload for payload, _ in fleet), default=_LARGE_TRUCK_T)
        rounds = sum(tonnes) / (sum(payload * count for payload, count in fleet) or math.inf)
        why = f"a mean demand of {amount(mean)} t, or {amount(loads)} loads of the largest truck"
        has_table = bool(draft.mapping.parts("vehicle_types"))
        most_loads = 40 if rounds <= 5 else 2 if small or refused else 8
        # With no fleet, the trucks that are guessed would be made to fit, and so hide the doubt.
        if mean > 500 or loads > (most_loads if has_table or fleet else 1):
            refused[weight] = why
        elif (loads > 2 and rounds > 5) or (not has_table and mean > 10):
            warned[weight] = why
    for table, name in [*refused]:
        if name == "demand_t" and (table, "min_t") in bare:
            refused[table, "min_t"] = f"minimums of up to {amount(max(bare[table, 'min_t']))} t"
    total = sum(tonnes) / (1000 if any(weight in refused for weight in orders) else 1)
    for (table, name), values in bare.items():
        limits = [value for value in values if value < MAX_QUANTITY]
        if table.kind in SITE_TABLES and name != "demand_t" and total and limits:
            why = f"up to {amount(max(limits))} t, for a demand of {amount(total)} t in all"
            if max(limits) > 50 * total:
                is_sure = (small or refused) and min(limits) > 50 * total
                (refused if is_sure else warned)[table, name] = why
    for table, name in bare:
        option = draft.option(table, "--unit", name, small or "kg")
        if why := refused.get((table, name), ""):
            is_all = len(refused) == len(bare)
            guess = Option("--unit", "mass", option.value) if is_all else option
            doubt(draft, table, name, why, guess)
        elif small or (table, name) in warned:
            why = warned.get((table, name), "")
            why = f"in t it gives {why}" if why else f"is taken in t, though others are in {small}"
            text = f"{table.heading(name)!r} has no unit, and {why}: if it is in {option.value}"
            draft.warn(table, f"{text}, use {option}")
    _doubt_truckloads(draft, total)


def _fleet(draft: Draft, refused: dict[Weight, str]) -> list[tuple[float, float]]:
    """Payloads and counts. A payload that was refused is taken in kg."""
    fleet = [(k.capacity_t, float(k.count)) for k in draft.mapping.set.vehicle_types or ()]
    for row in draft.rows("vehicle_types"):
        if (payload := row.values.get("capacity_t", 0)) > 0:
            scale = 1000 if (row.table, "capacity_t") in refused else 1
            fleet.append((payload / scale, row.values.get("count", 1)))
    return fleet


def _doubt_truckloads(draft: Draft, total: float) -> None:
    """A site's limit that one truck can carry, or a small one under a heading about loads."""
    payload = max((payload for payload, _ in _fleet(draft, {})), default=0)
    for table in draft.tables(*SITE_TABLES):
        for name in (name for name in ("capacity_t", "supply_t") if table.heading(name) != name):
            most = max(filter(None, table.values[name]), default=math.inf)
            load = _HEAVIEST_PAYLOAD_T if has_word(table.heading(name), "one-load") else payload
            if most < total and most <= load:
                draft.warn(
                    table,
                    f"{table.heading(name)!r} gives at most {amount(most)} t, which may be one "
                    f"truckload and not the day's {name}: choose another with --column, or none "
                    f"with {draft.option(table, '--column', name, '-')}",
                )
