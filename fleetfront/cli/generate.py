"""`fleetfront generate`."""

from pathlib import Path
from typing import Annotated

import typer

from fleetfront.cli import options
from fleetfront.cli.console import stdout
from fleetfront.outputs.instances import write_instance
from generators import FAMILIES, generate

Size = Annotated[int | None, typer.Option(help="How many (default: the family's).")]


def command(
    family: Annotated[str, typer.Argument(help=f"One of {', '.join(FAMILIES)}.")],
    out: Annotated[Path, typer.Option(help="A .json or .xlsx file, or a folder for CSV files.")],
    seed: Annotated[int, typer.Option(help="The same seed gives the same instance.")] = 1,
    points: Size = None,
    rdcs: Size = None,
    dcs: Size = None,
    vehicles: Size = None,
    tightness: Annotated[
        float, typer.Option(help="Divides the fleet: above 1 makes trucks scarce.")
    ] = 1.0,
    bases: Annotated[
        bool, typer.Option("--bases", help="Put every truck at an RDC or DC.")
    ] = False,
    day: Annotated[
        bool,
        typer.Option("--day", help="Add shifts, cut-offs, site access, supply and empty returns."),
    ] = False,
    electric: Annotated[
        bool, typer.Option("--electric", help="Give the smaller types a battery and a range.")
    ] = False,
    minimums: Annotated[
        bool, typer.Option("--minimums", help="Give some points a least tonnage.")
    ] = False,
    mixed_duties: options.MixedDuties = None,
    objective: options.ObjectiveName = None,
) -> None:
    """Make a seeded instance."""
    instance = generate(
        family,
        seed,
        points=points,
        rdcs=rdcs,
        dcs=dcs,
        vehicles=vehicles,
        tightness=tightness,
        bases=bases,
        day=day,
        electric=electric,
        minimums=minimums,
        mixed_duties=bool(mixed_duties),
        objective=objective or "fuel",
    )
    write_instance(instance, out)
    stdout().print(
        f"Wrote {instance.name} to {out}: {len(instance.rdcs)} RDCs, {len(instance.dcs)} DCs, "
        f"{len(instance.demand_points):,} demand points ({instance.total_demand_t:,.0f} t), "
        f"{sum(kind.count for kind in instance.vehicle_types):,} vehicles"
    )
