"""`fleetfront plan`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from fleetfront.cli.console import stdout
from fleetfront.inputs.reading import read, read_front
from fleetfront.outputs.plans import advice
from fleetfront.outputs.plans.usage import DIESEL_CO2E_KG_PER_L
from fleetfront.outputs.results import FRONT_FILE, INSTANCE_FILE
from fleetfront.plumbing.guards import is_folder
from fleetfront.plumbing.wording import amount, counted
from problem.check import check_plan
from problem.errors import InputError
from problem.network import Network


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `solve` wrote.")],
    out: Annotated[Path, typer.Option(help="A .csv or .xlsx file.")],
    service: Annotated[
        float | None, typer.Option(help="Pick the least fuel that serves this share: 0.9 is 90%.")
    ] = None,
    fuel: Annotated[
        float | None, typer.Option(help="Pick the most service within these litres.")
    ] = None,
    co2e: Annotated[
        float, typer.Option(help="Kilograms of CO2e a litre; the default is diesel's.")
    ] = DIESEL_CO2E_KG_PER_L,
) -> None:
    """Write one plan of a front, with a row for each truck."""
    from fleetfront.outputs.plans.export import TRUCKS, plan_tables, write_tables

    if (service is None) == (fuel is None):
        raise InputError("give one of --service and --fuel, such as --service 0.9")
    if out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"--out is {str(out)!r}: name a .csv or .xlsx file")
    if not 0 <= co2e < math.inf:
        raise InputError(f"--co2e is {co2e:g}: give kilograms a litre, 0 or more")
    front_path = folder / FRONT_FILE if is_folder(folder) else folder
    front, instance_path = read_front(front_path), front_path.with_name(INSTANCE_FILE)
    network = Network.of(read(instance_path))
    if service is None:
        plan = advice.for_budget(front, fuel or 0.0)
    else:
        plan = advice.for_service(front, service)
    if violations := check_plan(network, plan):
        raise InputError(
            f"{front_path}: the plan does not fit {instance_path} ({violations[0]}): solve again"
        )
    tables = plan_tables(network, plan, co2e)
    written = write_tables(tables, out)
    console = stdout()
    console.print(
        f"The plan {advice.summary(plan)}, with {counted(len(tables[TRUCKS]) - 1, 'truck')}.\n"
        f"That is {amount(plan.fuel_l * co2e)} kg of CO2e; with an empty return after each trip, "
        f"{amount(2 * plan.fuel_l)} l and {amount(2 * plan.fuel_l * co2e)} kg."
    )
    if front.instance.sha256 != network.instance.sha256:
        console.print(f"{instance_path} has changed since the solve, so better plans may exist.")
    elif service is not None:
        for hint in advice.overshoot_hint(front, plan, service):
            console.print(hint)
    console.print(f"Wrote {', '.join(map(str, written))}")
