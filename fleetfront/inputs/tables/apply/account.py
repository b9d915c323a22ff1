"""Accounting for what the sheets hold: rows, tonnes and trucks beside those imported."""

import math
from collections.abc import Sequence

from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.mapping import Mapping
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.notes import listed, muted, warn
from fleetfront.plumbing.wording import amount
from problem.instance import Instance


def account(tables: Sequence[MappedTable], mapping: Mapping, instance: Instance) -> dict[str, str]:
    """Lines for the summary."""
    tables = [table for table in tables if table.kind != "settings"]
    rows = (
        f"{mapping.name_of(t.part)} {len(t) - t.rows_unused:,} of {len(t.all_rows):,}"
        for t in tables
    )
    tables = [table for table in tables if not table.part.lookup_by]
    tonnes = sum(_total(table, "demand_t") for table in tables)
    lines = {
        "Rows used": ", ".join(rows),
        "Tonnes": f"{amount(tonnes)} in the source, {amount(instance.total_demand_t)} imported",
    }
    if fleets := [table for table in tables if table.kind == "vehicle_types"]:
        trucks = sum(_total(t, "count") if "count" in t else len(t.all_rows) for t in fleets)
        found = f"{trucks:,.0f}" if math.isfinite(trucks) else "unlimited"
        imported = sum(kind.count for kind in instance.vehicle_types)
        lines["Trucks"] = f"{found} in the source, {imported:,} imported"
    return lines


def warn_of_new_headings(table: MappedTable) -> None:
    known = set(map(key, (*table.part.ignored, *table.part.other_ids)))
    if new := [heading for heading in table.unused().values() if key(heading) not in known]:
        warn(
            table.place, f"ignored {listed(new)}, which the mapping does not mention: add it there"
        )


def _total(table: MappedTable, name: str) -> float:
    """Over all rows, whether they were left out or not. A bad cell counts as nothing."""
    if name not in table:
        return 0
    values = table.values[name]
    if len(table) < len(table.all_rows):
        whole = table.part.model_copy(update={"only": {}, "roles": {}, "site_roles": {}})
        with muted():
            values = MappedTable(whole, table.source).summed(name)
    return math.fsum(filter(None, values))
