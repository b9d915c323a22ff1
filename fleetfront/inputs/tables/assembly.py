"""Putting the tables together into an instance."""

from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fleetfront.inputs.fleets import rebased
from fleetfront.inputs.json_files import require_format
from fleetfront.inputs.shifts import warn_of_short_shifts
from fleetfront.inputs.tables import doubts, gaps, leftovers
from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.finding import find_tables
from fleetfront.inputs.tables.fleet import Fleet, read_fleet, truck_names
from fleetfront.inputs.tables.lanes import read_lanes
from fleetfront.inputs.tables.masses import doubt_masses
from fleetfront.inputs.tables.records import complain_of, finder
from fleetfront.inputs.tables.rules import add_bases, read_base_column, read_bases, with_types
from fleetfront.inputs.tables.settings import read_settings
from fleetfront.inputs.tables.sites import RECORDS, Sites
from fleetfront.inputs.tables.sources import Sources
from fleetfront.inputs.tables.suspects import warn_of_ignored_columns
from fleetfront.inputs.tables.swaps import doubt_positions
from fleetfront.inputs.tables.verdict import Verdict
from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids import Sheet, Table
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.guards import require_at_most
from fleetfront.plumbing.notes import note, shown, warn
from problem.instance import Instance
from problem.limits import MAX_SITES

# Title, unit and total rows are not sites; the exact count is checked with the instance.
_SPARE_ROWS = 100
Data = dict[str, Any]


def assemble(
    paths: Sequence[Path], sources: Sources, choices: Choices, verdict: Verdict
) -> Instance | None:
    """None if the verdict has problems."""
    first = paths[0] if paths else Path(next(iter(choices.tables.values())))
    sheets = find_tables(paths, sources, choices, verdict)
    site_kinds = [kind for kind in (*RECORDS, "sites") if kind in sheets]
    for sheet in map(sheets.__getitem__, site_kinds):
        require_at_most(sheet.place, sheet.least_rows - _SPARE_ROWS, MAX_SITES, "sites")
    data = _settings(sheets.get("settings"), choices, first, verdict)
    has_lanes = _has_lanes(sheets, data)
    tables = {
        kind: verdict.take(choices.table(kind, sheets[kind]))
        for kind in (*site_kinds, "vehicle_types", "bases")
        if kind in sheets
    }
    trucks = tables.get("vehicle_types")
    names = [kind.id for kind in data.get("vehicle_types", ())]
    names += chain(*map(sorted, truck_names(trucks))) if trucks is not None else ()
    sites = Sites({kind: tables[kind] for kind in site_kinds}, choices, dict.fromkeys(names))
    # Tables that Fleetfront wrote name their format, and hold whatever the instance did.
    doubt_positions(sites.placed, is_trusted="format" in data)
    if "format" not in data:
        doubts.doubt_plane(sites.placed)
    lists = sites.records(data.get("horizon_h", 24.0), need_positions=not has_lanes)
    fleet = _fleet(tables, sites, data, names)
    data |= {role: [with_types(site, fleet) for site in rows] for role, rows in lists.items()}
    data["rdcs"] += _new_rdcs(choices, is_planar=bool(sites.values("demand_points", "x")))
    for table in tables.values():
        leftovers.refuse_packages(table)
    doubt_masses(sites, trucks, fleet.types, verdict.tables)
    # Without these sites, every lane would be reported as leading nowhere.
    are_known = 0 in sites.tiers.values() and all("id" not in t.missing for t in tables.values())
    if has_lanes and "lanes" in sheets and are_known:
        data["lanes"] = read_lanes(sheets, sites, choices, verdict)
    elif "drive_times" in sheets and not has_lanes:
        warn(sheets["drive_times"].place, "ignored, as drive times need a table of distances")
    for table in verdict.tables:
        table.note_reading()
        leftovers.guess_missing_columns(table)
        verdict.offers += warn_of_ignored_columns(
            table, data.keys() - choices.fallbacks.keys() | choices.given.keys()
        )
    gaps.report_missing_sites(first, sites, sheets, verdict)
    if "vehicle_types" not in data:
        gaps.report_no_fleet(first, sites.values("demand_points", "demand_t"), verdict)
    gaps.report_unused_options(first, choices, sites, verdict)
    if verdict.problems:
        return None
    instance = Instance.from_dict(data, str(first))
    warn_of_short_shifts(instance, first if trucks is None else trucks.place, fleet.rows)
    return instance


def _settings(sheet: Sheet | None, choices: Choices, source: Path, verdict: Verdict) -> Data:
    data: Data = {}
    if sheet:
        table, data = read_settings(sheet, choices)
        verdict.take(table)
        require_format(data, "fleetfront-instance", sheet.place)
        if "lanes" in data and key(data.pop("lanes")) == "none":
            data["lanes"] = []
        data = {name: value for name, value in data.items() if name not in choices.given}
        try:
            Instance.model_validate(data)
        except ValidationError as error:
            complain_of(error, table, 0, but_missing=True)
        doubts.doubt_settings(table, data)
    data |= choices.given
    name = source.resolve().name if source.is_dir() else source.stem
    for setting, value in {"name": name or "tables", **choices.fallbacks}.items():
        if setting not in data:
            data[setting] = value
            note(source, f"no {setting} is set, so assumed {shown(value)}")
    if "speed_kmh" not in data:
        verdict.add(
            source,
            "no usable speed_kmh: give it in a table settings with the columns name and value, "
            "or use `fleetfront import --speed`",
            Guess("--speed", "", str(doubts.USUAL_SPEED_KMH)),
        )
    return data


def _has_lanes(sheets: Mapping[str, Sheet], data: Data) -> bool:
    if "lanes" in sheets and len(sheets["lanes"].rows) > 1:
        return True
    if "lanes" in sheets and "lanes" not in data:
        note(sheets["lanes"].place, "it has no rows, so distances come from the positions")
    return "lanes" in data


def _fleet(tables: Mapping[str, Table], sites: Sites, data: Data, names: list[str]) -> Fleet:
    """Also puts the types and their bases into `data`."""
    origin_of, trucks = sites.finder(0, 1), tables.get("vehicle_types")
    fleet = Fleet(list(data.get("vehicle_types", ())), members={name: [name] for name in names})
    if trucks is not None:
        demands = sites.values("demand_points", "demand_t")
        stock = [min(capacity, sum(demands)) for capacity in sites.values("dcs", "capacity_t")]
        access = {frozenset(row.values.get("allowed_types", ())) for row in sites.rows}
        homes = read_base_column(trucks, "base", origin_of)
        fleet = read_fleet(trucks, homes, demands + stock, access)
        doubts.doubt_fleet(trucks, fleet.types)
        data["vehicle_types"] = fleet.types
    if "bases" in tables and "vehicle_types" in data:
        # A type whose own row is bad is still a type.
        types = {kind.id for kind in fleet.types} | (set(names) - fleet.members.keys())
        bases = read_bases(tables["bases"], origin_of, finder(types))
        if trucks is None:
            fleet.bases = rebased(bases, fleet.types)
        else:
            add_bases(fleet, trucks, bases, tables["bases"])
    data["bases"] = fleet.bases
    return fleet


def _new_rdcs(choices: Choices, is_planar: bool) -> list[Data]:
    axes = ("x", "y") if is_planar else ("lat", "lon")
    return [
        {"id": name, **dict(zip(axes, map(float, position.split(",")), strict=True))}
        for name, position in choices.new_rdcs.items()
    ]
