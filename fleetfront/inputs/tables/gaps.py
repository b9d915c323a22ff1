"""Whole tables that are missing, with the best guess at what would stand in for them."""

from collections.abc import Mapping
from statistics import fmean

from fleetfront.inputs.fleets import usual_truck
from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.sites import Sites
from fleetfront.inputs.tables.verdict import Verdict
from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids import Sheet
from fleetfront.plumbing.grids.header import NO_HEADING
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.words import stems

_DEPOT_WORDS = stems("depot hq rdc dc warehouse wh plant hub yard base factory")


def report_missing_sites(
    place: object, sites: Sites, sheets: Mapping[str, Sheet], verdict: Verdict
) -> None:
    if any(guess.option == "--role" for guess in verdict.guesses):
        return  # They may be among the rows whose role is not known yet.
    if 0 not in sites.tiers.values():
        _report_no_rdc(place, sites, sheets.get("lanes"), verdict)
    if "demand_points" not in sheets and 2 not in sites.tiers.values():
        verdict.add(
            place,
            "no table demand_points: add one with the columns id, lat, lon and demand_t, or use "
            "`fleetfront import` with --table",
        )


def _report_no_rdc(place: object, sites: Sites, lanes: Sheet | None, verdict: Verdict) -> None:
    """A site with no order is likely the one, if it is named so or lanes start there."""
    idle = [
        *sites.spare,
        *(row for row in sites.rows if not row.values.get("demand_t") and "demand_t" in row.table),
    ]
    idle = [row for row in idle if row.id]
    starts = {key(row.cells[0]) for row in lanes.rows} if lanes else set()
    named = [row for row in idle if _DEPOT_WORDS & stems(" ".join((row.id, *row.other_ids)))]
    likely = named or [row for row in idle if key(row.id) in starts][:1] or idle[:1]
    problem = (
        "no table rdcs, for where goods start: add one with the columns id, lat and lon (or x "
        "and y), or "
    )
    if likely and len(idle) < len(sites.rows) + len(sites.spare):
        verdict.add(
            place,
            f"{problem}name a site with `fleetfront import --role ID=rdc`",
            *(Guess("--role", row.id, "rdc") for row in likely),
        )
        return
    axes = ("lat", "lon") if sites.values("demand_points", "lat") else ("x", "y")
    middle = [
        f"{fmean(values):.4f}" for axis in axes if (values := sites.values("demand_points", axis))
    ]
    guesses = [Guess("--rdc", "depot", ",".join(middle))] if len(middle) == 2 else []
    stand_in = " (the guess is made up: it is the middle of the demand points)" * len(guesses)
    verdict.add(
        place,
        f"{problem}give `fleetfront import --rdc ID={','.join(axes).upper()}`{stand_in}",
        *guesses,
    )


def report_no_fleet(place: object, demands: list[float], verdict: Verdict) -> None:
    """Demand that is in doubt is left to a later reading, so that the trucks fit it."""
    is_settled = demands and not any(table.guesses for table in verdict.tables)
    verdict.add(
        place,
        "no table vehicle_types: add one with the columns id, count, capacity_t and fuel_l_per_km, "
        "or give `fleetfront import --truck ID,COUNT,TONNES` (a guess at it is made up)",
        *([Guess("--truck", "", usual_truck(demands))] if is_settled else []),
    )


def report_unused_options(place: object, choices: Choices, sites: Sites, verdict: Verdict) -> None:
    tables = verdict.tables
    used = {(name, key(table.heading(name))) for table in tables for name in table.header.positions}
    for name, heading in choices.headings.items():
        if heading != NO_HEADING and (name.rpartition(".")[2], key(heading)) not in used:
            verdict.add(
                place,
                f"--column {name}={heading}: no table with a {name} has that heading: correct it",
            )
    for heading in choices.only:
        if not any(key(heading) in map(key, table.headings) for table in tables):
            verdict.add(place, f"--only {heading}: no table has that heading: correct it")
    if not any("role" in table for table in tables):
        for value in _unknown_ids(choices.roles, sites):
            verdict.add(
                place,
                f"--role {value}: no site has that id, and no table has a column of roles: "
                "correct it, or give --column role=HEADING",
            )


def _unknown_ids(roles: Mapping[str, str], sites: Sites) -> list[str]:
    site_of = sites.finder(0, 1, 2)
    return [value for value, role in roles.items() if role != "ignore" and not site_of(value)]
