"""`fleetfront import`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from fleetfront.cli.console import stdout
from fleetfront.cli.options import MixedDuties, ObjectiveName
from fleetfront.plumbing.advice import RefusalError
from fleetfront.plumbing.atomic import write_text
from fleetfront.plumbing.notes import gathered, note, warn
from fleetfront.plumbing.wording import printable
from problem.errors import InputError

_ANY, _ROUTING, _TABLES = "For any source", "For routing benchmarks", "For tables"


class Decimal(StrEnum):
    POINT = "point"
    COMMA = "comma"


def _option(panel: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


Number = float | None
Repeated = list[str] | None


def command(
    out: Annotated[Path, typer.Option(help="A .json or .xlsx file, or a folder for CSV files.")],
    sources: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="SOURCE...",
            help="A routing benchmark or JSON file; or CSV files, workbooks and folders.",
        ),
    ] = None,
    name: Annotated[str | None, _option(_ANY, "The instance's name.")] = None,
    speed: Annotated[Number, _option(_ANY, "Driving speed in km/h (default 50).")] = None,
    horizon: Annotated[
        Number, _option(_ANY, "Hours in the day; a benchmark's day is scaled to it (default 12).")
    ] = None,
    handling: Annotated[Number, _option(_ANY, "Hours to load and unload, each trip.")] = None,
    detour: Annotated[Number, _option(_ANY, "Road distance over straight distance.")] = None,
    max_trips: Annotated[int | None, _option(_ANY, "Most trips of one truck.")] = None,
    mixed_duties: MixedDuties = None,
    objective: ObjectiveName = None,
    truck: Annotated[
        Repeated, _option(_ANY, "Replace the fleet; once a type.", "ID,COUNT,TONNES[,L_PER_KM]")
    ] = None,
    vehicles: Annotated[int | None, _option(_ANY, "Scale the fleet to this many trucks.")] = None,
    encoding: Annotated[str | None, _option(_ANY, "The text's encoding, such as cp1250.")] = None,
    km_per_unit: Annotated[Number, _option(_ROUTING, "Km in a unit of distance.")] = None,
    tonnes_per_unit: Annotated[Number, _option(_ROUTING, "Tonnes in a unit of demand.")] = None,
    rules: Annotated[
        bool,
        typer.Option(
            "--rules",
            help="Keep vehicles' depots and durations, and depots' capacities.",
            rich_help_panel=_ROUTING,
        ),
    ] = False,
    table: Annotated[
        Repeated,
        _option(
            _TABLES, "Where a table is: rdcs=plants.csv, or - for nowhere.", "TABLE=FILE[:SHEET]"
        ),
    ] = None,
    column: Annotated[
        Repeated, _option(_TABLES, "A column's heading: demand_t=Ordered.", "COLUMN=HEADING")
    ] = None,
    unit: Annotated[
        Repeated, _option(_TABLES, "A unit: demand_t=kg, time=min, fuel=mpg-uk.", "COLUMN=UNIT")
    ] = None,
    default: Annotated[
        Repeated, _option(_TABLES, "Fill empty cells or a missing column: count=5.", "COLUMN=VALUE")
    ] = None,
    role: Annotated[
        Repeated,
        _option(
            _TABLES,
            "The role of a site's id, or of a value in the role column: HQ=rdc.",
            "VALUE=ROLE",
        ),
    ] = None,
    rdc: Annotated[
        Repeated, _option(_TABLES, "Add an RDC: Leeds=53.8,-1.55.", "ID=LAT,LON")
    ] = None,
    only: Annotated[
        Repeated, _option(_TABLES, "Keep only these rows: Day=Mon.", "HEADING=VALUE")
    ] = None,
    decimal: Annotated[Decimal | None, _option(_TABLES, "The decimal mark.")] = None,
    save_mapping: Annotated[
        Path | None,
        _option(_TABLES, "Save every choice made, or the best draft if refused.", "FILE.toml"),
    ] = None,
    mapping: Annotated[
        Path | None, _option(_TABLES, "Read as this mapping says, and guess nothing.", "FILE.toml")
    ] = None,
) -> None:
    """Make an instance from routing benchmarks or your own tables."""
    from fleetfront.cli import import_options as parse
    from fleetfront.inputs.fleets import truck_of
    from fleetfront.inputs.importing import import_instance
    from fleetfront.inputs.model_fit import misfit, too_few_trucks
    from fleetfront.inputs.registrations import collecting, file_beside, hand_over_from_beside
    from fleetfront.inputs.summary import summary
    from fleetfront.inputs.tables.edits import Choices
    from fleetfront.inputs.vrp.convert import Scales
    from fleetfront.outputs.instances import write_instance

    parse.require_positive(
        speed=speed,
        horizon=horizon,
        detour=detour,
        km_per_unit=km_per_unit,
        tonnes_per_unit=tonnes_per_unit,
        vehicles=vehicles,
    )
    given = {
        "name": name,
        "speed_kmh": speed,
        "horizon_h": horizon,
        "handling_h": handling,
        "detour": detour,
        "max_trips": max_trips,
        "mixed_duties": mixed_duties,
        "objective": objective,
        "vehicle_types": list(map(truck_of, truck)) if truck else None,
    }
    options = parse.table_options(table, column, unit, default, role, rdc, only, decimal=decimal)
    given = {key: value for key, value in given.items() if value is not None}
    files = [*(sources or ()), *parse.files_named(options)]
    if not (sources if mapping else files):
        raise InputError(
            "there is nothing to import: name a SOURCE" + ", or give --table" * (not mapping)
        )
    parse.require_new_place(out, [*files, *filter(None, (mapping, save_mapping))])
    parse.require_mapping_name(save_mapping)

    def save(text: str) -> None:
        assert save_mapping
        write_text(save_mapping, text)
        note(save_mapping, "saved the mapping")

    with gathered() as remarks, collecting() as registrations:
        parse.warn_of_repeats(sys.argv[1:])
        try:
            instance, account = import_instance(
                sources or (),
                Choices(options, given, encoding, vehicles),
                Scales(km_per_unit, tonnes_per_unit, rules),
                mapping,
                save if save_mapping else None,
            )
        except RefusalError as error:
            error.command = ["fleetfront", *sys.argv[1:]]
            raise
        if len(files) == 1 and not truck:
            hand_over_from_beside(files[0], instance)
        write_instance(instance, out, registrations)
        remarks.say_notes()
        stdout().print(
            f"Wrote {printable(instance.name)} to {out}: {len(instance.rdcs)} RDCs, "
            f"{len(instance.dcs)} DCs, "
            f"{len(instance.demand_points):,} demand points ({instance.total_demand_t:,.1f} t), "
            f"{sum(kind.count for kind in instance.vehicle_types):,} vehicles"
        )
        if registrations:
            account["Truck names"] = f"in {file_beside(out).name}: keep it beside the instance"
        for label, text in (account | summary(instance)).items():
            stdout().print(f"  {label:<12} {printable(text)}")
        for advice in filter(None, (misfit(instance), too_few_trucks(instance))):
            warn(out, advice)
